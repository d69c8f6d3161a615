import type { Cells } from "./cells.js";
import type { Domains } from "./domains.js";

export const NE = 0;
export const EQ = 1;
export const LE = 2;
export const GE = 3;

/** A comparison of a cell with a constant. */
export interface Literal {
  readonly cell: number;
  readonly op: number;
  readonly value: number;
  /** The unknown that it speaks of: its cell, unless it stands in for a Boolean that has no cell of its own. */
  readonly unknown: number;
}

/** A literal that removes one value from the cell as it is now becomes `NE`, which is the quickest to apply and watch. */
export function literal(cells: Cells, cell: number, op: number, value: number, unknown: number = cell): Literal {
  const low = cells.min(cell);
  const high = cells.max(cell);
  if (op !== NE && high - low === 1) {
    if (value === high && op !== LE) return { cell, op: NE, value: low, unknown };
    if (value === low && op !== GE) return { cell, op: NE, value: high, unknown };
  }
  return { cell, op, value, unknown };
}

export function negation(cells: Cells, { cell, op, value, unknown }: Literal): Literal {
  return literal(cells, cell, op ^ 1, op === LE ? value + 1 : op === GE ? value - 1 : value, unknown);
}

export function isTrue(cells: Cells, { cell, op, value }: Literal): boolean {
  if (op === NE) return !cells.has(cell, value);
  return (op === GE || cells.max(cell) <= value) && (op === LE || cells.min(cell) >= value);
}

export function isFalse(cells: Cells, { cell, op, value }: Literal): boolean {
  if (op === NE) return cells.min(cell) === value && cells.max(cell) === value;
  if (op === EQ) return !cells.has(cell, value);
  return op === LE ? cells.min(cell) > value : cells.max(cell) < value;
}

/** Whether it is neither true nor false. */
export function isOpen(cells: Cells, { cell, op, value }: Literal): boolean {
  if (op === NE || op === EQ) return !cells.isFixed(cell) && cells.has(cell, value);
  const greatestBelow = op === LE ? value : value - 1;
  return cells.min(cell) <= greatestBelow && greatestBelow < cells.max(cell);
}

export function impose(domains: Domains, cell: number, op: number, value: number): boolean {
  if (op === NE) return domains.remove(cell, value);
  if (op === EQ) return domains.fix(cell, value);
  return op === LE ? domains.setMax(cell, value) : domains.setMin(cell, value);
}

export function makeTrue(domains: Domains, { cell, op, value }: Literal): boolean {
  return impose(domains, cell, op, value);
}

export function makeFalse(domains: Domains, { cell, op, value }: Literal): boolean {
  return impose(domains, cell, op ^ 1, op === LE ? value + 1 : op === GE ? value - 1 : value);
}

/** For an open literal on a cell within one word: a mask of the values for which it holds. */
export function maskOf({ op, value }: Literal): number {
  if (op === NE || op === EQ) return op === EQ ? 1 << value : ~(1 << value);
  return op === GE ? -1 << value : ~(-2 << value);
}
