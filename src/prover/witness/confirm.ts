import { restrict } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import { type Domain, isInteger, meet } from "../../model/domain.js";
import * as R from "../../model/ranges.js";
import type { Witness } from "../verdict.js";
import { type Comparison, keptAtom, type Slot, type Start } from "./comparison.js";
import type { Candidate, Contest } from "./contest.js";
import { present } from "./present.js";
import { shrink } from "./shrink.js";
import type { Anchor, Stability } from "./stable.js";

/** Shrinks under a test that costs a propagation. A large model gets fewer tries. */
function shrinkInEngine(
  comparison: Comparison,
  start: Start,
  passes: (start: Start) => boolean,
  budget: Budget,
  mostTries: number = Math.max(80, 4e6 / (comparison.strong.constraints.length + 4000)),
): Promise<Start> {
  let tries = mostTries;
  const pausing = async (next: Start): Promise<boolean> => {
    await budget.pause();
    return passes(next);
  };
  return shrink(comparison, start, pausing, () => tries-- > 0);
}

/** A start, as small as can be found, from which the contest's two engines differ. */
export async function smallest(
  contest: Contest,
  { decisions, fixpoint, aim = [] }: Candidate,
  budget: Budget,
  mostTries?: number,
): Promise<Start | undefined> {
  const aimedAt = new Set(aim);
  const near = new Map([...fixpoint].filter(([slot]) => aimedAt.has(slot)));
  const starts = near.size > 0 && near.size < decisions.size ? [near, decisions] : [decisions];
  const start = [...starts, fixpoint].find((some) => contest.differsFrom(some));
  return start && shrinkInEngine(contest.comparison, start, (next) => contest.differsFrom(next), budget, mostTries);
}

/** The witness at `start`, if the strong floors and the weak ceilings differ there and the ceilings were all met. */
export function confirmExactly(contest: Contest, stability: Stability, start: Start): Witness | undefined {
  return contest.replay(start, (difference) => {
    const differing = difference === "fails" ? [] : difference.map(([slot]) => slot);
    if (stability.isBeyond([...start.keys(), ...differing]) || !stability.isStable()) return undefined;
    const strong = (slot: Slot): Domain => contest.strong.engine.domain(slot.strong);
    const fixpoints = {
      with: difference === "fails" ? difference : strong,
      without: (slot: Slot): Domain => contest.domain(slot),
    };
    return present(contest.comparison, start, differing, fixpoints, "engine");
  });
}

/** A stable part of the weak fixpoint from `start` that the strong fixpoint lacks. */
export function findAnchor(contest: Contest, stability: Stability, start: Start, failures: number): Anchor | undefined {
  return contest.replay(start, (difference) => {
    if (difference === "fails") return stability.isBeyond(start.keys()) ? undefined : stability.anchor(failures);
    const [atom] = difference;
    const [slot] = atom;
    if (stability.isBeyond([...start.keys(), slot])) return undefined;
    if (contest.weak.descend([[slot.weak, restrict(contest.domain(slot), atom)]])) return stability.anchor(failures);
    // The weak model refutes the value once it is tried, but may still keep it until then.
    contest.weak.ascend();
    return stability.anchor(failures, [slot.weak, atom[1], atom[2]]);
  });
}

function join(a: Domain, b: Domain): Domain {
  if (a.type === "set" && b.type === "set")
    return { type: "set", lower: R.intersect(a.lower, b.lower), upper: R.union(a.upper, b.upper) };
  return isInteger(a) && isInteger(b) ? { type: a.type, values: R.union(a.values, b.values) } : a;
}

/** The witness at `start`, if the strong model removes a value of the anchor from there. */
export function witnessByAnchor(
  contest: Contest,
  stability: Stability,
  start: Start,
  anchor: Anchor,
): Witness | undefined {
  const { comparison } = contest;
  const strong = (slot: Slot): Domain => contest.strong.engine.domain(slot.strong);
  const kept = (slot: Slot): Domain => anchor.domains.get(slot) as Domain;
  return contest.replay(start, (difference) => {
    const confirmedBy = anchor.isSolution ? "solution" : "engine";
    const weak = (slot: Slot): Domain => contest.domain(slot);
    if (difference === "fails") return present(comparison, start, [], { with: "fails", without: weak }, confirmedBy);
    const differing = difference
      .map(([slot]) => slot)
      .filter((slot) => keptAtom(slot, kept(slot), strong(slot)) && !stability.isBeyond([slot]));
    // Of the values that the strong model removes, only the anchor's are known to stay.
    const without = (slot: Slot): Domain => meet(weak(slot), join(strong(slot), kept(slot)));
    return differing.length > 0
      ? present(comparison, start, differing, { with: strong, without }, confirmedBy)
      : undefined;
  });
}

/** A witness at the first of the starts, or else one by an anchor within any of them. No solver is asked. */
export async function confirmInEngine(
  contest: Contest,
  stability: Stability,
  starts: readonly Start[],
  failures: number,
  budget: Budget,
): Promise<Witness | undefined> {
  const exact = confirmExactly(contest, stability, starts[0]);
  for (const from of exact ? [] : starts) {
    await budget.pause();
    const anchor = findAnchor(contest, stability, from, failures);
    if (!anchor) continue;
    // The weak model keeps the anchor from every start around it, so the start can widen while the strong one does not.
    const witnessAt = (start: Start): Witness | undefined => witnessByAnchor(contest, stability, start, anchor);
    return witnessAt(await shrinkInEngine(contest.comparison, from, (start) => witnessAt(start) !== undefined, budget));
  }
  return exact;
}
