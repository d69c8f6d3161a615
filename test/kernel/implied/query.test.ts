import { expect, test } from "vitest";
import { checkQuery } from "../../../src/kernel/implied/query.js";
import { Budget } from "../../../src/model/budget.js";
import { eq, le, lt, member, not, or, sum, variable } from "../../../src/model/expr.js";

const [x, y, z] = [0, 1, 2].map(variable);
const domains = [0, 1, 2].map((v) => [v, { type: "int", values: [[1, 3]] }]);
const premises = [lt(x, y), lt(y, z)];
const check = (steps, more = {}) => checkQuery({ domains, premises, steps, ...more }, Budget.of());

test("a step may use the premises and the steps before it", async () => {
  const steps = [
    { shows: lt(x, z), from: [0, 1] },
    { shows: le(x, 2), from: [2] },
  ];
  expect(await check(steps)).toBeUndefined();
});

test("a step that does not follow, or that rests on itself, is refused", async () => {
  expect(await check([{ shows: lt(x, z), from: [0] }])).toBe("Z3 does not confirm step 1");
  expect(await check([{ shows: lt(z, x), from: [2] }])).toMatch(/does not come before it/);
});

test("each variable needs one domain, of its own type", async () => {
  expect(await check([], { domains: domains.slice(1) })).toMatch(/no domain/);
  expect(await check([], { domains: [...domains, domains[0]] })).toMatch(/two domains/);
  expect(await check([{ shows: member(0, 1), from: [] }])).toMatch(/another type/);
});

test("a linear step knows of atoms only what its facts say", async () => {
  const atoms = [1, 2, 3].map((value) => eq(x, value));
  const shows = le(sum([atoms[0], atoms[1]]), 1);
  const lemma = { shows: eq(sum(atoms), 1), from: [] };
  expect(await check([lemma, { shows, from: [2], linear: true }])).toBeUndefined();
  expect(await check([{ shows, from: [], linear: true }])).toBe("Z3 does not confirm step 1");
  // `not x` is 0 here, and would be negative if it were read as 1 - x.
  const wrong = { shows: eq(sum([not(x), x]), 1), from: [], linear: true };
  expect(await check([wrong])).toBe("Z3 does not confirm step 1");
  expect(await check([{ shows: or(atoms), from: [] }])).toBeUndefined();
});

test("a linear step tells a table with an empty row from one with no row", async () => {
  const [holds, fails] = [[[]], []].map((rows) => ({ op: "table", args: [], rows }));
  const steps = [
    { shows: holds, from: [] },
    { shows: fails, from: [2], linear: true },
  ];
  expect(await check(steps)).toBe("Z3 does not confirm step 2");
});
