import fc from "fast-check";
import { expect, it } from "vitest";
import { allPredicates, meaning } from "../../src/catalogue/index.js";
import { drawInstance } from "../../src/catalogue/samples/index.js";
import { Propagation } from "../../src/engine/propagation.js";
import { evaluator } from "../../src/model/evaluate.js";
import { seededRandom } from "../../src/model/random.js";
import * as R from "../../src/model/ranges.js";
import { bool, checkPropagatorFamily, int, set } from "../../src/testing/index.js";
import { family } from "./propagators.js";

/** Multiplies the number of instances, and tries every level on each predicate, for a deeper run by hand. */
const EFFORT = Number(process.env.PROPCERT_TEST_EFFORT ?? 1);

const toPlain = (d) =>
  d.type === "set" ? { lower: R.toValues(d.lower), upper: R.toValues(d.upper) } : R.toValues(d.values);
const toDomain = (type, d) =>
  type === "set"
    ? { type, lower: R.fromValues(d.lower), upper: R.fromValues(d.upper) }
    : { type, values: R.fromValues(d) };

function specOf({ domains, constraint }, level) {
  const holds = evaluator(meaning(constraint, (v) => domains[v]));
  const read = (xs) => xs.map((x, v) => toDomain(domains[v].type, x));
  const hasSets = domains.some(({ type }) => type === "set");
  const claim = level === "native" ? undefined : hasSets && level !== "forward" ? "domain" : level;
  return {
    variables: { xs: domains.map((d) => (d.type === "bool" ? bool() : (d.type === "set" ? set : int)(toPlain(d)))) },
    relation: ({ xs }) => holds(xs.map((x) => (Array.isArray(x) ? R.fromValues(x) : x))) === 1,
    propagator: {
      post({ xs }) {
        const engine = new Propagation(read(xs), [{ constraint, levels: claim ? [claim] : "native" }]);
        return {
          push: () => engine.push(),
          pop: () => engine.pop(),
          propagate: ({ xs }) =>
            read(xs).every((domain, v) => engine.narrow(v, domain)) && engine.propagate()
              ? { xs: xs.map((_, v) => toPlain(engine.domain(v))) }
              : "fail",
        };
      },
    },
    idempotent: true,
    equivalentTo: claim,
    // Being equivalent to a consistency implies it. A native propagator is chosen by the domains at posting.
    monotonic: false,
  };
}

const LEVELS = ["domain", "boundsZ", "boundsD", "forward"];

it.each(allPredicates().map((predicate, i) => [predicate.name, predicate, i]))(
  "the engine's %s passes",
  (_, predicate, i) => {
    const instances = fc
      .noBias(fc.noShrink(fc.integer()))
      .map((seed) => drawInstance(predicate, seededRandom(seed), { constants: true, repeats: true }))
      .filter(({ domains, constraint }) => meaning(constraint, (v) => domains[v]) !== undefined);
    const levels = EFFORT > 1 ? LEVELS : predicate.reifies ? [] : [LEVELS[i % LEVELS.length]];
    for (const [level, members] of [["native", predicate.reifies ? 1 : 2], ...levels.map((level) => [level, 1])]) {
      const options = { seed: i, members: members * EFFORT, runs: 4, exhaustiveLimit: 30 };
      expect(
        checkPropagatorFamily(
          family(instances, (instance) => specOf(instance, level)),
          options,
        ).dives,
      ).toBeGreaterThan(0);
    }
  },
);
