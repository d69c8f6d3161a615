import type { IntDomain, SetDomain } from "../model/domain.js";
import type { Term } from "../model/families/term.js";
import * as R from "../model/ranges.js";

/** A declared variable. `owner` tells the variables of two models apart. */
export interface Declared<D> {
  readonly kind: "variable";
  readonly owner: object | undefined;
  readonly name: string;
  readonly v: number;
  readonly domain: D;
  /**
   * It is no single variable, but stands for this term over parameters or indices, which was made from these parts.
   * Of its domain only the type then counts.
   */
  readonly symbol?: { readonly term: Term; readonly parts: readonly (Node | SetNode)[] };
}

/** `constant + Σ coefficient · node`. No node in it is itself linear, and no coefficient is 0. */
export interface Linear {
  readonly kind: "linear";
  readonly terms: ReadonlyMap<Node, number>;
  readonly constant: number;
}

/** `element` takes an index from 1 and then the cells. */
export interface Call {
  readonly kind: "times" | "div" | "mod" | "abs" | "min" | "max" | "element";
  readonly args: readonly Node[];
}

/** `difference ⋈ 0`. */
export interface Comparison {
  readonly kind: "compare";
  readonly relation: "eq" | "ne" | "le";
  readonly difference: Linear;
}

export type Condition =
  | Comparison
  | { readonly kind: "truth"; readonly value: boolean }
  | { readonly kind: "not" | "and" | "or" | "iff" | "allDifferent"; readonly args: readonly Node[] }
  | { readonly kind: "table"; readonly args: readonly Node[]; readonly rows: readonly (readonly number[])[] }
  | { readonly kind: "member"; readonly element: Node; readonly set: SetNode }
  | { readonly kind: "subset" | "sameSet"; readonly left: SetNode; readonly right: SetNode };

export type Cardinality = { readonly kind: "card"; readonly set: SetNode };

/** An integer expression as the modeller wrote it. A condition counts as 0 or 1. */
export type Node = Declared<IntDomain> | Linear | Call | Cardinality | Condition;

export type SetNode =
  | Declared<SetDomain>
  | { readonly kind: "elements"; readonly values: R.Ranges }
  | { readonly kind: "union" | "intersect" | "diff"; readonly left: SetNode; readonly right: SetNode };

const CALLS: ReadonlySet<string> = new Set(["times", "div", "mod", "abs", "min", "max", "element"]);

export function isCall(node: Node): node is Call {
  return CALLS.has(node.kind);
}

export function isBoolean(node: Node): boolean {
  if (node.kind === "variable") return node.domain.type === "bool";
  return node.kind !== "linear" && node.kind !== "card" && !isCall(node);
}

export function constant(value: number): Linear {
  return { kind: "linear", terms: new Map(), constant: value };
}

export function constantOf(node: Node): number | undefined {
  if (node.kind === "truth") return Number(node.value);
  return node.kind === "linear" && node.terms.size === 0 ? node.constant : undefined;
}

/** The weighted sum, with like terms merged. */
export function linear(parts: Iterable<readonly [Node, number]>): Linear {
  const terms = new Map<Node, number>();
  let total = 0;
  const add = (node: Node, weight: number): void => {
    if (node.kind === "linear") {
      total += weight * node.constant;
      for (const [term, coefficient] of node.terms) add(term, weight * coefficient);
    } else if (node.kind === "truth") total += weight * Number(node.value);
    else terms.set(node, (terms.get(node) ?? 0) + weight);
  };
  for (const [node, weight] of parts) add(node, weight);
  for (const [node, coefficient] of terms) if (coefficient === 0) terms.delete(node);
  return { kind: "linear", terms, constant: total };
}

export function negation(node: Node): Node {
  if (node.kind === "truth") return { kind: "truth", value: !node.value };
  return node.kind === "not" ? node.args[0] : { kind: "not", args: [node] };
}

export function children(node: Node | SetNode): readonly (Node | SetNode)[] {
  if (node.kind === "variable") return node.symbol?.parts ?? [];
  if ("args" in node) return node.args;
  if ("left" in node) return [node.left, node.right];
  if (node.kind === "linear") return [...node.terms.keys()];
  if (node.kind === "compare") return [node.difference];
  if (node.kind === "member") return [node.element, node.set];
  return node.kind === "card" ? [node.set] : [];
}

/** The elements that the set may hold. */
export function universe(set: SetNode): R.Ranges {
  if (set.kind === "variable") return set.domain.upper;
  if (set.kind === "elements") return set.values;
  if (set.kind === "diff") return universe(set.left);
  return (set.kind === "union" ? R.union : R.intersect)(universe(set.left), universe(set.right));
}

function clamp(value: number): number {
  return Math.max(-R.UNBOUNDED, Math.min(R.UNBOUNDED, value)) + 0;
}

/** An interval that holds every value of the expression. */
export function boundsOf(node: Node): R.Range {
  if (node.kind === "variable") return R.hull(node.domain.values)[0];
  if (node.kind === "card") return [0, R.size(universe(node.set))];
  if (node.kind === "linear") {
    const spans = [...node.terms].map(([term, k]) =>
      boundsOf(term).map((end) => (Math.abs(end) === R.UNBOUNDED ? end * Number.POSITIVE_INFINITY : end) * k),
    );
    const total = (pick: (...ends: number[]) => number): number =>
      clamp(spans.reduce((sum, ends) => sum + pick(...ends), node.constant));
    return [total(Math.min), total(Math.max)];
  }
  if (!isCall(node)) return [0, 1];
  const spans = node.args.map(boundsOf);
  const [a, b] = spans;
  const reach = Math.max(-a[0], a[1]);
  if (node.kind === "abs") return [0, reach];
  if (node.kind === "div" || node.kind === "mod") return [a[0] >= 0 && b[0] >= 0 ? 0 : clamp(-reach), reach];
  const ends =
    node.kind === "times"
      ? a.flatMap((x) => b.map((y) => clamp(x * y)))
      : spans.slice(node.kind === "element" ? 1 : 0).flat();
  return [ends.reduce((x, y) => Math.min(x, y)), ends.reduce((x, y) => Math.max(x, y))];
}

/** Whether some values of its arguments may leave it undefined: a divisor of 0, or an index out of range. */
export function isPartial({ kind, args }: Call): boolean {
  if (kind === "element") return !R.isSubset([boundsOf(args[0])], [[1, args.length - 1]]);
  return (kind === "div" || kind === "mod") && R.contains([boundsOf(args[1])], 0);
}
