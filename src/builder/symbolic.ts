/**
 * Expressions over parameters and loop indices. Such a part of an expression is a leaf that holds its term, so the
 * usual methods work on it. When a condition with one is posted, the whole is turned into a term.
 */
import { BOOLEAN, type Domain } from "../model/domain.js";
import { apply, type Operator, type Term, variable } from "../model/families/term.js";
import * as R from "../model/ranges.js";
import { misuse } from "./misuse.js";
import { children, type Declared, type Linear, type Node, type SetNode } from "./node.js";
import { type BoolTerm, boolTerm, type IntTerm, intTerm, nodeOf, SetTerm, setNodeOf, setTerm } from "./terms.js";

export type AnyNode = Node | SetNode;

function leaf<D extends Domain>(
  domain: D,
  term: Term,
  parts: readonly AnyNode[],
  owner: object | undefined,
): Declared<D> {
  const name = typeof term !== "number" && "name" in term ? term.name : "";
  return { kind: "variable", owner, name, v: -1, domain, symbol: { term, parts } };
}

/** `parts` are the expressions that the term was made from, and `owner` the model that declares what it names. */
export const symbolicInt = (term: Term, parts: readonly AnyNode[], owner?: object): IntTerm =>
  intTerm(leaf({ type: "int", values: R.ALL }, term, parts, owner));
export const symbolicBool = (term: Term, parts: readonly AnyNode[], owner?: object): BoolTerm =>
  boolTerm(leaf(BOOLEAN, term, parts, owner));
export const symbolicSet = (term: Term, parts: readonly AnyNode[], owner?: object): SetTerm =>
  setTerm(leaf({ type: "set", lower: [], upper: [] }, term, parts, owner));

export const anyNodeOf = (term: unknown): AnyNode => (term instanceof SetTerm ? setNodeOf(term) : nodeOf(term));

/** The node and all within it, each once. */
export function nodesIn(root: AnyNode): Set<AnyNode> {
  const reached = new Set([root]);
  for (const node of reached) for (const child of children(node)) reached.add(child);
  return reached;
}

export function isSymbolic(root: AnyNode): boolean {
  for (const node of nodesIn(root)) if (node.kind === "variable" && node.symbol) return true;
  return false;
}

/** The name and the indices of a cell such as `z[2,3]`. */
export function cellOf(name: string): [string, ...number[]] {
  const [array, ...indices] = name.split(/[[,\]]/).filter(Boolean);
  return [array, ...indices.map(Number)];
}

export function termOf(node: AnyNode): Term {
  switch (node.kind) {
    case "variable":
      return node.symbol ? node.symbol.term : variable(...cellOf(node.name));
    case "linear": {
      const [plus, minus] = sides(node);
      return minus === 0 ? plus : plus === 0 && typeof minus === "number" ? -minus : apply("subtract", plus, minus);
    }
    case "compare": {
      const { relation, difference } = node;
      const isStrict = relation === "le" && difference.constant === 1;
      return apply(isStrict ? "lt" : relation, ...sides(isStrict ? { ...difference, constant: 0 } : difference));
    }
    case "truth":
      return apply(node.value ? "and" : "or");
    case "member":
      return apply("in", termOf(node.element), termOf(node.set));
    case "card":
      return apply("card", termOf(node.set));
    case "elements":
      return setOf(node.values);
    case "element":
    case "table":
    case "allDifferent":
      throw misuse(`${node.kind} of a list cannot be stated over parameters${ADVICE[node.kind]}`);
    default:
      return apply(node.kind satisfies Operator, ...children(node).map(termOf));
  }
}

const ADVICE: Readonly<Record<string, string>> = {
  element: ": index an array by the variable, as in cost(x)",
  allDifferent: ": give it a whole array, or use allDifferentOver",
  table: "",
};

export function setOf(values: R.Ranges): Term {
  if (values.every(([low, high]) => low === high)) return apply("set", ...values.map(([low]) => low));
  return values.map(([low, high]): Term => apply("range", low, high)).reduce((a, b) => apply("union", a, b));
}

/** The terms that are added, and those that are subtracted. */
function sides({ terms, constant }: Linear): [Term, Term] {
  const side = (sign: number): Term => {
    const parts = [...terms]
      .filter(([, coefficient]) => Math.sign(coefficient) === sign)
      .map(([node, coefficient]) =>
        coefficient === sign ? termOf(node) : apply("times", coefficient * sign, termOf(node)),
      );
    if (Math.sign(constant) === sign) parts.push(constant * sign);
    return parts.length > 1 ? apply("add", ...parts) : (parts[0] ?? 0);
  };
  return [side(1), side(-1)];
}
