import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { otherFamilies } from "../../../src/audit/all-data.js";
import { auditFamilies } from "../../../src/audit/families/index.js";
import { verifyImplied } from "../../../src/audit/implied/verify.js";
import { termText } from "../../../src/model/families/print.js";
import { apply, data, index, loop } from "../../../src/model/families/term.js";
import { sourceOf } from "../../minizinc/families/harness.js";
import { ask, budget, families } from "./models.js";

const ROW = "int: n; int: h; set of int: S; array[1..n] of var 0..h: x; var 0..h: y; array[1..n] of var bool: b;";

test("the declared domain of a function's result is no premise, as the compiler does not enforce it", async () => {
  const items = { premise: "f(y) >= 0", goal: "y <= 5" };
  const declarations = (domain) => `${ROW} function var ${domain}: f(var int: v) = v;`;
  expect((await ask(declarations("0..5"), items)).proved).toBe(false);
  expect((await families(declarations("0..h"), items)).outside).toEqual([]);
});

test.for([
  ["in a premise", "", { premise: "y <= min(S)", goal: "exists(i in S)(true)" }],
  ["in a condition", "", { premise: "if min(1..n) > 0 then true else false endif", goal: "y >= 1 - n" }],
  ["in a definition", "int: k = max(1..n);", { use: "y >= k", all: "forall(b)", goal: "exists(b)" }],
  ["in a domain", "array[1..n] of 0..max(1..n): d;", { use: "y >= sum(d)", all: "forall(b)", goal: "exists(b)" }],
])("the end of a set %s does not show that the set has a member", async ([, declarations, items]) => {
  expect((await ask(ROW + declarations, items)).proved).toBe(false);
});

test.for([
  ["whose coefficient may be 0", "n * x[h] + y >= 0"],
  ["that cancels", "x[h] - x[h] + y >= 0"],
  ["in a literal, beside the one that is asked for", "[0, x[h]][1] + y >= 0"],
])("an access %s does not show that its index is in range", async ([, premise]) => {
  expect((await ask(ROW, { premise, goal: "x[h] >= 0" })).proved).toBe(false);
  expect((await ask(ROW, { premise: "x[h] + y >= 0", goal: "x[h] >= 0" })).proved).toBe(true);
});

test("a proof that an item is implied must show what its premises require", async () => {
  const { proof } = (await ask(ROW, { premise: "x[h] + y >= 0", goal: "x[h] >= 0" })).theorem;
  const [premise, goal] = proof.model.families;
  const model = { ...proof.model, families: [{ ...premise, requires: apply("le", 1, data("n")) }, goal] };
  const check = (allData) => verifyImplied([{ index: 1, name: "goal", allData }], { budget: budget() });
  expect(await check(proof)).toHaveProperty("proved");
  expect(await check({ ...proof, model })).toEqual({
    reason: expect.stringContaining("`1 <= n`, which is not proved"),
  });
});

test("the end of a set is used where the set has a member", async () => {
  const items = { premise: "forall(i in 1..n)(x[i] < max(1..n))", goal: "forall(i in 1..n)(x[i] <= n)" };
  expect((await ask(ROW, items)).proved).toBe(true);
});

test("the domain of an array of data, which may be empty, asserts nothing", async () => {
  const declarations = `${ROW} array[1..n] of 0..assert(n > 0, "", h): d;`;
  expect((await families(declarations, { use: "y >= sum(d)" })).assumptions).toEqual([]);
});

const DAYS = `enum DAY; set of DAY: OPEN; array[DAY] of int: d; array[int] of int: e; array[DAY] of var 0..9: x;`;
const USES = { use: "forall(t in OPEN)(x[t] <= d[t] + sum(e))" };

test("a condition compiles with both releases, and holds where it should", async () => {
  const model = await families(DAYS, USES);
  const t = index("d#1");
  const isEarly = apply("lt", t, apply("card", data("DAY")));
  const rises = apply("le", data("d", t), data("d", apply("add", t, 1)));
  const rising = termText(loop("forall", [{ name: "d#1", set: data("DAY"), where: isEarly }], rises), model);
  expect(rising).toBe("forall(d2 in DAY where d2 < card(DAY))(d[d2] <= d[to_enum(DAY, d2 + 1)])");
  const common = apply(
    "intersect",
    apply("range", 1, 2),
    model.parameters.find(({ name }) => name === "e").indexSets[0],
  );
  const conditions = [rising, termText(apply("lt", data("d", 1), apply("card", common)), model)];
  const values = "DAY = {A, B, C}; OPEN = {A}; d = [1, 2, 2]; e = [4, 5, 6];";
  const text = `${DAYS} ${values} constraint assert(${conditions.join(" /\\ ")}, "stopped"); solve satisfy;`;
  await expect(sourceOf(text)).resolves.toBeDefined();
  await expect(sourceOf(text.replace("[1, 2, 2]", "[1, 2, 1]"))).rejects.toThrow("stopped");
  const installed = spawnSync("minizinc", ["--solver", "gecode", "--input-from-stdin"], {
    input: text,
    encoding: "utf8",
  });
  if (!installed.error) expect(installed.stdout).toContain("----------");
});

test("a certificate cannot give a parameter another text, in which its condition would be shown", async () => {
  const model = await families(DAYS, USES);
  const parameters = model.parameters.map((entry) => (entry.name === "OPEN" ? { ...entry, text: "{}" } : entry));
  expect(auditFamilies(model, model)).toBeUndefined();
  expect(auditFamilies({ ...model, parameters }, model)).toBe("OPEN is not declared as the proof states it");
});

test.for([
  ["redundant_constraint(y <= 6)", undefined],
  [
    "redundant_constraint(y <= 6) /\\ y <= 7",
    "premise can be switched off, and what rests on it is not marked as a whole",
  ],
])("with no data at hand, the proof of %s from a marked premise gets %s", async ([goal, refusal]) => {
  const items = { premise: "redundant_constraint(y <= 5)", goal };
  const certificate = { profile: "ideal", removed: [], allData: [(await ask(ROW, items)).theorem.proof] };
  expect(otherFamilies(certificate, await families(ROW, items))).toBe(refusal);
});
