import type { Domain } from "../model/domain.js";
import { Unfinished } from "../model/errors.js";
import { type Expr, type Leaf, substitute, variable } from "../model/expr.js";
import * as R from "../model/ranges.js";

/**
 * The simulator's unknowns are cells: an integer variable is one, and a set variable is a 0..1 cell for each element.
 * A range of sets is exactly a choice of domains for those cells, so `sb` is `dom` on cells, and so is `dsb`.
 * A state gives each cell the values left to it, as a mask over the values that the cell can have.
 */
export type State = bigint[];

/** The most values of an integer, or elements of a set. */
const WIDEST = 4096;
const [OUT, IN] = [1n, 2n];

export const bit = (index: number): bigint => 1n << BigInt(index);
export const isSingle = (mask: bigint): boolean => (mask & (mask - 1n)) === 0n;
export const isSubmask = (a: bigint, b: bigint): boolean => (a & b) === a;

/** The positions of the bits that are set, in increasing order. */
export function bits(mask: bigint): number[] {
  const digits = mask.toString(2);
  const found: number[] = [];
  for (let index = 0; index < digits.length; index++) if (digits[digits.length - 1 - index] === "1") found.push(index);
  return found;
}

/** The mask with its holes filled. */
export function span(mask: bigint): bigint {
  return mask === 0n ? 0n : bit(mask.toString(2).length) - (mask & -mask);
}

export function countAssignments(masks: readonly bigint[]): number {
  return masks.reduce((count, mask) => count * bits(mask).length, 1);
}

export function countSubmasks(masks: readonly bigint[]): number {
  return masks.reduce((count, mask) => count * (2 ** bits(mask).length - 1), 1);
}

/** The cells of some variables, numbered in the order of the variables. */
export class Layout {
  /** What each cell can be, in increasing order. It has no holes unless they are too wide to list. */
  readonly values: number[][] = [];
  /** By variable. Undefined for one that is too wide, which is harmless until something needs it. */
  private readonly owned: (number[] | undefined)[];
  private readonly elements: number[] = [];

  constructor(readonly domains: readonly Domain[]) {
    const add = (values: number[]): number => this.values.push(values) - 1;
    this.owned = domains.map((domain) => {
      if (domain.type === "opaque") return [];
      if (R.size(domain.type === "set" ? domain.upper : domain.values) > WIDEST) return undefined;
      if (domain.type !== "set") {
        return [add(R.toValues(R.size(R.hull(domain.values)) > WIDEST ? domain.values : R.hull(domain.values)))];
      }
      return R.toValues(domain.upper).map((element) => {
        this.elements[this.values.length] = element;
        return add([0, 1]);
      });
    });
  }

  cellsOf(v: number): number[] {
    const cells = this.owned[v];
    if (!cells) throw new Unfinished(`a variable has more than ${WIDEST} values, which is too many to enumerate`);
    return cells;
  }

  valuesIn(cell: number, mask: bigint): number[] {
    return bits(mask).map((index) => this.values[cell][index]);
  }

  /** The same expression with cells for variables. */
  overCells(expr: Expr): Expr {
    return substitute(expr, (leaf: Leaf) => {
      const cell = this.cellsOf(leaf.v).find((own) => leaf.op === "var" || this.elements[own] === leaf.element);
      return cell === undefined ? 0 : variable(cell);
    });
  }

  /** The state of domains that lie within the layout's. */
  encode(domains: readonly Domain[]): State {
    return domains.flatMap((domain, v) =>
      (this.owned[v] ?? []).map((cell) => {
        if (domain.type === "opaque") return 0n;
        if (domain.type === "set") {
          const element = this.elements[cell];
          return (R.contains(domain.lower, element) ? 0n : OUT) | (R.contains(domain.upper, element) ? IN : 0n);
        }
        return this.values[cell].reduce(
          (mask, value, i) => (R.contains(domain.values, value) ? mask | bit(i) : mask),
          0n,
        );
      }),
    );
  }

  decode(state: State, v: number): Domain {
    const domain = this.domains[v];
    const cells = this.owned[v];
    if (!cells || domain.type === "opaque") return domain;
    if (domain.type !== "set") {
      return { type: domain.type, values: R.fromValues(this.valuesIn(cells[0], state[cells[0]])) };
    }
    const where = (holds: (mask: bigint) => boolean): R.Ranges =>
      R.fromValues(cells.filter((cell) => holds(state[cell])).map((cell) => this.elements[cell]));
    return { type: "set", lower: where((mask) => mask === IN), upper: where((mask) => mask !== OUT) };
  }
}
