import { describe, expect, test } from "vitest";
import { isWithin } from "../../../../src/model/domain.js";
import { seededRandom } from "../../../../src/model/random.js";
import { Side } from "../../../../src/prover/witness/side.js";
import { modelAs62 } from "../../../../src/solvers/gecode/oracle.js";
import { knownSolverFaults, strengths } from "../../../../src/solvers/index.js";
import { hasNative, SOLVERS } from "../solvers.js";
import { observe } from "./harness.js";
import { drawTrial } from "./trials.js";

const SCALE = Number(process.env.PROPCERT_TRIALS ?? 1);

function draw(predicates: readonly string[]) {
  const random = seededRandom(SCALE);
  return predicates
    .flatMap((name) => Array.from({ length: 12 * SCALE }, () => drawTrial(name, random, "gecode")))
    .filter(({ model }) => knownSolverFaults(model, "gecode").size === 0)
    .filter(({ model }) => strengths(model, "gecode").every(({ ceiling }) => ceiling !== "none"));
}

/** As the solver does, it takes back a step that fails. Undefined from where it fails and the solver does not. */
function replay({ model, dive }, states, profile, reading) {
  const side = Side.borrow(model, profile, reading, undefined);
  let isLost = false;
  return dive.map((step, i) => {
    const isAlive = !isLost && side.descend(step);
    const state = isAlive ? model.variables.map((_, v) => side.engine.domain(v)) : "fails";
    if (states[i] === "fails" && !isLost) side.ascend();
    else isLost ||= !isAlive;
    return state;
  });
}

const within = (a, b) => a === "fails" || (b !== "fails" && a.every((domain, v) => isWithin(domain, b[v])));

describe.for(SOLVERS)("on $solver", ({ solver, profile, missing }) => {
  test.skipIf(missing)("the pieces that witnesses use bound what is pruned, from both sides", async () => {
    const trials = draw(["all_different_int", "inverse_offsets", "circuit", "int_div", "int_min", "array_int_maximum"]);
    const observed = await observe(trials, solver);
    const broken = trials.filter((trial, i) => {
      const [least, most] = ["floor", "ceiling"].map((reading) => replay(trial, observed[i], profile, reading));
      return observed[i].some((state, j) => !within(state, least[j]) || !within(most[j], state));
    });
    expect(trials.length).toBeGreaterThan(30);
    expect(broken.map(({ model }) => model.constraints)).toEqual([]);
  });
});

test.skipIf(!hasNative)("the embedded Gecode, asked for the levels of 6.2, prunes as fzn-gecode does", async () => {
  const predicates = ["all_different_int", "inverse_offsets", "global_cardinality", "global_cardinality_low_up"];
  const trials = draw(predicates).filter(({ model }) => model.constraints[0].annotation === undefined);
  const imitations = trials.map(({ model, dive }) => ({ model: modelAs62(model), dive }));
  const [real, imitated] = await Promise.all([observe(trials, "fzn-gecode"), observe(imitations, "gecode")]);
  const differing = trials.filter((_, i) => JSON.stringify(real[i]) !== JSON.stringify(imitated[i]));
  expect(trials.length).toBeGreaterThan(10);
  expect(differing.map(({ model }) => JSON.stringify(model.constraints))).toEqual([]);
});
