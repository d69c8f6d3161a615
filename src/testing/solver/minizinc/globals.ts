/** Globals that solvers often have propagators for, and that the catalogue lacks. Arrays count from 1. */
import type { ArgumentSampler } from "../../../catalogue/samples/index.js";
import type { Argument } from "../../../model/model.js";
import { pairsOf } from "../../../model/partition.js";
import * as R from "../../../model/ranges.js";
import type { Form } from "../form.js";
import { allWithin, defineGlobal, sameLength, total } from "./definition.js";
import { libraryCall } from "./templates.js";

type Ints = number[];

const areDistinct = (xs: Ints): boolean => new Set(xs).size === xs.length;
const occurrences = (xs: Ints, value: number): number => xs.filter((x) => x === value).length;
const smallInts = (sampler: ArgumentSampler, low: number, high: number, length?: number): Ints =>
  sampler.many(() => sampler.int(low, high), length);
const sizes = (sampler: ArgumentSampler): Argument =>
  sampler.many(() => (sampler.chance(0.3) ? sampler.intVar(0, 2) : sampler.int(0, 2)));

function sampleSuccessors(sampler: ArgumentSampler): Argument[] {
  const length = Math.min(sampler.length + 1, 5);
  return [sampler.intVars(1, length, length)];
}

/** Whether the nodes that do not follow themselves lie on one cycle. */
function isSubcircuit(next: Ints): boolean {
  if (!allWithin(next, 1, next.length) || !areDistinct(next)) return false;
  const moved = next.filter((node, i) => node !== i + 1);
  const cycle = new Set(moved.slice(0, 1));
  for (const node of cycle) cycle.add(next[node - 1]);
  return cycle.size === moved.length;
}

/** Whether each value of the chain is first taken after the one before it. */
function followsChain(chain: Ints, xs: Ints): boolean {
  return chain.slice(1).every((later, i) => !xs.includes(later) || xs.slice(0, xs.indexOf(later)).includes(chain[i]));
}

/** Whether one of two stretches is empty, or ends before the other starts. */
function areApart(starts: Ints, lengths: Ints, [i, j]: readonly [number, number]): boolean {
  return !lengths[i] || !lengths[j] || starts[i] + lengths[i] <= starts[j] || starts[j] + lengths[j] <= starts[i];
}

/** `count_leq(xs, value, c)` says that `c` is at most the number of occurrences, and so on. */
const COUNTS: Readonly<Record<string, (c: number, count: number) => boolean>> = {
  count_neq: (c, count) => c !== count,
  count_leq: (c, count) => c <= count,
  count_lt: (c, count) => c < count,
  count_geq: (c, count) => c >= count,
  count_gt: (c, count) => c > count,
};

/** Three states and two symbols. State 0 is dead. */
type Automaton = [xs: Ints, next: Ints, start: number, accepting: Ints];

function costOfRun(...[xs, next, start, accepting, costs]: [...Automaton, Ints]): number | undefined {
  let [state, cost] = [start, 0];
  for (const x of xs) {
    if (state === 0) return undefined;
    const transition = 2 * (state - 1) + x - 1;
    [state, cost] = [next[transition], cost + costs[transition]];
  }
  return accepting.includes(state) ? cost : undefined;
}

export const OTHER_GLOBALS: readonly Form[] = [
  defineGlobal<[Ints]>("alldifferent_except_0", {
    sample: (sampler) => [sampler.intVars(-1, 2, sampler.length + 1)],
    holds: (xs) => areDistinct(xs.filter((x) => x !== 0)),
  }),
  defineGlobal<[Ints]>("symmetric_all_different", {
    sample: sampleSuccessors,
    holds: (xs) => xs.every((x, i) => xs[x - 1] === i + 1),
  }),
  defineGlobal<[Ints]>("subcircuit", { sample: sampleSuccessors, holds: isSubcircuit }),
  defineGlobal<[Ints, Ints]>("inverse_in_range", {
    sample: (sampler) => [sampler.intVars(1, 4, 2), sampler.intVars(1, 3, 3)],
    holds: (f, g) =>
      f.every((j, i) => (g[j - 1] ?? i + 1) === i + 1) && g.every((i, j) => (f[i - 1] ?? j + 1) === j + 1),
  }),
  ...Object.entries(COUNTS).map(([name, compare]) =>
    defineGlobal<[Ints, number, number]>(name, {
      sample: (sampler) => [sampler.intVars(0, 2), sampler.intVar(0, 2), sampler.intVar(-1, 3)],
      holds: (xs, value, c) => compare(c, occurrences(xs, value)),
    }),
  ),
  defineGlobal<[Ints, Ints, Ints]>("distribute", {
    sample: (sampler) => [sampler.intVars(0, 3, 2), sampler.intVars(0, 2, 2), sampler.intVars(0, 2, 3)],
    isValid: (counts, values) => sameLength(counts, values),
    holds: (counts, values, xs) => values.every((value, i) => counts[i] === occurrences(xs, value)),
  }),
  defineGlobal<[Ints]>("seq_precede_chain", {
    sample: (sampler) => [sampler.intVars(0, 3, sampler.length + 1)],
    holds: (xs) => xs.every((x, i) => x <= Math.max(0, ...xs.slice(0, i)) + 1),
  }),
  defineGlobal<[Ints, Ints]>("value_precede_chain", {
    sample: (sampler) => [sampler.some([0, 1, 2, 3], 3), sampler.intVars(0, 3, sampler.length + 1)],
    isValid: areDistinct,
    holds: followsChain,
  }),
  defineGlobal<[number, number, number, Ints]>("sliding_sum", {
    sample: (sampler) => [sampler.int(-1, 2), sampler.int(2, 4), sampler.int(1, 3), sampler.intVars(-1, 2, 4)],
    isValid: (_low, _high, width, xs) => width >= 1 && width <= xs.length,
    holds: (low, high, width, xs) =>
      allWithin(
        xs.slice(width - 1).map((_, i) => total(xs.slice(i, i + width))),
        low,
        high,
      ),
  }),
  defineGlobal<[Ints, Ints]>("disjunctive", {
    sample: (sampler) => [sampler.intVars(0, 3), sizes(sampler)],
    isValid: (starts, lengths) => sameLength(starts, lengths) && allWithin(lengths, 0),
    holds: (starts, lengths) => pairsOf([...starts.keys()]).every((pair) => areApart(starts, lengths, pair)),
  }),
  defineGlobal<[Ints, Ints, Ints, Ints]>("diffn_nonstrict", {
    sample: (sampler) => [sampler.intVars(0, 1), sampler.intVars(0, 2), sizes(sampler), sizes(sampler)],
    isValid: (xs, ys, widths, heights) => sameLength(xs, ys, widths, heights) && allWithin([...widths, ...heights], 0),
    holds: (xs, ys, widths, heights) =>
      pairsOf([...xs.keys()]).every((pair) => areApart(xs, widths, pair) || areApart(ys, heights, pair)),
  }),
  defineGlobal<[number, Ints, Ints]>("bin_packing", {
    sample: (sampler) => [sampler.int(1, 4), sampler.intVars(0, 2), smallInts(sampler, 0, 3)],
    isValid: (capacity, bins, weights) => sameLength(bins, weights) && allWithin([capacity, ...weights], 0),
    holds: (capacity, bins, weights) =>
      bins.every((bin) => total(weights.filter((_, i) => bins[i] === bin)) <= capacity),
  }),
  defineGlobal<[Ints, Ints, Ints]>("bin_packing_capa", {
    sample: (sampler) => [smallInts(sampler, 0, 5, 2), sampler.intVars(1, 2), smallInts(sampler, 0, 3)],
    isValid: (capacities, bins, weights) => sameLength(bins, weights) && allWithin([...capacities, ...weights], 0),
    holds: (capacities, bins, weights) =>
      bins.every((bin) => total(weights.filter((_, i) => bins[i] === bin)) <= (capacities[bin - 1] ?? -1)),
  }),
  defineGlobal<[Ints, Ints, Ints, number, number]>("knapsack", {
    sample: (sampler) => [
      smallInts(sampler, 0, 2),
      smallInts(sampler, 0, 2),
      sampler.intVars(-1, 2),
      ...sampler.intVars(0, 5, 2),
    ],
    isValid: (weights, profits, xs) => sameLength(weights, profits, xs) && allWithin([...weights, ...profits], 0),
    holds: (weights, profits, xs, weight, profit) =>
      allWithin(xs, 0) && weight === total(xs, weights) && profit === total(xs, profits),
  }),
  defineGlobal<[...Automaton, Ints, number]>("cost_regular", {
    ...libraryCall("cost_regular", (xs, next, start, accepting, costs, cost) => {
      return [xs, 3, 2, next.inRows(2), start, accepting, costs.inRows(2), cost];
    }),
    sample: (sampler) => [
      sampler.intVars(1, 2),
      smallInts(sampler, 0, 3, 6),
      sampler.int(1, 3),
      { set: R.fromValues([sampler.int(1, 3), ...sampler.values(1, 3)]) },
      smallInts(sampler, 0, 2, 6),
      sampler.intVar(0, 5),
    ],
    isValid: (xs, next, start, accepting, costs) =>
      allWithin(xs, 1, 2) &&
      next.length === 6 &&
      costs.length === 6 &&
      allWithin(next, 0, 3) &&
      allWithin([start, ...accepting], 1, 3),
    holds: (xs, next, start, accepting, costs, cost) => cost === costOfRun(xs, next, start, accepting, costs),
  }),
  defineGlobal<[Ints, Ints]>("arg_sort", {
    sample: (sampler) => [sampler.intVars(0, 2, 3), sampler.intVars(1, 3, 3)],
    isValid: sameLength,
    holds: (xs, order) => `${order}` === `${[...xs.keys()].sort((i, j) => xs[i] - xs[j]).map((i) => i + 1)}`,
  }),
  defineGlobal<[Ints[]]>("all_disjoint", {
    sample: (sampler) => [sampler.many(() => sampler.setVar(), 3)],
    holds: (sets) => areDistinct(sets.flat()),
  }),
  defineGlobal<[Ints[], Ints]>("partition_set", {
    sample: (sampler) => [sampler.many(() => sampler.setVar()), sampler.set(0, 2)],
    holds: (sets, all) => `${sets.flat().sort((a, b) => a - b)}` === `${all}`,
  }),
  defineGlobal<[Ints[]]>("at_most1", {
    sample: (sampler) => [sampler.many(() => sampler.setVar(), 3)],
    holds: (sets) => pairsOf(sets).every(([a, b]) => a.filter((element) => b.includes(element)).length <= 1),
  }),
];

/** Chuffed has these two propagators, but its library decomposes the globals, so only a direct call reaches them. */
export const CHUFFED_GLOBALS: readonly Form[] = [
  defineGlobal<[Ints]>("chuffed_circuit", {
    include: "circuit",
    write: (next) => `chuffed_circuit(${next}, 1)`,
    sample: sampleSuccessors,
    isValid: (next) => next.length > 1 && allWithin(next, 1, next.length),
    holds: (next) => isSubcircuit(next) && next.every((node, i) => node !== i + 1),
  }),
  defineGlobal<[Ints]>("chuffed_subcircuit", {
    include: "subcircuit",
    write: (next) => `chuffed_subcircuit(${next}, 1)`,
    isValid: (next) => allWithin(next, 1, next.length),
    sample: sampleSuccessors,
    holds: isSubcircuit,
  }),
];
