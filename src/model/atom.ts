import { type Domain, isInteger } from "./domain.js";
import * as R from "./ranges.js";

/** `in` and `notin` say of a set variable that it holds, or lacks, the value. The others compare an integer with it. */
export type Relation = "=" | "!=" | "<=" | ">=" | "in" | "notin";

/** An atomic constraint (section 2.6 of the paper, with its bound atoms) on a variable given by index or by name. */
export type Atom<V = number> = readonly [variable: V, relation: Relation, value: number];

/** Two atoms that a channel makes equivalent. It propagates as four rules: each way, true and false (Definition 8). */
export type Link<V = number> = readonly [Atom<V>, Atom<V>];

/** A propagation rule `when ↣ gives` (Definition 4). It concludes every atom of `gives`, or failure. */
export interface Rule<V = number> {
  readonly when: readonly Atom<V>[];
  readonly gives: readonly Atom<V>[] | "fail";
}

// Here atoms are taken apart by index, which is several times faster than `[a, b] =` in code that is not yet optimised.
export function negate<V>(atom: Atom<V>): Atom<V> {
  const { 0: variable, 1: relation, 2: value } = atom;
  switch (relation) {
    case "=":
      return [variable, "!=", value];
    case "!=":
      return [variable, "=", value];
    case "<=":
      return [variable, ">=", value + 1];
    case ">=":
      return [variable, "<=", value - 1];
    case "in":
      return [variable, "notin", value];
    case "notin":
      return [variable, "in", value];
  }
}

/** Of an atom and its negation, just one is positive. */
export function isPositive(atom: Atom<unknown>): boolean {
  return atom[1] === "=" || atom[1] === "<=" || atom[1] === "in";
}

export function isSetAtom(atom: Atom<unknown>): boolean {
  return atom[1] === "in" || atom[1] === "notin";
}

/** Whether the atom is of a kind that a variable with this domain can have. */
export function fits(domain: Domain, atom: Atom<unknown>): boolean {
  return isSetAtom(atom) ? domain.type === "set" : isInteger(domain);
}

/** The integers that satisfy an atom on an integer variable. */
export function allowed({ 1: relation, 2: value }: Atom<unknown>): R.Ranges {
  if (relation === "<=") return [[-R.UNBOUNDED, value]];
  if (relation === ">=") return [[value, R.UNBOUNDED]];
  return relation === "=" ? [[value, value]] : R.complement([[value, value]]);
}

/** Whether the atom holds for every value of `domain`, the non-empty domain of its variable. */
export function entails(domain: Domain, atom: Atom<unknown>): boolean {
  const { 1: relation, 2: value } = atom;
  if (domain.type === "set" && relation === "in") return R.contains(domain.lower, value);
  if (!isInteger(domain)) return domain.type === "set" && relation === "notin" && !R.contains(domain.upper, value);
  const { values } = domain;
  if (relation === "=") return values.length === 1 && values[0][0] === value && values[0][1] === value;
  if (relation === "!=") return !R.contains(values, value);
  return relation === "<=" ? R.max(values) <= value : relation === ">=" && R.min(values) >= value;
}

/** The part of `domain` that satisfies an atom that fits it. It may be empty. */
export function restrict(domain: Domain, atom: Atom<unknown>): Domain {
  const { 1: relation, 2: value } = atom;
  if (domain.type === "opaque") return domain;
  if (domain.type !== "set") {
    const values = relation === "!=" ? R.excluding(domain.values, value) : R.intersect(domain.values, allowed(atom));
    return { type: domain.type, values };
  }
  return relation === "in"
    ? { type: "set", lower: R.union(domain.lower, [[value, value]]), upper: domain.upper }
    : { type: "set", lower: domain.lower, upper: R.excluding(domain.upper, value) };
}

export function formatAtom([variable, relation, value]: Atom<string>): string {
  if (relation === "in" || relation === "notin") return `${value} ${relation === "in" ? "in" : "not in"} ${variable}`;
  return `${variable} ${relation} ${value}`;
}
