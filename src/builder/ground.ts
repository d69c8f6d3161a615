/** Writes a condition over parameters out for their given values, as the builder's own calls would have. */
import type { Evaluation, Indices } from "../model/families/evaluate.js";
import { type Access, type Application, hasVariables, type Loop, type Term } from "../model/families/term.js";
import * as R from "../model/ranges.js";
import { placeOf } from "./arrays.js";
import { allDifferent, and, element, max, min, or, sum } from "./functions.js";
import { misuse } from "./misuse.js";
import { constant, constantOf, type Node } from "./node.js";
import { BoolTerm, boolTerm, conditionOf, type IntTerm, intTerm, nodeOf, type SetTerm, setTerm } from "./terms.js";

/** A declared array of variables or of data. */
export interface Table {
  readonly sizes: readonly number[];
  readonly cells: readonly (IntTerm | SetTerm)[];
}

export class Grounding {
  private readonly indices: Indices = new Map();

  constructor(
    private readonly evaluation: Evaluation,
    private readonly tables: ReadonlyMap<string, Table>,
  ) {}

  /** One condition for each choice of the indices of the outer `forall`s. */
  conditions(term: Term): Node[] {
    if (typeof term === "number" || term.op !== "forall") return [conditionOf(this.truth(term))];
    return this.each(term, () => this.conditions(term.body)).flat();
  }

  private each<T>({ generators }: Loop, visit: () => T): T[] {
    const results: T[] = [];
    if (this.evaluation.forEach(generators, this.indices, () => results.push(visit()))) return results;
    throw misuse("the set of a loop is undefined: it has an index out of range, or a division by 0");
  }

  private truth(term: Term): BoolTerm {
    const value = this.integer(term);
    return value instanceof BoolTerm ? value : value.eq(1);
  }

  integer(term: Term): IntTerm {
    if (typeof term === "number" || term.op === "index" || !hasVariables(term)) {
      const value = this.evaluation.expression(term, this.indices);
      if (typeof value === "number") return intTerm(constant(value));
      throw misuse("an expression of the parameters is undefined: it has an index out of range, or a division by 0");
    }
    if ("generators" in term) return this.loop(term);
    return "name" in term ? (this.access(term) as IntTerm) : this.application(term);
  }

  set(term: Term): SetTerm {
    if (typeof term === "number" || !("args" in term) || !hasVariables(term)) {
      const values = this.evaluation.elements(term, this.indices);
      if (values) return setTerm({ kind: "elements", values });
      throw misuse("a set of the parameters is undefined: it has an index out of range, or a division by 0");
    }
    if ("name" in term) return this.access(term) as SetTerm;
    const [left, right] = term.args.map((arg) => this.set(arg));
    return term.op === "union" ? left.union(right) : term.op === "diff" ? left.minus(right) : left.intersect(right);
  }

  private access({ name, args }: Access): IntTerm | SetTerm {
    const { sizes, cells } = this.tables.get(name) as Table;
    const indices = args.map((arg) => this.integer(arg));
    const known = indices.map((i) => constantOf(nodeOf(i)));
    const open = known.indexOf(undefined);
    if (open < 0) return cells[placeOf(name, sizes, known as number[])];
    if (known.lastIndexOf(undefined) !== open) throw misuse(`only one index of ${name} may depend on variables`);
    const line = R.toValues([[1, sizes[open]]]).map(
      (i) => cells[placeOf(name, sizes, known.with(open, i) as number[])],
    );
    return element(line as IntTerm[], indices[open]);
  }

  private loop(term: Loop): IntTerm {
    const { op, body } = term;
    if (op === "forall" || op === "exists")
      return (op === "forall" ? and : or)(this.each(term, () => this.truth(body)));
    return (op === "sum" ? sum : allDifferent)(this.each(term, () => this.integer(body)));
  }

  private application({ op, args }: Application): IntTerm {
    const integers = (): IntTerm[] => args.map((arg) => this.integer(arg));
    switch (op) {
      case "and":
      case "or": {
        // An operand that the data decides guards the others, whose indices may then be out of range.
        const decisive = +(op === "or");
        if (args.some((arg) => !hasVariables(arg) && this.evaluation.expression(arg, this.indices) === decisive)) {
          return boolTerm({ kind: "truth", value: op === "or" });
        }
        return (op === "and" ? and : or)(args.map((arg) => this.truth(arg)));
      }
      case "not":
        return this.truth(args[0]).not();
      case "iff":
        return this.truth(args[0]).iff(this.truth(args[1]));
      case "add":
        return sum(integers());
      case "min":
      case "max":
        return (op === "min" ? min : max)(integers());
      case "abs":
        return integers()[0].abs();
      case "subtract":
        return sum(integers(), [1, -1]);
      case "times":
      case "div":
      case "mod":
      case "eq":
      case "ne":
      case "le":
      case "lt":
        return integers().reduce((a, b) => a[op](b));
      case "in":
        return this.integer(args[0]).in(this.set(args[1]));
      case "card":
        return this.set(args[0]).card();
      case "subset":
        return this.set(args[0]).subsetOf(this.set(args[1]));
      case "sameSet":
        return this.set(args[0]).eq(this.set(args[1]));
      default:
        throw new Error(`the builder makes no ${op}`);
    }
  }
}
