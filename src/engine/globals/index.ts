import { meaning } from "../../catalogue/index.js";
import { type Expr, eq, le, sum, variable, within } from "../../model/expr.js";
import { type Argument, type Constraint, isRef, type Operand } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import type { PostGlobal, Posting } from "../posting/global.js";
import { Apart, type Precedence } from "./apart.js";
import { Cardinality } from "./cardinality.js";
import { Circuit } from "./circuit.js";
import { ExtremePlace } from "./extreme-place.js";
import { Lexicographic } from "./lexicographic.js";
import { Overload } from "./overload.js";
import { Precede } from "./precede.js";
import { Regular } from "./regular.js";
import { Timetable } from "./timetable.js";
import { ValueCount } from "./value-count.js";

/** The flow behind `Cardinality` is dense in the covered values, and recurses once for each. */
const LARGEST_COVER = 1000;
/** `Overload` is quadratic in the tasks, and their energies must add up exactly. */
const MOST_TASKS = 200;
const LARGEST_SIZE: number = 2 ** 20;

// The arguments have passed `checkArguments`, so they have the types that these take them for.
const numbers = (arg: Argument): number[] => (arg as readonly Operand[]).map(Number);
const term = (operand: Operand): Expr => (isRef(operand) ? variable(operand.v) : Number(operand));
const terms = (arg: Argument): Expr[] => (arg as readonly Operand[]).map(term);
const cellsOf = (arg: Argument, { cell }: Pick<Posting, "cell">): number[] =>
  (arg as readonly Operand[]).map((one) => cell(one));

/** The meaning of a constraint on integers, whatever their domains. */
function formulaOf(constraint: Constraint): Expr | undefined {
  return meaning(constraint, () => ({ type: "int", values: R.ALL }));
}

function mayBeNegative(cells: readonly number[], { store }: Posting): boolean {
  return cells.some((cell) => store.min(cell) < 0);
}

const cumulatives: PostGlobal = ({ args }, posting) => {
  const [starts, lengths, uses] = args.slice(0, 3).map((arg) => cellsOf(arg, posting));
  if (starts.length === 0 || mayBeNegative([...lengths, ...uses], posting)) return undefined;
  const { store } = posting;
  const limit = posting.cell(args[3] as Operand);
  new Timetable(store, starts, lengths, uses, limit);
  const isSize = (cell: number): boolean => store.isFixed(cell) && store.min(cell) < LARGEST_SIZE;
  if (
    starts.length <= MOST_TASKS &&
    [...lengths, ...uses].every(isSize) &&
    starts.every((cell) => store.isSmall(cell))
  ) {
    const tasks = starts.map((start, i) => ({
      start,
      length: store.min(lengths[i]),
      energy: store.min(lengths[i]) * store.min(uses[i]),
    }));
    new Overload(
      store,
      tasks.filter(({ energy }) => energy > 0),
      limit,
    );
  }
  return "weaker";
};

const nooverlap: PostGlobal = ({ args }, posting) => {
  const [xs, widths, ys, heights] = args.map((arg) => cellsOf(arg, posting));
  if (mayBeNegative([...widths, ...heights], posting)) return undefined;
  posting.store.makeRoomFor((xs.length * xs.length) / 2);
  const before = (i: number, j: number): Precedence[] => [
    [xs[i], widths[i], xs[j]],
    [ys[i], heights[i], ys[j]],
  ];
  for (let i = 0; i < xs.length; i++) {
    for (let j = 0; j < i; j++) new Apart(posting.store, [...before(i, j), ...before(j, i)]);
  }
  return "weaker";
};

const circuit: PostGlobal = ({ args: [first, next] }, posting) => {
  posting.enforce({ op: "distinct", args: terms(next) });
  new Circuit(posting.store, cellsOf(next, posting), Number(first));
  return "weaker";
};

const regular: PostGlobal = ({ args: [xs, states, symbols, next, start, accepting] }, posting) => {
  new Regular(posting.store, cellsOf(xs, posting), {
    states: Number(states),
    symbols: Number(symbols),
    next: numbers(next),
    start: Number(start),
    accepting: R.toValues((accepting as { set: R.Ranges }).set),
  });
  return "domain";
};

const lexicographic: PostGlobal = ({ predicate, args }, posting) => {
  const [xs, ys] = args.map((arg) => cellsOf(arg, posting));
  const orEqual = xs.length < ys.length || (xs.length === ys.length && predicate.endsWith("lq"));
  new Lexicographic(posting.store, xs.slice(0, ys.length), ys.slice(0, xs.length), orEqual);
  return "domain";
};

const precede: PostGlobal = ({ args: [xs, earlier, later] }, posting) => {
  if (earlier === later) return undefined;
  new Precede(posting.store, cellsOf(xs, posting), Number(earlier), Number(later));
  return "domain";
};

const extremePlace: PostGlobal = ({ predicate, args: [xs, first, place] }, posting) => {
  const sign = predicate.startsWith("max") ? 1 : -1;
  new ExtremePlace(posting.store, cellsOf(xs, posting), posting.cell(place as Operand), Number(first), sign);
  return "weaker";
};

const nvalue: PostGlobal = ({ args: [count, xs] }, posting) => {
  new ValueCount(posting.store, cellsOf(xs, posting), posting.cell(count as Operand));
  return "weaker";
};

/** With variable counts, the meaning narrows the counts and the flow narrows the rest. */
const cardinality: PostGlobal = (constraint, posting) => {
  const [xs, values, lows, ups] = constraint.args;
  const cover = numbers(values);
  const counted = ups === undefined ? formulaOf(constraint) : 1;
  if (counted === undefined || cover.length > LARGEST_COVER || new Set(cover).size < cover.length) return undefined;
  const cells = cellsOf(xs, posting);
  const covered = R.fromValues(cover);
  const closed = constraint.predicate.endsWith("_closed");
  if (closed) for (const x of terms(xs)) posting.enforce(within(x, covered));
  new Cardinality(posting.store, cells, cover, cellsOf(lows, posting), cellsOf(ups ?? lows, posting));
  if (ups !== undefined) return "domain";
  const coversAll = closed || cells.every((cell) => R.isSubset(posting.store.ranges(cell), covered));
  posting.enforce(counted);
  posting.enforce((coversAll ? eq : le)(sum(terms(lows)), cells.length));
  return "weaker";
};

/** As `cardinality`, to exactly boundsZ. False if it has posted nothing, since the counts are not constant limits. */
export function postCountsOnBounds(
  { predicate, args: [xs, values, lows, ups] }: Constraint,
  posting: Pick<Posting, "store" | "cell">,
): boolean {
  const cover = predicate === "global_cardinality_low_up" ? numbers(values) : undefined;
  if (!cover || cover.length > LARGEST_COVER || new Set(cover).size < cover.length) return false;
  new Cardinality(posting.store, cellsOf(xs, posting), cover, cellsOf(lows, posting), cellsOf(ups, posting), true);
  return true;
}

/** The loads of the bins one by one, and their total. */
const binPacking: PostGlobal = (constraint, { enforce }) => {
  const [loads, , weights] = constraint.args;
  const formula = formulaOf(constraint);
  if (formula === undefined) return undefined;
  enforce(formula);
  const total = numbers(weights).reduce((a, b) => a + b, 0);
  enforce(eq(sum(terms(loads)), total));
  return "weaker";
};

/** Dedicated propagators, by the catalogue's name of the predicate. */
export const GLOBALS: ReadonlyMap<string, PostGlobal> = new Map([
  ...Object.entries({ cumulatives, nooverlap, circuit, regular, precede, nvalue, bin_packing_load: binPacking }),
  ...["int", "bool"].flatMap((type): [string, PostGlobal][] => [
    [`array_${type}_lq`, lexicographic],
    [`array_${type}_lt`, lexicographic],
    [`minimum_arg_${type}_offset`, extremePlace],
    [`maximum_arg_${type}_offset`, extremePlace],
  ]),
  ...["", "_closed", "_low_up", "_low_up_closed"].map((form): [string, PostGlobal] => [
    `global_cardinality${form}`,
    cardinality,
  ]),
]);
