import type { Posted, Propagation } from "../../engine/propagation.js";
import type { Domain, SetDomain } from "../../model/domain.js";
import { type Argument, type Constraint, isRef, scope } from "../../model/model.js";
import { append, cached } from "../../model/partition.js";
import * as R from "../../model/ranges.js";

/** A set with the bounds on its size, or an integer with its bounds. */
interface Sized extends Pick<SetDomain, "lower" | "upper"> {
  readonly min: number;
  readonly max: number;
}

/** From its arguments, the least and greatest size of each. */
type Rule = (...args: Sized[]) => R.Range[];

const ANY: number = R.UNBOUNDED;
const EMPTY: Sized = { lower: [], upper: [], min: 0, max: 0 };

const same: Rule = (a, b) => [
  [b.min, b.max],
  [a.min, a.max],
];

const intersection: Rule = (a, b, c) => [
  [c.min, ANY],
  [c.min, ANY],
  [a.min + b.min - R.size(R.union(a.upper, b.upper)), a.max + b.max - R.size(R.union(a.lower, b.lower))],
];

/** The last argument is the union of the others. If those are disjoint, their sizes add up to its size. */
const union =
  (areDisjoint: boolean): Rule =>
  (...all) => {
    const [parts, whole] = [all.slice(0, -1), all[all.length - 1]];
    const [least, most] = [parts.reduce((sum, { min }) => sum + min, 0), parts.reduce((sum, { max }) => sum + max, 0)];
    return [
      ...parts.map(({ min, max }): R.Range => [whole.min - (most - max), whole.max - (areDisjoint ? least - min : 0)]),
      [areDisjoint ? least : Math.max(0, ...parts.map(({ min }) => min)), most],
    ];
  };

const RULES: ReadonlyMap<string, Rule> = new Map<string, Rule>([
  ["set_card", same],
  ["set_eq", same],
  ["array_set_union", union(false)],
  ["array_set_partition", union(true)],
  [
    "set_subset",
    (a, b) => [
      [0, b.max],
      [a.min, ANY],
    ],
  ],
  ["set_intersect", intersection],
  ["disjoint", (a, b) => (intersection(a, b, EMPTY)[2][0] > 0 ? [[1, 0]] : [])],
  [
    "set_diff",
    (a, b, c) => [
      [c.min, ANY],
      [0, ANY],
      [a.min - b.max, a.max],
    ],
  ],
  [
    "set_union",
    (a, b, c) => [
      [c.min - b.max, c.max],
      [c.min - a.max, c.max],
      [
        Math.max(a.min, b.min, a.min + b.min - R.size(R.intersect(a.upper, b.upper))),
        a.max + b.max - R.size(R.intersect(a.lower, b.lower)),
      ],
    ],
  ],
]);

/**
 * Reasons on the sizes of sets about as far as Gecode's propagators do, and no further: a guess that prunes too much
 * is as useless as one that prunes too little. It only suggests where to look.
 */
export class Cardinalities {
  private readonly sizes: Map<number, number> = new Map();
  private readonly watchers: Map<number, number[]> = new Map();
  private readonly rules: Map<number, Constraint> = new Map();

  /** Appends a variable for each set's size to `domains`, and its definition to `posted`. */
  constructor(
    constraints: Iterable<readonly [index: number, constraint: Constraint]>,
    domains: Domain[],
    posted: Posted[],
  ) {
    for (const [index, constraint] of constraints) {
      if (!RULES.has(constraint.predicate)) continue;
      this.rules.set(index, constraint);
      for (const v of scope(constraint)) {
        append(this.watchers, v, index);
        const domain = domains[v];
        if (domain.type !== "set") continue;
        const size = cached(this.sizes, v, () => {
          const card = domains.push({ type: "int", values: [[0, R.size(domain.upper)]] }) - 1;
          posted.push({ constraint: { predicate: "set_card", args: [{ v }, { v: card }] }, levels: "native" });
          return card;
        });
        append(this.watchers, size, index);
      }
    }
  }

  /** Propagates the engine and the rules together: all the rules, or those on what changed since the last `push`. */
  propagate(engine: Propagation, off: ReadonlySet<number>, all: boolean): boolean {
    for (let again = true; again; ) {
      if (!engine.propagate()) return false;
      if (this.rules.size === 0) return true;
      again = false;
      const seen = new Map<number, Sized>();
      for (const index of new Set(
        all ? this.rules.keys() : engine.changed().flatMap((v) => this.watchers.get(v) ?? []),
      )) {
        if (off.has(index)) continue;
        const { predicate, args: nested } = this.rules.get(index) as Constraint;
        const args = nested.flat();
        const now = args.map((arg) =>
          isRef(arg) ? cached(seen, arg.v, () => this.read(engine, arg.v)) : constant(arg),
        );
        for (const [i, [min, max]] of (RULES.get(predicate) as Rule)(...now).entries()) {
          if (min <= now[i].min && max >= now[i].max) continue;
          const arg = args[i];
          if (
            !isRef(arg) ||
            !engine.narrow(this.sizes.get(arg.v) ?? arg.v, { type: "int", values: R.interval(min, max) })
          )
            return false;
          again = true;
        }
      }
    }
    return true;
  }

  private read(engine: Propagation, v: number): Sized {
    const [set, size] = [engine.domain(v), engine.domain(this.sizes.get(v) ?? v)];
    const [min, max] = "values" in size ? R.hull(size.values)[0] : [0, ANY];
    return set.type === "set" ? { lower: set.lower, upper: set.upper, min, max } : { ...EMPTY, min, max };
  }
}

function constant(arg: Argument): Sized {
  if (typeof arg !== "object" || !("set" in arg)) return { ...EMPTY, min: Number(arg), max: Number(arg) };
  return { lower: arg.set, upper: arg.set, min: R.size(arg.set), max: R.size(arg.set) };
}
