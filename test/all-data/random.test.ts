import { expect, test } from "vitest";
import { Dice } from "../../src/model/dice.js";
import { holds } from "../../src/model/families/evaluate.js";
import { familiesOf } from "../minizinc/families/harness.js";
import { prove, refutation, smallData } from "./harness.js";
import { drawModel } from "./random-models.js";

const MODELS = 8 * Number(process.env.PROPCERT_TEST_EFFORT ?? 1);
const SEED = Number(process.env.PROPCERT_SEED ?? 1);

test("whatever is proved for all data, the simulator confirms on every small instance", async () => {
  const dice = new Dice(SEED);
  const tally = { proved: 0, refuted: 0 };
  for (let drawn = 0; drawn < MODELS; drawn++) {
    const broken = drawn % 2 === 1;
    const text = drawModel(dice, broken);
    const model = await familiesOf(text);
    // Sizes of -1 and 0 make ranges empty, and data arrays take every value, so indices coincide.
    const instances = [...smallData(model, [-1, 0, 1, 2, 3])];
    // With data to meet, the prover may add a condition, and then the claim is about the data that meets it.
    const answer = await prove(
      model,
      dice.pick(["ideal", "ideal", "gecode"]),
      dice.pick(instances.slice(instances.length >> 1)),
    );
    if (answer.proved) {
      tally.proved++;
      expect(await refutation(model, instances, answer.theorem.provided), text).toBeUndefined();
    } else if (broken && (await refutation(model, instances))) tally.refuted++;
  }
  if (MODELS > 8) console.log(tally);
  // Otherwise the test would pass with a prover that proves nothing, or with changes that break nothing.
  expect(tally.proved).toBeGreaterThanOrEqual(MODELS / 4);
  expect(tally.refuted).toBeGreaterThanOrEqual(MODELS / 8);
}, 3_600_000);

test("a claim that holds up to n = 25 is not proved without a condition", async () => {
  const model = await familiesOf(`int: n; array[1..n] of var 1..n: x;
    constraint :: "step" forall(i in 1..n - 1 where i * i != 625)(x[i] <= x[i + 1]);
    constraint :: "goal" x[1] <= x[n];`);
  expect(await prove(model, "ideal")).toMatchObject({ proved: false });
  const answer = await prove(model, "ideal", { n: [5] });
  expect(answer.proved && holds(answer.theorem.provided ?? 1, model, { n: [26] })).toBe(false);
});
