import { type Domain, sameDomain, undecided } from "../model/domain.js";
import * as R from "../model/ranges.js";
import { firstOf, type Pass, shrink as shrinkWith } from "../model/shrink.js";
import { bit, bits, isSubmask, type State } from "./cells.js";
import type { Network } from "./propagators.js";
import type { Pair, Side } from "./sides.js";

/** By name: the values of an integer or a Boolean, or the elements that a set must hold and must lack. */
type Domains = Readonly<Record<string, R.Ranges | { readonly in: R.Ranges; readonly out: R.Ranges }>>;

/** A domain from which the two models reach different fixpoints. */
export interface Difference {
  /** The model that removes something here that the other keeps. */
  readonly stronger: "full" | "reduced";
  /** Only the variables that it narrows. */
  readonly domain: Domains;
  /** The two fixpoints, on those variables and the ones on which they differ. */
  readonly full: Domains | "fails";
  readonly reduced: Domains | "fails";
  /** The initial domains of the same variables. For a set, `in` is its lower bound and `out` its upper bound less that. */
  readonly initial: Domains;
}

export type Role = Difference["stronger"];
export const other = (role: Role): Role => (role === "full" ? "reduced" : "full");

function fixpointFrom(start: State, side: Side, network: Network): State | undefined {
  return network.solv(side.initial.map((mask, cell) => (cell < start.length ? mask & start[cell] : mask)));
}

/** Whether the fixpoint `left` lacks a declared value that the fixpoint `kept` has. Undefined is failure. */
export function lacks(models: Pair, left: State | undefined, kept: State | undefined): boolean {
  return kept !== undefined && (!left || models.widest.some((_, cell) => !isSubmask(kept[cell], left[cell])));
}

/** Whether `role` surely removes something from `start` that the other model surely keeps. */
export function prunesMore(models: Pair, role: Role, start: State): boolean {
  const weak = models[other(role)];
  const kept = weak.ceiling && fixpointFrom(start, weak, weak.ceiling);
  return kept !== undefined && lacks(models, fixpointFrom(start, models[role], models[role].floor), kept);
}

export const countValues = (state: State): number => state.reduce((count, mask) => count + bits(mask).length, 0);

/** Gives back whole cells, and then takes single values from the rest, for as long as the difference stays. */
export function shrink(models: Pair, role: Role, start: State): State {
  const restoreCells: Pass<State> = function* (best) {
    for (const [cell, mask] of models.widest.entries()) if (best()[cell] !== mask) yield best().with(cell, mask);
  };
  const removeValue = firstOf(function* (state: State) {
    for (const [cell, widest] of models.widest.entries()) {
      if (state[cell] === widest) continue;
      for (const index of bits(state[cell])) yield state.with(cell, state[cell] & ~bit(index));
    }
  });
  const differs = (state: State): boolean => {
    models.full.budget?.check();
    return prunesMore(models, role, state);
  };
  return shrinkWith(start, [restoreCells, removeValue], differs);
}

export function describe(models: Pair, stronger: Role, start: State): Difference {
  const { layout } = models.full;
  const [full, reduced] = (["full", "reduced"] as const).map((role) => {
    const side = models[role];
    return fixpointFrom(start, side, role === stronger ? side.floor : (side.ceiling ?? side.floor));
  });
  const differ = (a: State, b: State, v: number): boolean => !sameDomain(layout.decode(a, v), layout.decode(b, v));
  const narrowed = [...models.names.keys()].filter((v) => differ(start, models.widest, v));
  const shown = [...models.names.keys()].filter(
    (v) => narrowed.includes(v) || (full && reduced && differ(full, reduced, v)),
  );
  const named = (variables: number[], write: (v: number) => Domains[string]): Domains =>
    Object.fromEntries(variables.map((v) => [models.names[v], write(v)]));
  const asNarrowing = (state: State, v: number): Domains[string] => {
    const [domain, wide]: Domain[] = [layout.decode(state, v), layout.domains[v]];
    if (domain.type !== "set" || wide.type !== "set") return "values" in domain ? domain.values : [];
    return { in: domain.lower, out: R.subtract(wide.upper, domain.upper) };
  };
  const result = (state: State | undefined): Domains | "fails" =>
    state ? named(shown, (v) => asNarrowing(state, v)) : "fails";
  return {
    stronger,
    domain: named(narrowed, (v) => asNarrowing(start, v)),
    full: result(full),
    reduced: result(reduced),
    initial: named(shown, (v) => {
      const wide = layout.domains[v];
      return wide.type === "set" ? { in: wide.lower, out: undecided(wide) } : asNarrowing(models.widest, v);
    }),
  };
}
