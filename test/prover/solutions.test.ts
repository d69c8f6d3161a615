import fc from "fast-check";
import { expect, test } from "vitest";
import type { Model } from "../../src/model/model.js";
import { flatSource } from "../../src/model/source.js";
import { analyzeSource } from "../../src/prover/analyze.js";
import { solutions } from "../../src/simulator/index.js";
import { forever, runs } from "./models.js";

const DECLARED = 2;
const LOCALS = 3;

/** A constraint on the declared variables and an item's own, which come after them. */
const constraints = fc
  .tuple(
    fc.constantFrom("int_ne", "int_ne", "int_ne", "int_le", "int_lin_ne", "int_lin_eq", "int_max"),
    fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 3, maxLength: 3 }),
    fc.integer({ min: 0, max: 4 }),
  )
  .map(([predicate, places, constant]) => (variable: (place: number) => { v: number }) => {
    const [a, b, c] = places.map(variable);
    if (predicate.startsWith("int_lin")) return { predicate, args: [[1, 1, -1], [a, b, c], constant] };
    return { predicate, args: predicate === "int_max" ? [a, b, c] : [a, b] };
  });

/** Each item has three local variables that must differ, so that they can be consistent and have no solution. */
const models = fc
  .array(fc.tuple(fc.integer({ min: 2, max: 4 }), fc.array(constraints, { minLength: 1, maxLength: 3 })), {
    minLength: 1,
    maxLength: 2,
  })
  .map((items): Model => {
    const upTo = (high: number) => ({ type: "int" as const, values: [[1, high] as const] });
    const variables = ["x", "y"].map((id) => ({ id, names: [id], domain: upTo(3) }));
    const all = items.flatMap(([high, more], item) => {
      const variable = (place: number) => ({ v: place < DECLARED ? place : place + item * LOCALS });
      for (let i = 0; i < LOCALS; i++) variables.push({ id: `t${variables.length}`, names: [], domain: upTo(high) });
      const apart = [2, 3, 4].map((place) => ({
        predicate: "int_ne",
        args: [place, 2 + ((place - 1) % 3)].map(variable),
      }));
      return [...apart, ...more.map((make) => make(variable))].map((constraint) => ({ ...constraint, item }));
    });
    return { variables, constraints: all, goal: { kind: "satisfy", search: [] }, outputs: [] };
  });

const declaredSolutions = (model: Model) => new Set(solutions(model).map((row) => String(row.slice(0, DECLARED))));

test.for(["ideal", "gecode"] as const)(
  "under %s, pruning keeps the solutions of random models whose items have local variables",
  async (profile) => {
    let removals = 0;
    const property = fc.asyncProperty(models, async (model) => {
      const items = [...new Set(model.constraints.map(({ item }) => item))].map((item) => ({ name: `item ${item}` }));
      const options = { profile, budget: forever(), pruneFlat: true, verdictsOnly: true };
      const { removed, after, flat } = await analyzeSource(flatSource(model, items), options);
      removals += removed.length;
      for (const pruned of [after, flat ?? after]) expect(declaredSolutions(pruned)).toEqual(declaredSolutions(model));
    });
    await fc.assert(property, { seed: 2007, numRuns: runs(24) });
    expect(removals).toBeGreaterThan(5);
  },
);
