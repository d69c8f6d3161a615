/**
 * The outcome of a run that judged every item, as a hint for the next. It says what to prove, so that no order of
 * removals need be sought: an item goes by its proof for all data, or with all the others in one step.
 */
import { z } from "zod";
import type { Budget } from "../../model/budget.js";
import type { MemoryKey } from "../../model/memory.js";
import type { Oracle } from "../../model/oracle.js";
import { scenarioKey } from "../../model/source.js";
import type { Profile } from "../../model/strength.js";
import type { AllDataProver } from "../analysis/all-data.js";
import type { Explanation } from "../analysis/explain.js";
import type { JointPruning } from "../analysis/joint-pruning.js";
import { forecast } from "../analysis/schedule/forecast.js";
import { startingWithout } from "../analysis/shortcut.js";
import type { Variants } from "../analysis/variants.js";
import type { Needed, Unknown, Witness } from "../verdict.js";
import { confirmWitness } from "../witness/index.js";
import { Aliases } from "./aliases.js";
import { sourceKey } from "./keys.js";
import { unlessDamaged } from "./remembered.js";

/** What a run was asked. */
export interface Task {
  readonly variants: Variants;
  readonly asked: ReadonlySet<number>;
  readonly profile: Profile;
  readonly oracle?: Oracle;
  readonly deletionsOnly?: boolean;
  readonly likelyOnly?: boolean;
}

export interface Outcome {
  readonly pruning: JointPruning;
  readonly staying: ReadonlyMap<number, Needed | Unknown>;
  readonly explanations: ReadonlyMap<number, Explanation>;
  /** The items that had gone when proofs for all data were first sought, which decides the proofs that are found. */
  readonly goneAtFirst: readonly number[];
}

const indices = z.array(z.number().int().nonnegative());
const texts = z.array(z.string());
const sample = z.object({
  by: texts,
  count: z.number(),
  goal: z.string(),
  premises: texts,
  rules: texts,
  sideConditions: texts,
});
const explanation = z.object({ by: texts, coveredBy: indices, through: indices, proof: z.array(sample) });
/** An `unknown` with another cause is a fault, or its reason names a line. */
const verdict = z.discriminatedUnion("verdict", [
  z.object({ verdict: z.literal("needed"), witness: z.custom<Witness>() }),
  z.object({
    verdict: z.literal("unknown"),
    cause: z.enum(["unsupported", "strength", "size", "time"]),
    reason: z.string(),
  }),
]);
const storedSchema = z.object({
  gone: z.array(z.tuple([z.number(), explanation])),
  goneAtFirst: indices,
  forAllData: indices,
  staying: z.array(z.tuple([z.number(), verdict])),
  /** The run's time limit, if a longer one would allow more work on an item that it left undecided. */
  limitedTo: z.number().optional(),
});
type Stored = z.infer<typeof storedSchema>;

async function keyOf(task: Task, budget: Budget): Promise<MemoryKey | undefined> {
  const { variants, asked, profile, oracle, deletionsOnly, likelyOnly } = task;
  const content = budget.memory && (await sourceKey(variants.source, budget));
  return content ? ["run", content, [...asked], profile, oracle?.name, deletionsOnly, likelyOnly] : undefined;
}

function aliasesOf({ variants }: Task): Aliases {
  // A flat source's names are its lines too, but nothing that is stored mentions them.
  return new Aliases(variants.source.compiled ? variants.source.items.map(({ name }, i) => [name, `${i}`]) : []);
}

/** Call it only if no limit of time cut the judging short. `forAllData` are the items that have such a proof. */
export async function recordRun(
  task: Task,
  { pruning, staying, explanations, goneAtFirst }: Outcome,
  forAllData: readonly number[],
  budget: Budget,
): Promise<void> {
  const key = await keyOf(task, budget);
  const gone = pruning.gone.map((item) => [item, explanations.get(item)]);
  const gaveUp = [...staying.values()].some((own) => own.verdict === "unknown" && own.cause === "time");
  const limitedTo = gaveUp && Number.isFinite(budget.timeLimit) ? budget.timeLimit : undefined;
  const stored = { gone, goneAtFirst, forAllData, staying: [...staying], limitedTo };
  if (key && storedSchema.safeParse(stored).success) budget.memory?.remember(key, aliasesOf(task).hide(stored));
}

/** Proves again that the items go. Undefined unless all of them do. */
async function removeAgain(
  { variants, profile }: Task,
  { gone: entries, goneAtFirst, forAllData }: Stored,
  general: AllDataProver,
  budget: Budget,
): Promise<JointPruning | undefined> {
  const { source } = variants;
  const gone = entries.map(([item]) => item);
  const [early, rest] = [true, false].map((is) => gone.filter((item) => forAllData.includes(item) === is));
  for (const scenario of gone.length > 0 ? source.scenarios : []) {
    for (const without of [early, gone, []]) source.flatten({ without, scenario }, budget).catch(() => {});
  }
  for (const item of goneAtFirst.filter((one) => gone.includes(one) && source.takesData)) {
    await general.prove(item, new Set(goneAtFirst), budget);
  }
  for (const item of early) if (!(await general.prove(item, new Set(gone), budget))?.proved) return undefined;
  const pruning = await startingWithout(variants, early, profile, budget);
  return rest.length > 0 && (await pruning?.remove(rest, budget)) ? undefined : pruning;
}

async function witnessesHold(
  { profile, oracle }: Task,
  joint: JointPruning,
  staying: Stored["staying"],
  budget: Budget,
): Promise<boolean> {
  const foreseen = await forecast(
    joint.first,
    staying.map(([item]) => item),
    budget,
  );
  for (const [item, found] of staying) {
    if (found.verdict !== "needed") continue;
    const scenario = joint.scenarios.find((own) => scenarioKey(own) === scenarioKey(found.witness));
    if (!scenario) return false;
    const pruning = await joint.in(scenario, budget);
    const rest =
      (pruning === joint.first && foreseen?.without(item)) || (await pruning.recalledWithout([item], budget));
    if (!(await confirmWitness(pruning.model, rest, found.witness, { profile, oracle, budget }))) return false;
  }
  return true;
}

/** The outcome of the same task on an earlier run, if there is one and all of its claims hold. */
export async function recallRun(task: Task, general: AllDataProver, budget: Budget): Promise<Outcome | undefined> {
  const key = await keyOf(task, budget);
  const known = key && storedSchema.safeParse(budget.memory?.recall(key)).data;
  if (!known || budget.timeLimit > (known.limitedTo ?? Number.POSITIVE_INFINITY)) return undefined;
  const stored = aliasesOf(task).show(known);
  const judged = [...stored.gone, ...stored.staying].map(([item]) => item);
  const cited = stored.gone.flatMap(([, { coveredBy, through }]) => [...coveredBy, ...through]);
  const sorted = (items: Iterable<number>): string => `${[...items].sort((a, b) => a - b)}`;
  if (sorted(judged) !== sorted(task.asked) || !cited.every((item) => item in task.variants.source.items)) {
    return undefined;
  }
  const check = async (): Promise<Outcome | undefined> => {
    const pruning = await removeAgain(task, stored, general, budget);
    if (!pruning || sorted(pruning.gone) !== sorted(stored.gone.map(([item]) => item))) return undefined;
    if (!(await witnessesHold(task, pruning, stored.staying, budget))) return undefined;
    const { goneAtFirst } = stored;
    return { pruning, staying: new Map(stored.staying), explanations: new Map(stored.gone), goneAtFirst };
  };
  return unlessDamaged(check);
}
