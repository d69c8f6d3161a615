import { type Argument, type Constraint, isRef, type Model, scope } from "../../../model/model.js";
import { Partition } from "../../../model/partition.js";

/** The variables that fzn-gecode takes for one before it posts anything. The embedded Gecode keeps them apart. */
export interface Aliases {
  /** Names the class of variables that `int_eq`, `bool_eq` and `set_eq` merge. */
  merged(v: number): number;
  /** As `merged`, for a linear constraint: it may be posted on the Booleans behind `bool2int`. */
  viewed(v: number): number;
  /** A Boolean that `bool2int` ties to this integer. */
  view(v: number): number | undefined;
}

function pair({ args }: Constraint): [number, number] | undefined {
  const [a, b]: readonly (Argument | undefined)[] = args;
  return args.length === 2 && a && b && isRef(a) && isRef(b) ? [a.v, b.v] : undefined;
}

/** Whether fzn-gecode merges the two variables instead of posting the constraint. */
export function merges(constraint: Constraint): boolean {
  return /^(int|bool|set)_eq$/.test(constraint.predicate) && pair(constraint) !== undefined;
}

export function findAliases({ constraints }: Model): Aliases {
  const merged = new Partition();
  const viewed = new Partition();
  const views = new Map<number, number>();
  for (const constraint of constraints) {
    const both = pair(constraint);
    if (!both) continue;
    if (merges(constraint)) merged.join(...both);
    else if (constraint.predicate === "bool2int") views.set(both[1], both[0]);
    else continue;
    viewed.join(...both);
  }
  return { merged: (v) => merged.find(v), viewed: (v) => viewed.find(v), view: (v) => views.get(v) };
}

/** Maps each variable of a constraint to its first one in the same class. */
export type Alike = ReadonlyMap<number, number>;

/** Undefined if no two variables of the constraint share a class. */
export function collisions(constraint: Constraint, classOf: (v: number) => number): Alike | undefined {
  const first = new Map<number, number>();
  const variables = scope(constraint);
  for (const v of variables) if (!first.has(classOf(v))) first.set(classOf(v), v);
  if (first.size === variables.length) return undefined;
  return new Map(variables.map((v) => [v, first.get(classOf(v)) ?? v]));
}
