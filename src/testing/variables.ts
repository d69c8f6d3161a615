import { InputError } from "../model/errors.js";
import * as R from "../model/ranges.js";
import type { Finite } from "./domains.js";

/** The values left to an integer, in increasing order. A Boolean is 0 or 1. */
export type IntValues = readonly number[];

/** A set holds every element of `lower`, and none outside `upper`. Both are in increasing order. */
export interface SetBounds {
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}

export interface IntVariable {
  readonly type: "int" | "bool";
  readonly values: R.Ranges;
}

export interface SetVariable {
  readonly type: "set";
  readonly lower: R.Ranges;
  readonly upper: R.Ranges;
}

export type Variable = IntVariable | SetVariable;

/** The arguments of a propagator, by name. Each is a variable or an array of them. */
export type Variables = Readonly<Record<string, Variable | readonly Variable[]>>;

type DomainOf<T> = T extends readonly (infer E)[]
  ? readonly DomainOf<E>[]
  : T extends SetVariable
    ? SetBounds
    : IntValues;

type ValueOf<T> = T extends readonly (infer E)[]
  ? readonly ValueOf<E>[]
  : T extends SetVariable
    ? readonly number[]
    : number;

/** A domain for each variable. */
export type Domains<V extends Variables> = { readonly [K in keyof V]: DomainOf<V[K]> };

/** A value for each variable. A set is an array in increasing order. */
export type Assignment<V extends Variables> = { readonly [K in keyof V]: ValueOf<V[K]> };

function integers(values: readonly unknown[]): number[] {
  for (const value of values) {
    if (!Number.isInteger(value) || Math.abs(value as number) >= R.UNBOUNDED) {
      throw new InputError(`${String(value)} is not an integer of magnitude below 2^53 - 1`);
    }
  }
  return values.map((value) => (value as number) + 0);
}

function between(min: number, max: number | undefined): R.Ranges {
  const [low, high] = integers([min, max]);
  return R.interval(low, high);
}

/** An integer variable, over an interval or over the values listed. */
export function int(min: number, max: number): IntVariable;
export function int(values: readonly number[]): IntVariable;
export function int(first: number | readonly number[], max?: number): IntVariable {
  const values = Array.isArray(first) ? R.fromValues(integers(first)) : between(first as number, max);
  if (values.length === 0) throw new InputError("an integer variable needs at least one value");
  return { type: "int", values };
}

/** A Boolean variable, which is 0 or 1. */
export function bool(): IntVariable {
  return { type: "bool", values: [[0, 1]] };
}

const MOST_ELEMENTS = 1000;

/** A set variable, over the subsets of an interval or between two bounds. */
export function set(min: number, max: number): SetVariable;
export function set(bounds: SetBounds): SetVariable;
export function set(first: number | SetBounds, max?: number): SetVariable {
  const lower = typeof first === "object" ? R.fromValues(integers(first.lower)) : [];
  const upper = typeof first === "object" ? R.fromValues(integers(first.upper)) : between(first, max);
  if (!R.isSubset(lower, upper)) throw new InputError("the lower bound of a set variable must lie within its upper");
  if (R.size(upper) > MOST_ELEMENTS) throw new InputError(`a set variable may have at most ${MOST_ELEMENTS} elements`);
  return { type: "set", lower, upper };
}

/** A domain as users see it. It is frozen, because one may be shown to a propagator under two names. */
export function toPlain(domain: Finite): IntValues | SetBounds {
  const list = (ranges: R.Ranges): IntValues => Object.freeze(R.toValues(ranges));
  if (domain.type !== "set") return list(domain.values);
  return Object.freeze({ lower: list(domain.lower), upper: list(domain.upper) });
}

/** Reads what a user gave as a domain of this type. Undefined if it is none. */
export function fromPlain(type: Finite["type"], plain: unknown): Finite | undefined {
  const read = (list: unknown): R.Ranges | undefined =>
    Array.isArray(list) && list.every(Number.isSafeInteger) ? R.fromValues(list.map((value) => value + 0)) : undefined;
  if (type !== "set") {
    const values = read(plain);
    return values && { type, values };
  }
  const lower = read((plain as SetBounds | undefined)?.lower);
  const upper = read((plain as SetBounds | undefined)?.upper);
  return lower && upper && { type, lower, upper };
}
