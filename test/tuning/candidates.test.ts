import { expect, test } from "vitest";
import { readProject } from "../../src/minizinc/source/project.js";
import { Budget } from "../../src/model/budget.js";
import { annotationsOf } from "../../src/tuning/candidates/annotations.js";
import { channelsOf } from "../../src/tuning/candidates/channels.js";
import { globalsOf } from "../../src/tuning/candidates/globals.js";
import { dropsOf } from "../../src/tuning/candidates/parts.js";
import { searchesOf } from "../../src/tuning/candidates/search.js";
import { ModelText } from "../../src/tuning/candidates/syntax.js";
import { viewpointsOf } from "../../src/tuning/candidates/viewpoints.js";
import { withChanges } from "../../src/tuning/change.js";
import { writeVariant } from "../../src/tuning/write.js";

async function read(text) {
  return new ModelText(await readProject([{ path: "m.mzn", text, encoding: "utf-8", marked: false }], Budget.of()));
}
const described = (changes) => changes.map(({ description }) => description);
const HEAD = "int: n; set of int: I = 1..n; array[I] of var 1..n: x; array[I, I] of var bool: b; array[I] of var I: y;";
const CHANNEL = "forall(i, j in 1..n)(b[i, j] <-> x[i] = j)";
const NEAR = "predicate near(var int: a, int: j) = abs(a - j) <= 1;";
// Wherever it is called, its argument must be even.
const HALF = "function var int: half(var int: a) :: promise_total = let { var 0..9: h; constraint 2 * h = a } in h;";

test.each([
  [1, CHANNEL, "output [show(x)];"],
  [1, CHANNEL, "constraint b[1, 1] \\/ b[2, 2]; output [show(b)];"],
  [0, CHANNEL, ""],
  [0, CHANNEL, "b = array2d(I, I, [true | i, j in I]); output [show(x)];"],
  [0, CHANNEL, "constraint ub(b[1, 1]) -> x[1] = 1; output [show(x)];"],
  [0, "forall(i, j in I where i < j)(b[i, j] <-> x[i] = j)", "output [show(x)];"],
  [0, "forall(i in I, j in 2..n)(b[i, j] <-> x[i] = j)", "output [show(x)];"],
  [0, "forall(i, j in I)(b[i, i] <-> x[i] = j)", "output [show(x)];"],
  [0, "forall(i, j, k in I)(b[i, j] <-> x[k] = j)", "output [show(x)];"],
  [0, "forall(n in 1..n, j in 1..n)(b[n, j] <-> x[n] = j)", "output [show(x)];"],
  [0, "forall(i, j in I)(b[i, j] <-> not b[j, i])", "output [show(x)];"],
  [0, `redundant_constraint(${CHANNEL})`, "output [show(x)];"],
  [0, "forall(i, j in I)(y[j] = i <-> x[i] = j)", "output [show(x)];"],
  [1, "forall(i, j in I)(b[i, j] <-> near(x[i], j))", `${NEAR} output [show(x)];`],
  [0, "forall(i, j in I)(b[i, j] <-> half(x[i]) = j)", `${HALF} output [show(x)];`],
  [0, "forall(i, j in I)(b[i, j] <-> p(x[i]))", `${HALF} predicate p(var int: a) = half(a) > 1; output [show(x)];`],
  [0, "forall(i, j in I)(b[i, j] <-> global_cardinality_closed(x, [1, 2])[i] = j)", "output [show(x)];"],
])("%i viewpoints can go with the channel %s before `%s`", async (count, channel, rest) => {
  const text = await read(`${HEAD} constraint ${channel}; ${rest} solve satisfy;`);
  expect(viewpointsOf(text, channelsOf(text), [])).toHaveLength(count);
});

test("a permutation channel gives a global, and searches on the other viewpoint and on both", async () => {
  const solve = "solve :: int_search(x, input_order, indomain_max) satisfy;";
  const text = await read(`${HEAD} constraint :: "c" forall(i, j in I)(x[i] = j <-> y[j] = i); ${solve}`);
  const channels = channelsOf(text);
  expect(described(globalsOf(text, channels))).toEqual([
    "write c as inverse :: bounds_propagation",
    "write c as inverse :: domain_propagation",
  ]);
  expect(searchesOf(text, channels).map(({ edits }) => edits[0].text)).toEqual([
    "int_search(x ++ y, first_fail, indomain_max)",
    "int_search(y, input_order, indomain_max)",
  ]);
  const unmirrored = await read(`${HEAD} constraint forall(i, j in I)(x[i] = j <-> y[i] = j); ${solve}`);
  expect(globalsOf(unmirrored, channelsOf(unmirrored))).toEqual([]);
});

test("items, conjuncts and marked calls can be dropped, and every line keeps its number", async () => {
  const model = `predicate p(var int: a) = a > 1 /\\ redundant_constraint(a > 0 /* sure */
);
var 1..3: a; constraint :: "two */" a < 3 /\\ a != 7; constraint p(a);
% propcert: keep
constraint a < 9;
solve satisfy;`;
  const text = await read(model);
  const drops = dropsOf(text);
  const names = ["two */", "two */ [a < 3]", "two */ [a != 7]", "m.mzn:1"];
  expect(drops.map(({ part }) => part.name).toSpliced(3, 1)).toEqual(names);
  expect(withChanges([drops[1]], [drops[0]])).toEqual([drops[0]]);
  expect(withChanges([drops[0]], [drops[1]])).toBeUndefined();
  const written = writeVariant(text.project, [drops[0], drops[4]]).text;
  expect(written.split("\n")).toHaveLength(model.split("\n").length);
  const again = await read(written);
  expect(again.project.items.map(({ item }) => item.text)).toEqual(["constraint p(a);", "constraint a < 9;"]);
  expect(dropsOf(again).filter(({ part }) => part.marked)).toEqual([]);
});

test.each([
  [1, "constraint alldifferent(x);"],
  [0, "% propcert: keep\nconstraint alldifferent(x);"],
  [0, "constraint if n > 3 then alldifferent_except_0(x) else alldifferent(x) endif;"],
])("%i annotations are tried on `%s`", async (count, item) => {
  const text = await read(`${HEAD}\n${item}\nsolve satisfy;`);
  const domain = { type: "int", values: [[1, 3]] };
  const variables = [1, 2, 3].map((i) => ({ id: `x${i}`, names: [`x[${i}]`], domain }));
  const constraints = [{ predicate: "all_different_int", args: [variables.map((_, v) => ({ v }))], item: 0 }];
  const model = { variables, constraints, goal: { kind: "satisfy", search: [] }, outputs: [] };
  expect(annotationsOf(text, model)).toHaveLength(count);
});
