/** Resources: time, space, bins and flow. */
import { and, type Expr, eq, implies, ite, le, lt, not, or, sum } from "../../model/expr.js";
import * as R from "../../model/ranges.js";
import { type Definition, define, unequalLengths } from "../definition.js";
import { afford, element, everyPair, indexing, mayBeNegative, plus, shift } from "../terms.js";

type Terms = readonly Expr[];
type Numbers = readonly number[];

const INTS = "var int[]";
const atLeastZero = (terms: Terms): Expr[] => terms.map((term) => le(0, term));

/** That one of two intervals ends before the other starts. */
function apart(starts: Terms, lengths: Terms, i: number, j: number): Expr[] {
  return [le(plus(starts[i], lengths[i]), starts[j]), le(plus(starts[j], lengths[j]), starts[i])];
}

/** No two tasks overlap, unless one of them is `exempt`. */
function oneAtATime(starts: Terms, lengths: Terms, exempt: Terms): Expr {
  return everyPair(starts.length, (i, j) => or([exempt[i], exempt[j], ...apart(starts, lengths, i, j)]));
}

function loadOf(bin: Expr, bins: Terms, weights: Numbers): Expr {
  return sum(
    bins.map((chosen) => eq(chosen, bin)),
    weights,
  );
}

function weightProblem(bins: Terms, weights: Numbers): string | undefined {
  return unequalLengths(bins, weights) ?? (weights.some((weight) => weight < 0) ? "a weight is negative" : undefined);
}

function withinCapacities(capacities: Numbers, bins: Terms, weights: Numbers, first: number): Expr {
  afford(capacities.length * bins.length);
  const fit = capacities.map((capacity, b) => le(loadOf(first + b, bins, weights), capacity));
  return and([...indexing(bins, first, capacities.length), ...fit]);
}

/** `arcs` lists the tail and the head of each arc in turn, and `first` is the number of the first node. */
function conserved(arcs: Numbers, balances: Numbers, first: number, flows: Terms): Expr | undefined {
  if (arcs.some((node) => node < first || node >= first + balances.length)) return undefined;
  afford(balances.length * flows.length);
  const equations = balances.map((balance, i) => {
    const sign = (a: number): number => +(arcs[2 * a] === first + i) - +(arcs[2 * a + 1] === first + i);
    const touching = [...flows.keys()].filter((a) => sign(a) !== 0);
    return eq(
      sum(
        touching.map((a) => flows[a]),
        touching.map(sign),
      ),
      balance,
    );
  });
  return and(equations);
}

function costed(flow: Expr | undefined, flows: Terms, weights: Numbers, cost: Expr): Expr | undefined {
  return flow === undefined ? undefined : and([flow, eq(cost, sum(flows, weights))]);
}

function arcProblem(arcs: Numbers, flows: Terms, weights: readonly unknown[] = flows): string | undefined {
  return arcs.length === 2 * flows.length ? unequalLengths(flows, weights) : "it needs two nodes for each arc";
}

/**
 * The load of each machine is at most its bound or, if not `isUpper`, at least its bound, whenever a task runs on it.
 * The load changes only where a task starts or ends, so those moments are enough.
 */
function onMachines(
  starts: Terms,
  lengths: Terms,
  uses: Terms,
  machines: Terms,
  bounds: Terms,
  isUpper: number,
  first: number,
): Expr {
  afford(starts.length * (20 * starts.length + bounds.length));
  const ends = starts.map((start, i) => plus(start, lengths[i]));
  const holdsAt = (time: Expr, machine: Expr): Expr => {
    const runs = starts.map((start, i) => and([le(start, time), lt(time, ends[i]), eq(machines[i], machine)]));
    const load = sum(uses.map((use, i) => ite(runs[i], use, 0)));
    const bound = element(shift(machine, 1 - first), bounds);
    return implies(or(runs), isUpper ? le(load, bound) : le(bound, load));
  };
  const moments = machines.flatMap((machine, i) => [holdsAt(starts[i], machine), holdsAt(ends[i], machine)]);
  return and([...indexing(machines, first, bounds.length), ...moments]);
}

export const PACKING: readonly Definition[] = [
  ...["", "_strict"].map((form) =>
    define(
      `fzn_disjunctive${form}`,
      [INTS, INTS],
      (starts, lengths) => {
        const exempt = lengths.map((length) => (form === "" ? eq(length, 0) : 0));
        return and([...atLeastZero(lengths), oneAtATime(starts, lengths, exempt)]);
      },
      { problem: unequalLengths },
    ),
  ),
  define(
    "ortools_disjunctive_strict_opt",
    ["var bool[]", INTS, INTS],
    (present, starts, lengths, boundsOf) =>
      mayBeNegative(lengths, boundsOf) ? undefined : oneAtATime(starts, lengths, present.map(not)),
    { problem: unequalLengths },
  ),
  define(
    "ortools_cumulative_opt",
    ["var bool[]", INTS, INTS, INTS, "var int"],
    (present, starts, lengths, uses, limit, boundsOf) => {
      if (mayBeNegative([...lengths, ...uses, limit], boundsOf)) return undefined;
      afford(6 * starts.length * starts.length);
      const runsAt = (time: Expr, i: number): Expr =>
        and([present[i], le(starts[i], time), lt(time, plus(starts[i], lengths[i]))]);
      return and(starts.map((time) => le(sum(uses.map((use, i) => ite(runsAt(time, i), use, 0))), limit)));
    },
    { problem: (present, starts, lengths, uses) => unequalLengths(present, starts, lengths, uses) },
  ),
  define("fzn_cumulatives", [INTS, INTS, INTS, INTS, INTS, "bool", "int"], onMachines, {
    problem: (starts, lengths, uses, machines) => unequalLengths(starts, lengths, uses, machines),
  }),
  define(
    "fzn_diffn_nonstrict",
    [INTS, INTS, INTS, INTS],
    (xs, ys, widths, heights, boundsOf) => {
      if (mayBeNegative([...widths, ...heights], boundsOf)) return undefined;
      const isFlat = xs.map((_, i) => or([eq(widths[i], 0), eq(heights[i], 0)]));
      return everyPair(xs.length, (i, j) =>
        or([isFlat[i], isFlat[j], ...apart(xs, widths, i, j), ...apart(ys, heights, i, j)]),
      );
    },
    { problem: unequalLengths },
  ),
  define(
    "fzn_bin_packing",
    ["int", INTS, "int[]"],
    (capacity, bins, weights) => {
      afford(bins.length * bins.length);
      return and(bins.map((bin) => le(loadOf(bin, bins, weights), capacity)));
    },
    { problem: (_, bins, weights) => weightProblem(bins, weights) },
  ),
  define(
    "fzn_bin_packing_capa",
    ["int[]", INTS, "int[]"],
    (capacities, bins, weights) => withinCapacities(capacities, bins, weights, 1),
    { problem: (_, bins, weights) => weightProblem(bins, weights) },
  ),
  define(
    "ortools_bin_packing_capa",
    ["int[]", INTS, "set", "int[]"],
    (capacities, bins, indices, weights) =>
      indices.length === 1 && R.size(indices) === capacities.length
        ? withinCapacities(capacities, bins, weights, R.min(indices))
        : undefined,
    { problem: (_capacities, bins, _indices, weights) => weightProblem(bins, weights) },
  ),
  define(
    "fzn_knapsack",
    ["int[]", "int[]", INTS, "var int", "var int"],
    (weights, profits, xs, weight, profit) =>
      and([...atLeastZero([...xs, weight, profit]), eq(weight, sum(xs, weights)), eq(profit, sum(xs, profits))]),
    { problem: (weights, profits, xs) => unequalLengths(weights, profits, xs) },
  ),
  define("fzn_network_flow", ["int[]", "int[]", INTS], (arcs, balances, flows) => conserved(arcs, balances, 1, flows), {
    problem: (arcs, _, flows) => arcProblem(arcs, flows),
  }),
  define(
    "ortools_network_flow",
    ["int[]", "int[]", "int", INTS],
    (arcs, balances, first, flows) => conserved(arcs, balances, first, flows),
    { problem: (arcs, _balances, _first, flows) => arcProblem(arcs, flows) },
  ),
  define(
    "fzn_network_flow_cost",
    ["int[]", "int[]", "int[]", INTS, "var int"],
    (arcs, balances, weights, flows, cost) => costed(conserved(arcs, balances, 1, flows), flows, weights, cost),
    { problem: (arcs, _, weights, flows) => arcProblem(arcs, flows, weights) },
  ),
  define(
    "ortools_network_flow_cost",
    ["int[]", "int[]", "int", INTS, "int[]", "var int"],
    (arcs, balances, first, flows, weights, cost) =>
      costed(conserved(arcs, balances, first, flows), flows, weights, cost),
    { problem: (arcs, _balances, _first, flows, weights) => arcProblem(arcs, flows, weights) },
  ),
];
