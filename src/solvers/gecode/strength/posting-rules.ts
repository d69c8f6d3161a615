/** What posting a constraint may prune, where it is too large to enumerate. A rule may prune more than Gecode does. */
import { type Argument, isRef, type Operand } from "../../../model/model.js";
import * as R from "../../../model/ranges.js";
import { type Call, valuesOf } from "./row.js";

/** Values within which variables are left. Undefined if the constraint may do anything to them. */
export type Limits = (readonly [v: number, values: R.Ranges])[] | undefined;

type Values = (operand: Argument) => R.Ranges;
type Rule = (args: readonly Argument[], values: Values) => (readonly [Argument, R.Ranges])[] | undefined;

const list = (arg: Argument): readonly Operand[] => arg as Operand[];
const atMost = (high: number): R.Ranges => R.interval(-R.UNBOUNDED, high);
const atLeast = (low: number): R.Ranges => R.interval(low, R.UNBOUNDED);
const indices = (first: Argument, array: Argument): R.Ranges => R.interval(+first, +first + list(array).length - 1);
const mirrored = (values: R.Ranges): R.Ranges => R.fromIntervals(values.map(([low, high]) => [-high, -low]));

const ordered =
  (gap: number): Rule =>
  ([a, b], values) => [
    [a, atMost(R.max(values(b)) - gap)],
    [b, atLeast(R.min(values(a)) + gap)],
  ];

const increasing: Rule = ([xs], values) =>
  list(xs).flatMap((x, i) => (i > 0 && ordered(0)([list(xs)[i - 1], x], values)) || []);

/** The ends of a domain, and its values around 0. */
function landmarks(values: R.Ranges): number[] {
  const [low, high] = [R.min(values), R.max(values)];
  const near = [R.interval(low, low + 3), R.interval(-3, 3), R.interval(high - 3, high)].reduce(R.union);
  return R.size(values) <= 32 ? R.toValues(values) : R.toValues(R.intersect(values, near));
}

/** Gecode narrows only the bounds of these, and the bounds of any of the solutions are at least as narrow. */
const arithmetic =
  (result: (x: number, y: number) => number): Rule =>
  (args, values) => {
    const [xs, ys] = [landmarks(values(args[0])), args.length > 2 ? landmarks(values(args[1])) : [0]];
    const rows = xs.flatMap((x) => ys.map((y) => (args.length > 2 ? [x, y, result(x, y)] : [x, result(x, y)])));
    const within = (value: number): number => Math.max(-R.UNBOUNDED, Math.min(R.UNBOUNDED, value));
    const kept = rows.filter((row) => R.contains(values(args[args.length - 1]), within(row[row.length - 1])));
    return args.map((arg, i) => [arg, R.hull(R.fromValues(kept.map((row) => within(row[i]))))]);
  };

const maximum: Rule = ([result, xs], values) => {
  const [low, high] = [R.min, R.max].map((end) =>
    list(xs).reduce<number>((most, x) => Math.max(most, end(values(x))), -R.UNBOUNDED),
  );
  const reaching = list(xs).filter((x) => R.max(values(x)) >= R.min(values(result)));
  const limit = reaching.length === 1 ? [[reaching[0], values(result)] as const] : [];
  return [
    [result, R.interval(low, high)],
    ...list(xs).map((x) => [x, atMost(R.max(values(result)))] as const),
    ...limit,
  ];
};

const minimum: Rule = (args, values) =>
  maximum(args, (arg) => mirrored(values(arg)))?.map(([arg, limit]) => [arg, mirrored(limit)]);

const element: Rule = ([index, cells, result], values) => {
  const fits = (cell: Operand, i: number): boolean =>
    R.contains(values(index), i + 1) && R.intersect(values(cell), values(result)).length > 0;
  const places = list(cells).flatMap((cell, i) => (fits(cell, i) ? [i] : []));
  return [
    [index, R.fromValues(places.map((i) => i + 1))],
    [result, R.fromIntervals(places.flatMap((i) => values(list(cells)[i])))],
    ...(places.length === 1 ? [[list(cells)[places[0]], values(result)] as const] : []),
  ];
};

const table: Rule = ([xs, cells], values) => {
  const domains = list(xs).map(values);
  const columns = domains.map(() => new Set<number>());
  for (let at = 0; at < list(cells).length; at += domains.length) {
    const row = list(cells)
      .slice(at, at + domains.length)
      .map(Number);
    if (row.every((value, i) => R.contains(domains[i], value)))
      for (const [i, value] of row.entries()) columns[i].add(value);
  }
  return list(xs).map((x, i) => [x, R.fromValues(columns[i])]);
};

const regular: Rule = ([xs, , symbols, transitions, start, accepting], values) => {
  const letters = list(xs).map((x) => R.toValues(R.intersect(values(x), [[1, +symbols]])));
  const step = (state: number, letter: number): number => +list(transitions)[(state - 1) * +symbols + letter - 1];
  const reached = [[+start]];
  for (const [i, here] of letters.entries()) {
    reached.push(
      [...new Set(reached[i].flatMap((state) => here.map((letter) => step(state, letter))))].filter(Boolean),
    );
  }
  const final = (accepting as { set: R.Ranges }).set;
  let alive = new Set(reached[letters.length].filter((state) => R.contains(final, state)));
  return [...letters.entries()].reverse().map(([i, here]) => {
    const next = alive;
    alive = new Set(reached[i].filter((state) => here.some((letter) => next.has(step(state, letter)))));
    return [
      list(xs)[i],
      R.fromValues(here.filter((letter) => reached[i].some((state) => next.has(step(state, letter))))),
    ];
  });
};

/** `total` of the variables take a counted value. Where that leaves them no choice, they may be narrowed. */
function count(
  xs: Argument,
  counted: R.Ranges,
  total: R.Ranges,
  values: Values,
  result: Argument = 0,
): ReturnType<Rule> {
  const sure = list(xs).filter((x) => R.isSubset(values(x), counted)).length;
  const possible = list(xs).filter((x) => R.intersect(values(x), counted).length > 0).length;
  const leavesChoice = sure === possible || (R.max(total) > sure && R.min(total) < possible);
  return leavesChoice ? [[result, R.interval(sure, possible)]] : undefined;
}

const cardinalities =
  (closed: boolean): Rule =>
  ([xs, cover, counts, upper], values) => {
    const isBarred = (_: Operand, i: number): boolean => R.max(values(list(upper ?? counts)[i])) <= 0;
    const barred = R.fromValues(list(cover).filter(isBarred).map(Number));
    const allowed = R.subtract(closed ? R.fromValues(list(cover).map(Number)) : R.ALL, barred);
    const within = list(xs).map((x) => [x, allowed] as const);
    // Gecode limits each count by the number of variables, and ties the counts to them later.
    const limits = upper === undefined ? list(counts).map((n) => [n, R.interval(0, list(xs).length)] as const) : [];
    const isTight = upper === undefined && list(counts).filter((n) => R.size(values(n)) > 1).length === 1;
    return isTight ? undefined : [...within, ...limits];
  };

const setElement: Rule = ([index, cells]) => [[index, indices(1, cells)]];

/** A flag for an integer's being in a constant set. */
const membership: Rule = ([x, set, flag], values) => {
  if (typeof set !== "object" || !("set" in set)) return undefined;
  const sides = [R.complement(set.set), set.set];
  const possible = [0, 1].filter((i) => R.contains(values(flag), i) && R.intersect(values(x), sides[i]).length > 0);
  return [
    [flag, R.fromValues(possible)],
    [x, possible.map((i) => sides[i]).reduce(R.union, [])],
  ];
};

const RULES: Readonly<Record<string, Rule | undefined>> = {
  int_eq: ([a, b], values) => [
    [a, values(b)],
    [b, values(a)],
  ],
  int_ne: ([a, b], values) =>
    [
      [a, b],
      [b, a],
    ].flatMap(([x, y]) => (R.size(values(y)) === 1 ? [[x, R.complement(values(y))] as const] : [])),
  int_le: ordered(0),
  int_lt: ordered(1),
  int_times: arithmetic((x, y) => x * y),
  int_div: arithmetic((x, y) => (y === 0 ? Number.NaN : Math.trunc(x / y))),
  int_mod: arithmetic((x, y) => x % y),
  int_abs: arithmetic(Math.abs),
  int_min: ([a, b, c], values) => minimum([c, [a, b] as Operand[]], values),
  int_max: ([a, b, c], values) => maximum([c, [a, b] as Operand[]], values),
  array_int_minimum: minimum,
  array_int_maximum: maximum,
  array_int_element: element,
  array_bool_element: element,
  array_var_int_element: element,
  array_var_bool_element: element,
  table_int: table,
  table_bool: table,
  regular,
  increasing_int: increasing,
  increasing_bool: increasing,
  decreasing_int: ([xs], values) => increasing([list(xs).toReversed()], values),
  decreasing_bool: ([xs], values) => increasing([list(xs).toReversed()], values),
  count: ([xs, value, total], values) =>
    R.size(values(value)) > 1
      ? [[total, R.interval(0, list(xs).length)]]
      : count(xs, values(value), values(total), values, total),
  among: ([total, xs, counted], values) => count(xs, (counted as { set: R.Ranges }).set, values(total), values, total),
  at_least_int: ([n, xs, value], values) => count(xs, values(value), atLeast(+n), values),
  at_most_int: ([n, xs, value], values) => count(xs, values(value), atMost(+n), values),
  global_cardinality: cardinalities(false),
  global_cardinality_low_up: cardinalities(false),
  global_cardinality_closed: cardinalities(true),
  global_cardinality_low_up_closed: cardinalities(true),
  inverse_offsets: ([xs, xFirst, ys, yFirst]) => [
    ...list(xs).map((x) => [x, indices(xFirst, ys)] as const),
    ...list(ys).map((y) => [y, indices(yFirst, xs)] as const),
  ],
  circuit: ([first, xs]) =>
    list(xs).length > 2
      ? list(xs).map((x, i) => [x, R.subtract(indices(first, xs), R.interval(+first + i, +first + i))])
      : undefined,
  bin_packing_load: ([loads, bins, weights, first]) => [
    ...list(bins).map((bin) => [bin, indices(first, loads)] as const),
    ...list(loads).map(
      (load) =>
        [
          load,
          R.interval(
            0,
            list(weights).reduce<number>((a, b) => a + +b, 0),
          ),
        ] as const,
    ),
  ],
  array_set_element: setElement,
  array_var_set_element: setElement,
  set_card: ([, size]) => [[size, atLeast(0)]],
  set_in_reif: membership,
  set_in_imp: membership,
  cumulatives: ([starts, durations, heights, capacity], values) => {
    const isSettled = [...list(durations), ...list(heights), capacity].every((arg) => R.size(values(arg)) === 1);
    return isSettled && list(starts).length > 2 ? [] : undefined;
  },
  schedule_unary: ([starts]) => (list(starts).length > 2 ? [] : undefined),
  nooverlap: ([, widths, , heights]) => [...list(widths), ...list(heights)].map((size) => [size, atLeast(0)]),
  int_set_channel: ([xs, , sets, first]) => list(xs).map((x) => [x, indices(first, sets)]),
  precede: ([xs, s, t], values) => {
    const first = list(xs).findIndex((x) => R.contains(values(x), +s));
    if (list(xs).some((x) => R.equal(values(x), values(t)))) return undefined;
    return list(xs)
      .slice(0, first < 0 ? undefined : first + 1)
      .map((x) => [x, R.complement(values(t))]);
  },
  ...Object.fromEntries(
    ["int_lq", "int_lt", "bool_lq", "bool_lt"].map((name): [string, Rule] => [
      `array_${name}`,
      (args) => (args.every((xs) => list(xs).length > 1) ? [] : undefined),
    ]),
  ),
  ...Object.fromEntries(
    ["array_bool_or", "array_bool_and", "array_bool_or_imp", "array_bool_and_imp", "bool_clause_reif"].map(
      (name): [string, Rule] => [name, (args, values) => connective(name, args, values)],
    ),
  ),
};

/** An `or` or an `and` of many Booleans, with a flag. */
function connective(name: string, args: readonly Argument[], values: Values): ReturnType<Rule> {
  const flag = args[args.length - 1];
  const deciding = name.includes("and") ? 0 : 1;
  const truth = (x: Operand, negated: boolean): R.Ranges =>
    negated ? R.fromValues(R.toValues(values(x)).map((value) => 1 - value)) : values(x);
  const operands = args.slice(0, -1).flatMap((xs, i) => list(xs).map((x) => truth(x, i > 0)));
  if (operands.some((operand) => R.equal(operand, [[deciding, deciding]]))) return [[flag, [[deciding, deciding]]]];
  const open = operands.filter((operand) => R.size(operand) > 1);
  return open.length > 1 && R.contains(values(flag), deciding) ? [] : undefined;
}

export function limitsByRule(call: Call): Limits {
  const { predicate, args } = call;
  // Lookups and lexicographic orders are posted alike whether or not a variable repeats.
  const isPlain = !call.repeats || /_(element|lq)$|^array_.*_lt$/.test(predicate);
  const rule = isPlain && Object.hasOwn(RULES, predicate) ? RULES[predicate] : undefined;
  const limits = rule?.(args, (operand) => valuesOf(operand, call));
  return limits?.flatMap(([arg, limit]) => (isRef(arg) ? [[arg.v, limit] as const] : []));
}
