import { expect, it } from "vitest";
import { Overload } from "../../src/engine/globals/overload.js";
import { Propagation } from "../../src/engine/propagation.js";
import { Store } from "../../src/engine/store/store.js";
import { BOOLEAN } from "../../src/model/domain.js";
import { seededRandom } from "../../src/model/random.js";
import * as R from "../../src/model/ranges.js";
import { between, int, pick } from "./harness.js";

const TRIALS = Number(process.env.ENGINE_TRIALS ?? 10);
const random = seededRandom(Number(process.env.ENGINE_SEED ?? 1));
const roll = (low, high) => low + Math.floor(random() * (high - low + 1));

it.each([20, 70, 300, 3000])("narrows and restores a domain of %i values as plain intervals do", (span) => {
  for (let trial = 0; trial < TRIALS * 3; trial++) {
    const store = new Store();
    const least = roll(-100, 40);
    const cell = store.newCell([[least, least + span]]);
    store.seal();
    const check = (values) => {
      const held = store.isWide(cell) ? store.ranges(cell) : R.fromValues(bitsOf(store, cell, least, span));
      expect([held, store.min(cell), store.max(cell), store.size(cell)]).toEqual([
        values,
        R.min(values),
        R.max(values),
        R.size(values),
      ]);
    };
    const visit = (before, depth) => {
      store.push();
      let values = before;
      for (let step = 0; step < 2 && values.length > 0; step++) {
        const [low, high] = [R.min(values), R.max(values)];
        const [from, to] = [
          low + pick(random, [0, 1, roll(0, span >> 2)]),
          high - pick(random, [0, roll(0, span >> 2)]),
        ];
        const hole = random() < 0.2 ? roll(low, high) : undefined;
        values = hole === undefined ? R.intersect(values, R.interval(from, to)) : R.subtract(values, [[hole, hole]]);
        expect(hole === undefined ? store.keepBetween(cell, from, to) : store.remove(cell, hole)).toBe(
          values.length > 0,
        );
        if (values.length > 0) check(values);
        if (values.length > 0 && depth < 2) visit(values, depth + 1);
      }
      expect(store.trail.narrowed()).toEqual(store.size(cell) < R.size(before) ? [cell] : []);
      store.pop();
      check(before);
    };
    visit([[least, least + span]], 0);
  }
});

/** Reads the words themselves, so that a stray bit beyond a bound shows. */
function bitsOf(store, cell, least, span) {
  return R.toValues([[least - 32, least + span + 32]]).filter((value) => store.word(cell, value >> 5) & (1 << value));
}

it("passes on a bound that a cell's own implication has moved", () => {
  const links = [
    [
      [0, "!=", 5],
      [0, "!=", 40],
    ],
    [
      [0, "<=", 20],
      [1, "=", 1],
    ],
  ];
  const engine = new Propagation([int(0, 5, 20, 40), BOOLEAN], [], { links });
  engine.assume([0, "!=", 5]);
  expect([engine.propagate(), engine.domain(1).values]).toEqual([true, between(1, 1).values]);
});

it("finds an overload exactly when some window has one", () => {
  const outcomes = new Set();
  for (let trial = 0; trial < TRIALS * 30; trial++) {
    const store = new Store();
    const capacity = roll(2, 4);
    const tasks = Array.from({ length: roll(2, 7) }, () => {
      const [earliest, length, slack] = [roll(-3, 5), roll(1, 3), roll(0, 3)];
      const start = store.newCell([[earliest, earliest + slack]]);
      return { start, length, energy: length * roll(1, 2), earliest, deadline: earliest + slack + length };
    });
    new Overload(store, tasks, store.constant(capacity));
    store.seal();
    const energy = (from, to) =>
      tasks.reduce((sum, task) => sum + (task.earliest >= from && task.deadline <= to ? task.energy : 0), 0);
    const fits = tasks.every(({ earliest: from }) =>
      tasks.every(({ deadline: to }) => to < from || energy(from, to) <= capacity * (to - from)),
    );
    expect(store.propagate(), JSON.stringify({ capacity, tasks })).toBe(fits);
    outcomes.add(fits);
  }
  expect(outcomes.size).toBe(2);
});
