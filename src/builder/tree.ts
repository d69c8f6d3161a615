import { BOOLEAN, type Domain } from "../model/domain.js";
import type { Argument, Constraint, Operand, Ref } from "../model/model.js";
import {
  boundsOf,
  type Call,
  type Cardinality,
  type Comparison,
  children,
  constant,
  constantOf,
  isBoolean,
  isCall,
  isPartial,
  linear,
  type Node,
  negation,
  type SetNode,
  universe,
} from "./node.js";

type Posting = readonly [predicate: string, ...args: Argument[]];

/** Writes one condition as catalogue predicates, with a new variable for each subexpression. */
export class Tree {
  readonly introduced: Domain[] = [];
  readonly constraints: Constraint[] = [];
  /** False once a part was met that the predicates cannot say. */
  complete: boolean = true;

  /** New variables are numbered from `first`. */
  constructor(private readonly first: number) {}

  require(node: Node): void {
    const negated = node.kind === "not";
    const inner = negated ? node.args[0] : node;
    if (inner.kind === "and" || inner.kind === "or") {
      const args = negated ? inner.args.map(negation) : inner.args;
      if ((inner.kind === "and") !== negated) for (const arg of args) this.require(arg);
      else this.clause(args);
    } else if (inner.kind === "iff") {
      const [left, right] = inner.args[1].kind === "variable" ? inner.args.toReversed() : inner.args;
      this.reify(negated ? negation(right) : right, this.boolean(left));
    } else if (inner.kind === "compare" && negated && isTotal(inner)) this.require(opposite(inner));
    else if (negated || inner.kind === "variable" || inner.kind === "truth") this.reify(inner, !negated);
    else if (!this.defineDirectly(inner)) this.post(this.relation(inner));
  }

  private post([predicate, ...args]: Posting, result?: Operand): void {
    const introduced = typeof result === "object" && "v" in result && result.v >= this.first;
    this.constraints.push({ predicate, args, ...(introduced && { defines: result.v }) });
  }

  private fresh(domain: Domain): Ref {
    return { v: this.first + this.introduced.push(domain) - 1 };
  }

  private clause(literals: readonly Node[]): void {
    const positive = literals.filter((node) => node.kind !== "not");
    const negative = literals.filter((node) => node.kind === "not").map(negation);
    this.post(["bool_clause", ...[positive, negative].map((side) => side.map((node) => this.boolean(node)))]);
  }

  /** Posts `f(…) = x` as the one predicate that says it. */
  private defineDirectly(node: Node): boolean {
    if (node.kind === "sameSet") {
      const [operation, result] = "left" in node.left ? [node.left, node.right] : [node.right, node.left];
      if ("left" in operation)
        this.post([`set_${operation.kind}`, ...[operation.left, operation.right, result].map((set) => this.set(set))]);
      return "left" in operation;
    }
    if (node.kind !== "compare" || node.relation !== "eq") return false;
    for (const [term, coefficient] of node.difference.terms) {
      if (Math.abs(coefficient) !== 1 || (!isCall(term) && term.kind !== "card")) continue;
      this.define(
        term,
        this.integer(
          linear([
            [node.difference, -coefficient],
            [term, 1],
          ]),
        ),
      );
      return true;
    }
    return false;
  }

  private boolean(node: Node): Operand {
    if (node.kind === "variable") return { v: node.v };
    if (node.kind === "truth") return node.value;
    const flag = this.fresh(BOOLEAN);
    this.reify(node, flag);
    return flag;
  }

  private reify(node: Node, flag: Operand): void {
    const post = (...posting: Posting): void => this.post([...posting, flag], flag);
    if (node.kind === "variable" || node.kind === "truth") post("bool_eq", this.boolean(node));
    else if (node.kind === "not") {
      const [inner] = node.args;
      if (inner.kind === "compare") this.reify(opposite(inner), flag);
      else post("bool_not", this.boolean(inner));
    } else if (node.kind === "iff") post("bool_eq_reif", ...node.args.map((arg) => this.boolean(arg)));
    else if (node.kind === "and" || node.kind === "or")
      post(
        `array_bool_${node.kind}`,
        node.args.map((arg) => this.boolean(arg)),
      );
    else if (node.kind === "table" || node.kind === "allDifferent" || !isTotal(node)) this.complete = false;
    else {
      const [predicate, ...args] = this.relation(node);
      post(`${predicate}_reif`, ...args);
    }
  }

  private relation(node: Node): Posting {
    switch (node.kind) {
      case "compare":
        return this.comparison(node);
      case "member":
        return ["set_in", this.integer(node.element), this.set(node.set)];
      case "subset":
      case "sameSet":
        return [node.kind === "subset" ? "set_subset" : "set_eq", this.set(node.left), this.set(node.right)];
      case "allDifferent":
        return ["fzn_all_different_int", node.args.map((arg) => this.integer(arg))];
      case "table":
        return ["fzn_table_int", node.args.map((arg) => this.integer(arg)), node.rows.flat()];
      default:
        throw new Error(`${node.kind} is not a relation`);
    }
  }

  private comparison({ relation, difference }: Comparison): Posting {
    const operands = [...difference.terms.keys()].map((term) => this.integer(term));
    const coefficients = [...difference.terms.values()];
    const bound = 0 - difference.constant;
    const signs = coefficients.join();
    if (signs === "1") return [`int_${relation}`, operands[0], bound];
    if (signs === "-1") {
      return relation === "le" ? ["int_le", 0 - bound, operands[0]] : [`int_${relation}`, operands[0], 0 - bound];
    }
    const strict = relation === "le" && bound === -1;
    if ((signs === "1,-1" || signs === "-1,1") && (bound === 0 || strict)) {
      return [strict ? "int_lt" : `int_${relation}`, ...(signs === "1,-1" ? operands : operands.reverse())];
    }
    return [`int_lin_${relation}`, coefficients, operands, bound];
  }

  private integer(node: Node): Operand {
    const known = constantOf(node);
    if (known !== undefined) return known;
    if (node.kind === "variable" && !isBoolean(node)) return { v: node.v };
    if (node.kind === "linear" && node.constant === 0 && [...node.terms.values()].join() === "1") {
      return this.integer([...node.terms.keys()][0]);
    }
    const result = this.fresh({ type: "int", values: [boundsOf(node)] });
    if (node.kind === "linear") {
      const operands = [...node.terms.keys()].map((term) => this.integer(term));
      this.post(["int_lin_eq", [...node.terms.values(), -1], [...operands, result], 0 - node.constant], result);
    } else if (isCall(node) || node.kind === "card") this.define(node, result);
    else this.post(["bool2int", this.boolean(node), result], result);
    return result;
  }

  private define(node: Call | Cardinality, result: Operand): void {
    const post = (...posting: Posting): void => this.post(posting, result);
    if (node.kind === "card") {
      post("set_card", this.set(node.set), result);
      return;
    }
    const args = node.args.map((arg) => this.integer(arg));
    if (node.kind === "element") {
      const [index, ...cells] = args;
      post(
        cells.every((cell) => typeof cell === "number") ? "array_int_element" : "array_var_int_element",
        index,
        cells,
        result,
      );
    } else if ((node.kind === "min" || node.kind === "max") && args.length !== 2)
      post(`array_int_${node.kind}imum`, result, args);
    else post(`int_${node.kind}`, ...args, result);
  }

  private set(node: SetNode): Operand {
    if (node.kind === "variable") return { v: node.v };
    if (node.kind === "elements") return { set: node.values };
    const result = this.fresh({ type: "set", lower: [], upper: universe(node) });
    this.post([`set_${node.kind}`, this.set(node.left), this.set(node.right), result], result);
    return result;
  }
}

/** A predicate for a partial function forbids the undefined case, which is right only where the condition must hold. */
function isTotal(node: Node | SetNode): boolean {
  return !(isCall(node as Node) && isPartial(node as Call)) && children(node).every(isTotal);
}

function opposite({ relation, difference }: Comparison): Comparison {
  if (relation !== "le") return { kind: "compare", relation: relation === "eq" ? "ne" : "eq", difference };
  return {
    kind: "compare",
    relation,
    difference: linear([
      [difference, -1],
      [constant(1), 1],
    ]),
  };
}
