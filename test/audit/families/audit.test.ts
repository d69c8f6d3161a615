import { beforeAll, expect, test } from "vitest";
import { disagreement } from "../../../src/audit/families/compare.js";
import { auditFamilies, auditReading } from "../../../src/audit/families/index.js";
import { Budget } from "../../../src/model/budget.js";
import { familiesOf, sourceOf } from "../../minizinc/families/harness.js";

const budget = Budget.of();
const MODEL = `include "increasing.mzn";
int: n; array[1..n] of int: w; constraint assert(n > 1, "n");
array[1..n] of var 1..n: x; array[1..n] of var 1..n: y; array[1..n, 1..n] of var bool: z; array[1..2] of var set of 1..n: S;
array[1..n] of var 0..9: t;
constraint :: "pairs" forall(i, j in 1..n where i < j)(x[i] != x[j]);
constraint :: "channel" forall(i, j in 1..n)(y[j] = i <-> x[i] = j);
constraint :: "flags" forall(i, j in 1..n)(z[i, j] <-> x[i] = j);
constraint :: "clause" forall(i in 1..n - 1)(x[i] = 2 \\/ t[i] < t[i + 1]);
constraint :: "load" forall(i in 1..n)(sum(j in 1..n)(w[j] * z[i, j]) <= 3);
constraint :: "size" forall(k in 1..2)(card(S[k]) = 2);
constraint :: "overlap" card(S[1] intersect S[2]) <= 1;
constraint :: "holes" forall(i in 2..n)(t[i] != i);
constraint :: "sum" (t[1] + t[2] = t[3]) :: bounds;
constraint :: "unread" increasing([y[1], y[2]]);
solve satisfy;`;

let audit: (text: string) => Promise<string | undefined>;

beforeAll(async () => {
  const source = await sourceOf(MODEL, "n=5;w=[1,2,1,2,1]");
  const audited = await auditReading(source, source.scenarios[0], budget);
  if ("fault" in audited) throw new Error(audited.fault);
  const flat = await source.flatten({}, budget);
  audit = async (text) => disagreement(await familiesOf(text), audited.given, flat, budget);
});

// A reader with a fault is played by reading one text and compiling another.
test.each([
  ["where i < j", "where i + 1 < j", "for pairs that was not read"],
  ["x[i] != x[j]", "x[i] < x[j]", "pairs at i = "],
  ["y[j] = i <->", "y[i] = j <->", "channel at i = "],
  ["z[i, j] <-> x", "z[i, j] -> x", "was not read"],
  ["i in 1..n - 1", "i in 1..n - 2", "for clause that was not read"],
  ["i in 1..n - 1", "i in 1..n", "clause at i = 5"],
  ["t[i] < t[i + 1]", "t[i] <= t[i + 1]", "for clause that was not read"],
  ["<= 3", "<= 4", "for load that was not read"],
  ["S[2]) <= 1", "S[2]) <= 0", "overlap was read as forbidding"],
  ["S[2]) <= 1", "S[2]) <= 2", "was not read"],
  ["i in 2..n", "i in 2..n - 1", "takes a value from t[5]"],
  ["i in 2..n", "i in 1..n", "holes at i = 1"],
  [":: bounds", ":: domain", "sum was read with domain propagation"],
  ["var 0..9: t", "var 1..9: t", "another domain"],
  ["array[1..n] of var 0..9", "array[0..n] of var 0..9", "another size"],
  ["n > 1", "n > 5", "does not meet assumption 1"],
])("reading `%s` as `%s` is caught", async (written, misread, fault) => {
  expect(MODEL).toContain(written);
  expect((await audit(MODEL.replace(written, misread))) ?? "nothing").toContain(fault);
});

test("data that makes two variables one allows no claim", async () => {
  const source = await sourceOf("var 1..3: a; array[1..2] of var 1..3: x; constraint x[1] <= x[2];", "x=[a,a]");
  await expect(auditReading(source, source.scenarios[0], budget)).rejects.toThrow(
    "defines variables by other variables",
  );
});

test("data may fix some cells of an array of variables", async () => {
  const source = await sourceOf("array[1..3] of var 1..3: x; constraint x[1] < x[2] /\\ x[2] != x[3];", "x=[1,_,_]");
  expect(await auditReading(source, source.scenarios[0], budget)).toMatchObject({ given: { assigned: ["x"] } });
});

test.each([
  ["int: n;", "\n% A comment moves the lines.\nint: n;", undefined],
  [/\bi\b/g, "row", undefined],
  ["solve", 'constraint assert(n < 9, "n"); solve', undefined],
  ["i < j", "i <= j", "pairs is not as the proof states it"],
  [":: bounds", "", "sum is not as the proof states it"],
  ["[y[1], y[2]]", "[y[1], t[2]]", "unread is not as the proof states it"],
  ["card(S[1] intersect S[2]) <= 1", "redundant_constraint(card(S[1] intersect S[2]) <= 1)", "marked otherwise"],
  ["0..9", "0..10", "t is not declared as the proof states it"],
  ["int: n;", "int: n = 5;", "n is not declared as the proof states it"],
  ["n > 1", "n > 0", "assumes what the model does not assert"],
  ["solve", "constraint t[1] > 0; solve", "has 11"],
  ["solve", "var bool: extra = x[1] < x[2]; solve", "definitions of the variables"],
  ["satisfy", "minimize t[1]", "objective"],
  ["solve", "int: top = ub(t[1]); solve", "reads domains"],
])("a proof's families against the model with %s changed to %j", async (from, to, fault) => {
  const found = auditFamilies(await familiesOf(MODEL), await familiesOf(MODEL.replace(from, to)));
  if (fault) expect(found).toContain(fault);
  else expect(found).toBeUndefined();
});
