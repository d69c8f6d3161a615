import { isDeepStrictEqual } from "node:util";
import { Dice } from "../../model/dice.js";
import { type Domain, isInteger } from "../../model/domain.js";
import type { Model } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import { solverOf } from "../../solvers/index.js";
import type { NamedDomains, Witness } from "../verdict.js";
import { borrowSides, type Comparison, compareWhereDiffering, type Slot, type Start } from "./comparison.js";
import { confirmExactly, findAnchor, witnessByAnchor } from "./confirm.js";
import { Contest } from "./contest.js";
import { effortOn } from "./effort.js";
import type { WitnessOptions } from "./find.js";
import type { Reading } from "./reading.js";
import { Referee } from "./referee.js";
import { Stability } from "./stable.js";

type ReplayOptions = Pick<WitnessOptions, "profile" | "budget" | "oracle">;

/** Undefined if a name is not that of a variable of this kind in both models. */
function startOf({ byName, weak }: Comparison, named: NamedDomains): Start | undefined {
  const start = new Map<Slot, Domain>();
  for (const [name, narrowing] of Object.entries(named)) {
    const slot = byName.get(name);
    const declared = slot && weak.variables[slot.weak].domain;
    if (!slot || !declared) return undefined;
    if (!("in" in narrowing)) {
      if (!isInteger(declared)) return undefined;
      start.set(slot, { type: declared.type, values: narrowing });
    } else if (declared.type !== "set") return undefined;
    else start.set(slot, { type: "set", lower: narrowing.in, upper: R.subtract(declared.upper, narrowing.out) });
  }
  return start;
}

async function replayOnSolver(
  comparison: Comparison,
  start: Start,
  stored: Witness,
  { oracle, budget }: ReplayOptions,
): Promise<Witness | undefined> {
  const solver = oracle?.members?.get(comparison.profile) ?? oracle;
  const shown = Object.keys(stored.without).flatMap((name) => comparison.byName.get(name) ?? []);
  const differs = ({ name }: Slot): boolean =>
    stored.with !== "fails" && !isDeepStrictEqual(stored.with[name], stored.without[name]);
  return (
    solver && (await new Referee(comparison, solver, budget).ask([{ start, watch: shown.filter(differs) }]))[0]?.witness
  );
}

function replayInEngine(
  comparison: Comparison,
  start: Start,
  readings: [Reading, Reading],
  { budget }: ReplayOptions,
): Witness | undefined {
  const contest = new Contest(comparison, ...borrowSides(comparison, readings, budget));
  try {
    const stability = new Stability(comparison, contest.weak, new Dice(), budget);
    const exact = confirmExactly(contest, stability, start);
    const anchor = !exact && findAnchor(contest, stability, start, effortOn(comparison.strong, "thorough").failures);
    return anchor ? witnessByAnchor(contest, stability, start, anchor) : exact;
  } finally {
    contest.release();
  }
}

/** Whether the two say the same of the strong model, on the variables that both show. */
function agree({ with: a }: Witness, { with: b }: Witness): boolean {
  if (a === "fails" || b === "fails") return a === b;
  return Object.keys(a).every((name) => !Object.hasOwn(b, name) || isDeepStrictEqual(a[name], b[name]));
}

/** Replays a witness that was found earlier, with no search for a start. Gives it back if it holds of these models. */
export async function confirmWitness(
  strong: Model,
  weak: Model,
  witness: Witness,
  options: ReplayOptions,
): Promise<Witness | undefined> {
  await options.budget.pause();
  const { profile = options.profile, confirmedBy } = witness;
  if (profile !== options.profile && !solverOf(options.profile).members.includes(profile)) return undefined;
  const comparison = compareWhereDiffering(strong, weak, profile);
  const start = startOf(comparison, witness.domain);
  if (!start) return undefined;
  const holds = (again: Witness | undefined): boolean => again !== undefined && agree(witness, again);
  const isConfirmed =
    confirmedBy === "engine" || confirmedBy === "solution"
      ? holds(replayInEngine(comparison, start, ["cheap floor", "cheap ceiling"], options)) ||
        (profile === "ideal" && holds(replayInEngine(comparison, start, ["floor", "ceiling"], options)))
      : holds(await replayOnSolver(comparison, start, witness, options));
  return isConfirmed ? witness : undefined;
}
