import { writeFlatZinc } from "../../../../src/minizinc/flatzinc/write.js";
import { Budget } from "../../../../src/model/budget.js";
import { type Domain, isEmpty, isWithin } from "../../../../src/model/domain.js";
import { type Constraint, renameArgs } from "../../../../src/model/model.js";
import type { Strength } from "../../../../src/model/strength.js";
import { fixpoint } from "../../../../src/simulator/index.js";
import { probe } from "../../../../src/solvers/gecode/probe.js";
import { subsumedBy } from "../../../../src/solvers/gecode/strength/subsumed.js";
import { strengths } from "../../../../src/solvers/index.js";
import { hasSolution, modelOf, narrowBy, type Trial } from "./trials.js";

/** Gecode's fixpoint after each decision of a dive. */
export type States = readonly (readonly Domain[] | "fails")[];

/** Runs the trials side by side in one model. One that spoils the run is found by halving, and has no states. */
export async function observe(trials: readonly Trial[], solver: string): Promise<(States | undefined)[]> {
  const domains: Domain[] = [];
  const constraints: Constraint[] = [];
  const steps = trials.flatMap(({ model, dive, watch: some }) => {
    const shift = domains.length;
    const all = model.variables.map(({ domain }) => domains.push(domain) - 1);
    const watch = some?.map((v) => v + shift) ?? all;
    constraints.push(...model.constraints.map((c) => ({ ...c, args: renameArgs(c.args, (v) => v + shift) })));
    return dive.map((step) => ({ narrow: new Map([...step].map(([v, domain]) => [v + shift, domain])), watch }));
  });
  const readings = await probe(modelOf(domains, constraints), steps, solver, Budget.of(60));
  if (readings && (readings[0] !== "fails" || trials.length === 1)) {
    const states = readings.map((reading) => (reading === "fails" ? reading : [...reading.values()]));
    return trials.map(({ dive }) => states.splice(0, dive.length));
  }
  if (trials.length === 1) return [undefined];
  const half = trials.length >> 1;
  return [...(await observe(trials.slice(0, half), solver)), ...(await observe(trials.slice(half), solver))];
}

/** How the states break the claimed strengths, if they do. */
export function breach(
  { model, dive }: Trial,
  states: States,
  claimed: readonly Strength[] = strengths(model, "gecode"),
): string | undefined {
  const floors = model.constraints
    .map((constraint, i) => ({ ...constraint, ...claimed[i] }))
    .flatMap((constraint) => [constraint, ...subsumedBy(constraint, (v) => model.variables[v].domain)])
    .map((constraint) => ({ constraint, levels: constraint.floor }));
  const ceilings = model.constraints.map((constraint, i) => {
    const { ceiling } = claimed[i];
    return { constraint, levels: [ceiling === "none" ? ("domain" as const) : ceiling] };
  });
  const bounded = claimed.every(({ ceiling }) => ceiling !== "none");
  const within = (a: readonly Domain[], b: readonly Domain[]) => a.every((domain, v) => isWithin(domain, b[v]));

  let decided = model.variables.map(({ domain }) => domain);
  for (const [i, state] of states.entries()) {
    const start = narrowBy(decided, dive[i]);
    if (start.some(isEmpty)) continue;
    const least = bounded ? fixpoint(ceilings, start) : undefined;
    const lost = state === "fails" && hasSolution(ceilings, start);
    let broken = lost || (least && (state === "fails" || !within(least, state))) ? "ceiling" : undefined;
    if (state !== "fails") {
      const pruned = fixpoint(floors, state);
      if (!pruned || !within(state, pruned)) broken = "floor";
      decided = start;
    }
    if (!broken) continue;
    const show = (domains: Iterable<unknown> | "fails") => JSON.stringify(domains === "fails" ? domains : [...domains]);
    return [
      `the ${broken} of ${JSON.stringify(claimed[0])} is broken`,
      writeFlatZinc(model, { dialect: "verbatim" }).replaceAll(" :: output_var", ""),
      ...dive.slice(0, i + 1).map((step, j) => `${show(step)} gives ${show(states[j])}`),
    ].join("\n");
  }
  return undefined;
}
