import { restrict } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import { Dice } from "../../model/dice.js";
import { type Domain, isWithin } from "../../model/domain.js";
import { Unfinished } from "../../model/errors.js";
import { type Model, searchVariables } from "../../model/model.js";
import { borrowSides, compare, narrowingsFor } from "./comparison.js";
import { Contest } from "./contest.js";
import { Explorer } from "./explore.js";
import { Graph } from "./graph.js";
import { isSatisfied, label } from "./label.js";
import type { Side } from "./side.js";
import { Targets } from "./targets.js";

/** The failures allowed to each round of search. */
const ROUNDS: readonly number[] = [30, 100, 300, 1000, 3000, 10_000, 30_000];

/** The variables that a solution must assign: those that the model searches on, then the declared, then the rest. */
function unknowns(model: Model): number[] {
  const { users } = Graph.of(model);
  const all = [...model.variables.keys()].filter((v) => model.variables[v].domain.type !== "opaque");
  const declared = all.filter((v) => model.variables[v].names.length > 0);
  return [...new Set([...searchVariables(model.goal.search), ...declared, ...all.filter((v) => users.has(v))])].filter(
    (v) => model.variables[v].domain.type !== "opaque",
  );
}

/** Whether the engine's full assignment is a solution. The engine has checked all but its inexact constraints. */
function isSolution({ engine, model, leftOut }: Side): boolean {
  return [...engine.inexact].every((i) => leftOut.has(i) || isSatisfied(model.constraints[i], engine));
}

/** Whether `strong` narrows or merges a variable that no search assigns, such as a float. That takes no constraint. */
function restrictsOpaque(strong: Model, weak: Model): boolean {
  const inWeak = new Map(weak.variables.flatMap((entry) => entry.names.map((name) => [name, entry] as const)));
  return strong.variables.some(({ names, domain }) =>
    names.some((name) => {
      const other = inWeak.get(name);
      if (domain.type !== "opaque" && other?.domain.type !== "opaque") return false;
      return !other || !isWithin(other.domain, domain) || other !== inWeak.get(names[0]);
    }),
  );
}

async function decide(contest: Contest, mostFailures: number, budget: Budget): Promise<boolean | undefined> {
  const { comparison, strong, weak } = contest;
  const dice = new Dice();
  const explorer = new Explorer(contest, new Targets(comparison, [], dice), dice, budget);
  const [ofStrong, ofWeak] = [unknowns(comparison.strong), unknowns(comparison.weak)];
  let refuted = false;
  let doubtful = false;
  const judge = (): boolean => {
    budget.check();
    const alive = strong.descend(comparison.slots.map((slot) => [slot.strong, contest.domain(slot)]));
    const accept = (): boolean => {
      doubtful ||= !isSolution(strong);
      return true;
    };
    const outcome = alive
      ? label(strong.engine, ofStrong, { dice, bias: "least", failures: 100 }, accept)
      : "exhausted";
    strong.unwind();
    refuted = outcome === "exhausted" && isSolution(weak);
    doubtful ||= outcome !== "stopped";
    return refuted;
  };
  const search = (failures: number, bias: "least" | "any"): string =>
    label(weak.engine, ofWeak, { dice, bias, failures, window: dice.pick([1, 24, 100]), budget }, judge);
  for (const failures of ROUNDS.filter((round) => round <= mostFailures)) {
    if (weak.failed || search(failures, "least") === "exhausted") return doubtful ? undefined : true;
    // Solutions of the weak model that the strong one lacks lie where the two differ.
    for (let tries = 0; tries < 3 && !refuted; tries++) {
      const candidate = (tries === 0 ? explorer.at([]) : undefined) ?? (await explorer.dive(200));
      const kept =
        candidate &&
        contest.replay(candidate.fixpoint, (difference) => (difference === "fails" ? [] : [dice.pick(difference)]));
      if (!candidate || !kept) break;
      const towards = kept.map((atom): [number, Domain] => [atom[0].weak, restrict(contest.domain(atom[0]), atom)]);
      if (weak.descend([...narrowingsFor("weak", candidate.fixpoint), ...towards]))
        search(failures / 3, dice.pick(["least", "any"] as const));
      weak.unwind();
    }
    if (refuted) return false;
    await budget.pause();
  }
  return undefined;
}

/**
 * Whether every solution of `weak` is one of `strong`, on the declared variables that they share. False rests on a
 * solution that was found, true on a complete search. Undefined if neither came in a round of `mostFailures`.
 */
export async function isImplied(
  strong: Model,
  weak: Model,
  budget: Budget,
  mostFailures: number = Number.POSITIVE_INFINITY,
): Promise<boolean | undefined> {
  let contest: Contest | undefined;
  try {
    await budget.pause();
    const comparison = compare(strong, weak, "ideal");
    contest = new Contest(comparison, ...borrowSides(comparison, ["native", "native"], budget));
    const implied = await decide(contest, mostFailures, budget);
    return implied && restrictsOpaque(strong, weak) ? undefined : implied;
  } catch (error) {
    if (error instanceof Unfinished) return undefined;
    throw error;
  } finally {
    contest?.release();
  }
}
