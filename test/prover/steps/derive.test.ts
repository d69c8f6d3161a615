import { expect, test } from "vitest";
import { readFlatZinc } from "../../../src/minizinc/flatzinc/read.js";
import { Budget } from "../../../src/model/budget.js";
import { OutOfWork } from "../../../src/model/errors.js";
import { flatSource } from "../../../src/model/source.js";
import { Pruning } from "../../../src/prover/analysis/pruning.js";
import { Variants } from "../../../src/prover/analysis/variants.js";
import { Prover } from "../../../src/prover/steps/prover.js";

const times = (count, write) => Array.from({ length: count }, (_, i) => write(i));
const declared = (count, type, stem = "x") => times(count, (i) => `var ${type}: ${stem}${i} :: output_var;`);

/** Removes the constraints of `gone` together. Items are numbered through `kept` and then `gone`. */
async function remove(declarations, kept, gone, budget = Budget.of()) {
  const text = [...declarations, ...[...kept, ...gone].map((call) => `constraint ${call};`), "solve satisfy;"];
  const { model, items } = readFlatZinc(text.join("\n"), "model.fzn");
  const variants = new Variants(flatSource(model, items));
  const pruning = new Pruning(variants, "ideal", new Prover(), await variants.flatten({}, budget));
  const indices = times(gone.length, (i) => kept.length + i);
  const failure = await pruning.remove(indices, await pruning.without(indices, budget), budget);
  return {
    failure,
    pruning,
    covers: () => pruning.removals.map(({ explain }) => explain().coveredBy.toSorted((a, b) => a - b)),
  };
}

const chain = times(21, (i) => `int_le(x${i}, x${i + 1})`);
const skips = times(20, (i) => `int_le(x${i}, x${i + 2})`);

test("goals that are alike share a lemma, and each is explained by its own premises", async () => {
  const { failure, pruning, covers } = await remove(declared(22, "1..5"), chain, skips);
  expect(failure).toBeUndefined();
  expect(new Set(pruning.steps.map(({ lemma }) => lemma)).size).toBe(1);
  expect(covers()).toEqual(times(20, (i) => [i, i + 1]));
});

test("a lemma is not used where one of its premises is missing, and the failure names the constraint", async () => {
  const { failure } = await remove(declared(22, "1..5"), chain.slice(0, 20), skips);
  expect(failure).toMatchObject({ cause: "prunes", culprits: [39] });
});

test("a lemma is used with other values only where it stays true", async () => {
  const variables = [...declared(2, "1..6"), ...declared(6, "bool", "a"), ...declared(6, "bool", "b")];
  const flags = times(6, (i) => [`int_eq_reif(x0, ${i + 1}, a${i})`, `int_eq_reif(x1, ${i + 1}, b${i})`]).flat();
  const kept = ["int_lt(x0, x1)", ...flags];
  const apart = (i, j) => `bool_clause([], [a${i}, b${j}])`;
  const implied = [apart(2, 1), apart(3, 2), apart(4, 3)];
  expect((await remove(variables, kept, implied)).failure).toBeUndefined();
  expect((await remove(variables, kept, [...implied, apart(1, 3)])).failure).toMatchObject({
    cause: "prunes",
    culprits: [16],
  });
});

test("of limits that go together, each is covered by the constraint on its own variable", async () => {
  const sums = times(3, (i) => `int_lin_le([1, 1], [x${i}, y${i}], 10)`);
  const limits = times(3, (i) => `int_le(x${i}, 15)`);
  const { covers } = await remove([...declared(3, "1..20"), ...declared(3, "1..20", "y")], sums, limits);
  expect(covers()).toEqual([[0], [1], [2]]);
});

test("in a large class of equal Booleans, an equality is covered by the way between its two", async () => {
  const equal = (calls) => calls.map((call) => call.replace("int_le", "bool_eq"));
  const { covers } = await remove(declared(22, "bool"), equal(chain), equal(skips));
  expect(covers()).toEqual(times(20, (i) => [i, i + 1]));
});

test("a proof takes the same work whatever was proved before, and ends when its allowance does", async () => {
  const spent = async (allowance) => {
    const budget = Budget.of().allowing(allowance);
    // The domains are too wide for a short search, so Z3 is asked.
    expect((await remove(declared(22, "1..1000000"), chain, skips, budget)).failure).toBeUndefined();
    return allowance - budget.workLeft;
  };
  const work = await spent(10_000);
  expect(work).toBeGreaterThan(4);
  expect(await spent(10_000)).toBe(work);
  await expect(spent(work / 2)).rejects.toThrow(OutOfWork);
});

test("an element with too many solutions to list is proved case by case, unless a case is missing", async () => {
  const variables = [...declared(1, "1..24"), ...declared(24, "bool", "a"), ...declared(24, "bool", "b")];
  const flags = times(24, (i) => `int_eq_reif(x0, ${i + 1}, a${i})`);
  const cases = times(24, (i) => `bool_clause([b${i}], [a${i}])`);
  const element = [`array_var_bool_element(x0, [${times(24, (i) => `b${i}`)}], true)`];
  const { failure, covers } = await remove(variables, [...cases, ...flags], element);
  expect(failure).toBeUndefined();
  expect(covers()).toEqual([times(24, (i) => i)]);
  expect((await remove(variables, [...cases.slice(1), ...flags], element)).failure).toMatchObject({ cause: "prunes" });
});

test("a goal with too many rules is proved on the few domains that a tight model leaves", async () => {
  const shifts = times(7, (i) => `int_lin_eq([1, -1], [x${i + 1}, x${i}], 1)`);
  const apart = [`fzn_all_different_int([${times(8, (i) => `x${i}`)}])`];
  const loop = [...shifts.slice(0, 3), ...shifts.slice(4), "int_lt(x3, x4)", "int_lt(x0, x7)"];
  const { failure, pruning } = await remove(declared(8, "1..10"), loop, apart);
  expect(failure).toBeUndefined();
  expect(pruning.steps[0].lemma.proof.arguments[0].kind).toBe("rules");
  expect((await remove(declared(8, "1..10"), loop.toSpliced(6, 1), apart)).failure).toBeDefined();
});

test("the argument for one element of a set serves the others", async () => {
  const subsets = ["set_subset(x0, x1)", "set_subset(x1, x2)"];
  const { failure, pruning } = await remove(declared(3, "set of 1..300"), subsets, ["set_subset(x0, x2)"]);
  expect(failure).toBeUndefined();
  expect(pruning.steps[0].lemma.proof.arguments.map(({ kind }) => kind)).toEqual(times(300, () => "implication"));
});

test("a lemma about two elements of some sets is adapted to the other pairs, with no search", async () => {
  const players = times(6, (i) => i + 1);
  const flags = (set) => players.map((e) => `set_in_reif(${e}, ${set}0, ${set}_in${e - 1})`);
  const variables = [..."stu"].flatMap((set) => declared(1, "set of 1..6", set));
  variables.push(...declared(6, "bool", "s_in"), ...declared(6, "bool", "t_in"), "var 0..1: n :: output_var;");
  const kept = ["set_intersect(s0, t0, u0)", "set_card(u0, n)", ...flags("s"), ...flags("t")];
  const pairs = times(6, (i) => times(i, (j) => `bool_clause([], [s_in${i}, t_in${i}, s_in${j}, t_in${j}])`)).flat();
  const { failure, pruning } = await remove(variables, kept, pairs);
  expect(failure).toBeUndefined();
  expect(new Set(pruning.steps.map(({ lemma }) => lemma.premises)).size).toBe(1);
});
