import { type Expr, isLeaf, type Leaf, type Operation } from "./expr.js";
import { Unfinished } from "./limits.js";
import { contains, type Ranges } from "./ranges.js";

/** A value for each variable, by index: a number for an integer or a Boolean, ranges for a set. */
export type Valuation = ArrayLike<number | Ranges>;

function exact(value: number): number {
  if (!Number.isSafeInteger(value)) throw new Unfinished("an intermediate value exceeds 2^53");
  return value + 0;
}

/** The value of an operation on these values of its operands. */
export function operate(node: Operation, args: readonly number[]): number {
  const { 0: a, 1: b } = args;
  switch (node.op) {
    case "sum":
      return args.reduce((total, arg, i) => exact(total + exact(arg * node.coefficients[i])), 0);
    case "times":
      return exact(a * b);
    case "div":
      return b === 0 ? 0 : exact((a - (a % b)) / b);
    case "mod":
      return b === 0 ? 0 : exact(a % b);
    case "abs":
      return Math.abs(a);
    case "min":
      return args.reduce((x, y) => Math.min(x, y));
    case "max":
      return args.reduce((x, y) => Math.max(x, y));
    case "ite":
      return a ? b : args[2];
    case "element":
      return a >= 1 && a < args.length ? args[a] : 0;
    case "eq":
      return +(a === b);
    case "le":
      return +(a <= b);
    case "within":
      return +contains(node.ranges, a);
    case "table":
      return +node.rows.some((row) => args.every((arg, i) => arg === row[i]));
    case "distinct":
      return +(new Set(args).size === args.length);
    case "not":
      return +!a;
    case "and":
      return +args.every((arg) => arg !== 0);
    case "or":
      return +args.some((arg) => arg !== 0);
  }
}

/** Prepares an expression to be evaluated many times. Evaluation throws `Unfinished` rather than overflow. */
export function evaluatorOfLeaves(root: Expr): (read: (leaf: Leaf) => number) => number {
  const values: number[] = [];
  const program: { node: Leaf | Operation; slot: number; from: number[]; args: number[] }[] = [];
  const slots = new Map<Expr, number>();
  const place = (node: Expr): number => {
    let slot = slots.get(node);
    if (slot !== undefined) return slot;
    const from = typeof node === "number" || isLeaf(node) ? [] : node.args.map(place);
    slot = values.push(typeof node === "number" ? node : 0) - 1;
    if (typeof node !== "number") program.push({ node, slot, from, args: from.map(() => 0) });
    slots.set(node, slot);
    return slot;
  };
  const result = place(root);
  return (read) => {
    for (const { node, slot, from, args } of program) {
      for (let i = 0; i < from.length; i++) args[i] = values[from[i]];
      values[slot] = isLeaf(node) ? read(node) : operate(node, args);
    }
    return values[result];
  };
}

/** As `evaluatorOfLeaves`, for whole valuations. */
export function evaluator(root: Expr): (valuation: Valuation) => number {
  const run = evaluatorOfLeaves(root);
  return (valuation) =>
    run((leaf) =>
      leaf.op === "var" ? (valuation[leaf.v] as number) : +contains(valuation[leaf.v] as Ranges, leaf.element),
    );
}
