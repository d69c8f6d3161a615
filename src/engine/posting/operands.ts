import { isInteger } from "../../model/domain.js";
import { type Argument, isArray, isRef } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import { EQ, type Literal, literal, NE } from "../store/literal.js";
import type { Store } from "../store/store.js";
import type { Layout } from "./layout.js";
import type { Form } from "./terms.js";

/** A set argument, variable or constant. */
export interface SetOperand {
  readonly upper: R.Ranges;
  /** -1 for a constant. */
  readonly v: number;
}

/**
 * Reads the arguments of one constraint after another as literals, sums and sets. Each reading is undefined if the
 * argument is of another type, or has a variable that the constraint has used already.
 */
export class Operands {
  /** For each variable, the number of the last constraint that used it. */
  private readonly lastUse: Int32Array;
  private constraints: number = 0;
  readonly truth: Literal;
  readonly falsity: Literal;

  constructor(
    private readonly store: Store,
    private readonly layout: Layout,
  ) {
    this.lastUse = new Int32Array(layout.domains.length);
    this.truth = literal(store, store.constant(0), EQ, 0);
    this.falsity = literal(store, store.constant(0), NE, 0);
  }

  beginConstraint(): void {
    this.constraints++;
  }

  /** Whether it is a variable within 0..1. */
  isBoolean(arg: Argument): boolean {
    const domain = isRef(arg) ? this.layout.domains[arg.v] : undefined;
    return domain !== undefined && isInteger(domain) && R.min(domain.values) >= 0 && R.max(domain.values) <= 1;
  }

  literal(arg: Argument): Literal | undefined {
    if (typeof arg !== "object") return +arg === 1 ? this.truth : +arg === 0 ? this.falsity : undefined;
    return isRef(arg) && this.isBoolean(arg) && this.use(arg.v) ? this.layout.literalOfVariable(arg.v) : undefined;
  }

  literals(arg: Argument): Literal[] | undefined {
    if (!isArray(arg)) return undefined;
    const literals: Literal[] = [];
    for (let i = 0; i < arg.length; i++) {
      const found = this.literal(arg[i]);
      if (found === undefined) return undefined;
      literals.push(found);
    }
    return literals;
  }

  /** `Σ weights[i] · terms[i] - constant`. Undefined too if a weight is 0, or a number is beyond 2^53. */
  form(weights: Argument, terms: Argument, constant: Argument): Form | undefined {
    const { store, layout } = this;
    if (!isArray(weights) || !isArray(terms) || weights.length !== terms.length || !isWhole(constant)) return undefined;
    const cells: number[] = [];
    const coefficients: number[] = [];
    let offset = 0 - constant;
    for (let i = 0; i < terms.length; i++) {
      const weight = weights[i];
      const term = terms[i];
      const shift = isRef(term) ? layout.shiftOf(term.v) : undefined;
      const v = isRef(term) && isInteger(layout.domains[term.v]) ? (shift?.base ?? term.v) : -1;
      if (!isWhole(weight) || weight === 0 || !(v >= 0 ? this.use(v) : isWhole(term))) return undefined;
      let known = isWhole(term) ? term : (shift?.offset ?? 0);
      const cell = v >= 0 ? layout.integerCell(v) : -1;
      if (cell >= 0 && store.isFixed(cell)) known += store.min(cell);
      else if (cell >= 0) {
        cells.push(cell);
        coefficients.push(weight);
      }
      const product = known === 0 ? 0 : weight * known;
      offset += product;
      if (!isWhole(product) || !isWhole(offset)) return undefined;
    }
    return { cells, coefficients, offset };
  }

  set(arg: Argument): SetOperand | undefined {
    if (!isRef(arg)) return typeof arg === "object" && "set" in arg ? { upper: arg.set, v: -1 } : undefined;
    const domain = this.layout.domains[arg.v];
    return domain.type === "set" && this.use(arg.v) ? { upper: domain.upper, v: arg.v } : undefined;
  }

  member({ upper, v }: SetOperand, element: number): Literal {
    if (v >= 0) return this.layout.literalOfMember(v, element);
    return R.contains(upper, element) ? this.truth : this.falsity;
  }

  private use(v: number): boolean {
    const isFirstUse = this.lastUse[v] !== this.constraints;
    this.lastUse[v] = this.constraints;
    return isFirstUse;
  }
}

export function isWhole(arg: Argument): arg is number {
  return Number.isSafeInteger(arg);
}
