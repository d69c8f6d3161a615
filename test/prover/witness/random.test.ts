import { expect, it } from "vitest";
import { ModelBuilder, toSource } from "../../../src/builder/index.js";
import { Budget } from "../../../src/model/budget.js";
import { seededRandom } from "../../../src/model/random.js";
import { failsAtRoot, findWitness, isImplied } from "../../../src/prover/witness/index.js";
import { simulate, solutions } from "../../../src/simulator/index.js";
import { drawCondition } from "../../builder/conditions.js";
import { expectIdealWitness, idealFixpoint } from "./check.js";

const budget = Budget.of();

function drawSource(seed) {
  const random = seededRandom(seed);
  const builder = new ModelBuilder();
  const sets = seed % 2 ? [builder.set("S", [1, 2])] : [];
  const given = {
    ints: [...builder.intArray("x", seed % 4 === 0 ? 3 : 2, [0, 1, 2])],
    bools: [builder.bool("b")],
    sets,
  };
  const draw = () => drawCondition(random, given, 1)[0];
  const [p, q, r] = [draw(), draw(), draw()];
  // The last is implied, so that it is needed only where it propagates more than its parts.
  return toSource(
    builder
      .constraint("p", p)
      .constraint("q", q.or(r))
      .constraint("implied", p.and(q.or(r))),
  );
}

it("agrees with brute force on random small models", async () => {
  const seen = { needed: 0, redundant: 0, "needed though implied": 0 };
  for (let seed = 0; seed < 60; seed++) {
    const source = drawSource(seed);
    const gone = seed % 4 === 0 ? [2] : [];
    const strong = await source.flatten({ without: gone }, budget);
    const fails = idealFixpoint(strong, {}) === undefined;
    expect(failsAtRoot(strong, "ideal")).toBe(fails);
    if (fails) continue;
    const weak = await source.flatten({ without: [...gone, seed % 4 < 2 ? 1 : 2] }, budget);
    const witness = await findWitness(strong, weak, { profile: "ideal", budget, effort: "thorough" });
    const { outcome } = await simulate(strong, weak, { profile: "ideal", budget });
    expect(outcome, `seed ${seed}`).toBe(witness ? "differ" : "same");
    if (witness) expectIdealWitness(strong, weak, witness);

    const count = ({ variables, constraints }) => {
      const used = new Set(JSON.stringify(constraints.map(({ args }) => args)).match(/(?<="v":)\d+/g));
      const pinned = variables.map((variable, v) =>
        variable.names.length > 0 || used.has(`${v}`) ? variable : { domain: { type: "int", values: [[0, 0]] } },
      );
      return solutions({ variables: pinned, constraints }).length;
    };
    const implied = count(strong) === count(weak);
    expect(await isImplied(strong, weak, budget), `seed ${seed}`).toBe(implied);
    seen[witness ? (implied ? "needed though implied" : "needed") : "redundant"]++;
  }
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(0);
});
