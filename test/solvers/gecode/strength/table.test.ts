import { describe, expect, test } from "vitest";
import { seededRandom } from "../../../../src/model/random.js";
import type { Strength } from "../../../../src/model/strength.js";
import { TABULATED } from "../../../../src/solvers/gecode/strength/table.js";
import { knownSolverFaults, strengths } from "../../../../src/solvers/index.js";
import { hasNative, SOLVERS } from "../solvers.js";
import { breach, observe } from "./harness.js";
import { drawTrial } from "./trials.js";

/** Multiplies the number of trials, for a long run. */
const SCALE = Number(process.env.PROPCERT_TRIALS ?? 1);

const SUMS = ["eq", "ne", "le"].flatMap((relation) => ["", "_reif", "_imp"].map((form) => `lin_${relation}${form}`));
const LINEAR = [...SUMS.map((sum) => `int_${sum}`), ...SUMS.map((sum) => `bool_${sum}`), "int_plus", "int_minus"];
/** Some of those that the table only takes to be correct. */
const UNLISTED = [
  "set_ne",
  "set_subset_reif",
  "nvalue",
  "global_cardinality",
  "global_cardinality_closed",
  "global_cardinality_low_up",
  "circuit",
  "bin_packing_load",
];

/** What MiniZinc's interface to Gecode refuses. */
const NOT_EMBEDDED =
  /^(int_negate|int_minus|bool_ne(_reif)?|bool_lin_.*_reif|table_.*_(reif|imp)|set_in_imp|array_set_union)$/;

function draw(predicates: readonly string[], each: (predicate: string) => number, solver: string) {
  const random = seededRandom(SCALE);
  return predicates
    .flatMap((name) => Array.from({ length: each(name) }, () => drawTrial(name, random, solver)))
    .filter(({ model }) => knownSolverFaults(model, "gecode").size === 0);
}

describe.for(SOLVERS)("on $solver", ({ solver, profile, missing }) => {
  const predicates = [...LINEAR, ...TABULATED, ...UNLISTED].filter((p) => solver !== "gecode" || !NOT_EMBEDDED.test(p));
  const size = Math.ceil(32 / SCALE);
  const each = (predicate: string) => SCALE * (predicate.startsWith("int_lin") ? 16 : 4);
  const batches = predicates.flatMap((_, i) => (i % size === 0 ? [{ batch: predicates.slice(i, i + size) }] : []));

  test.skipIf(missing).for(batches)("floors and ceilings hold through dives, from $batch.0 on", async ({ batch }) => {
    const trials = draw(batch, each, solver);
    const states = await observe(trials, solver);
    const breaches = trials.flatMap((trial, i) => {
      const seen = states[i];
      return (
        (seen
          ? breach(trial, seen, strengths(trial.model, profile))
          : `no answer on ${JSON.stringify(trial.model.constraints)}`) ?? []
      );
    });
    expect(trials.length).toBeGreaterThan(0);
    expect(breaches).toEqual([]);
  });
});

test.skipIf(!hasNative).for<[string, Strength, string]>([
  ["int_max", { floor: ["domain"], ceiling: "domain" }, "floor"],
  ["int_le_reif", { floor: [], ceiling: "boundsZ" }, "none"],
  ["int_ne", { floor: [], ceiling: "boundsD" }, "ceiling"],
])("the trials of %s tell whether %j is right", async ([predicate, strength, broken]) => {
  const trials = draw([predicate], () => 80, "fzn-gecode").filter(({ model }) => model.constraints.length === 1);
  const states = await observe(trials, "fzn-gecode");
  const kinds = trials.flatMap((trial, i) => breach(trial, states[i] ?? [], [strength])?.split(" ")[1] ?? []);
  expect([...new Set(kinds)]).toEqual(broken === "none" ? [] : [broken]);
});
