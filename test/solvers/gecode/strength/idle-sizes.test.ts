import { describe, expect, test } from "vitest";
import { restrict } from "../../../../src/model/atom.js";
import type { Domain } from "../../../../src/model/domain.js";
import type { Model } from "../../../../src/model/model.js";
import { seededRandom } from "../../../../src/model/random.js";
import * as R from "../../../../src/model/ranges.js";
import { strengths } from "../../../../src/solvers/index.js";
import { certificateIsValid, isRemovable } from "../plain.js";
import { hasNative, SOLVERS } from "../solvers.js";
import { observe } from "./harness.js";
import { drawSetModel, elementwise, isOperation } from "./set-models.js";
import { pick, type Random } from "./trials.js";

/** Multiplies the number of models, for a long run. */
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

describe.for(SOLVERS)("on $solver", ({ solver, profile, missing }) => {
  test.skipIf(missing)(
    "an operation with a ceiling gains nothing from sizes",
    { timeout: 60_000 * SCALE },
    async () => {
      const hasCeiling = (model: Model) => (index: number) =>
        isOperation(model.constraints[index]) && strengths(model, profile)[index].ceiling !== "none";
      const models = solver === "gecode" && SCALE === 1 ? 7 : 20;
      for (let round = 0; round < SCALE; round++) {
        expect(await differing(seeds(models * round + 1, models), solver, hasCeiling)).toEqual([]);
      }
    },
  );
});

test.skipIf(!hasNative)("the trials tell an operation that does gain from sizes", async () => {
  const isAny = (model: Model) => (index: number) => isOperation(model.constraints[index]);
  expect(await differing(seeds(0, 16), "fzn-gecode", isAny)).not.toEqual([]);
});

const vans = (sizes: string, restated: string) => `include "int_set_channel.mzn";
array[1..6] of var 1..3: van;
array[1..3] of var set of 1..6: load;
constraint int_set_channel(van, load);
constraint ${sizes};
constraint :: "restated" ${restated};
solve satisfy;`;

const APART = "load[1] intersect load[2] = {}";
const COVER = "load[1] union load[2] union load[3] = 1..6";

test("disjointness and a cover go from beside a channel and sizes, with a certificate", async () => {
  const text = vans("card(load[1]) = 2 /\\ card(load[2]) >= 1", `${APART} /\\ ${COVER}`);
  expect(await certificateIsValid(text, "restated")).toBe(true);
});

test.for([
  ["card(load[1]) = 2 /\\ card(load[2]) >= 2", APART],
  ["card(load[1]) <= 2 /\\ card(load[2]) <= 2", COVER],
])("with %s, %s stays", async ([sizes, restated]) => {
  expect(await isRemovable(vans(sizes, restated), "restated")).toBe(false);
});
