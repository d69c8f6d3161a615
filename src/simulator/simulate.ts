import { meaning } from "../catalogue/index.js";
import type { Budget } from "../model/budget.js";
import type { Model } from "../model/model.js";
import type { KnownPropagators } from "../model/oracle.js";
import { seededRandom } from "../model/random.js";
import { IDEAL, UNMODELLED } from "../model/strength.js";
import { countSubmasks, type State } from "./cells.js";
import { countValues, type Difference, describe, other, prunesMore, type Role, shrink } from "./difference.js";
import { dive } from "./dive.js";
import { choices, type Tour, tours } from "./local.js";
import { type Pair, pair } from "./sides.js";

export interface SimulateOptions {
  /** By default every constraint with a meaning is domain consistent. */
  readonly propagators?: KnownPropagators;
  readonly budget: Budget;
  /** Visit this many random domains if there are too many to visit all. */
  readonly samples?: number;
  readonly seed?: number;
  /** Ask only whether `full` ever prunes more, and allow `reduced` to. */
  readonly oneWay?: boolean;
  /** Use this method whatever the size of the models. */
  readonly method?: "whole" | "local";
}

export interface Simulation {
  /**
   * - `same` and `differ` are proved.
   * - `too-many`: there are too many domains, and none was visited.
   * - `sampled`: the random domains showed no difference, which is no proof.
   * - `unsettled`: what is known of the solver's strength allows either answer.
   */
  readonly outcome: "same" | "differ" | "too-many" | "sampled" | "unsettled";
  /** Every sub-domain of the declared variables, every sub-domain of each differing constraint's, or random ones. */
  readonly method: "whole" | "local" | "sampling";
  readonly visited: number;
  /** For `differ`. By `whole` it has the fewest values of all. Otherwise no one value of a variable it narrows can go. */
  readonly difference?: Difference;
  /** For `too-many`, `sampled` and `unsettled`. */
  readonly reason?: string;
  /** For `sampling`. */
  readonly seed?: number;
}

const IDEAL_PROPAGATORS: KnownPropagators = {
  strengths: ({ variables, constraints }) =>
    constraints.map((constraint) =>
      meaning(constraint, (v) => variables[v].domain) === undefined ? UNMODELLED : IDEAL,
    ),
  faults: () => new Map(),
};

/** A model is tiny if its sub-domains times its constraints are at most this many. */
const TINY = 500_000;
const MOST_DOMAINS = 20_000_000;

interface Run {
  readonly models: Pair;
  /** The models that must not prune more than the other. */
  readonly roles: readonly Role[];
  readonly budget: Budget;
}

async function visitWhole({ models, roles, budget }: Run): Promise<Simulation> {
  let smallest: { role: Role; start: State; size: number } | undefined;
  let visited = 0;
  for (const choice of choices(models.widest)) {
    if (visited++ % 64 === 0) await budget.pause();
    const start = [...choice];
    const role = roles.find((candidate) => prunesMore(models, candidate, start));
    if (role && (!smallest || countValues(start) <= smallest.size))
      smallest = { role, start, size: countValues(start) };
  }
  if (!smallest) return { outcome: "same", method: "whole", visited };
  return { outcome: "differ", method: "whole", visited, difference: describe(models, smallest.role, smallest.start) };
}

function differing(models: Pair, role: Role, start: State, rest: Omit<Simulation, "outcome">): Simulation {
  return { outcome: "differ", ...rest, difference: describe(models, role, shrink(models, role, start)) };
}

async function visitLocal({ models, budget }: Run, all: readonly { role: Role; tour: Tour }[]): Promise<Simulation> {
  let visited = 0;
  let reason: string | undefined;
  for (const { role, tour } of all.toSorted((a, b) => a.tour.size - b.tour.size)) {
    if (tour.unlimited) reason ??= `no limit is known to what ${tour.unlimited} prunes`;
    for (const start of tour.visit()) {
      if (visited++ % 64 === 0) await budget.pause();
      if (!start) continue;
      if (prunesMore(models, role, start)) return differing(models, role, start, { method: "local", visited });
      reason ??= "on some domains the answer depends on how far the solver prunes between its floors and its ceilings";
      if (!models[other(role)].ceiling) break;
    }
  }
  return reason
    ? { outcome: "unsettled", method: "local", visited, reason }
    : { outcome: "same", method: "local", visited };
}

async function visitSamples({ models, roles, budget }: Run, samples: number, seed: number): Promise<Simulation> {
  const dives = dive(models, roles, seededRandom(seed));
  for (let visited = 1; visited <= samples; visited++) {
    await budget.pause();
    const { start, role } = dives.next().value;
    if (role) return differing(models, role, start, { method: "sampling", visited, seed });
  }
  const reason = "random domains showed no difference, which is no proof";
  return { outcome: "sampled", method: "sampling", visited: samples, seed, reason };
}

function formatCount(count: number): string {
  return count < 1e15 ? count.toLocaleString("en") : `more than 10^${Math.floor(Math.min(308, Math.log10(count)))}`;
}

/**
 * Compares the fixpoints that two models reach from each domain of the declared variables, which are matched by name.
 * Throws `Unfinished` if the time runs out, or if a single variable or constraint is too large to enumerate.
 */
export async function simulate(full: Model, reduced: Model, options: SimulateOptions): Promise<Simulation> {
  const { propagators = IDEAL_PROPAGATORS, budget, samples, seed = 1, oneWay } = options;
  const [fault] = [full, reduced].flatMap((model) => [...propagators.faults(model).values()]);
  if (fault) return { outcome: "unsettled", method: "local", visited: 0, reason: fault };

  const models = pair(full, reduced, propagators.strengths, budget);
  const run: Run = { models, roles: oneWay ? ["full"] : ["full", "reduced"], budget };
  const sides = [models.full, models.reduced];
  const isExact = sides.every((side) => side.ceiling === side.floor);
  const whole = countSubmasks(models.widest);
  const isTiny = options.method ? options.method === "whole" : whole * (models.full.units.length + 1) <= TINY;
  if (isTiny) {
    const result = await visitWhole(run);
    // With a gap between floors and ceilings, finding no sure difference does not show that there is none.
    if (isExact || result.outcome === "differ") return result;
  }

  const all = run.roles.flatMap((role) =>
    tours(models[role], models[other(role)], models.widest).map((tour) => ({ role, tour })),
  );
  const local = all.reduce((count, { tour }) => count + tour.size, 0);
  if (local <= MOST_DOMAINS) return visitLocal(run, all);
  if (samples) return visitSamples(run, samples, seed);
  return {
    outcome: "too-many",
    method: "local",
    visited: 0,
    reason: `there are ${formatCount(local)} domains to visit`,
  };
}
