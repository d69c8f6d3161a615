import { describe, it } from "vitest";
import { allPredicates } from "../../src/catalogue/index.js";
import { drawInstance } from "../../src/catalogue/samples/index.js";
import { seededRandom } from "../../src/model/random.js";
import { strengths } from "../../src/solvers/index.js";
import { expectExact, expectNative, pick } from "./harness.js";

/** ENGINE_TRIALS and ENGINE_SEED make a longer or a different run. */
const TRIALS = Number(process.env.ENGINE_TRIALS ?? 4);
const SEED = Number(process.env.ENGINE_SEED ?? 1);

function floorOf(domains, constraint) {
  const variables = domains.map((domain, v) => ({ id: `v${v}`, names: [`v${v}`], domain }));
  return strengths(
    { variables, constraints: [constraint], goal: { kind: "satisfy", search: [] }, outputs: [] },
    "gecode",
  )[0].floor;
}

describe.each(allPredicates().map((predicate, i) => [predicate.name, predicate, i]))("%s", (name, predicate, i) => {
  const random = seededRandom(SEED * 10_000 + i);
  const draw = (trial) => drawInstance(predicate, random, { constants: trial % 2 === 1, repeats: trial % 4 >= 2 });

  it("prunes exactly each level", () => {
    for (let trial = 0; trial < TRIALS; trial++) {
      const { domains, constraint } = draw(trial);
      const others = [["forward"], ["check"]];
      if (domains.every(({ type }) => type !== "set") && !predicate.parameters.some((p) => p.startsWith("var set"))) {
        others.push(["boundsD"], ["boundsZ"], ["boundsZ", "forward"]);
      }
      const real = /^int_lin_/.test(name) && trial % 4 < 2 ? [["boundsR"], ["boundsR", "forward"]] : [];
      for (const levels of [["domain"], pick(random, others), ...real])
        expectExact(random, domains, [{ constraint, levels }]);
    }
  });

  it("natively reaches Gecode's floor and loses no solution", () => {
    for (let trial = 0; trial < TRIALS; trial++) {
      const { domains, constraint: plain } = draw(trial);
      const constraint = random() < 0.3 ? { ...plain, annotation: "domain" } : plain;
      expectNative(random, domains, constraint, floorOf(domains, constraint));
    }
  });
});
