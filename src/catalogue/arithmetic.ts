import { and, apply, type Expr, eq, ite, le, lt, ne, or, sum } from "../model/expr.js";
import { UNBOUNDED } from "../model/ranges.js";
import { type BoundsOf, type Definition, define, emptyArray, unequalLengths } from "./definition.js";
import { between, element, plus, shift, times } from "./terms.js";
import { comparing } from "./traits.js";

const UNARY = ["var int", "var int"] as const;
const BINARY = ["var int", "var int", "var int"] as const;

function linear(relation: string, coefficients: readonly number[], xs: readonly Expr[], right: Expr): Expr {
  if (typeof right !== "number") return linear(relation, [...coefficients, -1], [...xs, right], 0);
  if (relation === "eq" || relation === "ne") return (relation === "eq" ? eq : ne)(sum(xs, coefficients), right);
  const sign = relation === "le" || relation === "lt" ? 1 : -1;
  const signed = coefficients.map((coefficient) => sign * coefficient + 0);
  return le(sum(xs, signed), sign * right + (relation === "lt" || relation === "gt" ? -1 : 0));
}

/** `z = x ^ y`, where a negative exponent gives `1 div x ^ -y`, so it needs `x ≠ 0`. */
function power(x: Expr, y: Expr, z: Expr, boundsOf: BoundsOf): Expr | undefined {
  const magnitude = (term: Expr): number => Math.max(...boundsOf(term).map(Math.abs));
  const [lowest, highest] = boundsOf(y);
  const beyond = magnitude(z) + 1;
  const bounded = beyond < UNBOUNDED;
  if (!bounded && highest > 64 && magnitude(x) > 1) return undefined;
  // From this exponent on, only a base within -1..1 has a power that z can be.
  const last = Math.max(0, Math.min(highest, bounded ? Math.ceil(Math.log2(beyond)) + 1 : 64));
  const powers: Expr[] = [1, x];
  for (let k = 2; k <= last; k++) {
    const next = times(powers[k - 1], x);
    // A power beyond z stays beyond it, so cutting it off keeps the relation and avoids an overflow.
    const cut = bounded && magnitude(x) ** (k + 1) >= UNBOUNDED;
    powers.push(cut ? apply("max", -beyond, apply("min", beyond, next)) : next);
  }
  if (typeof y === "number" && y >= 0 && y <= last) return eq(z, powers[y]);
  const small = between(x, -1, 1);
  const byParity = ite(eq(apply("mod", y, 2), 0), apply("abs", x), x);
  const listed = element(shift(y, 1), powers.slice(0, last + 1));
  if (lowest >= 0 && highest <= last) return eq(z, listed);
  const value = ite(between(y, 0, last), listed, ite(small, byParity, 0));
  return and([eq(z, value), or([le(y, last), small]), or([le(0, y), ne(x, 0)])]);
}

export const ARITHMETIC: readonly Definition[] = [
  define("int_eq", UNARY, (x, y) => eq(x, y), comparing("int", "eq")),
  define("int_ne", UNARY, (x, y) => ne(x, y), comparing("int", "ne")),
  define("int_le", UNARY, (x, y) => le(x, y), comparing("int", "le")),
  define("int_lt", UNARY, (x, y) => lt(x, y), comparing("int", "lt")),
  ...(["eq", "ne", "le", "lt", "ge", "gt"] as const).flatMap((relation) =>
    (["int", "bool"] as const).map((type) =>
      define(
        `${type}_lin_${relation}`,
        ["int[]", `var ${type}[]`, type === "int" ? "int" : "var int"],
        (coefficients, xs, right) => linear(relation, coefficients, xs, right),
        {
          linear: { type, relation },
          symmetry: "terms",
          problem: (coefficients, xs) => unequalLengths(coefficients, xs),
        },
      ),
    ),
  ),
  define("int_abs", UNARY, (x, y) => eq(y, apply("abs", x))),
  define("int_negate", UNARY, (x, y) => eq(y, sum([x], [-1]))),
  define("int_plus", BINARY, (x, y, z) => eq(z, plus(x, y)), {
    linear: { type: "int", relation: "eq", coefficients: [1, 1] },
    symmetry: "first two",
  }),
  define("int_minus", BINARY, (x, y, z) => eq(z, sum([x, y], [1, -1])), {
    linear: { type: "int", relation: "eq", coefficients: [1, -1] },
  }),
  define("int_times", BINARY, (x, y, z) => eq(z, times(x, y)), { symmetry: "first two" }),
  ...(["div", "mod"] as const).map((op) =>
    define(`int_${op}`, BINARY, (x, y, z) => and([eq(z, apply(op, x, y)), ne(y, 0)])),
  ),
  define("int_pow", BINARY, power),
  define("int_pow_fixed", ["var int", "int", "var int"], power),
  ...(["min", "max"] as const).flatMap((op) => [
    define(`int_${op}`, BINARY, (x, y, z) => eq(z, apply(op, x, y)), { symmetry: "first two" }),
    define(`array_int_${op}imum`, ["var int", "var int[]"], (m, xs) => eq(m, { op, args: xs }), {
      symmetry: "arrays",
      problem: (_, xs) => emptyArray(xs),
    }),
  ]),
];
