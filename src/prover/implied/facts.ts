import { conditionsOf } from "../../audit/implied/obligations.js";
import { textOf } from "../../kernel/implied/terms.js";
import { Unfinished } from "../../model/errors.js";
import { type Expr, leafKey, leaves } from "../../model/expr.js";
import type { Model } from "../../model/model.js";
import { append } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { leafValues } from "../../smt/script.js";

/** Where a fact comes from: a constraint of which it is a conjunct, or a step of the proof. */
export type Origin = { readonly constraint: number } | { readonly from: readonly Fact[]; readonly linear?: boolean };

/** A condition that holds in every solution. Its `size` is the length of its text. */
export type Fact = Origin & { readonly condition: Expr; readonly unknowns: readonly string[]; readonly size: number };

/** No one fact may take more than this share of a neighbourhood. */
const LARGEST_SHARE = 1 / 8;

function sizeOf(condition: Expr): number {
  try {
    return textOf(condition).length;
  } catch (error) {
    if (error instanceof Unfinished) return Number.POSITIVE_INFINITY;
    throw error;
  }
}

/** What is known of a model's solutions, by the unknowns that it mentions. Unmodelled constraints are left out. */
export class Facts {
  private readonly users: Map<string, Fact[]> = new Map();

  constructor(readonly model: Model) {
    for (const [index, constraint] of model.constraints.entries()) {
      for (const condition of conditionsOf(model, constraint) ?? [])
        this.add(this.make(condition, { constraint: index }));
    }
  }

  make(condition: Expr, origin: Origin): Fact {
    return { ...origin, condition, unknowns: this.unknownsOf(condition), size: sizeOf(condition) };
  }

  add(fact: Fact): void {
    for (const key of fact.unknowns) append(this.users, key, fact);
  }

  private unknownsOf(condition: Expr): string[] {
    return leaves(condition)
      .filter((leaf) => R.size(leafValues(leaf, this.model.variables[leaf.v].domain)) > 1)
      .map(leafKey);
  }

  /**
   * Facts of about this total size, the nearest to the condition first. A path through a fact is the longer, the more
   * unknowns it brings in. A fact that brings in none comes at once. With `ownFirst`, so does any on the condition's own
   * unknowns, as a long sum that defines one.
   */
  near(condition: Expr, size: number, ownFirst = false): Fact[] {
    const chosen = new Set<Fact>();
    const missing = new Map<Fact, number>();
    const reached = new Set<string>();
    const atDistance: Fact[][] = [];
    const reach = (key: string, distance: number, atOnce = false): void => {
      if (reached.size === reached.add(key).size) return;
      for (const fact of this.users.get(key) ?? []) {
        if (fact.size > size * LARGEST_SHARE) continue;
        const left = (missing.get(fact) ?? fact.unknowns.length) - 1;
        missing.set(fact, left);
        const at = distance + (atOnce ? 0 : Math.ceil(Math.log2(left + 1)));
        atDistance[at] ??= [];
        atDistance[at].push(fact);
      }
    };
    for (const key of this.unknownsOf(condition)) reach(key, 0, ownFirst);
    for (let distance = 0, room = size; distance < atDistance.length; distance++) {
      for (const fact of atDistance[distance] ?? []) {
        if (chosen.has(fact)) continue;
        room -= fact.size;
        if (room < 0) return [...chosen];
        chosen.add(fact);
        for (const key of fact.unknowns) reach(key, distance);
      }
    }
    return [...chosen];
  }
}
