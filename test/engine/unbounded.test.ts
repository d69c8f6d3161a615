import { expect, it } from "vitest";
import { allPredicates, meaning } from "../../src/catalogue/index.js";
import { drawInstance } from "../../src/catalogue/samples/index.js";
import { Propagation } from "../../src/engine/propagation.js";
import { seededRandom } from "../../src/model/random.js";
import { UNBOUNDED } from "../../src/model/ranges.js";
import { fixpoint } from "../../src/simulator/index.js";
import { between, pick, randomAtom } from "./harness.js";

const TRIALS = Number(process.env.ENGINE_TRIALS ?? 2);
const random = seededRandom(Number(process.env.ENGINE_SEED ?? 1));
const ENDS = [UNBOUNDED, UNBOUNDED, UNBOUNDED - 1, 2 ** 31, 5000, 20];
const WITH_INTEGERS = allPredicates().filter(
  ({ parameters, reifies }) => parameters.some((p) => p.startsWith("var int")) && reifies?.mode !== "imp",
);

it.each(WITH_INTEGERS.map((predicate) => [predicate.name, predicate]))(
  "%s, posted on huge domains, is right on the small ones inside them",
  (_, predicate) => {
    for (let trial = 0; trial < TRIALS; trial++) {
      const { domains, constraint } = drawInstance(predicate, random, { constants: true, repeats: trial % 3 === 2 });
      const huge = domains.map((domain) =>
        domain.type === "int" && random() < 0.7 ? between(-pick(random, ENDS), pick(random, ENDS)) : domain,
      );
      if (meaning(constraint, (v) => huge[v]) === undefined) continue;
      const levels = trial % 2 ? "native" : ["domain"];
      const engine = new Propagation(huge, [{ constraint, levels }]);
      // Searching for supports among huge domains is slow, and is tried elsewhere.
      if (levels === "native") engine.propagate();
      for (const [v, domain] of domains.entries()) engine.narrow(v, domain);
      for (let now = domains, asked = domains; now; asked = now && domains.map((_, v) => engine.domain(v))) {
        const expected = fixpoint([{ constraint, levels: ["domain"] }], asked);
        now = engine.propagate() ? domains.map((_, v) => engine.domain(v)) : undefined;
        const atom = now && randomAtom(random, now);
        const exact = (levels !== "native" && engine.inexact.size === 0) || !atom;
        expect(
          exact ? now : fixpoint([{ constraint, levels: ["domain"] }], now),
          JSON.stringify({ constraint, huge, asked }),
        ).toEqual(expected);
        if (!atom) break;
        engine.assume(atom);
      }
    }
  },
);
