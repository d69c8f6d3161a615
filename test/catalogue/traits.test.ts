import { expect, test } from "vitest";
import { allPredicates, conditionOf, lookup, meaning, traitsOf } from "../../src/catalogue/index.js";
import { drawInstance } from "../../src/catalogue/samples/index.js";
import { RECIPES } from "../../src/catalogue/samples/recipes.js";
import { evaluator } from "../../src/model/evaluate.js";
import { seededRandom } from "../../src/model/random.js";
import * as R from "../../src/model/ranges.js";

const random = seededRandom(5);
const pick = (items) => items[Math.floor(random() * items.length)];
const rotated = (arg) => (Array.isArray(arg) ? [...arg.slice(1), ...arg.slice(0, 1)] : arg);

/** Random constraints with constants in place of all variables. */
function* groundCalls(predicate) {
  for (let trial = 0; trial < 150; trial++) {
    const { domains, constraint } = drawInstance(predicate, random);
    const values = domains.map((domain) =>
      domain.type === "set"
        ? { set: R.fromValues(R.toValues(domain.upper).filter(() => random() < 0.5)) }
        : pick(R.toValues(domain.values)),
    );
    const ground = (arg) =>
      Array.isArray(arg) ? arg.map(ground) : typeof arg === "boolean" ? +arg : (values[arg.v] ?? arg);
    yield constraint.args.map(ground);
  }
}

function holds({ name }, args) {
  return evaluator(meaning({ predicate: name, args }, () => expect.unreachable()))([]) === 1;
}

const COMPARE = {
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  le: (a, b) => a <= b,
  lt: (a, b) => a < b,
  ge: (a, b) => a >= b,
  gt: (a, b) => a > b,
};
/** Sets as text that sorts as their lists of elements do, since the elements are single digits. */
const comparable = (arg) => (arg.set ? R.toValues(arg.set).join("") : arg);

/** For each trait: whether the predicate keeps its promise on these arguments. */
const PROMISES = {
  symmetry(symmetry, predicate, args) {
    const [a, b, ...rest] = args;
    const reordered = {
      "first two": [b, a, ...rest],
      terms: [rotated(a), rotated(b), ...rest],
      arrays: args.map((arg, i) => (i === 1 && Array.isArray(arg) ? arg.toReversed() : rotated(arg))),
    };
    return holds(predicate, args) === holds(predicate, reordered[symmetry]);
  },
  comparison: ({ relation }, predicate, args) => holds(predicate, args) === COMPARE[relation](...args.map(comparable)),
  linear({ relation, coefficients }, predicate, [a, b, right]) {
    const [weights, terms] = coefficients ? [coefficients, [a, b]] : [a, b];
    const total = terms.reduce((sum, term, i) => sum + weights[i] * term, 0);
    return holds(predicate, [a, b, right]) === COMPARE[relation](total, right);
  },
  clause: (_, predicate, args) => holds(predicate, args) === (args[0].includes(1) || args[1].includes(0)),
  element: (_, predicate, args) => holds(predicate, args) === (args[1][args[0] - 1] === args[2]),
  allDifferent: (_, predicate, args) =>
    !holds(predicate, args) || args.filter(Array.isArray).every((cells) => new Set(cells).size === cells.length),
  elementwise(_, predicate, args) {
    const only = (e) => (arg) => (Array.isArray(arg) ? arg.map(only(e)) : { set: R.intersect(arg.set, [[e, e]]) });
    return holds(predicate, args) === [0, 1, 2, 3, 9].every((e) => holds(predicate, args.map(only(e))));
  },
};

test.each(Object.keys(PROMISES))("the trait %s agrees with the meaning of each predicate that has it", (trait) => {
  const having = allPredicates().filter(({ traits }) => traits[trait]);
  expect(having.length).toBeGreaterThan(0);
  const broken = having.filter((predicate) =>
    [...groundCalls(predicate)].some((args) => !PROMISES[trait](predicate.traits[trait], predicate, args)),
  );
  expect(broken.map(({ name }) => name)).toEqual([]);
});

test("a reified form has the traits of its condition only through conditionOf", () => {
  const reified = { predicate: "inverse_offsets_reif", args: [[], 1, [], 1, true] };
  expect(traitsOf(reified).channel).toBeUndefined();
  expect(traitsOf(reified).reified).toMatchObject({ mode: "reif", name: "inverse_offsets" });
  expect(conditionOf(reified).channel).toBe(true);
  expect(conditionOf({ predicate: "array_bool_or", args: [[], true] }).clause).toBe(true);
});

test("a name whose arguments stand in another order has no traits", () => {
  expect(traitsOf({ predicate: "int_ge", args: [1, 2] })).toEqual({});
});

test("each recipe for arguments is for a predicate of the catalogue", () => {
  expect([...RECIPES.keys()].filter((name) => lookup(name)?.name !== name)).toEqual([]);
});
