import { type Atom, restrict } from "../../model/atom.js";
import type { Dice } from "../../model/dice.js";
import { type Domain, isInteger, meet, sameDomain } from "../../model/domain.js";
import * as R from "../../model/ranges.js";
import type { Slot, Start } from "./comparison.js";
import { choices } from "./dice.js";
import { type Bias, branch } from "./label.js";

/** How a dive narrows an open variable. Undefined, or no change, if it has no more to do with it. */
export type Style = (slot: Slot, domain: Domain) => Domain | undefined;

function byAtom(choose: (slot: Slot, domain: Domain) => Atom<Slot>): Style {
  return (slot, domain) => restrict(domain, choose(slot, domain));
}

function assigning(bias: Bias, dice: Dice): Style {
  return byAtom((slot, domain) => branch(slot, domain, bias, dice));
}

function cutting(relations: readonly ("!=" | "<=" | ">=")[], dice: Dice): Style {
  return byAtom((slot, domain) => {
    if (!isInteger(domain)) return branch(slot, domain, "any", dice);
    const [relation, value] = [dice.pick(relations), dice.member(choices(domain))];
    if (relation === "<=") return [slot, relation, Math.min(value, R.max(domain.values) - 1)];
    return [slot, relation, relation === "!=" ? value : Math.max(value, R.min(domain.values) + 1)];
  });
}

function keepOnly(domain: Domain, values: R.Ranges): Domain {
  if (domain.type === "set") return { ...domain, upper: R.union(domain.lower, R.intersect(domain.upper, values)) };
  return meet(domain, { type: "int", values });
}

/** Treats the same values alike in every variable, which is how pigeonholes and Hall sets arise. */
function sharing(sample: Domain, dice: Dice): Style {
  const open = choices(sample);
  const few = R.fromValues(Array.from({ length: dice.pick([1, 1, 2, 2, 3, 4, 6]) }, () => dice.member(open)));
  const chosen = dice.chance(0.25) ? R.fromIntervals([[R.min(few), R.max(few)]]) : few;
  const values = dice.chance(0.6) ? chosen : R.complement(chosen);
  const include = values === chosen && dice.chance(0.3);
  return (_, domain) =>
    include && domain.type === "set"
      ? { ...domain, lower: R.union(domain.lower, R.intersect(domain.upper, values)) }
      : keepOnly(domain, values);
}

/**
 * Narrows every variable to the same values, and then takes those away in one order, past every Hall set. Sets may
 * start from many elements, since they need room for all that they must hold.
 */
function sweeping(sample: Domain, dice: Dice): Style {
  const open = choices(sample);
  const draws = sample.type === "set" && dice.chance(0.5) ? Math.min(R.size(open), 200) : 3 + dice.below(10);
  const order = [...new Set(Array.from({ length: draws }, () => dice.member(open)))];
  return (_, domain) => {
    for (let count = order.length; count > 0; count -= count > 12 ? count >> 2 : 1) {
      const narrowed = keepOnly(domain, R.fromValues(order.slice(0, count)));
      if (!sameDomain(narrowed, domain)) return narrowed;
    }
    return undefined;
  };
}

/** Approaches given values: at once, or `gently`, by cutting away a part of the others at a time. */
export function approaching(goal: Start, gently: boolean, dice: Dice): Style {
  return (slot, domain) => {
    const end = goal.get(slot);
    if (end?.type === "set") {
      const element = dice.member(choices(domain));
      return restrict(domain, [slot, R.contains(end.lower, element) ? "in" : "notin", element]);
    }
    if (!end || !gently || !isInteger(end)) return end && meet(domain, end);
    const [aim, other] = [R.min(end.values), dice.member(choices(domain))];
    return restrict(
      domain,
      other === aim
        ? [slot, "=", aim]
        : dice.chance(0.5)
          ? [slot, "!=", other]
          : other < aim
            ? [slot, ">=", other + 1]
            : [slot, "<=", other - 1],
    );
  };
}

/** `sample` is the domain of one of the open variables that the dive will narrow. */
export function drawStyle(sample: Domain, dice: Dice): Style {
  const kind = dice.below(12);
  if (kind < 4) return (kind < 2 ? sharing : sweeping)(sample, dice);
  const simple = [
    assigning("any", dice),
    assigning("least", dice),
    assigning("greatest", dice),
    cutting(["!="], dice),
    cutting(["<=", ">="], dice),
    cutting([dice.pick(["<=", ">="] as const)], dice),
  ];
  return simple[kind - 4] ?? ((slot, domain) => dice.pick(simple)(slot, domain));
}
