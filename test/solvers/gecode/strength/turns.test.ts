import { describe, expect, test } from "vitest";
import { readFlatZinc } from "../../../../src/minizinc/flatzinc/read.js";
import { Budget } from "../../../../src/model/budget.js";
import type { Model } from "../../../../src/model/model.js";
import { seededRandom } from "../../../../src/model/random.js";
import { flatSource } from "../../../../src/model/source.js";
import { Prover } from "../../../../src/prover/steps/prover.js";
import { runGecode } from "../../../../src/solvers/gecode/run.js";
import { obstacleToDeletion } from "../../../../src/solvers/obstacles.js";
import { certificateIsValid } from "../plain.js";
import { hasNative, SOLVERS } from "../solvers.js";
import { drawPacking, drawTour, pruned } from "./ordered-models.js";
import { tree } from "./search.js";

/** Multiplies the number of models, for a long run. Only that takes in the embedded Gecode, which is slow to start. */
const SCALE = Number(process.env.PROPCERT_TRIALS ?? 1);
const prover = new Prover();

describe.for(SOLVERS.filter(({ solver }) => solver !== "gecode" || SCALE > 1))("on $solver", ({ solver, missing }) => {
  const first = solver === "gecode" ? 1000 : 1;

  test.skipIf(missing).for([drawTour, drawPacking])(
    "what goes from beside the global of %o leaves the search as it was",
    { timeout: 60_000 * SCALE },
    async (draw) => {
      for (let seed = first, tried = 0; tried < SCALE; seed++) {
        const { original, model, removed } = await pruned(draw(seededRandom(seed)), prover);
        expect(seed - first).toBeLessThan(10 * SCALE);
        if (removed.length === 0) continue;
        expect(await tree(model, seed, solver), `seed ${seed}`).toBe(await tree(original, seed, solver));
        tried++;
      }
    },
  );
});

const NEXT = ["a", "b", "c", "d", "e", "f", "g"];
const CIRCUIT = `gecode_circuit(1,[${NEXT}])`;
const PAIRS = NEXT.flatMap((x, i) => NEXT.slice(0, i).map((y) => `int_ne(${x},${y})`));

/** Seven successors, and four more variables. With `loopless`, no successor is declared with its own node. */
function tour(constraints: string[], loopless = false): Model {
  const values = (own: number) => NEXT.map((_, i) => i + 1).filter((node) => !loopless || node !== own);
  const text = [
    ...NEXT.map((x, i) => `var {${values(i + 1)}}: ${x} :: output_var;`),
    "var 0..0: zero; var 1..1: one; var 0..9: s; var 0..9: t;",
    ...constraints.map((constraint) => `constraint ${constraint};`),
    `solve :: int_search([${NEXT}],anti_first_fail,indomain_min,complete) satisfy;`,
  ];
  return readFlatZinc(text.join("\n"), "tour.fzn").model;
}

const obstacle = (before: Model, after: Model) => obstacleToDeletion(before, after, "gecode", false);
const nodes = async (model: Model) =>
  (await runGecode(model, { solver: "fzn-gecode", all: true, budget: Budget.of(100) })).statistics.nodes;

test.skipIf(!hasNative)("disequalities that circuit enforces change its search, and stay", async () => {
  const whole = tour([CIRCUIT, ...PAIRS]);
  const constraints = whole.constraints.map((constraint, i) => ({ ...constraint, item: Math.min(i, 1) }));
  const source = flatSource({ ...whole, constraints }, [{ name: "tour" }, { name: "pairs" }]);
  expect(await nodes(whole)).not.toBe(await nodes(tour([CIRCUIT])));
  expect((await pruned({ source }, prover)).removed).toEqual([]);
});

test.skipIf(!hasNative)(
  "fzn-gecode posts two circuits in another order without an unconnected constraint",
  async () => {
    const [before, after] = [15, 14].map((length) =>
      tour([CIRCUIT, ...Array(length).fill("int_le(zero,one)"), "gecode_circuit(1,[b,c,a,d,e,f,g])"]),
    );
    expect(await nodes(before)).not.toBe(await nodes(after));
    expect(obstacle(before, after)).toEqual({ reason: expect.stringMatching(/takes turns with circuit/) });
    expect(obstacleToDeletion(before, after, "gecode-6.4", false)).toBeUndefined();
  },
);

test.for([
  [`all_different_int([${NEXT}])`, true],
  ["array_int_element(a,[3,1,4,1,5,9,2],s)", true],
  ["array_var_int_element(s,[a,b,c],t)", true],
  ["int_max(a,b,s)", false],
  ["int_le(a,s)", false],
] as const)("beside %s, that no node follows itself is posted alike: %s", ([other, isAlike]) => {
  const constraints = [other, `${CIRCUIT} :: domain`];
  expect(obstacle(tour(constraints, true), tour(constraints)) === undefined).toBe(isAlike);
});

test.for([
  ["int_lin_eq([1,1,-1],[a,b,s],0)", undefined],
  ["int_lin_eq([1,1,-1],[a,b,s],0) :: domain", "int_lin_eq"],
  ["array_var_int_element(s,[a,b,c],t)", "array_var_int_element"],
  ["all_different_int([a,s,t])", "all_different_int"],
] as const)("beside %s, circuit takes turns with %s", ([other, rival]) => {
  const found = obstacle(tour([CIRCUIT, other, "int_le(a,b)"]), tour([CIRCUIT, other]));
  expect(found?.unlessEquivalent === undefined).toBe(rival !== undefined);
  expect(found?.reason.match(/takes turns with (\w+)/)?.[1]).toBe(rival);
});

test("the loads and their total go from beside bin_packing_load, with a certificate", async () => {
  const text = `include "bin_packing_load.mzn";
array[1..5] of int: w = [6, 5, 4, 3, 3];
array[1..5] of var 1..3: bin;
array[1..3] of var 0..9: load;
constraint bin_packing_load(load, bin, w);
constraint :: "sums" sum(load) = sum(w) /\\ forall(b in 1..3)(load[b] = sum(i in 1..5)(w[i] * (bin[i] = b)));
solve satisfy;`;
  expect(await certificateIsValid(text, "sums")).toBe(true);
});
