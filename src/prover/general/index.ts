import { channel } from "node:diagnostics_channel";
import { auditStrengths, familyFloor, itemCeiling } from "../../audit/family-strengths/index.js";
import { checkFamilyProof, type FamilyProof, type FamilyTheorem } from "../../kernel/families/index.js";
import { Refusal } from "../../kernel/families/refusal.js";
import { casesOf, Theory } from "../../kernel/families/theory.js";
import { OutOfTime, Unfinished } from "../../model/errors.js";
import type { Data } from "../../model/families/model.js";
import { keyOf } from "../../model/families/polynomial.js";
import { termText } from "../../model/families/print.js";
import type { Term } from "../../model/families/term.js";
import { cached } from "../../model/partition.js";
import { IllTyped } from "../../smt/families/script.js";
import { Decider } from "../../smt/solver.js";
import { candidateConditions, type Ladder } from "./conditions.js";
import { failureText, type RuleScheme, ruleSchemes, theoremsOf } from "./explain.js";
import { unique } from "./literals.js";
import { assemble, type Failure, familiesUnder, proveItem, proveRequirement, type Solution } from "./search.js";
import type { Doubts } from "./suspects.js";
import { Exhausted, type Question, Workspace } from "./workspace.js";

export type { RuleScheme } from "./explain.js";
export { suspectData } from "./suspects.js";

export interface GeneralQuestion extends Question {
  /** The given data. Without it no condition is sought. */
  readonly data?: Data;
  /** The proof is to show only that the item is implied, so it does not matter if the item can prune more. */
  readonly solutionsOnly?: boolean;
}

export type GeneralAnswer = { readonly doubts?: Doubts } & (
  | {
      readonly proved: true;
      readonly theorem: FamilyTheorem;
      /** A MiniZinc condition that the given data meets, to which the theorem is limited. */
      readonly provided?: string;
      /** The paper's names for the results that the proof is a case of. */
      readonly theorems: readonly string[];
      readonly rules: readonly RuleScheme[];
    }
  | { readonly proved: false; readonly reason: string }
);

interface Found {
  readonly workspace: Workspace;
  readonly solutions: readonly Solution[];
  readonly proof: FamilyProof;
  readonly conditions: readonly Term[];
}

interface NotFound {
  readonly workspace: Workspace;
  readonly failure: Failure;
}

/** In Z3's own units, for each side condition of the finished proof. */
const CHECKING_EFFORT = 5_000_000;
/** Each condition costs further searches to weaken, and a long list says little to a modeller. */
const MOST_CONDITIONS = 4;

/** The items of one model share the lemmas of its channels. */
const deciders: WeakMap<object, Decider> = new WeakMap();

/** One search. A premise whose floor needs what cannot be proved of the data is withheld, and the search repeated. */
async function search(
  question: Question,
  required: readonly Term[],
  conditions: readonly Term[],
  withheld: ReadonlySet<number> = new Set(),
): Promise<Found | NotFound> {
  const { model, profile } = question;
  const workspace = new Workspace(question, conditions, withheld);
  const solutions = await proveItem(workspace);
  if (!Array.isArray(solutions)) return { workspace, failure: solutions };
  const floors = familiesUnder(workspace, solutions).flatMap((family) => {
    const floor = familyFloor(model, model.families[family], profile);
    return floor ? [{ family, ...floor }] : [];
  });
  const requires = [];
  for (const condition of unique([...required, ...floors.flatMap((floor) => floor.requires)], keyOf)) {
    const argument = await proveRequirement(workspace, condition);
    if (argument) {
      requires.push({ ...argument, condition });
      continue;
    }
    const floor = floors.find((candidate) => candidate.requires.includes(condition));
    const again = floor && (await search(question, required, conditions, new Set([...withheld, floor.family])));
    return again && "proof" in again ? again : { workspace, failure: { kind: "requirement", condition } };
  }
  return {
    workspace,
    solutions,
    ...assemble(
      workspace,
      solutions,
      floors.map(({ family, level }) => ({ family, level })),
      requires,
    ),
  };
}

/** Searches with the strongest of each ladder, and then drops or weakens each condition that the proof used. */
async function searchWithConditions(
  question: Question,
  required: readonly Term[],
  ladders: readonly Ladder[],
): Promise<Found | undefined> {
  const strongest = ladders.map((ladder) => ladder[ladder.length - 1]);
  const first = await search(question, required, strongest);
  if (!("proof" in first) || first.conditions.length > 2 * MOST_CONDITIONS) return undefined;
  // Z3 may have chained two conditions where a third says just what is needed.
  const others = strongest.filter((condition) => !first.conditions.includes(condition));
  const second = first.conditions.length > 1 ? await search(question, required, others) : first;
  let best = "proof" in second && second.conditions.length < first.conditions.length ? second : first;
  for (const ladder of ladders.toReversed()) {
    const used = ladder[ladder.length - 1];
    for (const weaker of best.conditions.includes(used)
      ? [[], ...ladder.slice(0, -1).map((condition) => [condition])]
      : []) {
      const conditions = best.conditions.flatMap((condition) => (condition === used ? weaker : [condition]));
      const next = conditions.length > 0 ? await search(question, required, conditions) : undefined;
      if (!next || !("proof" in next)) continue;
      best = next;
      break;
    }
  }
  return best.conditions.length > MOST_CONDITIONS ? undefined : best;
}

function uncoveredConstruct({ model, item }: Question): string | undefined {
  const outside = model.outside.find((part) => part.item === item);
  if (outside) return outside.construct;
  try {
    new Theory({ model, item, floors: [] });
    casesOf(model, item);
    return undefined;
  } catch (error) {
    if (error instanceof Refusal) return error.message;
    throw error;
  }
}

/** Unless Z3 only ran out of effort, this is a fault of the search, and the tests listen for it. */
function refused(step: string, reason: string): GeneralAnswer {
  if (!reason.endsWith("not decided")) channel("propcert:rejected").publish({ step, reason });
  return { proved: false, reason: `The checker refused ${step} of the proof for all data that was found: ${reason}.` };
}

async function answer(question: GeneralQuestion): Promise<GeneralAnswer> {
  const { model, item, premises, profile, data, budget, solutionsOnly } = question;
  const construct = uncoveredConstruct(question);
  if (construct) return { proved: false, reason: `Proofs for all data do not cover ${construct}.` };
  const ceiling = itemCeiling(model, item, solutionsOnly ? undefined : profile);
  if ("obstacle" in ceiling) return { proved: false, reason: `On other data, ${ceiling.obstacle}.` };

  const plain = await search(question, ceiling.requires, []);
  const doubts = "proof" in plain ? undefined : { model, failures: plain.workspace.failures };
  let found = "proof" in plain ? plain : undefined;
  if ("failure" in plain) {
    const { failure, workspace } = plain;
    if (data && (failure.kind !== "shape" || failure.hasCounterpart || failure.hasRules)) {
      const required = [...ceiling.requires, ...workspace.premises.flatMap(({ floor }) => floor.requires)];
      const ladders = candidateConditions(model, item, premises, required, data);
      found = ladders.length > 0 ? await searchWithConditions(question, ceiling.requires, ladders) : undefined;
    }
    if (!found) return { proved: false, reason: failureText(workspace, failure), doubts };
  }
  if (!found) throw new Error("a search ended with neither a proof nor a failure");

  const { workspace, solutions, proof } = found;
  const [fault] = auditStrengths(proof, profile, solutionsOnly);
  if (fault) return refused("a hypothesis", fault);
  const checked = await checkFamilyProof(proof, (scripts) =>
    cached(deciders, model, () => new Decider()).decide(scripts, budget, CHECKING_EFFORT),
  );
  if ("rejection" in checked) {
    return refused(checked.rejection.step, checked.rejection.reason);
  }
  return {
    proved: true,
    theorem: checked.theorem,
    ...(proof.provided !== undefined && { provided: termText(proof.provided, model), doubts }),
    theorems: theoremsOf(workspace, solutions),
    rules: ruleSchemes(workspace, solutions),
  };
}

/**
 * Seeks a proof that the item adds no propagation to the premises and removes none of their solutions, whatever the
 * data. Its effort is counted in questions to Z3, so the answer does not depend on the machine.
 */
export async function proveForAllData(question: GeneralQuestion): Promise<GeneralAnswer> {
  try {
    return await answer(question);
  } catch (error) {
    if (error instanceof Exhausted)
      return { proved: false, reason: "The search for a proof for all data grew too large." };
    if (error instanceof Refusal) return refused("a step", error.message);
    const isLimit = error instanceof IllTyped || (error instanceof Unfinished && !(error instanceof OutOfTime));
    if (isLimit) return { proved: false, reason: `The search for a proof for all data stopped: ${error.message}.` };
    throw error;
  }
}
