import type { Atom } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import { type Domain, isInteger } from "../../model/domain.js";
import type { Model } from "../../model/model.js";
import { append, cached } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import type { Profile } from "../../model/strength.js";
import { cutDown } from "./components.js";
import { type Reading, strengthsOf } from "./reading.js";
import { Side } from "./side.js";

/** A declared variable, with its index in each of the two models. */
export interface Slot {
  readonly name: string;
  readonly strong: number;
  readonly weak: number;
}

/** Narrowed domains for some declared variables. */
export type Start = ReadonlyMap<Slot, Domain>;

/** An atom that some values of `weak` satisfy and none of `strong`. */
export function keptAtom<V>(variable: V, weak: Domain, strong: Domain): Atom<V> | undefined {
  if (isInteger(weak) && isInteger(strong)) {
    if (R.isSubset(weak.values, strong.values)) return undefined;
    const [low, high] = R.subtract(weak.values, strong.values)[0];
    return [variable, "=", Math.min(Math.max(0, low), high)];
  }
  if (weak.type !== "set" || strong.type !== "set") return undefined;
  if (!R.isSubset(weak.upper, strong.upper)) return [variable, "in", R.min(R.subtract(weak.upper, strong.upper))];
  if (R.isSubset(strong.lower, weak.lower)) return undefined;
  return [variable, "notin", R.min(R.subtract(strong.lower, weak.lower))];
}

export function narrowingsFor(side: "strong" | "weak", start: Start): [number, Domain][] {
  return Array.from(start, ([slot, domain]) => [slot[side], domain]);
}

interface Slots {
  readonly slots: readonly Slot[];
  readonly byName: ReadonlyMap<string, Slot>;
  readonly atStrong: ReadonlyMap<number, readonly Slot[]>;
  readonly atWeak: ReadonlyMap<number, readonly Slot[]>;
}

function matchByName(strong: Model, weak: Model, budget: Budget | undefined): Slots {
  const inStrong = new Map<string, number>();
  for (const [v, { names }] of strong.variables.entries()) {
    budget?.checkAt(v);
    for (const name of names) inStrong.set(name, v);
  }
  const found = {
    slots: [] as Slot[],
    byName: new Map<string, Slot>(),
    atStrong: new Map<number, Slot[]>(),
    atWeak: new Map<number, Slot[]>(),
  };
  for (const [v, { names, domain }] of weak.variables.entries()) {
    budget?.checkAt(v);
    for (const name of names) {
      const other = inStrong.get(name);
      if (other === undefined) continue;
      const theirs = strong.variables[other].domain;
      if (!(isInteger(domain) ? isInteger(theirs) : domain.type === "set" && theirs.type === "set")) continue;
      const merged = found.atWeak.get(v)?.find((slot) => slot.strong === other);
      const slot = merged ?? { name, strong: other, weak: v };
      found.byName.set(name, slot);
      if (merged) continue;
      found.slots.push(slot);
      append(found.atStrong, other, slot);
      append(found.atWeak, v, slot);
    }
  }
  return found;
}

/** If `weak` is `strong` with some constraints left out, their indices. */
function leftOut(strong: Model, weak: Model): number[] | undefined {
  if (strong.variables !== weak.variables) return undefined;
  const off: number[] = [];
  for (const [i, constraint] of strong.constraints.entries())
    if (weak.constraints[i - off.length] !== constraint) off.push(i);
  return strong.constraints.length - off.length === weak.constraints.length ? off : undefined;
}

const ownSlots: WeakMap<Model["variables"], Slots> = new WeakMap();

/** Two models and the declared variables that they have in common. */
export interface Comparison extends Slots {
  readonly strong: Model;
  readonly weak: Model;
  readonly profile: Profile;
  /** Where the weak model is the strong one less some constraints: their indices. */
  readonly off: readonly number[] | undefined;
}

export function compare(strong: Model, weak: Model, profile: Profile, budget?: Budget): Comparison {
  const match = (): Slots => matchByName(strong, weak, budget);
  const slots = strong.variables === weak.variables ? cached(ownSlots, strong.variables, match) : match();
  return { strong, weak, profile, off: leftOut(strong, weak), ...slots };
}

/** As `compare`, on the connected part of the models in which they differ, where that can be told. */
export function compareWhereDiffering(strong: Model, weak: Model, profile: Profile, budget?: Budget): Comparison {
  return compare(...cutDown(strong, weak, leftOut(strong, weak), budget), profile, budget);
}

/** Up to this many constraints, the weak model's own strengths are always worth working out. */
const SMALL: number = 200;

/**
 * Whether the strong model's engine, with constraints left out, can stand for the weak model. Deleting a constraint
 * raises no other's ceiling unless it is a `bool2int`, which decides how Gecode posts a sum. Deleting one that has no
 * ceiling may give others theirs back, which is worth having.
 */
export function canShareEngine({ strong, profile }: Comparison, off: readonly number[]): boolean {
  if (profile === "ideal") return true;
  const known = strengthsOf(strong, profile);
  return (
    known.length > SMALL &&
    off.every((i) => strong.constraints[i].predicate !== "bool2int" && known[i].ceiling !== "none")
  );
}

/** Both models in engines, to be released after use. */
export function borrowSides(
  comparison: Comparison,
  readings: readonly [Reading, Reading],
  budget: Budget,
): [Side, Side] {
  const { strong, weak, profile, off } = comparison;
  return [
    Side.borrow(strong, profile, readings[0], budget),
    off && canShareEngine(comparison, off)
      ? Side.borrow(strong, profile, readings[1], budget, off)
      : Side.build(weak, profile, readings[1], budget),
  ];
}
