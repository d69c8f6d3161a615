import { expect, it } from "vitest";
import { allDifferent, element, ModelBuilder, range, toSource } from "../../../src/builder/index.js";
import { Budget } from "../../../src/model/budget.js";
import { seededRandom } from "../../../src/model/random.js";
import { findWitness } from "../../../src/prover/witness/index.js";
import { oracleOn } from "../../../src/solvers/gecode/oracle.js";
import { drawCondition } from "../../builder/conditions.js";
import { hasNative } from "../../solvers/gecode/solvers.js";
import { expectGecodeWitness } from "./check.js";

const budget = Budget.of();

it.skipIf(!hasNative)("gives only witnesses that Gecode bears out, when it has no Gecode to ask", async () => {
  const seen = new Set();
  let found = 0;
  for (let seed = 0; seed < 60; seed++) {
    const random = seededRandom(seed);
    const builder = new ModelBuilder();
    const x = builder.intArray("x", 6, range(0, 6));
    const given = {
      ints: [...x],
      bools: [builder.bool("b")],
      sets: seed % 2 ? [...builder.setArray("S", 3, range(0, 3))] : [],
    };
    if (seed % 3 === 0) builder.constraint("lookup", element(x, x(1)).eq(x(2)));
    if (seed % 5 === 0) builder.constraint("distinct", allDifferent([x(3), x(4), x(5)]));
    for (const i of range(1, 4)) builder.constraint(`drawn ${i}`, drawCondition(random, given, 1)[0]);
    const source = toSource(builder);
    const [strong, weak] = await Promise.all(
      [[], [source.items.length - 1]].map(async (without) => {
        const model = await source.flatten({ without }, budget);
        const plain = model.constraints
          .filter(({ formula }) => formula === undefined)
          .map(({ annotation: _, ...rest }) => rest);
        // Nothing limits what these two prune together, so only a solution is sure to be kept.
        const sets = model.variables.flatMap(({ names, domain }, v) =>
          names.length && domain.type === "set" ? { v } : [],
        );
        const unlimited = [
          { predicate: "set_symdiff", args: sets },
          { predicate: "set_card", args: [sets[0], 2] },
        ];
        return { ...model, constraints: seed % 4 === 3 ? [...plain, ...unlimited] : plain };
      }),
    );
    const witness = await findWitness(strong, weak, { profile: "gecode", effort: "quick", budget });
    if (!witness) continue;
    await expectGecodeWitness(strong, weak, witness, oracleOn("fzn-gecode"));
    seen.add(witness.confirmedBy);
    found++;
  }
  expect(found).toBeGreaterThan(20);
  expect([...seen].sort()).toEqual(["engine", "solution"]);
});
