import { meaning } from "../../catalogue/index.js";
import { BOOLEAN, type Domain, isInteger } from "../../model/domain.js";
import { InputError } from "../../model/errors.js";
import { evaluatorOfLeaves } from "../../model/evaluate.js";
import { and, conjuncts, type Expr, eq, fold, isLeaf, ne, type Operation, or } from "../../model/expr.js";
import type { Argument, Constraint, Model, Operand, Ref, Variable } from "../../model/model.js";
import { FORMULA, isRef, scope } from "../../model/model.js";
import * as R from "../../model/ranges.js";

/** A formula with at most this many assignments becomes a table, which keeps it domain consistent. */
const MOST_TUPLES = 10_000;
const INTEGER: Domain = { type: "int", values: R.ALL };

/**
 * The model with FlatZinc's predicates in place of its formulas, and of the predicates that a solver is `lacking`.
 * The variables that this needs come last.
 */
export function decompose(model: Model, lacking: readonly string[] = []): Model {
  const isReplaced = ({ predicate }: Constraint): boolean => predicate === FORMULA || lacking.includes(predicate);
  if (!model.constraints.some(isReplaced)) return model;
  const target = new Decomposition([...model.variables]);
  for (const constraint of model.constraints) {
    if (isReplaced(constraint)) target.add(constraint);
    else target.constraints.push(constraint);
  }
  return { ...model, variables: target.variables, constraints: target.constraints };
}

class Decomposition {
  readonly constraints: Constraint[] = [];
  private readonly integers = new Map<number, Ref>();
  private item: number | undefined;

  constructor(readonly variables: Variable[]) {}

  add(constraint: Constraint): void {
    this.item = constraint.item;
    const formula = meaning(constraint, (v) => this.variables[v].domain);
    if (formula === undefined && constraint.predicate !== FORMULA) {
      this.constraints.push(constraint);
      return;
    }
    if (formula === undefined) throw new InputError("a formula uses a variable that is missing or of the wrong type");
    if (this.tabulate(formula, scope(constraint))) return;
    const seen = new Map<Expr, Operand>();
    for (const part of conjuncts(formula)) this.post("bool_clause", [[this.asBool(this.flatten(part, seen))], []]);
  }

  private tabulate(formula: Expr, vars: readonly number[]): boolean {
    const domains = vars.map((v) => this.variables[v].domain);
    if (vars.length === 0 || !domains.every(isInteger)) return false;
    if (domains.reduce((count, { values }) => count * R.size(values), 1) > MOST_TUPLES) return false;
    let rows: number[][] = [[]];
    for (const { values } of domains) rows = rows.flatMap((row) => R.toValues(values).map((value) => [...row, value]));
    const evaluate = evaluatorOfLeaves(formula);
    const column = new Map(vars.map((v, i) => [v, i]));
    const allowed = rows.filter((row) => evaluate((leaf) => row[column.get(leaf.v) as number]));
    if (allowed.length === 0) this.post("bool_eq", [false, true]);
    else this.post("table_int", [vars.map((v) => this.asInt({ v })), allowed.flat()]);
    return true;
  }

  private post(predicate: string, args: readonly Argument[], defines?: number): void {
    this.constraints.push({ predicate, args, defines, item: this.item });
  }

  /** A new variable, which is the last argument of its definition unless `place` puts it elsewhere. */
  private define(domain: Domain, predicate: string, place: Argument[] | ((result: Ref) => Argument[])): Ref {
    const result = { v: this.variables.length };
    this.variables.push({ id: `X_INTRODUCED_${result.v}_`, names: [], domain });
    this.post(predicate, Array.isArray(place) ? [...place, result] : place(result), result.v);
    return result;
  }

  private isBool(value: Operand): boolean {
    return isRef(value) ? this.variables[value.v].domain.type === "bool" : typeof value === "boolean";
  }

  private asInt(value: Operand): Operand {
    if (!isRef(value) || !this.isBool(value)) return value;
    const known = this.integers.get(value.v) ?? this.define({ ...BOOLEAN, type: "int" }, "bool2int", [value]);
    this.integers.set(value.v, known);
    return known;
  }

  private asBool(value: Operand): Operand {
    if (typeof value === "number") return value !== 0;
    return this.isBool(value) ? value : this.define(BOOLEAN, "int_ne_reif", [value, 0]);
  }

  private linear(coefficients: readonly number[], terms: readonly Operand[]): Ref {
    return this.define(INTEGER, "int_lin_eq", (result) => [[...coefficients, -1], [...terms, result], 0]);
  }

  private flatten(root: Expr, seen: Map<Expr, Operand>): Operand {
    const visit = (node: Expr, args: Operand[]): Operand => {
      if (typeof node === "number") return node;
      if (isLeaf(node)) {
        return node.op === "var" ? { v: node.v } : this.define(BOOLEAN, "set_in_reif", [node.element, { v: node.v }]);
      }
      const cells = node.args;
      if (node.op === "distinct")
        return this.flatten(and(cells.flatMap((a, i) => cells.slice(0, i).map((b) => ne(a, b)))), seen);
      if (node.op === "table")
        return this.flatten(or(node.rows.map((row) => and(cells.map((a, i) => eq(a, row[i]))))), seen);
      if (node.op === "not") return this.define(BOOLEAN, "bool_not", [this.asBool(args[0])]);
      if (node.op === "and" || node.op === "or") {
        return this.define(BOOLEAN, `array_bool_${node.op}`, [args.map((arg) => this.asBool(arg))]);
      }
      return this.arithmetic(
        node,
        args.map((arg) => this.asInt(arg)),
      );
    };
    return fold(root, visit, seen);
  }

  private arithmetic(node: Operation, args: Operand[]): Operand {
    const [a, b] = args;
    switch (node.op) {
      case "sum":
        return this.linear(node.coefficients, args);
      case "within":
        return this.define(BOOLEAN, "set_in_reif", [a, { set: node.ranges }]);
      case "eq":
      case "le":
        return this.define(BOOLEAN, `int_${node.op}_reif`, args);
      case "min":
      case "max":
        return this.define(INTEGER, `array_int_${node.op}imum`, (result) => [result, args]);
      case "ite":
        return this.define(INTEGER, "array_var_int_element", [this.linear([1, 1], [a, 1]), [args[2], b]]);
      case "element": {
        const capped = this.define(INTEGER, "int_min", [this.define(INTEGER, "int_max", [a, 0]), args.length]);
        return this.define(INTEGER, "array_var_int_element", [
          this.linear([1, 1], [capped, 1]),
          [0, ...args.slice(1), 0],
        ]);
      }
      case "div":
      case "mod": {
        // Dividing by 0 gives 0. Dividing by 1 in its place leaves no remainder, and the quotient is then cancelled.
        const zero = this.asInt(this.define(BOOLEAN, "int_eq_reif", [b, 0]));
        const result = this.define(INTEGER, `int_${node.op}`, [a, this.linear([1, 1], [b, zero])]);
        return node.op === "mod"
          ? result
          : this.define(INTEGER, "int_times", [result, this.linear([1, -1], [1, zero])]);
      }
      default:
        return this.define(INTEGER, `int_${node.op}`, args);
    }
  }
}
