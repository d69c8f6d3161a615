import { Unfinished } from "../../model/errors.js";
import { type Expr, isLeaf, type Operation } from "../../model/expr.js";
import { cached } from "../../model/partition.js";
import { Arithmetic, boundOf } from "../propagators/arithmetic.js";
import { BitsetElement } from "../propagators/bitset-element.js";
import { ConstantElement } from "../propagators/constant-element.js";
import { Element } from "../propagators/element.js";
import { Extremum } from "../propagators/extremum.js";
import { Product, Quotient } from "../propagators/product.js";
import { fitsDoubles, greatest, least, type Sum } from "../propagators/sum.js";
import { isWordElement, WordElement } from "../propagators/word-element.js";
import type { Literal } from "../store/literal.js";
import { SMALL } from "../store/record.js";
import type { Store } from "../store/store.js";
import { Circuitry } from "./circuitry.js";
import { type Effort, postEquation } from "./linear.js";
import type { Unknowns } from "./unknowns.js";

/** `sum + offset`. */
export interface Form extends Sum {
  readonly offset: number;
}

const LOGICAL: ReadonlySet<string> = new Set(["eq", "le", "within", "table", "distinct", "not", "and", "or"]);

export function isLogical(expr: Expr): boolean {
  return typeof expr !== "number" && LOGICAL.has(expr.op);
}

export function exact(value: number): number {
  if (!Number.isSafeInteger(value)) throw new Unfinished("a coefficient or a constant exceeds 2^53");
  return value + 0;
}

/** Gives integer-valued expressions their cells. Every such cell is fixed once the leaves are. */
export abstract class Terms extends Circuitry {
  private terms: Map<Expr, number> | undefined;

  constructor(
    store: Store,
    protected readonly unknowns: Unknowns,
    effort: Effort,
  ) {
    super(store, effort);
  }

  protected abstract truth(expr: Expr, target?: Literal): Literal;

  protected term(expr: Expr): number {
    if (typeof expr === "number") return this.store.constant(expr);
    if (isLeaf(expr)) return this.unknowns.cellOf(expr);
    this.terms ??= new Map();
    return cached(this.terms, expr, () => {
      if (isLogical(expr)) return this.indicator(this.truth(expr));
      return this.isLinear(expr) ? this.cellOfForm(this.form([expr], [1])) : this.apply(expr);
    });
  }

  protected isLinear(expr: Operation): boolean {
    return expr.op === "sum" || (expr.op === "times" && expr.args.some((arg) => this.constantOf(arg) !== undefined));
  }

  /** A weighted sum of expressions, with each cell once. */
  protected form(exprs: readonly Expr[], weights: readonly number[]): Form {
    const merged = new Map<number, number>();
    let offset = 0;
    const addCell = (cell: number, weight: number): void => {
      const product = weight * this.store.min(cell);
      if (this.store.isFixed(cell) && Number.isSafeInteger(product) && Number.isSafeInteger(offset + product)) {
        offset += product;
      } else merged.set(cell, exact((merged.get(cell) ?? 0) + weight));
    };
    const add = (expr: Expr, weight: number): void => {
      this.store.work(8);
      if (
        typeof expr === "number" &&
        Number.isSafeInteger(expr * weight) &&
        Number.isSafeInteger(offset + expr * weight)
      ) {
        offset += expr * weight;
      } else if (typeof expr === "number" || isLeaf(expr) || !this.isLinear(expr)) addCell(this.term(expr), weight);
      else if (expr.op === "sum")
        for (const [i, arg] of expr.args.entries()) add(arg, exact(weight * expr.coefficients[i]));
      else {
        const at = this.constantOf(expr.args[0]) === undefined ? 1 : 0;
        add(expr.args[1 - at], exact(weight * (this.constantOf(expr.args[at]) as number)));
      }
    };
    for (const [i, expr] of exprs.entries()) add(expr, weights[i]);
    for (const [cell, weight] of merged) if (weight === 0) merged.delete(cell);
    return { cells: [...merged.keys()], coefficients: [...merged.values()], offset };
  }

  protected cellOfForm(form: Form): number {
    const { store } = this;
    const { cells, coefficients, offset } = form;
    if (cells.length === 0) return store.constant(offset);
    if (cells.length === 1 && coefficients[0] === 1 && offset === 0) return cells[0];
    const total = (end: typeof least): number =>
      cells.reduce((sum, c, i) => sum + end(store, c, coefficients[i]), offset);
    const cell = fitsDoubles(store, form, offset)
      ? this.freshCell(total(least), total(greatest))
      : this.freshCell(-Infinity, Infinity);
    const sum = { cells: [...cells, cell], coefficients: [...coefficients, -1] };
    this.connect(sum.cells);
    postEquation(store, sum, 0 - offset, this.constantly(true), this.effort);
    return cell;
  }

  /** Posts that `into`, or else a new cell, is the value of an operation that is neither linear nor logical. */
  protected apply({ op, args }: Operation, into?: number): number {
    const { store } = this;
    const thorough = this.effort === "domain";
    if (op === "element") return this.element(args[0], 1, args.slice(1), into);
    if (op === "ite") return this.element(args[0], 0, [args[2], args[1]], into);
    const cells = args.map((arg) => this.term(arg));
    const distinct = [...new Set(cells)];
    let result: number;
    if (op === "min" || op === "max") {
      const extreme = (end: "min" | "max"): number =>
        distinct.map((cell) => store[end](cell)).reduce((a, b) => Math[op](a, b));
      result = into ?? this.freshCell(extreme("min"), extreme("max"));
      new Extremum(store, op === "max" ? 1 : -1, distinct, result, thorough);
    } else if (op === "times" || op === "div" || op === "mod" || op === "abs") {
      const [x, y = x] = cells;
      result = into ?? this.freshCell(boundOf(store, op, x, y, -1), boundOf(store, op, x, y, 1));
      const isPlain =
        !thorough && new Set([x, y, result]).size === 3 && [x, y, result].every((cell) => store.isSmall(cell));
      if (isPlain && op === "times" && store.min(x) >= 0 && store.min(y) >= 0) new Product(store, x, y, result);
      else if (isPlain && op === "div" && store.min(x) >= 0 && store.min(y) > 0) new Quotient(store, x, y, result);
      else new Arithmetic(store, op, x, y, result, thorough);
    } else throw new Error(`${op} is linear or logical`);
    this.connect([...distinct, result]);
    return result;
  }

  private element(place: Expr, first: number, args: readonly Expr[], into: number | undefined): number {
    const { store } = this;
    const form = this.form([place], [1]);
    const shifted = form.cells.length === 1 && form.coefficients[0] === 1 && Math.abs(form.offset) < 2 ** 31;
    const index = shifted ? form.cells[0] : this.cellOfForm(form);
    const start = shifted ? first - form.offset : first;
    const inRange = store.min(index) >= start && store.max(index) < start + args.length;
    const isSmallNumber = (arg: Expr): arg is number => typeof arg === "number" && Math.abs(arg) <= SMALL;
    const isLookUp = inRange && into !== undefined && into !== index && store.isSmall(into) && store.isSmall(index);
    if (isLookUp && (store.isWide(into) || store.isWide(index)) && args.every(isSmallNumber)) {
      this.connect([index, into]);
      new ConstantElement(store, index, start, args, into);
      return into;
    }
    const cells = args.map((arg) => this.term(arg));
    const low = cells.reduce((most, cell) => Math.min(most, store.min(cell)), inRange ? Infinity : 0);
    const high = cells.reduce((most, cell) => Math.max(most, store.max(cell)), inRange ? -Infinity : 0);
    const result = into ?? this.freshCell(low, high);
    this.connect([index, ...cells, result]);
    const anyWide = Math.abs(start) > SMALL || [index, result].concat(cells).some((cell) => store.isWide(cell));
    if (anyWide) new Element(store, index, start, cells, result);
    else if (isWordElement(store, index, start, cells, result)) new WordElement(store, index, start, cells, result);
    else new BitsetElement(store, index, start, cells, result);
    return result;
  }

  private constantOf(expr: Expr): number | undefined {
    if (typeof expr === "number") return expr;
    const cell = isLeaf(expr) ? this.unknowns.cellOf(expr) : undefined;
    return cell !== undefined && this.store.isFixed(cell) ? this.store.min(cell) : undefined;
  }
}
