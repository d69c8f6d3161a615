import { and, apply, type Expr, eq, implies, le, ne, not, or, sum } from "../model/expr.js";
import { type Definition, define, reify } from "./definition.js";
import { comparing, type Traits } from "./traits.js";

const PAIR = ["var bool", "var bool"] as const;
const OF_TWO: Traits = { connective: true, symmetry: "first two" };
const OF_MANY: Traits = { connective: true, symmetry: "arrays" };
const OPPOSITE: Traits = { ...comparing("bool", "ne"), connective: true };

/** A connective: FlatZinc names its reified form with no suffix. */
function connective(condition: Definition): Definition[] {
  return [reify(condition, "reif", condition.name), reify(condition, "imp")];
}

const xor: Definition = define("bool_xor", PAIR, (a, b) => ne(a, b), OPPOSITE);

export const LOGIC: readonly Definition[] = [
  define("bool2int", ["var bool", "var int"], (b, x) => eq(x, b)),
  define("bool_eq", PAIR, (a, b) => eq(a, b), comparing("bool", "eq")),
  define("bool_ne", PAIR, (a, b) => ne(a, b), comparing("bool", "ne")),
  define("bool_le", PAIR, (a, b) => le(a, b), comparing("bool", "le")),
  define("bool_lt", PAIR, (a, b) => and([not(a), b]), comparing("bool", "lt")),
  define("bool_not", PAIR, (a, b) => eq(b, not(a)), OPPOSITE),
  define("bool_clause", ["var bool[]", "var bool[]"], (yes, no) => or([...yes, ...no.map(not)]), {
    ...OF_MANY,
    clause: true,
  }),
  define("array_bool_xor", ["var bool[]"], (bs): Expr => eq(apply("mod", sum(bs), 2), 1), OF_MANY),
  ...connective(define("bool_and", PAIR, (a, b) => and([a, b]), OF_TWO)),
  ...connective(define("bool_or", PAIR, (a, b) => or([a, b]), OF_TWO)),
  ...connective(xor),
  { ...xor, reifiable: false },
  reify(xor, "reif"),
  ...connective(define("bool_right_imp", PAIR, (a, b) => implies(a, b), { connective: true })),
  ...connective(define("array_bool_and", ["var bool[]"], (bs) => and(bs), OF_MANY)),
  ...connective(define("array_bool_or", ["var bool[]"], (bs) => or(bs), { ...OF_MANY, clause: true })),
];
