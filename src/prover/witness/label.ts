import { meaning } from "../../catalogue/index.js";
import type { Propagation } from "../../engine/propagation.js";
import { type Atom, negate } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import type { Dice } from "../../model/dice.js";
import type { Domain } from "../../model/domain.js";
import { evaluatorOfLeaves } from "../../model/evaluate.js";
import { type Constraint, renameArgs, scope } from "../../model/model.js";
import { cached } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { choices } from "./dice.js";

/** The constraints over variables numbered afresh from 0. `variables` gives the old numbers. */
export function isolate(constraints: readonly Constraint[]): { variables: number[]; constraints: Constraint[] } {
  const numbers = new Map<number, number>();
  const renamed = constraints.map(({ predicate, args, formula }) => ({
    predicate,
    formula,
    args: renameArgs(args, (v) => cached(numbers, v, () => numbers.size)),
  }));
  return { variables: [...numbers.keys()], constraints: renamed };
}

/** Whether the constraint's variables are all fixed, and its meaning is true of them. */
export function isSatisfied(constraint: Constraint, engine: Propagation): boolean {
  if (!scope(constraint).every((v) => engine.isFixed(v))) return false;
  const condition = meaning(constraint, (v) => engine.domain(v));
  if (condition === undefined) return false;
  const value = evaluatorOfLeaves(condition)((leaf) => {
    const domain = engine.domain(leaf.v);
    return leaf.op === "var"
      ? R.min(choices(domain))
      : Number(domain.type === "set" && R.contains(domain.lower, leaf.element));
  });
  return value === 1;
}

export type Bias = "least" | "greatest" | "any";

/** An atom that assigns the open variable, or decides one element of it. */
export function branch<V>(variable: V, domain: Domain, bias: Bias, dice: Dice): Atom<V> {
  const open = choices(domain);
  if (domain.type === "set") {
    return [variable, bias === "greatest" || (bias === "any" && dice.chance(0.5)) ? "in" : "notin", dice.member(open)];
  }
  return [variable, "=", bias === "any" ? dice.member(open) : bias === "least" ? R.min(open) : R.max(open)];
}

/** How many open variables are compared to find one with few values. */
const WINDOW: number = 24;

/** The open variable with the fewest values among the first few, so that a choice costs little in a large model. */
export function firstFail<V>(
  variables: readonly V[],
  isFixed: (v: V) => boolean,
  domain: (v: V) => Domain,
  window: number = WINDOW,
): V | undefined {
  let best: V | undefined;
  let fewest = Number.POSITIVE_INFINITY;
  for (let i = 0, seen = 0; i < variables.length && seen < window && fewest > 2; i++) {
    if (isFixed(variables[i])) continue;
    seen++;
    const size = R.size(choices(domain(variables[i])));
    if (size < fewest) [best, fewest] = [variables[i], size];
  }
  return best;
}

/**
 * Searches depth first for values of the variables. Calls `visit` at each full assignment, and stops if that returns
 * true. Leaves the engine, which must be at a fixpoint, as it was.
 */
export function label(
  engine: Propagation,
  variables: readonly number[],
  {
    dice,
    bias,
    failures,
    window,
    budget,
  }: { dice: Dice; bias: Bias; failures: number; window?: number; budget?: Budget },
  visit: () => boolean,
): "stopped" | "exhausted" | "limit" {
  const alternatives: (Atom | undefined)[] = [];
  const enter = (atom: Atom, alternative?: Atom): boolean => {
    engine.push();
    alternatives.push(alternative);
    return engine.assume(atom) && engine.propagate();
  };
  try {
    for (let alive = true, left = failures; ; ) {
      const v = alive
        ? firstFail(
            variables,
            (x) => engine.isFixed(x),
            (x) => engine.domain(x),
            window,
          )
        : undefined;
      if (v !== undefined) {
        const atom = branch(v, engine.domain(v), bias, dice);
        alive = enter(atom, negate(atom));
        continue;
      }
      if (alive && visit()) return "stopped";
      let next: Atom | undefined;
      while (next === undefined && alternatives.length > 0) {
        engine.pop();
        next = alternatives.pop();
      }
      if (next === undefined) return "exhausted";
      if (left-- <= 0) return "limit";
      budget?.check();
      alive = enter(next);
    }
  } finally {
    for (const _ of alternatives) engine.pop();
  }
}
