import { allDifferent, and, element, max, min, or, sum, table } from "../../src/builder/index.js";

/**
 * Draws a condition over the given integer, Boolean and set variables, as `[term, its meaning]`. The meaning is plain
 * JavaScript over a map from variables to values, in which NaN stands for an undefined integer.
 */
export function drawCondition(random, { ints, bools, sets }, depth) {
  const below = (n) => Math.floor(random() * n);
  const pick = (items) => items[below(items.length)];
  const leaf = (variables) => {
    const v = pick(variables);
    return [v, (values) => values.get(v)];
  };
  const constant = () => {
    const k = below(5) - 1;
    return [k, () => k];
  };
  const node = (parts, build, mean) => [
    build(...parts.map(([term]) => term)),
    (values) => mean(...parts.map(([, f]) => f(values))),
  ];
  const test = (parts, build, mean) => node(parts, build, (...args) => !args.some(Number.isNaN) && mean(...args));
  const operand = (d) => (random() < 0.3 ? constant() : int(d));
  const int = (d) =>
    d <= 0 || random() < 0.4
      ? leaf(ints)
      : pick([
          () =>
            node(
              [int(d - 1), operand(d - 1)],
              (a, b) => a.plus(b),
              (a, b) => a + b,
            ),
          () =>
            node(
              [int(d - 1), int(d - 1), bool(d - 1)],
              (...all) => sum(all, [2, -1, 3]),
              (a, b, c) => 2 * a - b + 3 * c,
            ),
          () =>
            node(
              [int(d - 1), operand(d - 1)],
              (a, b) => a.times(b),
              (a, b) => a * b,
            ),
          () =>
            node(
              [int(d - 1), operand(d - 1)],
              (a, b) => a.div(b),
              (a, b) => (b === 0 ? Number.NaN : Math.trunc(a / b)),
            ),
          () =>
            node(
              [int(d - 1), operand(d - 1)],
              (a, b) => a.mod(b),
              (a, b) => a % b,
            ),
          () => node([int(d - 1)], (a) => a.abs(), Math.abs),
          () => node([int(d - 1), operand(0)], (...all) => min(all), Math.min),
          () => node([int(d - 1), operand(0), constant()], (...all) => max(all), Math.max),
          () =>
            node(
              [int(d - 1), operand(0), operand(0)],
              (i, ...cells) => element(cells, i),
              (i, ...cells) => cells[i - 1] ?? Number.NaN,
            ),
          () =>
            sets.length > 0
              ? node(
                  [set(d - 1)],
                  (a) => a.card(),
                  (a) => a.length,
                )
              : leaf(ints),
          () => node([bool(d - 1)], (a) => a, Number),
        ])();
  const setOperand = (d) => (random() < 0.3 ? [[1], () => [1]] : set(d));
  const set = (d) =>
    d <= 0 || random() < 0.5
      ? leaf(sets)
      : pick([
          () =>
            node(
              [set(d - 1), setOperand(0)],
              (a, b) => a.union(b),
              (a, b) => [...new Set([...a, ...b])],
            ),
          () =>
            node(
              [set(d - 1), setOperand(0)],
              (a, b) => a.intersect(b),
              (a, b) => a.filter((e) => b.includes(e)),
            ),
          () =>
            node(
              [set(d - 1), setOperand(0)],
              (a, b) => a.minus(b),
              (a, b) => a.filter((e) => !b.includes(e)),
            ),
        ])();
  const within = (a, b) => a.every((e) => b.includes(e));
  const relations = (d) => [
    () => node([leaf(bools)], (a) => a, Boolean),
    () =>
      test(
        [int(d), operand(d)],
        (a, b) => a.eq(b),
        (a, b) => a === b,
      ),
    () =>
      test(
        [int(d), operand(d)],
        (a, b) => a.ne(b),
        (a, b) => a !== b,
      ),
    () =>
      test(
        [int(d), operand(d)],
        (a, b) => a.lt(b),
        (a, b) => a < b,
      ),
    () =>
      test(
        [int(d), operand(d)],
        (a, b) => a.ge(b),
        (a, b) => a >= b,
      ),
    () =>
      test(
        [int(d)],
        (a) => a.in([0, 2]),
        (a) => a === 0 || a === 2,
      ),
    () =>
      test(
        [int(d), int(0), operand(0)],
        (...all) => allDifferent(all),
        (...all) => new Set(all).size === 3,
      ),
    () =>
      test(
        [int(d), int(0)],
        (...all) =>
          table(all, [
            [0, 1],
            [2, 2],
          ]),
        (a, b) => (a === 0 && b === 1) || (a === 2 && b === 2),
      ),
    ...(sets.length === 0
      ? []
      : [
          () =>
            test(
              [set(d), operand(d)],
              (a, b) => a.has(b),
              (a, b) => a.includes(b + 0),
            ),
          () => test([set(d), setOperand(d)], (a, b) => a.subsetOf(b), within),
          () =>
            test(
              [set(d), setOperand(d)],
              (a, b) => a.eq(b),
              (a, b) => within(a, b) && within(b, a),
            ),
        ]),
  ];
  const connectives = (d) => [
    () =>
      node(
        [bool(d)],
        (a) => a.not(),
        (a) => !a,
      ),
    () =>
      node(
        [bool(d), bool(d)],
        (...all) => and(all),
        (a, b) => a && b,
      ),
    () =>
      node(
        [bool(d), bool(d)],
        (...all) => or(all),
        (a, b) => a || b,
      ),
    () =>
      node(
        [bool(d), bool(d)],
        (a, b) => a.implies(b),
        (a, b) => !a || b,
      ),
    () =>
      node(
        [bool(d), bool(d)],
        (a, b) => a.iff(b),
        (a, b) => a === b,
      ),
    () =>
      node(
        [bool(d), bool(d)],
        (a, b) => a.xor(b),
        (a, b) => a !== b,
      ),
  ];
  const bool = (d) => pick(d > 0 && random() < 0.5 ? connectives(d - 1) : relations(d))();
  return bool(depth);
}
