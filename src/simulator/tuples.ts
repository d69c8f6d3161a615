import type { Budget } from "../model/budget.js";
import { Unfinished } from "../model/errors.js";
import { evaluator } from "../model/evaluate.js";
import { and, conjuncts, type Expr, fold, isLeaf, leaves, ne } from "../model/expr.js";
import { append, cached, groupBy, Partition, pairsOf } from "../model/partition.js";
import { bit, bits, countAssignments, type Layout } from "./cells.js";

const MOST_TUPLES = 500_000;
const MOST_EVALUATIONS = 20_000_000;

export const cellsIn = (expr: Expr): number[] => leaves(expr).map((leaf) => leaf.v);

/** A text that two conditions share only if they say the same of their cells, taken in order. */
export function shapeOf(expr: Expr, cells: readonly number[]): string {
  const nodes: unknown[] = [];
  fold<number>(expr, (node, args) =>
    nodes.push(typeof node === "number" ? node : isLeaf(node) ? [cells.indexOf(node.v)] : { ...node, args }),
  );
  return JSON.stringify(nodes);
}

/** The conjuncts of a condition on cells, with `distinct` as its disequalities so that each is tested early. */
function conditions(expr: Expr): Expr[] {
  return conjuncts(expr).flatMap((one) =>
    typeof one === "number" || isLeaf(one) || one.op !== "distinct"
      ? [one]
      : pairsOf(one.args).map(([a, b]) => ne(a, b)),
  );
}

/** Conjuncts that share no cell have their solutions independently, so `dom` of the whole is `dom` of each. */
export function independentParts(expr: Expr): Expr[] {
  const linked = new Partition();
  const all = conjuncts(expr).map((conjunct) => ({ conjunct, cells: cellsIn(conjunct) }));
  for (const { cells } of all) for (const cell of cells) linked.join(cells[0], cell);
  const parts = groupBy(all, ({ cells }) => (cells.length > 0 ? linked.find(cells[0]) : -1));
  return [...parts.values()].map((part) => and(part.map(({ conjunct }) => conjunct)));
}

/**
 * Lists the assignments of `cells`, which include all those of `expr`, that lie in `masks` and make `expr` true.
 * A tuple gives each value by its position in the cell's values. A conjunct is tested once one of its cells is left.
 */
export function listTuples(
  expr: Expr,
  cells: readonly number[],
  masks: readonly bigint[],
  layout: Layout,
  budget?: Budget,
): number[][] {
  const valuation: number[] = [];
  const chosen: number[] = [];
  const tuples: number[][] = [];
  const tests = conditions(expr).map((one) => ({ holds: evaluator(one), cells: cellsIn(one) }));
  const testsOn = new Map<number, typeof tests>();
  for (const test of tests) for (const cell of test.cells) append(testsOn, cell, test);
  // A lone conjunct is tested on every assignment, so it is known beforehand if they are too many.
  const needed = tests.length === 1 ? countAssignments(masks) : 0;
  let evaluations = needed > MOST_EVALUATIONS ? needed : 0;

  const extend = (open: Map<number, number[]>, due: typeof tests): void => {
    for (const test of due) {
      const left = test.cells.filter((cell) => open.has(cell));
      if (left.length !== 1) continue;
      const passing = (open.get(left[0]) ?? []).filter((index) => {
        valuation[left[0]] = layout.values[left[0]][index];
        if (++evaluations % 4096 === 0) budget?.check();
        return test.holds(valuation);
      });
      open.set(left[0], passing);
    }
    if (evaluations > MOST_EVALUATIONS || tuples.length > MOST_TUPLES) {
      throw new Unfinished("a constraint has too many assignments to enumerate");
    }
    if (open.size === 0) return void tuples.push(cells.map((cell) => chosen[cell]));
    const [cell, candidates] = [...open].reduce((best, next) => (next[1].length < best[1].length ? next : best));
    open.delete(cell);
    for (const index of candidates) {
      chosen[cell] = index;
      valuation[cell] = layout.values[cell][index];
      extend(new Map(open), testsOn.get(cell) ?? []);
    }
  };

  if (tests.every((test) => test.cells.length > 0 || test.holds(valuation))) {
    extend(new Map(cells.map((cell, k) => [cell, bits(masks[k])])), tests);
  }
  return tuples;
}

/** The solutions of a condition, kept as a set of tuples for each value of each cell. */
export class Relation {
  private readonly every: bigint;
  private readonly taking: { value: bigint; tuples: bigint }[][];
  private readonly within: Map<bigint, bigint>[];

  constructor(cells: readonly number[], tuples: readonly (readonly number[])[]) {
    const setOf = (numbers: readonly number[]): bigint => {
      const bytes = Buffer.alloc((tuples.length >> 3) + 1);
      for (const number of numbers) bytes[bytes.length - 1 - (number >> 3)] |= 1 << (number & 7);
      return BigInt(`0x${bytes.toString("hex")}`);
    };
    this.every = bit(tuples.length) - 1n;
    this.within = cells.map(() => new Map());
    this.taking = cells.map((_, k) =>
      [...groupBy(tuples.keys(), (number) => tuples[number][k])].map(([index, numbers]) => ({
        value: bit(index),
        tuples: setOf(numbers),
      })),
    );
  }

  /** Definition 1: the values that each cell takes in the solutions within `masks`. Undefined if there are none. */
  supported(masks: readonly bigint[]): bigint[] | undefined {
    let live = this.every;
    for (let k = 0; k < masks.length; k++) live &= this.tuplesWithin(k, masks[k]);
    if (live === 0n) return undefined;
    return this.taking.map((options, k) => {
      let mask = 0n;
      for (const { value, tuples } of options) if (value & masks[k] && tuples & live) mask |= value;
      return mask;
    });
  }

  private tuplesWithin(k: number, mask: bigint): bigint {
    if (this.within[k].size > 1024) this.within[k].clear();
    return cached(this.within[k], mask, () =>
      this.taking[k].reduce((all, { value, tuples }) => (value & mask ? all | tuples : all), 0n),
    );
  }
}
