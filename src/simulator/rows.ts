import { Unfinished } from "../model/errors.js";
import { type Expr, isLeaf } from "../model/expr.js";
import { bit, bits, type Layout } from "./cells.js";

const MOST_SUMS = 100_000;

/** `Σ coefficient · cell + constant` is zero, not zero, or at most zero. */
export interface Row {
  readonly relation: "eq" | "ne" | "le";
  readonly terms: ReadonlyMap<number, bigint>;
  readonly constant: bigint;
}

/** The condition, or its negation, as one linear row. */
export function toRow(condition: Expr, truth: boolean): Row | undefined {
  if (typeof condition === "number" || isLeaf(condition)) return undefined;
  if (condition.op === "not") return toRow(condition.args[0], !truth);
  if (condition.op !== "eq" && condition.op !== "le") return undefined;
  const terms = new Map<number, bigint>();
  const reversed = condition.op === "le" && !truth;
  let constant = reversed ? 1n : 0n;
  const add = (term: Expr, factor: bigint): boolean => {
    if (typeof term === "number") constant += factor * BigInt(term);
    else if (isLeaf(term)) terms.set(term.v, (terms.get(term.v) ?? 0n) + factor);
    else return term.op === "sum" && term.args.every((arg, i) => add(arg, factor * BigInt(term.coefficients[i])));
    return true;
  };
  const sign = reversed ? -1n : 1n;
  if (!add(condition.args[0], sign) || !add(condition.args[1], -sign)) return undefined;
  return { relation: condition.op === "eq" && !truth ? "ne" : condition.op, terms, constant };
}

/**
 * Definition 1 for a row with too many solutions to list. Assignments with one partial sum extend alike, so it lists
 * the sums that each prefix of `cells` can have, and then works back through those that can be completed.
 */
export function supportedBySums(
  row: Row,
  cells: readonly number[],
  masks: readonly bigint[],
  layout: Layout,
): bigint[] {
  const options = cells.map((cell, k) =>
    bits(masks[k]).map((index) => ({ index, adds: (row.terms.get(cell) ?? 0n) * BigInt(layout.values[cell][index]) })),
  );
  const sums = [new Set([row.constant])];
  for (const [k, choices] of options.entries()) {
    if (sums[k].size * choices.length > MOST_SUMS) throw new Unfinished("a sum has too many values to enumerate");
    sums.push(new Set());
    for (const sum of sums[k]) for (const { adds } of choices) sums[k + 1].add(sum + adds);
  }
  const holds = (sum: bigint): boolean =>
    row.relation === "le" ? sum <= 0n : (sum === 0n) === (row.relation === "eq");
  let completed = new Set([...sums[cells.length]].filter(holds));
  const supported = cells.map(() => 0n);
  for (let k = cells.length - 1; k >= 0; k--) {
    const before = new Set<bigint>();
    for (const { index, adds } of options[k]) {
      const starts = [...sums[k]].filter((sum) => completed.has(sum + adds));
      if (starts.length > 0) supported[k] |= bit(index);
      for (const sum of starts) before.add(sum);
    }
    completed = before;
  }
  return supported;
}
