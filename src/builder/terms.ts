import * as R from "../model/ranges.js";
import { integer, isIterable, misuse, unexpected } from "./misuse.js";
import {
  type Call,
  type Comparison,
  constant,
  constantOf,
  isBoolean,
  linear,
  type Node,
  negation,
  type SetNode,
} from "./node.js";

/** Integers, listed or as an interval. An end that is left out is unbounded. */
export type Values = Iterable<number> | { readonly min?: number; readonly max?: number };
export type IntLike = IntTerm | number;
export type BoolLike = BoolTerm | boolean;
export type SetLike = SetTerm | Values;

/** What every expression is. It keeps its syntax tree out of the public types. */
class Term {
  /** JavaScript's own operators would otherwise turn `x + 1` into text and `x < y` into `false`, without a word. */
  [Symbol.toPrimitive](): never {
    throw misuse("JavaScript operators do not work on a model's terms: write x.plus(1), x.lt(y) and so on");
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    if (this instanceof SetTerm) return "a set term";
    return this instanceof BoolTerm ? "a Boolean term" : "an integer term";
  }
}

const nodes: WeakMap<object, Node> = new WeakMap();
const setNodes: WeakMap<object, SetNode> = new WeakMap();

/** An integer variable or expression. */
export class IntTerm extends Term {
  plus(other: IntLike): IntTerm {
    return weighted([this, other], [1, 1]);
  }
  minus(other: IntLike): IntTerm {
    return weighted([this, other], [1, -1]);
  }
  times(other: IntLike): IntTerm {
    const [left, right] = [this, other].map((term) => constantOf(nodeOf(term)));
    if (right !== undefined) return weighted([this], [right]);
    return left === undefined ? call("times", [this, other]) : weighted([other], [left]);
  }
  /** Rounds towards zero. Where the divisor is 0, the nearest enclosing condition is false. */
  div(other: IntLike): IntTerm {
    return call("div", [this, other]);
  }
  /** Has the sign of the dividend. Where the divisor is 0, the nearest enclosing condition is false. */
  mod(other: IntLike): IntTerm {
    return call("mod", [this, other]);
  }
  abs(): IntTerm {
    return call("abs", [this]);
  }
  eq(other: IntLike): BoolTerm {
    return compare("eq", this, other, 0);
  }
  ne(other: IntLike): BoolTerm {
    return compare("ne", this, other, 0);
  }
  le(other: IntLike): BoolTerm {
    return compare("le", this, other, 0);
  }
  lt(other: IntLike): BoolTerm {
    return compare("le", this, other, 1);
  }
  ge(other: IntLike): BoolTerm {
    return compare("le", other, this, 0);
  }
  gt(other: IntLike): BoolTerm {
    return compare("le", other, this, 1);
  }
  in(set: SetLike): BoolTerm {
    return boolTerm({ kind: "member", element: nodeOf(this), set: setNodeOf(set) });
  }
}

/** A Boolean variable or a condition. In arithmetic it counts as 0 or 1. */
export class BoolTerm extends IntTerm {
  not(): BoolTerm {
    return boolTerm(negation(conditionOf(this)));
  }
  and(other: BoolLike): BoolTerm {
    return junction("and", [this, other]);
  }
  or(other: BoolLike): BoolTerm {
    return junction("or", [this, other]);
  }
  implies(other: BoolLike): BoolTerm {
    return junction("or", [this.not(), other]);
  }
  iff(other: BoolLike): BoolTerm {
    return boolTerm({ kind: "iff", args: [conditionOf(this), conditionOf(other)] });
  }
  xor(other: BoolLike): BoolTerm {
    return this.iff(other).not();
  }
}

/** A set variable or expression. */
export class SetTerm extends Term {
  has(element: IntLike): BoolTerm {
    return boolTerm({ kind: "member", element: nodeOf(element), set: setNodeOf(this) });
  }
  card(): IntTerm {
    return intTerm({ kind: "card", set: setNodeOf(this) });
  }
  union(other: SetLike): SetTerm {
    return setTerm({ kind: "union", left: setNodeOf(this), right: setNodeOf(other) });
  }
  intersect(other: SetLike): SetTerm {
    return setTerm({ kind: "intersect", left: setNodeOf(this), right: setNodeOf(other) });
  }
  minus(other: SetLike): SetTerm {
    return setTerm({ kind: "diff", left: setNodeOf(this), right: setNodeOf(other) });
  }
  eq(other: SetLike): BoolTerm {
    return boolTerm({ kind: "sameSet", left: setNodeOf(this), right: setNodeOf(other) });
  }
  ne(other: SetLike): BoolTerm {
    return this.eq(other).not();
  }
  subsetOf(other: SetLike): BoolTerm {
    return boolTerm({ kind: "subset", left: setNodeOf(this), right: setNodeOf(other) });
  }
  disjointFrom(other: SetLike): BoolTerm {
    return this.intersect(other).eq([]);
  }
}

export function intTerm(node: Node): IntTerm {
  const term = new IntTerm();
  nodes.set(term, node);
  return term;
}

export function boolTerm(node: Node): BoolTerm {
  const term = new BoolTerm();
  nodes.set(term, node);
  return term;
}

export function setTerm(node: SetNode): SetTerm {
  const term = new SetTerm();
  setNodes.set(term, node);
  return term;
}

export function nodeOf(term: unknown): Node {
  return nodes.get(term as object) ?? constant(integer(term, "an integer or an integer term"));
}

export function conditionOf(term: unknown): Node {
  if (typeof term === "boolean") return { kind: "truth", value: term };
  const node = nodes.get(term as object);
  if (node && isBoolean(node)) return node;
  throw unexpected("a condition, such as x.eq(1)", term);
}

export function rangesOf(values: unknown): R.Ranges {
  if (isIterable(values)) return R.fromValues(Array.from(values, (value) => integer(value)));
  const plain = typeof values === "object" && values !== null && !(values instanceof Term);
  if (!plain || Object.keys(values).some((key) => key !== "min" && key !== "max")) {
    throw unexpected("a list of integers or { min, max }", values);
  }
  const { min, max } = values as { min?: unknown; max?: unknown };
  return R.interval(min === undefined ? -R.UNBOUNDED : integer(min), max === undefined ? R.UNBOUNDED : integer(max));
}

export function setNodeOf(set: unknown): SetNode {
  return setNodes.get(set as object) ?? { kind: "elements", values: rangesOf(set) };
}

export function call(kind: Call["kind"], args: readonly IntLike[]): IntTerm {
  return intTerm({ kind, args: args.map(nodeOf) });
}

export function weighted(terms: readonly IntLike[], weights: readonly number[]): IntTerm {
  const node = linear(terms.map((term, i) => [nodeOf(term), weights[i]]));
  for (const k of [node.constant, ...node.terms.values()]) integer(k, "a coefficient below 2^53");
  const [only] = node.terms;
  return intTerm(node.terms.size === 1 && only[1] === 1 && node.constant === 0 ? only[0] : node);
}

export function junction(kind: "and" | "or", operands: readonly BoolLike[]): BoolTerm {
  const neutral = kind === "and";
  const args = operands
    .map(conditionOf)
    .flatMap((node) => (node.kind === kind ? node.args : [node]))
    .filter((node) => node.kind !== "truth" || node.value !== neutral);
  if (args.some((node) => node.kind === "truth")) return boolTerm({ kind: "truth", value: !neutral });
  return boolTerm(args.length > 1 ? { kind, args } : (args[0] ?? { kind: "truth", value: neutral }));
}

/** `left + gap ⋈ right`. A comparison that says no more than one condition is that condition, so it can be an atom. */
function compare(relation: Comparison["relation"], left: IntLike, right: IntLike, gap: number): BoolTerm {
  const difference = linear([[nodeOf(weighted([left, right, gap], [1, -1, 1])), 1]]);
  const holds = (value: number): boolean => (relation === "le" ? value <= 0 : (value === 0) === (relation === "eq"));
  const [only] = difference.terms;
  if (difference.terms.size > 1 || (only && !isBoolean(only[0])))
    return boolTerm({ kind: "compare", relation, difference });
  const value = holds(difference.constant);
  if (!only || value === holds(difference.constant + only[1])) return boolTerm({ kind: "truth", value });
  return boolTerm(value ? negation(only[0]) : only[0]);
}
