/** MiniZinc's operators, on values that are read already. */
import { apply, hasVariables, type Operator, type Term } from "../../model/families/term.js";
import type { BinaryOperator, RangeOperator } from "../syntax/tree.js";
import { concatenated, defined } from "./arrays.js";
import type { Facts } from "./facts.js";
import { all, not, plus, some, total } from "./terms.js";
import { type BaseType, commonEnum, expectScalar, refuse, type Scalar, scalar, type Value } from "./values.js";

export function combined(type: BaseType, term: Term, parts: readonly Value[], enumName?: string): Scalar {
  const needs = parts.flatMap((part) => part.needs);
  return scalar(type, term, needs, enumName);
}

export function unary(operator: string, operand: Scalar): Scalar {
  if (operator === "not") return scalar("bool", not(expectScalar(operand, "bool").term));
  if (operator === "^-1") return refuse("the operator `^-1`");
  const { term } = expectScalar(operand, "int");
  return combined("int", operator === "+" ? term : typeof term === "number" ? 0 - term : apply("negate", term), [
    operand,
  ]);
}

export function range(operator: RangeOperator, low: Scalar, high: Scalar): Scalar {
  if ([low, high].some(({ type, term }) => type !== "int" || hasVariables(term))) refuse("a range between variables");
  const term = apply("range", plus(low.term, +operator.startsWith("<")), plus(high.term, -operator.endsWith("<")));
  return combined("set", term, [low, high], commonEnum([low, high]));
}

/** An operator of MiniZinc as one of ours: the types of its operands and of its result, and whether they swap sides. */
type Signature = readonly [Operator, left: BaseType, right: BaseType, result: BaseType, swapped?: true];

const SIGNATURES: Partial<Record<BinaryOperator, Signature>> = {
  "<->": ["iff", "bool", "bool", "bool"],
  "->": ["implies", "bool", "bool", "bool"],
  "<-": ["implies", "bool", "bool", "bool", true],
  xor: ["xor", "bool", "bool", "bool"],
  "/\\": ["and", "bool", "bool", "bool"],
  "\\/": ["or", "bool", "bool", "bool"],
  "=": ["eq", "int", "int", "bool"],
  "!=": ["ne", "int", "int", "bool"],
  "<": ["lt", "int", "int", "bool"],
  "<=": ["le", "int", "int", "bool"],
  ">": ["lt", "int", "int", "bool", true],
  ">=": ["le", "int", "int", "bool", true],
  in: ["in", "int", "set", "bool"],
  subset: ["subset", "set", "set", "bool"],
  superset: ["subset", "set", "set", "bool", true],
  union: ["union", "set", "set", "set"],
  intersect: ["intersect", "set", "set", "set"],
  diff: ["diff", "set", "set", "set"],
  symdiff: ["symdiff", "set", "set", "set"],
  "+": ["add", "int", "int", "int"],
  "-": ["subtract", "int", "int", "int"],
  "*": ["times", "int", "int", "int"],
  div: ["div", "int", "int", "int"],
  mod: ["mod", "int", "int", "int"],
};

export function binary(facts: Facts, operator: BinaryOperator, left: Value, right: Value): Value {
  if (operator === "++" && left.kind === "array" && right.kind === "array") return concatenated(facts, left, right);
  const isSetTest = operator === "in" || [left, right].some(({ type }) => type === "set");
  // Where the domains decide such a test, the compiler forgets that an operand may be undefined.
  if (isSetTest && [left, right].flatMap((side) => facts.definedness(side)).some(hasVariables)) {
    refuse("a set operation on a term that variables may leave undefined");
  }
  if (operator === "^") return power(expectScalar(left, "int"), expectScalar(right, "int"));
  if ((operator === "=" || operator === "!=") && left.type === right.type && left.type !== "int") {
    const [a, b] = [expectScalar(left, left.type).term, expectScalar(right, left.type).term];
    if (left.type === "bool") return scalar("bool", apply(operator === "=" ? "iff" : "xor", a, b));
    const same = apply("sameSet", a, b);
    const needs = [left, right].flatMap((side) => facts.definedness(side));
    return defined(facts, scalar("bool", operator === "=" ? same : not(same)), needs);
  }
  const [op, leftType, rightType, type, swapped] = SIGNATURES[operator] ?? refuse(`the operator \`${operator}\``);
  const args = [expectScalar(left, leftType).term, expectScalar(right, rightType).term];
  if (swapped) args.reverse();
  const term = op === "and" ? all(args) : op === "or" ? some(args) : op === "add" ? total(args) : apply(op, ...args);
  return defined(
    facts,
    combined(type, term, [left, right], type === "set" ? commonEnum([left, right]) : undefined),
    [],
  );
}

function power(base: Scalar, { term: exponent }: Scalar): Scalar {
  if (typeof exponent !== "number" || exponent < 1 || exponent > 4 || hasVariables(base.term)) refuse("a power");
  return combined("int", apply("times", ...Array<Term>(exponent).fill(base.term)), [base]);
}
