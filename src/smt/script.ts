import { type Domain, isBoolean } from "../model/domain.js";
import { type Expr, fold, isLeaf, type Leaf, leafKey, type Operation } from "../model/expr.js";
import * as R from "../model/ranges.js";

/** A term in SMT-LIB, and whether its sort is `Bool` rather than `Int`. */
interface Term {
  readonly text: string;
  readonly logical: boolean;
  /** The values that it can take, if it is a constant or a variable. */
  readonly values?: R.Ranges;
}

export function numeral(value: number): string {
  return value < 0 ? `(- ${BigInt(-value)})` : `${BigInt(value)}`;
}

/** Applies an associative operator to any number of operands. */
export function join(operator: string, neutral: string, operands: readonly string[]): string {
  return operands.length > 1 ? `(${operator} ${operands.join(" ")})` : (operands[0] ?? neutral);
}

const integer = ({ text, logical }: Term): string => (logical ? `(ite ${text} 1 0)` : text);
const truth = ({ text, logical }: Term): string => (logical ? text : `(distinct ${text} 0)`);

function inRanges(term: string, ranges: R.Ranges): string {
  const each = ranges.map(([low, high]) => {
    if (R.size([[low, high]]) === 1) return `(= ${term} ${numeral(low)})`;
    const bounds = [];
    if (low > -R.UNBOUNDED) bounds.push(`(<= ${numeral(low)} ${term})`);
    if (high < R.UNBOUNDED) bounds.push(`(<= ${term} ${numeral(high)})`);
    return join("and", "true", bounds);
  });
  return join("or", "false", each);
}

function logicalText(node: Operation, args: readonly Term[]): string | undefined {
  const [a, b] = args;
  switch (node.op) {
    case "eq":
      return a.logical && b.logical ? `(= ${a.text} ${b.text})` : `(= ${integer(a)} ${integer(b)})`;
    case "le":
      return a.logical && b.logical ? `(=> ${a.text} ${b.text})` : `(<= ${integer(a)} ${integer(b)})`;
    case "within":
      return inRanges(integer(a), node.ranges);
    case "table": {
      const possible = node.rows.filter((row) => args.every(({ values }, i) => !values || R.contains(values, row[i])));
      const matches = (row: readonly number[]): string[] =>
        args.map((arg, i) => `(= ${integer(arg)} ${numeral(row[i])})`);
      const rows = possible.map((row) => join("and", "true", matches(row)));
      return join("or", "false", rows);
    }
    case "distinct":
      return args.length > 1 ? `(distinct ${args.map(integer).join(" ")})` : "true";
    case "not":
      return `(not ${truth(a)})`;
    case "and":
      return join("and", "true", args.map(truth));
    case "or":
      return join("or", "false", args.map(truth));
    default:
      return undefined;
  }
}

/** `name` gives a short name to an integer term that is needed twice. */
function integerText(node: Operation, terms: readonly Term[], name: (text: string) => string): string {
  const args = terms.map(integer);
  const [a, b] = args;
  switch (node.op) {
    case "sum": {
      const { coefficients } = node;
      const scaled = args.map((arg, i) => (coefficients[i] === 1 ? arg : `(* ${numeral(coefficients[i])} ${arg})`));
      return join("+", "0", scaled);
    }
    case "times":
      return `(* ${a} ${b})`;
    case "div":
    case "mod":
      // SMT-LIB's division agrees with rounding towards zero when the dividend is not negative.
      return `(ite (= ${b} 0) 0 (ite (>= ${a} 0) (${node.op} ${a} ${b}) (- (${node.op} (- ${a}) ${b}))))`;
    case "abs":
      return `(abs ${a})`;
    case "min":
    case "max":
      return args.reduce((best, arg) =>
        name(`(ite (${node.op === "min" ? "<=" : ">="} ${best} ${arg}) ${best} ${arg})`),
      );
    case "ite":
      return `(ite ${truth(terms[0])} ${b} ${args[2]})`;
    case "element":
      return args.slice(1).reduce((rest, cell, i) => name(`(ite (= ${a} ${i + 1}) ${cell} ${rest})`), "0");
    default:
      throw new Error(`${node.op} is not an integer operator`);
  }
}

/** The values of a variable, or the truth values of an element's being in a set. */
export function leafValues(leaf: Leaf, domain: Domain): R.Ranges {
  if (leaf.op === "var" && domain.type !== "set" && domain.type !== "opaque") return domain.values;
  if (leaf.op === "var" || domain.type !== "set") throw new Error("a variable is used against its type");
  return R.interval(+R.contains(domain.lower, leaf.element), +R.contains(domain.upper, leaf.element));
}

/**
 * The SMT-LIB commands that assert the expressions of variables within their domains. Names are given in order of
 * occurrence, so questions that differ only by a renaming get the same text, and no user's text is in it.
 */
export function script(assertions: readonly Expr[], domainOf: (v: number) => Domain): string {
  const lines: string[] = [];
  const known = new Map<string, Term>();
  const declare = (leaf: Leaf): Term => {
    const values = leafValues(leaf, domainOf(leaf.v));
    if (R.size(values) === 1) return { text: numeral(R.min(values)), logical: false, values };
    const logical = R.size(values) === 2 && isBoolean({ type: "int", values });
    const text = `v${known.size}`;
    lines.push(`(declare-const ${text} ${logical ? "Bool" : "Int"})`);
    if (!logical) lines.push(`(assert ${inRanges(text, values)})`);
    return { text, logical, values };
  };
  const name = (text: string, logical = false): string => {
    if (text.length <= 40) return text;
    return `t${lines.push(`(define-fun t${lines.length + 1} () ${logical ? "Bool" : "Int"} ${text})`)}`;
  };
  const visit = (node: Expr, args: Term[]): Term => {
    if (typeof node === "number") return { text: numeral(node), logical: false, values: [[node, node]] };
    if (isLeaf(node)) {
      const term = known.get(leafKey(node)) ?? declare(node);
      known.set(leafKey(node), term);
      return term;
    }
    const text = logicalText(node, args);
    return { text: name(text ?? integerText(node, args, name), text !== undefined), logical: text !== undefined };
  };
  const seen = new Map<Expr, Term>();
  for (const assertion of assertions) {
    const term = fold(assertion, visit, seen);
    lines.push(`(assert ${truth(term)})`);
  }
  return lines.join("\n");
}
