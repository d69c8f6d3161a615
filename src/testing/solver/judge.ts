import type { Atom } from "../../model/atom.js";
import { BOOLEAN, undecided } from "../../model/domain.js";
import * as R from "../../model/ranges.js";
import { type Finite, formatValue, type Value } from "../domains.js";
import { type Instance, type Solution, type Solved, solutionKey } from "./instance.js";
import { endingOf, readSolution } from "./output.js";
import type { SolverProcess } from "./process.js";
import { Sheet } from "./sheet.js";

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

function compare({ instance, solutions }: Solved, printed: readonly (Solution | undefined)[]): Symptom[] {
  if (!printed.every((solution) => solution !== undefined)) {
    return [{ kind: "error", detail: "it printed a solution that lacks the value of an output variable" }];
  }
  const right = new Set(solutions.map(solutionKey));
  const keys = printed.map(solutionKey);
  const seen = new Map(keys.map((key, i) => [key, i]));
  const symptom = (kind: FaultKind, solution: Solution | undefined, says: (text: string) => string): Symptom[] =>
    solution ? [{ kind, solution, detail: says(formatSolution(instance, solution)) }] : [];
  const wrong = printed.find((_, i) => !right.has(keys[i]));
  const lost = solutions.find((solution) => !seen.has(solutionKey(solution)));
  const twice = printed.find((_, i) => seen.get(keys[i]) !== i);
  return [
    ...symptom("wrong-solution", wrong, (text) => `it prints ${text}, which is no solution`),
    ...symptom("lost-solution", lost, (text) => `it misses the solution ${text}`),
    ...symptom("duplicate-solution", twice, (text) => `it prints ${text} more than once`),
  ];
}

/** The instance alone, as a bug report shows it. */
export function flatZincOf(instance: Instance): string {
  const sheet = new Sheet();
  const refs = sheet.add(instance, "x");
  if (instance.search) sheet.branch(refs, instance.search);
  return sheet.write();
}

/** Runs one instance and compares the set of its solutions. The gravest symptom is first. */
export async function judge(
  solver: SolverProcess,
  solved: Solved,
  limit: number,
  flatzinc: string = flatZincOf(solved.instance),
): Promise<Symptom[]> {
  const ending = endingOf(await solver.run(flatzinc, ["-a"], limit));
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
 * Runs many satisfiable instances at once, and returns those that may be at fault.
 * A selector frees one instance at a time and holds each of the others at a known solution, so the numbers of
 * solutions add up and do not multiply. A verdict always comes from `judge`, which needs none of this.
 */
export async function suspectsAmong(solver: SolverProcess, batch: readonly Solved[], limit: number): Promise<Solved[]> {
  const sheet = new Sheet();
  const selector = sheet.variable({ type: "int", values: R.interval(0, batch.length - 1) }, "k1");
  sheet.branch([selector]);
  for (const [i, { instance, solutions }] of batch.entries()) {
    const refs = sheet.add(instance, `c${i}x`);
    const free = sheet.variable(BOOLEAN);
    sheet.post("int_eq_reif", selector, i, free);
    for (const [v, domain] of instance.domains.entries()) {
      for (const atom of atomsOf(refs[v].v, domain, solutions[0][v])) sheet.either(free, atom);
    }
    sheet.branch(refs, instance.search);
  }
  const ending = endingOf(await solver.run(sheet.write(), ["-a"], limit));
  if (ending.kind !== "answer") return [...batch];
  const printed = batch.map((): (Solution | undefined)[] => []);
  for (const text of ending.solutions) {
    const i = readSolution(text, "k", 1)?.[0] as number;
    if (!batch[i]) return [...batch];
    printed[i].push(readSolution(text, `c${i}x`, batch[i].instance.domains.length));
  }
  const suspects = batch.filter((solved, i) => compare(solved, printed[i]).length > 0);
  // One instance that rejects its known solution leaves the others with none, so one that has some is more suspect.
  const telling = suspects.filter((solved) => printed[batch.indexOf(solved)].length > 0);
  return telling.length > 0 ? telling : suspects;
}
