import { expect, it } from "vitest";
import { readFlatZinc } from "../../../src/minizinc/flatzinc/read.js";
import { Budget } from "../../../src/model/budget.js";
import { Dice } from "../../../src/model/dice.js";
import { compareWhereDiffering } from "../../../src/prover/witness/comparison.js";
import { confirmWitness, findWitness, screen } from "../../../src/prover/witness/index.js";
import { witnessNearby } from "../../../src/prover/witness/neighbourhood.js";
import { idealFixpoint } from "./check.js";

const budget = Budget.of();
const LENGTH = 260;

/** Each constraint is an item. */
function model(values, constraints) {
  const lines = [
    ...Array.from({ length: LENGTH + 3 }, (_, i) => `var ${values}: x${i} :: output_var;`),
    ...constraints.map((text) => `constraint ${text};`),
  ];
  const read = readFlatZinc(`${lines.join("\n")}\nsolve satisfy;`, "m.fzn").model;
  return { ...read, constraints: read.constraints.map((constraint, item) => ({ ...constraint, item })) };
}

const without = (whole, item) => ({ ...whole, constraints: whole.constraints.filter((_, i) => i !== item) });
const along = (write) => Array.from({ length: LENGTH }, (_, i) => write(i)).flat();

it("screens the items of a long chain, and takes the redundant ones to be gone", async () => {
  const chain = model(
    "1..300",
    along((i) => [`int_lt(x${i},x${i + 1})`, `int_ne(x${i},x${i + 1})`, `int_lt(x${i},x${i + 1})`]),
  );
  const items = [0, 1, 2, 300, 301, 302, 777, 778, 779];
  expect([...(await screen(chain, items, { profile: "gecode", budget, cumulative: true }))]).toEqual([2, 302, 779]);
});

it("is not misled by a neighbourhood that lacks what covers the item", async () => {
  const ring = model("1..4", [
    `int_le(x0,x${LENGTH})`,
    "int_le(x100,3)",
    "int_le(x20,3)",
    ...along((i) => `int_le(x${i},x${i + 1})`),
  ]);
  expect([...(await screen(ring, [0, 1, 2, 3], { profile: "gecode", budget }))]).toEqual([1, 3]);
  for (const item of [0, 2])
    expect(
      await findWitness(ring, without(ring, item), { profile: "gecode", effort: "quick", budget }),
    ).toBeUndefined();
});

it("finds witnesses nearby that hold of the whole model, whatever was sought before", async () => {
  const dice = new Dice(5);
  const constraints = along((i) => [
    `int_${dice.pick(["ne", "ne", "le"])}(x${i},x${i + 1})`,
    ...(dice.chance(0.5) ? [`int_lin_le([1,1,-1],[x${i},x${i + 2},x${i + 3}],5)`] : []),
  ]);
  const whole = model("1..4", constraints);
  const nearby = (strong, item) =>
    witnessNearby(compareWhereDiffering(strong, without(strong, item), "gecode"), budget);
  let found = 0;
  for (let item = 0; item < constraints.length; item += 40) {
    const witness = await nearby(whole, item);
    expect(await nearby(model("1..4", constraints), item)).toEqual(witness);
    if (!witness) continue;
    found++;
    const weak = without(whole, item);
    const [withIt, withoutIt] = [whole, weak].map((each) => idealFixpoint(each, witness.domain));
    expect(withoutIt).toBeDefined();
    expect(withIt).not.toEqual(withoutIt);
    expect(await confirmWitness(whole, weak, witness, { profile: "gecode", budget })).toBe(witness);
  }
  expect(found).toBeGreaterThan(6);
});
