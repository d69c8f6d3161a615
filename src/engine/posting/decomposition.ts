import { and, type Expr, eq, isLeaf, ne, type Operation, or } from "../../model/expr.js";
import { cached } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { DistinctBounds, DistinctValues } from "../propagators/distinct.js";
import { DistinctDomain } from "../propagators/distinct-domain.js";
import { Within } from "../propagators/within.js";
import { fromModel } from "../store/intervals.js";
import { EQ, GE, isFalse, isTrue, LE, type Literal, literal, NE, negation } from "../store/literal.js";
import { isReal, postBounds, postEquation } from "./linear.js";
import { asElement } from "./shapes.js";
import { postTable } from "./table.js";
import { exact, type Form, isLogical, Terms } from "./terms.js";

/** The greatest, up to its sign. */
function commonDivisor(a: number, b: number): number {
  return b === 0 ? a : commonDivisor(b, a % b);
}

/**
 * Breaks a formula into tuned propagators, with a private cell for each subexpression. Together they accept exactly
 * the formula's solutions. With the effort `domain` and no `cycles` they are domain consistent.
 */
export class Decomposition extends Terms {
  private truths: Map<Expr, Literal> | undefined;

  enforce(formula: Expr): void {
    this.truth(formula, this.constantly(true));
  }

  /** A literal that is equivalent to `expr`: `target`, if there is one. */
  protected truth(expr: Expr, target?: Literal): Literal {
    this.store.work(8);
    if (typeof expr === "number") return this.link(this.constantly(expr !== 0), target);
    const known = isLeaf(expr) ? this.unknowns.literalOf(expr) : undefined;
    if (known) return this.link(known, target);
    if (isLeaf(expr) || !isLogical(expr)) return this.link(literal(this.store, this.term(expr), NE, 0), target);
    if (target) return this.connective(expr, target);
    this.truths ??= new Map();
    return cached(this.truths, expr, () => this.connective(expr, undefined));
  }

  private connective(expr: Operation, target: Literal | undefined): Literal {
    const { store } = this;
    const { args } = expr;
    const flip = (each: Literal): Literal => negation(store, each);
    const required = target !== undefined && isTrue(store, target);
    switch (expr.op) {
      case "not":
        return flip(this.truth(args[0], target && flip(target)));
      case "and":
      case "or": {
        if (target && (expr.op === "and" ? required : isFalse(store, target))) {
          for (const arg of args) this.truth(arg, target);
          return target;
        }
        const element = expr.op === "or" ? asElement(args) : undefined;
        if (element) return this.truth(element, target);
        const literals = args.map((arg) => this.truth(arg));
        if (expr.op === "or") return this.disjunction(literals, target);
        return flip(this.disjunction(literals.map(flip), target && flip(target)));
      }
      case "eq":
        return this.equality(args[0], args[1], target);
      case "le":
        if (!args.every((arg) => this.isBoolean(arg))) return this.atMost(this.form(args, [1, -1]), target);
        return this.disjunction([flip(this.truth(args[0])), this.truth(args[1])], target);
      case "within":
        return this.within(this.form(args, [1]), fromModel(expr.ranges), target);
      case "table": {
        if (!required) {
          store.makeRoomFor(expr.rows.length);
          return this.truth(or(expr.rows.map((row) => and(args.map((arg, i) => eq(arg, row[i]))))), target);
        }
        const cells = args.map((arg) => this.term(arg));
        this.connect([...new Set(cells)]);
        postTable(store, cells, expr.rows);
        return target;
      }
      default:
        if (required)
          return this.distinct(
            args.map((arg) => this.term(arg)),
            target,
          );
        store.makeRoomFor((args.length * args.length) / 2);
        return this.truth(and(args.flatMap((arg, i) => args.slice(0, i).map((other) => ne(arg, other)))), target);
    }
  }

  private isBoolean(expr: Expr): boolean {
    if (typeof expr === "number") return expr === 0 || expr === 1;
    return isLeaf(expr) ? this.unknowns.literalOf(expr) !== undefined : isLogical(expr);
  }

  private equality(a: Expr, b: Expr, target: Literal | undefined): Literal {
    const { store } = this;
    const isSimple = (expr: Expr): boolean => typeof expr === "number" || isLeaf(expr);
    if (typeof a !== "number" && (typeof b === "number" || (isSimple(b) && !isSimple(a))))
      return this.equality(b, a, target);
    if (this.isBoolean(a) && this.isBoolean(b)) {
      if (typeof a === "number") return this.truth(a === 1 ? b : { op: "not", args: [b] }, target);
      if (target && this.isDecided(target)) {
        this.truth(b, isTrue(store, target) ? this.truth(a) : negation(store, this.truth(a)));
        return target;
      }
    }
    if (target && isTrue(store, target) && typeof b !== "number" && !isLeaf(b) && !isLogical(b) && !this.isLinear(b)) {
      this.apply(b, this.term(a));
      return target;
    }
    return this.equation(this.form([a, b], [1, -1]), target);
  }

  /** That `form = 0`. */
  protected equation(form: Form, target: Literal | undefined): Literal {
    const { store } = this;
    const { cells, coefficients, offset } = form;
    if (cells.length === 0) return this.link(this.constantly(offset === 0), target);
    if (!isReal(this.effort)) {
      if (offset % coefficients.reduce(commonDivisor) !== 0) return this.link(this.constantly(false), target);
      if (cells.length === 1) return this.link(literal(store, cells[0], EQ, 0 - offset / coefficients[0]), target);
    }
    const truth = target ?? this.freshLiteral();
    this.connect(cells, [truth]);
    postEquation(store, form, 0 - offset, truth, this.effort);
    return truth;
  }

  /** That `form ≤ 0`. */
  protected atMost(form: Form, target: Literal | undefined): Literal {
    const { store } = this;
    const { cells, coefficients, offset } = form;
    if (cells.length === 0) return this.link(this.constantly(offset <= 0), target);
    if (cells.length === 1) {
      const most = Math.floor(-offset / Math.abs(coefficients[0])) + 0;
      return this.link(
        coefficients[0] > 0 ? literal(store, cells[0], LE, most) : literal(store, cells[0], GE, 0 - most),
        target,
      );
    }
    const truth = target ?? this.freshLiteral();
    this.connect(cells, [truth]);
    if (!isFalse(store, truth)) postBounds(store, form, false, 0 - offset, truth);
    else {
      const opposite = { cells, coefficients: coefficients.map((coefficient) => -coefficient) };
      postBounds(store, opposite, false, exact(offset - 1), this.constantly(true));
    }
    return truth;
  }

  private within(form: Form, ranges: R.Ranges, target: Literal | undefined): Literal {
    const cell = this.cellOfForm(form);
    const values = this.store.initial[cell];
    const inside = R.intersect(values, ranges);
    if (inside.length === 0 || R.equal(inside, values)) return this.link(this.constantly(inside.length > 0), target);
    const truth = target ?? this.freshLiteral();
    this.connect([cell], [truth]);
    new Within(this.store, cell, ranges, truth);
    return truth;
  }

  private distinct(cells: readonly number[], target: Literal): Literal {
    if (new Set(cells).size < cells.length) return this.link(this.constantly(false), target);
    this.connect(cells);
    if (this.effort !== "real") new DistinctValues(this.store, cells);
    if (this.effort === "domain") new DistinctDomain(this.store, cells);
    else new DistinctBounds(this.store, cells, this.effort !== "real");
    return target;
  }
}
