/**
 * Many implied constraints follow by counting one thing in two ways, which no search over values finds in time. Such an
 * argument is linear in the truth values of atoms like `x = 3`. These lemmas tell a linear step how the atoms relate.
 */
import { isComparison } from "../../kernel/implied/linear.js";
import { textOf } from "../../kernel/implied/terms.js";
import { isInteger } from "../../model/domain.js";
import { evaluatorOfLeaves } from "../../model/evaluate.js";
import {
  and,
  type Expr,
  eq,
  isLeaf,
  ite,
  le,
  leaves,
  not,
  type Operation,
  substitute,
  sum,
  variable,
} from "../../model/expr.js";
import { append } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import type { Fact, Facts } from "./facts.js";

/** A condition that follows from at most one fact. */
export interface Lemma {
  readonly condition: Expr;
  readonly from: readonly Fact[];
}

const MOST_VALUES = 64;

class Linearisation {
  readonly lemmas: Lemma[] = [];
  private readonly seen: Set<string> = new Set();
  /** For each array of indices and each cell of an `element`: the atoms under which those indices pick the cell. */
  private readonly picks: Map<string, { readonly atom: Expr; readonly cell: Expr }[]> = new Map();

  constructor(private readonly facts: Facts) {}

  condition(expr: Expr): void {
    if (typeof expr === "object" && (expr.op === "not" || expr.op === "and")) {
      for (const part of expr.args) this.condition(part);
    } else for (const part of isComparison(expr) ? expr.args : [expr]) this.term(part);
  }

  fact(fact: Fact): void {
    const { condition } = fact;
    if (typeof condition === "number" || isLeaf(condition)) return;
    this.condition(condition);
    if (condition.op === "distinct") this.atMostOnce(condition.args, fact);
    const [result, cell] = condition.op === "eq" ? condition.args : [];
    if (typeof cell === "object" && cell.op === "element") this.eachCell(result, cell.args, fact);
  }

  private add(condition: Expr, from: readonly Fact[] = []): void {
    this.lemmas.push({ condition, from });
    this.condition(condition);
  }

  /** The one variable that the expression depends on, if it has few values. */
  private soleVariable(expr: Expr): { v: number; values: number[] } | undefined {
    const [leaf, other] = leaves(expr);
    if (!leaf || other) return undefined;
    const { domain } = this.facts.model.variables[leaf.v];
    if (!isInteger(domain) || R.size(domain.values) > MOST_VALUES) return undefined;
    return { v: leaf.v, values: R.toValues(domain.values) };
  }

  private term(expr: Expr): void {
    if (typeof expr === "number" || isLeaf(expr) || this.seen.size === this.seen.add(textOf(expr)).size) return;
    if (expr.op === "sum" || expr.op === "not") {
      for (const arg of expr.args) this.term(arg);
      return;
    }
    const sole = this.soleVariable(expr);
    if (sole) this.byValues(expr, sole.v, sole.values);
    else if (leaves(expr).length === 0)
      this.add(
        eq(
          expr,
          evaluatorOfLeaves(expr)(() => 0),
        ),
      );
    else this.byParts(expr);
  }

  /** A function of one variable is a weighted sum of the atoms `x = value`, of which exactly one holds. */
  private byValues(expr: Expr, v: number, values: readonly number[]): void {
    const atoms = values.map((value) => eq(variable(v), value));
    if (!this.seen.has(`values of ${v}`)) {
      for (const text of [`values of ${v}`, ...atoms.map(textOf)]) this.seen.add(text);
      this.add(eq(sum(atoms), 1));
      this.add(eq(sum(atoms, values), variable(v)));
    }
    if (atoms.some((atom) => textOf(atom) === textOf(expr))) return;
    const evaluate = evaluatorOfLeaves(expr);
    const weights = values.map((value) => evaluate(() => value));
    this.add(eq(expr, sum(atoms, weights)));
  }

  private byParts(expr: Operation): void {
    const { op, args } = expr;
    if (op === "or") {
      this.add(le(expr, sum(args)));
      for (const arg of args) this.add(le(arg, expr));
    } else if (op === "and") {
      this.add(le(sum([...args, 1 - args.length]), expr));
      for (const arg of args) this.add(le(expr, arg));
    } else if (op === "ite" && typeof args[1] === "number" && typeof args[2] === "number") {
      this.add(eq(expr, sum([args[0], args[2]], [args[1] - args[2], 1])));
    }
  }

  private atMostOnce(cells: readonly Expr[], fact: Fact): void {
    const domains = cells.map((cell) => (isLeaf(cell) ? this.soleVariable(cell)?.values : undefined) ?? []);
    for (const value of new Set(domains.flat())) {
      const atoms = cells.flatMap((cell, i) => (domains[i].includes(value) ? [eq(cell, value)] : []));
      if (atoms.length > 1) this.add(le(sum(atoms), 1), [fact]);
    }
  }

  private eachCell(result: Expr, [index, ...cells]: readonly Expr[], fact: Fact): void {
    const sole = this.soleVariable(index);
    if (!sole) return;
    const place = evaluatorOfLeaves(index);
    for (const value of sole.values) {
      const chosen = eq(cells[place(() => value) - 1] ?? 0, result);
      const consequence = substitute(chosen, (leaf) => (leaf.v === sole.v ? value : leaf));
      if (this.soleVariable(consequence)) this.add(le(eq(variable(sole.v), value), consequence), [fact]);
    }
    if (leaves(result).length !== 1 || this.soleVariable(result) || cells.every((cell) => typeof cell === "number"))
      return;
    // A result with too many values for atoms is a sum, to which only the cell that is picked adds.
    const picks = sole.values.map((value) => ({
      atom: eq(variable(sole.v), value),
      cell: cells[place(() => value) - 1] ?? 0,
    }));
    this.add(eq(result, sum(picks.map(({ atom, cell }) => ite(atom, cell, 0)))), [fact]);
    const arrays = new Set(this.facts.model.variables[sole.v].names.map((name) => name.split("[")[0]));
    for (const pick of picks) {
      this.term(pick.atom);
      if (typeof pick.cell === "number") continue;
      for (const array of arrays) append(this.picks, `${array} ${textOf(pick.cell)}`, pick);
    }
  }

  /** A cell that is picked exactly once adds its value once, so a sum over a permutation is the sum of the cells. */
  overPermutations(): void {
    for (const picks of this.picks.values()) {
      const times = sum(picks.map(({ atom }) => atom));
      const total = sum(picks.map(({ atom, cell }) => ite(atom, cell, 0)));
      this.add(not(and([eq(times, 1), not(eq(total, picks[0].cell))])));
      this.add(not(and([eq(times, 0), not(eq(total, 0))])));
    }
  }
}

/** Lemmas that, with the facts, give the linear relaxation in which the goal is to be shown. */
export function countingLemmas(facts: Facts, premises: readonly Fact[], goal: Expr): Lemma[] {
  const linearisation = new Linearisation(facts);
  for (const fact of premises) linearisation.fact(fact);
  linearisation.condition(goal);
  linearisation.overPermutations();
  return linearisation.lemmas;
}
