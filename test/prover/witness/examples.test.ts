import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { loadSource } from "../../../src/minizinc/load.js";
import { Budget } from "../../../src/model/budget.js";
import { findWitness, isImplied, screen } from "../../../src/prover/witness/index.js";
import { gecodeOracle, oracleOn } from "../../../src/solvers/gecode/oracle.js";
import { hasNative } from "../../solvers/gecode/solvers.js";
import { expectGecodeWitness, expectIdealWitness } from "./check.js";

const budget = Budget.of();

/** The example without the `gone` items, and then without `item` too. */
async function variants(file, data, gone, item) {
  const source = await loadSource([fileURLToPath(new URL(`../../../examples/${file}`, import.meta.url))], {
    defines: [data],
    budget,
  });
  const without = (names) =>
    source.flatten({ without: names.map((name) => source.items.findIndex((known) => known.name === name)) }, budget);
  return Promise.all([without(gone), without([...gone, item])]);
}

describe("the paper's implied constraints that still prune", () => {
  it.each([
    ["all-interval.mzn", "n=6;view=1", ["IX1.1", "IX1.2", "IY1.1", "IY1.2", "IY2.1", "IY2.2"], "IY3"],
    ["queens.mzn", "n=6", ["QZ1", "QZ2.1", "QZ3"], "QZ2.2"],
  ])("in %s have a witness under both profiles", async (...example) => {
    const [strong, weak] = await variants(...example);
    expectIdealWitness(strong, weak, await findWitness(strong, weak, { profile: "ideal", budget, effort: "thorough" }));
    await expectGecodeWitness(
      strong,
      weak,
      await findWitness(strong, weak, { profile: "gecode", budget, effort: "thorough" }),
    );
    expect(await isImplied(strong, weak, budget)).toBe(true);
  });
});

describe("what only Gecode itself can confirm", () => {
  it.each(["GS2", "GS3"])("%s prunes through cardinality bounds", async (item) => {
    const [strong, weak] = await variants("golfers.mzn", "g=4;s=3;w=4;view=2", ["GS1"], item);
    expect(await findWitness(strong, weak, { profile: "gecode", budget, effort: "quick" })).toBeUndefined();
    const witness = await findWitness(strong, weak, {
      profile: "gecode",
      budget,
      effort: "thorough",
      oracle: gecodeOracle,
    });
    expect(witness.confirmedBy).toBe("embedded Gecode");
    expect(Object.keys(witness.domain).length).toBeLessThan(5);
  });
});

it.skipIf(!hasNative)("LY2 prunes beside fzn-gecode's inverse, which passes on only assignments", async () => {
  const [strong, weak] = await variants("langford-plain.mzn", "m=2;n=4;view=1", ["LX1", "LY1", "LY3"], "LY2");
  const witness = await findWitness(strong, weak, { profile: "gecode", budget, effort: "thorough" });
  expect(witness).toMatchObject({ confirmedBy: "engine", profile: "gecode-6.2" });
  await expectGecodeWitness(strong, weak, witness, oracleOn("fzn-gecode"));
});

it("screens out the items that plainly prune", async () => {
  const [model] = await variants("queens.mzn", "n=6", ["QZ1", "QZ2.1", "QZ3"], "QX1");
  expect([...(await screen(model, [0, 1, 2, 3, 5], { profile: "ideal", budget }))]).toEqual([0, 1, 2, 5]);
});
