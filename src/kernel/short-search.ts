/** Decides an easy condition with no SMT solver: it divides domains until the values that they allow settle it. */

import { operate } from "../model/evaluate.js";
import { type Expr, fold, isLeaf, leafKey, type Operation } from "../model/expr.js";
import { Unfinished } from "../model/limits.js";
import * as R from "../model/ranges.js";
import { leafValues } from "../smt/script.js";
import type { DomainOf } from "./network.js";

/** The work of one search: 1 for each operand that it looks at, and more for each operation that it evaluates. */
const MOST_WORK = 400_000;
/** An operation is tried on each combination of its operands' values if there are at most this many. */
const FEW_CASES = 64;
const SHORT_SUM = 3;

const [FALSE, TRUE, EITHER]: R.Ranges[] = [[[0, 0]], [[1, 1]], [[0, 1]]];
const truth = (mayHold: boolean, mayFail: boolean): R.Ranges => (!mayHold ? FALSE : mayFail ? EITHER : TRUE);
const isSingle = (values: R.Ranges): boolean => values.length === 1 && values[0][0] === values[0][1];
const mayFail = (values: R.Ranges): boolean => R.contains(values, 0);
const mayHold = (values: R.Ranges): boolean => !isSingle(values) || values[0][0] !== 0;

/** A number that is exact, and cannot be taken for the end of a range that has none. */
function finite(value: number): number {
  if (!(Math.abs(value) < R.UNBOUNDED)) throw new Unfinished("a value is too large");
  return value;
}

function byCases(node: Operation, args: readonly R.Ranges[]): R.Ranges | undefined {
  if (args.reduce((cases, values) => cases * R.size(values), 1) > FEW_CASES) return undefined;
  const tuple = args.map(R.min);
  const results: number[] = [];
  const extend = (i: number): void => {
    while (i < args.length && isSingle(args[i])) i++;
    if (i === args.length) results.push(finite(operate(node, tuple)));
    else for (tuple[i] of R.toValues(args[i])) extend(i + 1);
  };
  extend(0);
  return R.fromValues(results);
}

function boundsOfSum(coefficients: readonly number[], args: readonly R.Ranges[]): R.Ranges {
  let low = 0;
  let high = 0;
  let size = 0;
  for (let i = 0; i < args.length; i++) {
    const a = coefficients[i] * args[i][0][0];
    const b = coefficients[i] * args[i][args[i].length - 1][1];
    low += Math.min(a, b);
    high += Math.max(a, b);
    size += Math.max(Math.abs(a), Math.abs(b));
  }
  // No product or partial sum is larger than this, so they are all exact if it is.
  finite(size);
  return [[low, high]];
}

/** With one open term whose coefficient is ±1, the sum has that term's holes. Undefined for any other sum. */
function shifted(coefficients: readonly number[], args: readonly R.Ranges[]): R.Ranges | undefined {
  const open = args.findIndex((values) => !isSingle(values));
  const sign = coefficients[open];
  if (Math.abs(sign) !== 1 || args.some((values, i) => i > open && !isSingle(values))) return undefined;
  const term = sign === 1 ? args[open] : args[open].map((range): R.Range => [0 - range[1], 0 - range[0]]).reverse();
  const offset = finite(R.min(boundsOfSum(coefficients, args)) - R.min(term));
  return term.map((range) => [range[0] + offset, range[1] + offset]);
}

/** Includes each value that the operation has on some values of its operands. It is just one if they have one each. */
function possibleValues(node: Operation, args: readonly R.Ranges[]): R.Ranges {
  const { 0: a, 1: b } = args;
  switch (node.op) {
    case "not":
      return truth(mayFail(a), mayHold(a));
    case "and":
      return truth(args.every(mayHold), args.some(mayFail));
    case "or":
      return truth(args.some(mayHold), args.every(mayFail));
    case "eq":
      return truth(R.intersect(a, b).length > 0, !(isSingle(a) && R.equal(a, b)));
    case "le":
      return truth(R.min(a) <= R.max(b), R.max(a) > R.min(b));
    case "within":
      return truth(R.intersect(a, node.ranges).length > 0, !R.isSubset(a, node.ranges));
    case "element": {
      const cells = args.filter((_, i) => i > 0 && R.contains(a, i));
      const ranges: R.Range[] = R.min(a) < 1 || R.max(a) >= args.length ? [[0, 0]] : [];
      for (const values of new Set(cells)) for (const range of values) ranges.push(range);
      return R.fromIntervals(ranges);
    }
    case "table": {
      const isPossible = node.rows.some((row) => args.every((values, i) => R.contains(values, row[i])));
      return truth(isPossible, !args.every(isSingle));
    }
    case "sum":
      return (
        (args.length <= SHORT_SUM && (shifted(node.coefficients, args) ?? byCases(node, args))) ||
        boundsOfSum(node.coefficients, args)
      );
    default:
      return byCases(node, args) ?? R.ALL;
  }
}

/** Two parts of some values: the one that they are compared with and the others, or else two halves. */
function divided(values: R.Ranges, pivot: number | undefined): R.Ranges[] {
  const [low, high] = [finite(R.min(values)), finite(R.max(values))];
  if (pivot !== undefined && R.contains(values, pivot)) return [[[pivot, pivot]], R.excluding(values, pivot)];
  const middle = low + Math.floor(finite(high - low) / 2);
  return [R.intersect(values, [[low, middle]]), R.intersect(values, [[middle + 1, high]])];
}

export interface Search {
  /** Whether the condition has a solution. Undefined if that is for Z3 to say. */
  readonly solved: boolean | undefined;
  readonly work: number;
}

/** No domain may be empty. The search begins with the unknowns of the last conjunct, which should be the goal's. */
export function shortSearch(condition: Expr, domainOf: DomainOf): Search {
  // Each constant, unknown and operation has a slot, after those of its operands.
  const initial: R.Ranges[] = [];
  const operands: (readonly number[])[] = [];
  const operations: { readonly node: Operation; readonly slot: number }[] = [];
  const slots = new Map<string | number | Operation, number>();
  const place = (node: Expr, args: number[]): number => {
    const key = isLeaf(node) ? leafKey(node) : node;
    const slot = slots.get(key) ?? operands.push(args) - 1;
    if (slots.size === slots.set(key, slot).size) return slot;
    if (typeof node === "number") initial.push([[finite(node), node]]);
    else initial.push(isLeaf(node) ? leafValues(node, domainOf(node.v)) : R.ALL);
    // What is left of a range with no end must not pass for one value.
    for (const range of initial[slot]) if (range[0] === range[1]) finite(range[0]);
    if (typeof key === "object") operations.push({ node: key, slot });
    return slot;
  };
  let work = 0;
  const search = (root: number, values: R.Ranges[], before?: readonly R.Ranges[]): boolean => {
    for (const { node, slot } of operations) {
      const from = operands[slot];
      work += from.length + 1;
      if (isSingle(values[slot]) || (before && from.every((arg) => values[arg] === before[arg]))) continue;
      const args = from.map((arg) => values[arg]);
      const possible = possibleValues(node, args);
      if (!R.equal(possible, values[slot])) values[slot] = possible;
      work += 20 + (node.op === "table" ? node.rows.length : from.length);
    }
    if (!mayHold(values[root]) || !mayFail(values[root])) return mayHold(values[root]);
    if (work > MOST_WORK) throw new Unfinished("the search is too long");
    let [parent, open] = [root, root];
    while (operands[open].length > 0) {
      [parent, open] = [open, operands[open].findLast((arg) => !isSingle(values[arg])) as number];
    }
    const beside = operands[parent].length === 2 ? operands[parent].find((arg) => isSingle(values[arg])) : undefined;
    const parts = divided(values[open], beside === undefined ? undefined : R.min(values[beside]));
    return parts.some((part) => search(root, values.with(open, part), values));
  };
  try {
    return { solved: search(fold(condition, place), initial), work };
  } catch (error) {
    if (error instanceof Unfinished) return { solved: undefined, work };
    throw error;
  }
}
