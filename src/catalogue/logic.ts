import { and, apply, type Expr, eq, implies, le, ne, not, or, sum } from "../model/expr.js";
import { type Definition, define, reify } from "./definition.js";

const PAIR = ["var bool", "var bool"] as const;

/** A connective: FlatZinc names its reified form with no suffix. */
function connective(condition: Definition): Definition[] {
  return [reify(condition, "reif", condition.name), reify(condition, "imp")];
}

const xor: Definition = define("bool_xor", PAIR, (a, b) => ne(a, b));

export const LOGIC: readonly Definition[] = [
  define("bool2int", ["var bool", "var int"], (b, x) => eq(x, b)),
  define("bool_eq", PAIR, (a, b) => eq(a, b)),
  define("bool_ne", PAIR, (a, b) => ne(a, b)),
  define("bool_le", PAIR, (a, b) => le(a, b)),
  define("bool_lt", PAIR, (a, b) => and([not(a), b])),
  define("bool_not", PAIR, (a, b) => eq(b, not(a))),
  define("bool_clause", ["var bool[]", "var bool[]"], (yes, no) => or([...yes, ...no.map(not)])),
  define("array_bool_xor", ["var bool[]"], (bs): Expr => eq(apply("mod", sum(bs), 2), 1)),
  ...connective(define("bool_and", PAIR, (a, b) => and([a, b]))),
  ...connective(define("bool_or", PAIR, (a, b) => or([a, b]))),
  ...connective(xor),
  { ...xor, reifiable: false },
  reify(xor, "reif"),
  ...connective(define("bool_right_imp", PAIR, (a, b) => implies(a, b))),
  ...connective(define("array_bool_and", ["var bool[]"], (bs) => and(bs))),
  ...connective(define("array_bool_or", ["var bool[]"], (bs) => or(bs))),
];
