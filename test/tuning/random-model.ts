import { Dice } from "../../src/model/dice.js";

const CHANNELS = {
  b: [
    "forall(i in I, j in V)(b[i, j] <-> x[i] = j)",
    "forall(j in V)(forall(i in 1..n)(x[i] <= j <-> b[i, j]))",
    "forall(i in I, j in V where i != j)(b[i, j] <-> x[i] = j)",
    "forall(i in I, j in 2..n)(b[i, j] <-> x[i] = j)",
  ],
  s: ["forall(i in I, j in V)(x[i] = j <-> i in s[j])", "forall(i in 2..n, j in V)(i in s[j] <-> x[i] = j)"],
  y: ["forall(i in I, j in V)(x[i] = j <-> y[j] = i)", "forall(i in I, j in 2..n)(x[i] = j <-> y[j] = i)"],
};
const DECLARATIONS = {
  b: "array[I, V] of var bool: b;",
  s: "array[V] of var set of I: s;",
  y: "array[V] of var I: y;",
};
/** Each is implied on some models or data, and a real rule on others. */
const ITEMS = {
  x: [
    "x[1] + x[2] <= k + 2",
    "(sum(x) >= n + 1) :: domain_propagation",
    "x[1] != x[2] /\\ x[1] + x[n] <= 2 * n",
    "2 * x[1] + x[2] + x[3] = 2 * k + 1",
  ],
  b: ["forall(i in I)(sum(j in V)(b[i, j]) >= 1)", "sum(i in I)(b[i, 2]) <= k", "b[1, 2] -> not b[2, 2]"],
  s: ["sum(j in V)(card(s[j])) <= n", "card(s[1]) <= k"],
  y: ["forall(i, j in V where i < j)(y[i] != y[j])", "y[2] != y[3] /\\ y[1] <= k + 1"],
};

/** A model with a second viewpoint, whose channel may not cover it and whose marks may be wrong. */
export function randomModel(seed: number): { model: string; given: string; other: string } {
  const dice = new Dice(seed);
  const view = ["b", "y", "s"][seed % 3];
  const channel = dice.chance(0.7) ? CHANNELS[view][0] : dice.pick(CHANNELS[view]);
  const marked = (text) => (dice.chance(0.5) ? `redundant_constraint(${text})` : text);
  const items = [channel, ...[...dice.some(ITEMS.x, 2), ...dice.some(ITEMS[view], 2)].map(marked)];
  const lines = [
    "int: n; int: k; set of int: I = 1..n; set of int: V = 1..n;",
    "array[I] of var V: x;",
    DECLARATIONS[view],
    ...items.map((text, i) => `constraint :: "c${i}" ${text};`),
    `solve ${dice.pick(["", ":: int_search(x, first_fail, indomain_min)"])} ${dice.pick(["satisfy", "satisfy", "maximize x[1] - x[n]"])};`,
    dice.pick(['output ["\\(x)"];', 'output ["\\(x)"];', `output ["\\(x) \\(${view})"];`, ""]),
  ];
  return {
    model: lines.join("\n"),
    given: `n = 3; k = ${dice.int(3, 4)};`,
    other: `n = ${dice.int(3, 4)}; k = ${dice.int(1, 2)};`,
  };
}
