import { expect, it } from "vitest";
import { readFlatZinc } from "../../../src/minizinc/flatzinc/read.js";
import { restrict } from "../../../src/model/atom.js";
import { Budget } from "../../../src/model/budget.js";
import { Dice } from "../../../src/model/dice.js";
import { isWithin } from "../../../src/model/domain.js";
import { compare } from "../../../src/prover/witness/comparison.js";
import { findWitness } from "../../../src/prover/witness/index.js";
import { Side } from "../../../src/prover/witness/side.js";
import { SizeSupports } from "../../../src/prover/witness/size-supports.js";
import { Stability } from "../../../src/prover/witness/stable.js";
import { oracleOn } from "../../../src/solvers/gecode/oracle.js";
import { hasNative } from "../../solvers/gecode/solvers.js";

const budget = Budget.of();
const SETS = [..."ABCDE"];

function model(constraints, elements = 5) {
  const lines = [
    ...SETS.map((name) => `var set of 1..${elements}: ${name} :: output_var;`),
    ...SETS.map((name) => `var 0..${elements}: n${name} :: output_var;`),
    ...constraints.map((text) => `constraint ${text};`),
  ];
  return readFlatZinc(`${lines.join("\n")}\nsolve satisfy;`, "m.fzn").model;
}

function drawConstraint(dice) {
  const [a, b, c, d] = dice.shuffled(SETS);
  const last = dice.pick([c, c, c, "1..4", "{}"]);
  return dice.pick([
    `set_intersect(${a},${b},${last})`,
    `set_union(${a},${b},${last})`,
    `set_diff(${a},${b},${last})`,
    `set_subset(${a},${b})`,
    `fzn_disjoint(${a},${b})`,
    `array_set_union([${a},${b},${d}],${last})`,
    `array_set_partition([${a},${b},${d}],${dice.pick([c, "1..5"])})`,
  ]);
}

it.skipIf(!hasNative)(
  "calls domains stable only if Gecode keeps them, whatever it makes of the sizes of sets",
  async () => {
    const seen = { stable: 0, doubted: 0 };
    for (let seed = 1; seed <= 12 * Number(process.env.PROPCERT_TEST_EFFORT ?? 1); seed++) {
      const dice = new Dice(seed);
      const sizes = SETS.map((name) => `set_card(${name},${dice.chance(0.2) ? dice.int(1, 3) : `n${name}`})`);
      const given = model([...sizes, ...Array.from({ length: dice.int(1, 3) }, () => drawConstraint(dice))]);
      const side = Side.build(given, "gecode", "cheap ceiling", budget);
      const stability = new Stability(compare(given, given, "gecode"), side, dice, budget);
      const watch = [...given.variables.keys()];
      const kept = [];
      for (let tries = 0; tries < 30; tries++) {
        const narrow = new Map();
        for (let count = dice.below(9); count > 0; count--) {
          const v = dice.pick(watch);
          const atom = [v, dice.pick(v < SETS.length ? ["in", "notin"] : ["<=", ">="]), dice.int(1, 4)];
          narrow.set(v, restrict(narrow.get(v) ?? given.variables[v].domain, atom));
        }
        const isAlive = side.descend(narrow);
        if (isAlive && stability.isStable())
          kept.push({ narrow, watch, domains: watch.map((v) => side.engine.domain(v)) });
        else if (isAlive) seen.doubted++;
        side.unwind();
      }
      const answers = kept.length > 0 ? await oracleOn("fzn-gecode").fixpoints(given, kept, budget) : [];
      for (const [i, { domains }] of kept.entries()) {
        const holds = answers[i] !== "fails" && watch.every((v) => isWithin(domains[v], answers[i].get(v)));
        expect(holds, `seed ${seed}`).toBe(true);
      }
      if (side.sharingSizes.length > 0) seen.stable += kept.length;
    }
    expect(seen.stable).toBeGreaterThan(50);
    expect(seen.doubted).toBeGreaterThan(3);
  },
);

it("finds the sizes and the elements that have a support", () => {
  const open = (elements, least, most) => ({ lower: [], upper: [[1, elements]], size: [least, most] });
  const intersection = { predicate: "set_intersect", args: [{ v: 0 }, { v: 1 }, { v: 2 }] };
  const supports = (...sets) => new SizeSupports(budget).of(intersection, sets);
  expect(supports(open(5, 3, 3), open(5, 4, 4), open(5, 0, 5))[2]).toEqual([2, 3]);
  expect(supports(open(5, 3, 3), open(5, 4, 4), open(5, 0, 1))).toBeUndefined();
  // Two disjoint pairs, one of them within 1..3, cannot both miss 4.
  expect(supports(open(3, 2, 2), open(4, 2, 2), open(0, 0, 0))).toBeUndefined();
  expect(supports(open(3, 2, 2), open(5, 2, 2), open(0, 0, 0))).toBeDefined();
});

it("needs neither Gecode nor a solution for a witness beside constraints that share the sizes of sets", async () => {
  const rest = ["array_set_partition([A,B,C],1..30)", ...[..."ABC"].map((name) => `set_card(${name},n${name})`)];
  const [strong, weak] = [[...rest, "set_in_reif(1,A,true)"], rest].map((some) => model(some, 30));
  expect(await findWitness(strong, weak, { profile: "gecode", effort: "quick", budget })).toMatchObject({
    domain: {},
    confirmedBy: "engine",
  });
});
