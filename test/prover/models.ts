import fc from "fast-check";
import {
  allDifferent,
  type BoolTerm,
  booleanChannel,
  channel,
  ModelBuilder,
  max,
  or,
  pairs,
  permutationChannel,
  range,
  setBooleanChannel,
  setChannel,
  sum,
  table,
  toSource,
} from "../../src/builder/index.js";
import { Budget } from "../../src/model/budget.js";
import { Dice } from "../../src/model/dice.js";
import { type AnalyzeOptions, analyzeSource } from "../../src/prover/analyze.js";

export const forever = () => Budget.of(100);

/** Analyses a built model. `only` names the items. */
export function analyzeBuilt(model: ModelBuilder, only?: string[], options: Partial<AnalyzeOptions> = {}) {
  const source = toSource(model);
  const indices = only?.map((name) => source.items.findIndex((item) => item.name === name));
  return analyzeSource(source, { profile: "ideal", budget: forever(), only: indices, ...options });
}

type Ints = Iterable<ReturnType<ModelBuilder["int"]>>;
type Sets = Iterable<ReturnType<ModelBuilder["set"]>>;

function onIntegers(dice: Dice, variables: Ints, high: number): BoolTerm | BoolTerm[] {
  const [a, b, c = a] = dice.some(variables, 3);
  const value = () => dice.int(1, high);
  return dice.pick([
    () => a.ne(b),
    () => pairs([...variables]).map(([p, q]) => p.ne(q)),
    () => a.le(b),
    () => a.lt(b),
    () => a.ne(value()),
    () => a.eq(b.plus(dice.int(0, 1))),
    () => a.plus(b).le(dice.int(2, 2 * high)),
    () => a.plus(dice.int(-1, 1)).ne(b),
    () => a.eq(value()).implies(b.le(value())),
    () => a.eq(value()).iff(b.eq(value())),
    () => a.lt(b).or(b.lt(c)),
    () => max([a, b]).ge(c),
    () => allDifferent([...variables]),
    () => sum([...variables].map((v) => v.eq(1))).le(1),
    () =>
      table(
        [a, b],
        Array.from({ length: 2 * high }, () => [value(), value()]),
      ),
  ])();
}

function onBooleans(dice: Dice, rows: BoolTerm[][]): BoolTerm {
  const [a, b, c] = dice.some(rows.flat(), 3);
  const line = dice.pick([dice.pick(rows), rows.map((row) => row[0]), rows.map((row) => row[1])]);
  return dice.pick([
    () => sum(line).le(1),
    () => sum(line).ge(1),
    () => sum(line).eq(1),
    () => a.implies(b),
    () => or([a.not(), b.not()]),
    () => or([a, b.not(), c]),
  ])();
}

function onSets(dice: Dice, sets: Sets): BoolTerm {
  const [a, b] = dice.some(sets, 2);
  return dice.pick([
    () => a.disjointFrom(b),
    () => a.subsetOf(b),
    () => a.card().le(1),
    () => a.card().eq(1),
    () => a.intersect(b).card().le(1),
    () => a.has(1).implies(b.has(2).not()),
    () => a.ne(b),
  ])();
}

const VIEWPOINTS: ((model: ModelBuilder, dice: Dice) => (() => BoolTerm | BoolTerm[])[])[] = [
  (model, dice) => {
    const x = model.intArray("x", 3, range(1, 3));
    return [() => onIntegers(dice, x, 3)];
  },
  (model, dice) => {
    const n = dice.pick([2, 3, 3]);
    const [x, y] = ["x", "y"].map((name) => model.intArray(name, n, range(1, n)));
    model.constraint("channel", permutationChannel(x, y));
    return [() => onIntegers(dice, x, n), () => onIntegers(dice, y, n)];
  },
  (model, dice) => {
    const x = model.intArray("x", 2, range(1, 3));
    const z = model.boolMatrix("z", 2, 3);
    model.constraint("channel", booleanChannel(x, z));
    return [
      () => onIntegers(dice, x, 3),
      () =>
        onBooleans(
          dice,
          [1, 2].map((i) => [...z.row(i)]),
        ),
    ];
  },
  (model, dice) => {
    const x = model.intArray("x", 3, range(1, 2));
    const S = model.setArray("S", 2, range(1, 3));
    model.constraint("channel", setChannel(x, S));
    return [() => onIntegers(dice, x, 2), () => onSets(dice, S)];
  },
  (model, dice) => {
    const S = model.setArray("S", 2, range(1, 2));
    const z = model.boolMatrix("z", 2, 2);
    model.constraint("channel", setBooleanChannel(S, z));
    return [
      () => onSets(dice, S),
      () =>
        onBooleans(
          dice,
          [1, 2].map((i) => [...z.row(i)]),
        ),
    ];
  },
  (model, dice) => {
    const x = model.intArray("x", 2, range(1, 3));
    const b = model.boolMatrix("b", 2, 2);
    model.constraint("channel", channel([1, 2].flatMap((i) => [1, 2].map((k) => [x(i).le(k), b(i, k)] as const))));
    return [
      () => onIntegers(dice, x, 3),
      () =>
        onBooleans(
          dice,
          [1, 2].map((i) => [...b.row(i)]),
        ),
    ];
  },
];

/** A tiny model on one viewpoint, or on two with one of the paper's channels or an order encoding between them. */
export function randomModel(seed: number): ModelBuilder {
  const dice = new Dice(seed);
  const model = new ModelBuilder();
  const sides = dice.pick(VIEWPOINTS)(model, dice);
  for (const i of range(1, dice.int(2, 4))) model.constraint(`c${i}`, dice.pick(sides)());
  return model;
}

export const seeds = fc.noShrink(fc.noBias(fc.nat()));

/** How many runs a property gets. PROPCERT_TEST_EFFORT multiplies it. */
export const runs = (count: number) => count * Number(process.env.PROPCERT_TEST_EFFORT ?? 1);
