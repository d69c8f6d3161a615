import { apply, hasVariables } from "../model/families/term.js";
import { pairsOf } from "../model/partition.js";
import * as R from "../model/ranges.js";
import { type Matrix, parametricSizes, type Vector } from "./arrays.js";
import { allDifferentOver, sumOver } from "./loops.js";
import { integer, list, misuse } from "./misuse.js";
import { symbolicSet, termOf } from "./symbolic.js";
import {
  type BoolLike,
  type BoolTerm,
  boolTerm,
  call,
  type IntLike,
  IntTerm,
  junction,
  nodeOf,
  type SetTerm,
  weighted,
} from "./terms.js";

/** The most indices, variables or set elements that the builder lists at once. */
export const LONGEST_LIST: number = 10_000_000;

/** The integers from `first` to `last`, both included. With a parameter or an index for an end, it is a set term. */
export function range(first: number, last: number): number[];
export function range(first: IntLike, last: IntLike): SetTerm;
export function range(first: IntLike, last: IntLike): number[] | SetTerm {
  if (first instanceof IntTerm || last instanceof IntTerm) {
    const ends = [first, last].map(nodeOf);
    const term = apply("range", ...ends.map(termOf));
    if (hasVariables(term)) throw misuse("the ends of a range must not depend on variables");
    return symbolicSet(term, ends);
  }
  const values = R.interval(integer(first), integer(last));
  if (R.size(values) > LONGEST_LIST)
    throw misuse(`${first}..${last} is too long to list: as a domain, write { min, max }`);
  return R.toValues(values);
}

/** Every `[a, b]` in which `a` comes before `b`. */
export function pairs<T>(items: Iterable<T>): [T, T][] {
  return pairsOf(list(items, "a list"));
}

function termsOf(terms: Iterable<IntLike>, atLeast: number = 0): IntLike[] {
  const all = list(terms, "a list of terms");
  if (all.length < atLeast) throw misuse("expected at least one term, but the list is empty");
  return all;
}

/** The sum of the terms, each times its weight if weights are given. */
export function sum(terms: Iterable<IntLike>, weights?: Iterable<number>): IntTerm {
  const [rows, columns] = (weights === undefined && parametricSizes(terms)) || [];
  if (columns !== undefined) {
    return sumOver(range(1, rows), (i) => sumOver(range(1, columns), (j) => (terms as Matrix<IntTerm>)(i, j)));
  }
  if (rows !== undefined) return sumOver(range(1, rows), (i) => (terms as Vector<IntTerm>)(i));
  const all = termsOf(terms);
  const factors = weights === undefined ? all.map(() => 1) : list(weights, "a list of weights").map((k) => integer(k));
  if (factors.length !== all.length) throw misuse(`there are ${all.length} terms but ${factors.length} weights`);
  return weighted(all, factors);
}

export function min(terms: Iterable<IntLike>): IntTerm {
  return call("min", termsOf(terms, 1));
}

export function max(terms: Iterable<IntLike>): IntTerm {
  return call("max", termsOf(terms, 1));
}

/** The cell at `index`, counted from 1. Where that is out of range, the nearest enclosing condition is false. */
export function element(cells: Iterable<IntLike>, index: IntLike): IntTerm {
  return call("element", [index, ...termsOf(cells, 1)]);
}

/** The conjunction as one constraint, which can prune more than the same conditions given as a list. */
export function and(conditions: Iterable<BoolLike>): BoolTerm {
  return junction("and", list(conditions, "a list of conditions"));
}

export function or(conditions: Iterable<BoolLike>): BoolTerm {
  return junction("or", list(conditions, "a list of conditions"));
}

export function allDifferent(terms: Iterable<IntLike>): BoolTerm {
  const sizes = parametricSizes(terms);
  if (sizes?.length === 1) return allDifferentOver(range(1, sizes[0]), (i) => (terms as Vector<IntTerm>)(i));
  const args = termsOf(terms).map(nodeOf);
  return boolTerm(args.length > 0 ? { kind: "allDifferent", args } : { kind: "truth", value: true });
}

/** The terms take the values of one of the rows. */
export function table(terms: Iterable<IntLike>, rows: Iterable<Iterable<number>>): BoolTerm {
  const args = termsOf(terms, 1).map(nodeOf);
  const checked = list(rows, "a list of rows").map((row, i) => {
    const values = list(row, "a row of integers").map((value) => integer(value));
    if (values.length === args.length) return values;
    throw misuse(`row ${i + 1} of the table has ${values.length} values for ${args.length} terms`);
  });
  return boolTerm({ kind: "table", args, rows: checked });
}
