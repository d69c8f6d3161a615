import * as R from "./ranges.js";

/** The values left to an integer variable. A Boolean is an integer within 0..1. */
export interface IntDomain {
  readonly type: "int" | "bool";
  readonly values: R.Ranges;
}

/** The sets between `lower` and `upper`, which is finite. */
export interface SetDomain {
  readonly type: "set";
  readonly lower: R.Ranges;
  readonly upper: R.Ranges;
}

/** A variable that is carried along but not reasoned about, such as a float. `text` is its FlatZinc type. */
export interface OpaqueDomain {
  readonly type: "opaque";
  readonly text: string;
}

export type Domain = IntDomain | SetDomain | OpaqueDomain;

export const BOOLEAN: IntDomain = { type: "bool", values: [[0, 1]] };

export function isInteger(domain: Domain): domain is IntDomain {
  return domain.type === "int" || domain.type === "bool";
}

/** Whether it is an integer or a Boolean within 0..1. */
export function isBoolean(domain: Domain): boolean {
  return isInteger(domain) && R.isSubset(domain.values, BOOLEAN.values);
}

export function isEmpty(domain: Domain): boolean {
  if (domain.type === "opaque") return false;
  return domain.type === "set" ? !R.isSubset(domain.lower, domain.upper) : domain.values.length === 0;
}

export function isFixed(domain: Domain): boolean {
  if (domain.type === "opaque") return false;
  return domain.type === "set" ? R.equal(domain.lower, domain.upper) : R.size(domain.values) === 1;
}

/** Whether `a` and `b` have one type, and every value of `a` is a value of `b`. */
export function isWithin(a: Domain, b: Domain): boolean {
  if (a.type === "opaque") return b.type === "opaque" && a.text === b.text;
  if (a.type === "set") return b.type === "set" && R.isSubset(b.lower, a.lower) && R.isSubset(a.upper, b.upper);
  return b.type === a.type && R.isSubset(a.values, b.values);
}

export function sameDomain(a: Domain, b: Domain): boolean {
  return a === b || (isWithin(a, b) && isWithin(b, a));
}

/** The values common to two domains of one type. */
export function meet(a: Domain, b: Domain): Domain {
  if (a.type === "set" && b.type === "set") {
    return { type: "set", lower: R.union(a.lower, b.lower), upper: R.intersect(a.upper, b.upper) };
  }
  return isInteger(a) && isInteger(b) ? { type: a.type, values: R.intersect(a.values, b.values) } : a;
}

/** The elements that a set may hold or lack. */
export function undecided(domain: SetDomain): R.Ranges {
  return R.subtract(domain.upper, domain.lower);
}

/** Equal for equal domains. */
export function domainText(domain: Domain): string {
  if (domain.type === "opaque") return JSON.stringify(domain.text);
  return domain.type === "set" ? `{${domain.lower}|${domain.upper}}` : `${domain.type}${domain.values}`;
}
