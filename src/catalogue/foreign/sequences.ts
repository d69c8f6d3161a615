import { and, type Expr, eq, implies, ite, le, lt, ne, not, or } from "../../model/expr.js";
import { type Definition, define, unequalLengths } from "../definition.js";
import { afford, affordDepth, between, distinct, element, indexing, shift } from "../terms.js";

/** That each of the values first occurs after the one before it in the list. */
function inOrder(values: readonly number[], xs: readonly Expr[]): Expr | undefined {
  if (new Set(values).size < values.length) return undefined;
  afford((values.length * xs.length * xs.length) / 2);
  const pairs = values.slice(1).flatMap((later, k) => {
    const earlier = xs.map((x) => eq(x, values[k]));
    return xs.map((x, i) => implies(eq(x, later), or(earlier.slice(0, i))));
  });
  return and(pairs);
}

/** The nodes that are not their own successors form one cycle, if there are any. */
function subcircuit(next: readonly Expr[], first: number): Expr {
  afford(2 * next.length * next.length);
  affordDepth(next.length);
  const stays = next.map((successor, i) => eq(successor, first + i));
  const last = first + next.length - 1;
  const visited: Expr[] = [{ op: "min", args: [last, ...stays.map((idle, i) => ite(idle, last, first + i))] }];
  while (visited.length < next.length) visited.push(element(shift(visited[visited.length - 1], 1 - first), next));
  const reached = stays.map((idle, i) => or([idle, ...visited.map((node) => eq(node, first + i))]));
  return and([...indexing(next, first, next.length), distinct(next), ...reached]);
}

/** The first condition that holds chooses which of the `consequences` must hold. If none does, none need. */
export function firstCase(conditions: readonly Expr[], consequences: readonly Expr[]): Expr {
  afford((conditions.length * conditions.length) / 2);
  return and(conditions.map((holds, i) => or([...conditions.slice(0, i), not(holds), consequences[i]])));
}

function firstValue(conditions: readonly Expr[], cases: readonly Expr[], result: Expr): Expr {
  return firstCase(
    conditions,
    cases.map((value) => eq(result, value)),
  );
}

const INTS = "var int[]";

export const SEQUENCES: readonly Definition[] = [
  define("fzn_strictly_increasing_int", [INTS], (xs) => and(xs.slice(1).map((x, i) => lt(xs[i], x)))),
  define("fzn_seq_precede_chain_int", [INTS], (xs) => {
    afford((xs.length * xs.length) / 2);
    return and(xs.map((x, i) => le(x, shift({ op: "max", args: [0, ...xs.slice(0, i)] }, 1))));
  }),
  define("fzn_value_precede_chain_int", ["int[]", INTS], (values, xs) => inOrder(values, xs)),
  define("fzn_subcircuit", [INTS], (next) => subcircuit(next, 1)),
  ...["chuffed", "ortools"].map((solver) =>
    define(`${solver}_subcircuit`, [INTS, "int"], (next, first) => subcircuit(next, first)),
  ),
  define(
    "fzn_arg_sort_int",
    [INTS, INTS],
    (xs, order) => {
      afford(xs.length * xs.length);
      const sorted = order.map((place) => element(place, xs));
      const isStable = (i: number): Expr => or([ne(sorted[i], sorted[i + 1]), lt(order[i], order[i + 1])]);
      const steps = order.slice(1).flatMap((_, i) => [le(sorted[i], sorted[i + 1]), isStable(i)]);
      return and([...indexing(order, 1, xs.length), ...steps]);
    },
    { problem: unequalLengths },
  ),
  ...(["int", "bool"] as const).flatMap((type) => [
    define(`fzn_arg_val_${type}`, [`var ${type}[]`, `var ${type}`, "var int"], (xs, value, place) => {
      const isFirst = xs.map((x, i) => implies(eq(x, value), le(place, i + 1)));
      return and([between(place, 1, xs.length), eq(element(place, xs), value), ...isFirst]);
    }),
    ...[type, `var_${type}`].map((form) =>
      define(
        `fzn_if_then_else_${form}`,
        ["var bool[]", `var ${type}[]`, `var ${type}`],
        (conditions, cases, result) => firstValue(conditions, cases, result),
        { problem: (conditions, cases) => unequalLengths(conditions, cases) },
      ),
    ),
  ]),
  define(
    "fzn_write",
    [INTS, "var int", "var int", INTS],
    (before, place, value, after) => and(after.map((cell, i) => eq(cell, ite(eq(place, i + 1), value, before[i])))),
    { problem: (before, _place, _value, after) => unequalLengths(before, after) },
  ),
  ...["", "_seq"].map((form) =>
    define(
      `fzn_writes${form}`,
      [INTS, INTS, INTS, INTS],
      (before, places, values, after) => {
        afford(after.length * places.length * places.length);
        const cells = after.map((cell, i) => {
          const hits = places.map((place) => eq(place, i + 1));
          // In sequence the last write to a cell stands. Otherwise all the writes to it must agree.
          if (form === "_seq") return firstValue([...hits.toReversed(), 1], [...values.toReversed(), before[i]], cell);
          return and([or([...hits, eq(cell, before[i])]), ...hits.map((hit, k) => implies(hit, eq(cell, values[k])))]);
        });
        return and([...cells, ...(form === "" ? indexing(places, 1, after.length) : [])]);
      },
      { problem: (before, places, values, after) => unequalLengths(before, after) ?? unequalLengths(places, values) },
    ),
  ),
];
