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
): Promise<Start> {
  let tries = Math.max(80, 4e6 / (comparison.strong.constraints.length + 4000));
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
): Promise<Start | undefined> {
  const aimedAt = new Set(aim);
  const near = new Map([...fixpoint].filter(([slot]) => aimedAt.has(slot)));
  const starts = near.size > 0 && near.size < decisions.size ? [near, decisions] : [decisions];
  const start = [...starts, fixpoint].find((some) => contest.differsFrom(some));
  return start && shrinkInEngine(contest.comparison, start, (next) => contest.differsFrom(next), budget);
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
    return contest.weak.descend([[slot.weak, restrict(contest.domain(slot), atom)]])
      ? stability.anchor(failures)
      : undefined;
  });
}

function join(a: Domain, b: Domain): Domain {
  if (a.type === "set" && b.type === "set")
    return { type: "set", lower: R.intersect(a.lower, b.lower), upper: R.union(a.upper, b.upper) };
  return isInteger(a) && isInteger(b) ? { type: a.type, values: R.union(a.values, b.values) } : a;
}

/** The weak model keeps the anchor from every start around it, so the start can widen while the strong one does not. */
export async function confirmByAnchor(
  contest: Contest,
  stability: Stability,
  from: Start,
  anchor: Anchor,
  budget: Budget,
): Promise<Witness | undefined> {
  const { comparison } = contest;
  const strong = (slot: Slot): Domain => contest.strong.engine.domain(slot.strong);
  const kept = (slot: Slot): Domain => anchor.domains.get(slot) as Domain;
  const witnessAt = (start: Start): Witness | undefined =>
    contest.replay(start, (difference) => {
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
  return witnessAt(await shrinkInEngine(comparison, from, (start) => witnessAt(start) !== undefined, budget));
}
