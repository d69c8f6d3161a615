import { describe, expect, test } from "vitest";
import { readFlatZinc } from "../../../../src/minizinc/flatzinc/read.js";
import { restrict } from "../../../../src/model/atom.js";
import type { Domain } from "../../../../src/model/domain.js";
import type { Model } from "../../../../src/model/model.js";
import { seededRandom } from "../../../../src/model/random.js";
import * as R from "../../../../src/model/ranges.js";
import { strengths } from "../../../../src/solvers/index.js";
import { certificateIsValid } from "../plain.js";
import { hasNative, SOLVERS } from "../solvers.js";
import { observe } from "./harness.js";
import { drawSetModel, elementwise, isOperation } from "./set-models.js";
import { pick, type Random } from "./trials.js";

/** Multiplies the number of models, for a long run. Only that takes in the embedded Gecode, which is slow to start. */
const SCALE = Number(process.env.PROPCERT_TRIALS ?? 1);

/** Takes one element after another from the named sets, which is what brings their sizes into play. */
function diveInto({ variables }: Model, random: Random) {
  const sets = [...variables.entries()].filter(([, { names, domain }]) => names.length > 0 && domain.type === "set");
  const step = (): Map<number, Domain> => {
    const [v, { domain }] = pick(random, sets);
    return new Map([[v, restrict(domain, [v, "notin", pick(random, R.toValues(domain.upper))])]]);
  };
  return [new Map<number, Domain>(), ...Array.from({ length: 2 * sets.length + 2 }, step)];
}

/** The seeds of those models in which the chosen operations prune otherwise than they would element by element. */
async function differing(seeds: number[], solver: string, choose: (model: Model) => (index: number) => boolean) {
  const cases = seeds.flatMap((seed) => {
    const random = seededRandom(seed);
    const model = drawSetModel(random, solver);
    const isChosen = choose(model);
    const counts = model.constraints.some(({ predicate }) => predicate === "set_card");
    if (!counts || !model.constraints.some((_, index) => isChosen(index))) return [];
    return [{ seed, model, plain: elementwise(model, isChosen), dive: diveInto(model, random) }];
  });
  const watch = ({ model }: (typeof cases)[number]) => model.outputs.map((_, v) => v);
  const [real, plain] = [
    await observe(
      cases.map((each) => ({ ...each, watch: watch(each) })),
      solver,
    ),
    await observe(
      cases.map((each) => ({ ...each, model: each.plain, watch: watch(each) })),
      solver,
    ),
  ];
  expect(real.length > 0 && real.every(Boolean)).toBe(true);
  return cases.filter((_, i) => JSON.stringify(real[i]) !== JSON.stringify(plain[i])).map(({ seed }) => seed);
}

const seeds = (first: number, length: number) => Array.from({ length }, (_, i) => first + i);

describe.for(SOLVERS.filter(({ solver }) => solver !== "gecode" || SCALE > 1))(
  "on $solver",
  ({ solver, profile, missing }) => {
    test.skipIf(missing)(
      "an operation with a ceiling gains nothing from sizes",
      { timeout: 60_000 * SCALE },
      async () => {
        const hasCeiling = (model: Model) => (index: number) =>
          isOperation(model.constraints[index]) && strengths(model, profile)[index].ceiling !== "none";
        for (let round = 0; round < SCALE; round++) {
          expect(await differing(seeds(20 * round + 1, 20), solver, hasCeiling)).toEqual([]);
        }
      },
    );
  },
);

test.skipIf(!hasNative)("the trials tell an operation that does gain from sizes", async () => {
  const isAny = (model: Model) => (index: number) => isOperation(model.constraints[index]);
  expect(await differing(seeds(0, 16), "fzn-gecode", isAny)).not.toEqual([]);
});

test("disjointness and a cover go from beside a channel and sizes, with a certificate", async () => {
  const text = `include "int_set_channel.mzn";
array[1..4] of var 1..3: van;
array[1..3] of var set of 1..4: load;
constraint int_set_channel(van, load) /\\ card(load[1]) = 2 /\\ card(load[2]) >= 1;
constraint :: "restated" load[1] intersect load[2] = {} /\\ load[1] union load[2] union load[3] = 1..4;
solve satisfy;`;
  expect(await certificateIsValid(text, "restated")).toBe(true);
});

const [APART, COVER] = ["set_intersect(A,B,{})", "set_union(A,B,T); set_union(T,C,1..6)"];

test.for([
  ["set_card(A,3); set_card(B,two)", APART, "none"],
  ["set_card(A,3); set_card(B,one)", APART, "domain"],
  ["set_card(A,2); set_card(B,2); set_card(C,2)", "disjoint(A,B)", "domain"],
  ["set_card(A,1); set_card(B,shown)", APART, "domain"],
  ["set_card(A,1); set_card(B,shown)", "disjoint(A,B)", "none"],
  ["set_card(A,2); set_card(B,2)", COVER, "none"],
  ["set_card(A,2); set_card(B,two)", COVER, "domain"],
  ["set_card(A,1); set_card(B,2); set_card(C,3)", "array_set_partition([A,B,C],1..6)", "domain"],
  ["set_card(A,one); set_card(B,two)", "array_set_partition([A,B,C],1..6)", "none"],
])("beside %s, %s has the ceiling %s", ([sizes, operations, ceiling]) => {
  const constraints = ["gecode_int_set_channel([a,b,c,d,e,f],1,[A,B,C],1)", ...`${sizes}; ${operations}`.split("; ")];
  const text = [
    ...[..."abcdef"].map((name) => `var 1..3: ${name} :: output_var;`),
    ...[..."ABC"].map((name) => `var set of 1..6: ${name} :: output_var;`),
    "var 0..6: shown :: output_var;",
    ...["set of 1..6: T", "1..6: one", "2..6: two"].map((each) => `var ${each} :: var_is_introduced;`),
    ...constraints.map((constraint) => `constraint ${constraint};`),
    "solve satisfy;",
  ];
  expect(strengths(readFlatZinc(text.join("\n"), "sets.fzn").model, "gecode").at(-1)?.ceiling).toBe(ceiling);
});
