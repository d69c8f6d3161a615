import { Unfinished } from "../model/errors.js";
import { type Expr, isLeaf, substitute } from "../model/expr.js";
import { bit, bits, type Layout, type State } from "./cells.js";
import { type Row, toRow } from "./rows.js";
import { cellsIn } from "./tuples.js";

function hasRealSolution({ relation, terms, constant }: Row, layout: Layout, state: State): boolean {
  let [least, most] = [constant, constant];
  for (const [cell, coefficient] of terms) {
    const values = layout.valuesIn(cell, state[cell]);
    if (coefficient < 0n) values.reverse();
    least += coefficient * BigInt(values[0]);
    most += coefficient * BigInt(values[values.length - 1]);
  }
  return relation === "ne" ? least !== 0n || most !== 0n : least <= 0n && (relation === "le" || most >= 0n);
}

/** Gives the test of whether a linear constraint, perhaps reified, has a real solution between the bounds of a state. */
export function realSupport(expr: Expr, layout: Layout): (state: State) => boolean {
  const plain = toRow(expr, true);
  if (plain) return (state) => hasRealSolution(plain, layout, state);
  const refusal = new Unfinished("real supports are defined only for a linear constraint");
  if (typeof expr === "number" || (expr.op !== "eq" && expr.op !== "le")) throw refusal;
  const [flag, condition] = expr.args;
  if (!toRow(condition, true) || (typeof flag !== "number" && !isLeaf(flag))) throw refusal;
  const [cell] = cellsIn(flag);
  const rows = [0, 1].map((truth) => {
    const settled = substitute(condition, (leaf) => (leaf.v === cell ? truth : leaf));
    return truth === 0 && expr.op === "le" ? undefined : toRow(settled, truth === 1);
  });
  return (state) =>
    (typeof flag === "number" ? [flag] : layout.valuesIn(cell, state[cell])).some((truth) => {
      const row = rows[truth];
      return !row || hasRealSolution(row, layout, state);
    });
}

/** The mask of a cell without its least and its greatest value, where they fail the test. */
export function withSupportedEnds(state: State, cell: number, isSupported: (state: State) => boolean): bigint {
  const indices = bits(state[cell]);
  const ends = [indices[0], indices[indices.length - 1]].map(bit);
  return ends.reduce((mask, end) => (isSupported(state.with(cell, end)) ? mask : mask & ~end), state[cell]);
}
