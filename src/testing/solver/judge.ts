import type { Atom } from "../../model/atom.js";
import { BOOLEAN, undecided } from "../../model/domain.js";
import * as R from "../../model/ranges.js";
import { type Finite, formatValue, type Value } from "../domains.js";
import { Draft } from "./draft.js";
import { type Ending, readSolution } from "./ending.js";
import {
  bestSolutions,
  type Instance,
  objectiveOf,
  objectiveValue,
  type Solution,
  type Solved,
  solutionKey,
} from "./instance.js";
import type { Solver } from "./solver.js";

export type FaultKind = "wrong-solution" | "lost-solution" | "duplicate-solution" | "crash" | "hang" | "error";

/** One way in which a run differs from the relation. */
export interface Symptom {
  readonly kind: FaultKind | "unsupported";
  readonly detail: string;
  readonly solution?: Solution;
}

export function formatSolution({ domains }: Instance, solution: Solution): string {
  const show = (value: Value, v: number): string =>
    `x${v + 1} = ${domains[v].type === "bool" ? value === 1 : formatValue(value)}`;
  return solution.map(show).join(", ") || "the empty assignment";
}

/** A solution that the solver should have printed: any, or with an objective, one that beats all that it printed. */
function missed(solved: Solved, printed: readonly Solution[]): Solution | undefined {
  const { instance, solutions } = solved;
  if (!instance.weights) {
    const seen = new Set(printed.map(solutionKey));
    return solutions.find((solution) => !seen.has(solutionKey(solution)));
  }
  const reached = Math.max(...printed.map((solution) => objectiveValue(instance, solution)));
  return bestSolutions(solved).find((solution) => objectiveValue(instance, solution) > reached);
}

function compare(solved: Solved, printed: readonly (Solution | undefined)[]): Symptom[] {
  const { instance, solutions } = solved;
  if (!printed.every((solution) => solution !== undefined)) {
    return [{ kind: "error", detail: "it printed a solution that lacks the value of an output variable" }];
  }
  const right = new Set(solutions.map(solutionKey));
  const keys = printed.map(solutionKey);
  const seen = new Map(keys.map((key, i) => [key, i]));
  const symptom = (kind: FaultKind, solution: Solution | undefined, says: (text: string) => string): Symptom[] =>
    solution ? [{ kind, solution, detail: says(formatSolution(instance, solution)) }] : [];
  const wrong = printed.find((_, i) => !right.has(keys[i]));
  const lost = missed(solved, printed);
  const twice = printed.find((_, i) => seen.get(keys[i]) !== i);
  return [
    ...symptom("wrong-solution", wrong, (text) => `it prints ${text}, which is no solution`),
    ...symptom("lost-solution", lost, (text) => `it misses the ${instance.weights ? "best " : ""}solution ${text}`),
    ...symptom("duplicate-solution", twice, (text) => `it prints ${text} more than once`),
  ];
}

/** The instance alone, as a bug report shows it. */
export function modelOf(solver: Solver, instance: Instance): string {
  const draft = new Draft();
  const refs = draft.add(instance, "x");
  if (instance.search) draft.branch(refs, instance.search);
  return solver.write(draft);
}

/** Asks for all solutions or, of instances with weights, for one that is proved best. */
async function ask(solver: Solver, model: string, batch: readonly Solved[], limit: number): Promise<Ending> {
  if (!batch[0].instance.weights) return solver.run(model, ["-a"], limit);
  const ending = await solver.run(model, [], limit);
  if (ending.kind !== "answer") return ending;
  if (!ending.isComplete && batch.some(({ instance }) => objectiveOf(instance).length > 0)) {
    return { kind: "error", detail: "it stopped before it had proved a solution best" };
  }
  return { ...ending, solutions: ending.solutions.slice(-1) };
}

/** Runs one instance and compares the solver's solutions with the right ones. The gravest symptom is first. */
export async function judge(
  solver: Solver,
  solved: Solved,
  limit: number,
  model: string = modelOf(solver, solved.instance),
): Promise<Symptom[]> {
  const ending = await ask(solver, model, [solved], limit);
  if (ending.kind !== "answer") return [ending];
  const printed = ending.solutions.map((text) => readSolution(text, "x", solved.instance.domains.length));
  return compare(solved, printed);
}

function atomsOf(v: number, domain: Finite, value: Value): Atom[] {
  if (typeof value === "number") return [[v, "=", value]];
  const elements = domain.type === "set" ? R.toValues(undecided(domain)) : [];
  return elements.map((element) => [v, R.contains(value, element) ? "in" : "notin", element]);
}

/**
 * A selector frees one instance at a time and holds each of the others at a known solution, so the numbers of
 * solutions add up and do not multiply.
 */
function oneAtATime(batch: readonly Solved[]): Draft {
  const draft = new Draft();
  const selector = draft.variable({ type: "int", values: R.interval(0, batch.length - 1) }, "k1");
  draft.branch([selector]);
  for (const [i, { instance, solutions }] of batch.entries()) {
    const refs = draft.add(instance, `c${i}x`);
    const free = draft.variable(BOOLEAN);
    draft.post("int_eq_reif", selector, i, free);
    for (const [v, domain] of instance.domains.entries()) {
      for (const atom of atomsOf(refs[v].v, domain, solutions[0][v])) draft.either(free, atom);
    }
    draft.branch(refs, instance.search);
  }
  return draft;
}

/** The instances share no variable, so the sum of their objectives is best only where each of them is. */
function sideBySide(batch: readonly Solved[]): Draft {
  const draft = new Draft();
  for (const [i, { instance }] of batch.entries()) draft.add(instance, `c${i}x`);
  return draft;
}

export interface BatchResult {
  readonly passed: readonly Solved[];
  /** Those that may be at fault. An instance that is in neither list was not really tested. */
  readonly suspects: readonly Solved[];
  /** Set if the run gave no answer at all. */
  readonly failure?: Symptom;
}

/**
 * Runs many satisfiable instances at once. Either all have an objective or none has.
 * A verdict always comes from `judge`, which needs none of this.
 */
export async function runBatch(solver: Solver, batch: readonly Solved[], limit: number): Promise<BatchResult> {
  const { weights } = batch[0].instance;
  const ending = await ask(solver, solver.write(weights ? sideBySide(batch) : oneAtATime(batch)), batch, limit);
  if (ending.kind !== "answer") return { passed: [], suspects: batch, failure: ending };
  const printed = batch.map((): (Solution | undefined)[] => []);
  for (const text of ending.solutions) {
    for (const i of weights ? batch.keys() : [readSolution(text, "k", 1)?.[0] as number]) {
      if (!batch[i]) return { passed: [], suspects: batch };
      printed[i].push(readSolution(text, `c${i}x`, batch[i].instance.domains.length));
    }
  }
  const failed = batch.filter((solved, i) => compare(solved, printed[i]).length > 0);
  // One instance that rejects its known solution leaves the others with none, so one that has some is more suspect.
  const telling = failed.filter((solved) => printed[batch.indexOf(solved)].length > 0);
  return {
    passed: batch.filter((solved) => !failed.includes(solved)),
    suspects: telling.length > 0 ? telling : failed,
  };
}
