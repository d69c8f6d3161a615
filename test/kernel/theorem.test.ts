import { expect, test } from "vitest";
import { ModelBuilder, range, toSource } from "../../src/builder/index.js";
import { Theorem } from "../../src/kernel/theorem.js";
import { Pruning } from "../../src/prover/analysis/pruning.js";
import { Variants } from "../../src/prover/analysis/variants.js";
import { Prover } from "../../src/prover/steps/prover.js";
import { forever } from "../prover/models.js";
import { deriving, LT, network, on, THREE } from "./guards/networks.js";

const [ordered, free] = [[on(LT, 0, 1)], []].map((constraints) => network({ x: THREE, y: THREE }, constraints));

test("a theorem cannot be forged by spreading, inheriting, constructing or assigning", () => {
  const honest = Theorem.reflexive(ordered);
  const forgeries = [{ ...honest, after: free }, Object.create(honest, { after: { value: free } })];
  expect([honest, ...forgeries].map(Theorem.is)).toEqual([true, false, false]);
  for (const forged of forgeries) {
    expect(() => honest.followedBy(forged)).toThrow(TypeError);
    expect(() => honest.reversed.call(forged)).toThrow(TypeError);
  }
  expect(() => new Theorem(Symbol("made by the kernel"), ordered, free, "equivalent")).toThrow("only the kernel");
  expect(() => Object.assign(honest, { after: free })).toThrow(TypeError);
});

test("an equivalence and a strengthening compose to a strengthening", async () => {
  const stronger = await deriving(ordered, [], free, { claim: "stronger" });
  const whole = Theorem.reflexive(ordered).followedBy(stronger).followedBy(Theorem.reflexive(free));
  expect({ ...whole }).toEqual({ before: ordered, after: free, claim: "stronger" });
});

test("what a pruning has removed is read off its theorem", async () => {
  const model = new ModelBuilder();
  const [x, y] = ["x", "y"].map((name) => model.int(name, range(1, 3)));
  for (const [name, constraint] of Object.entries({ less: x.lt(y), apart: x.ne(y), most: x.le(y) }))
    model.constraint(name, constraint);
  const variants = new Variants(toSource(model));
  const pruning = new Pruning(variants, "ideal", new Prover(), await variants.flatten({}, forever()));
  for (const item of [2, 0, 1]) await pruning.remove([item], await pruning.without([item], forever()), forever());
  expect(pruning.removed).toEqual([2, 1]);
  expect(pruning.theorem?.before.flat).toBe(pruning.original);
  expect(pruning.theorem?.after.flat).toBe(pruning.model);
  await expect(pruning.attempt([0], pruning.model, forever())).rejects.toThrow("not the present one without the items");
  pruning.theorem = undefined;
  expect(pruning.removed).toEqual([]);
});
