import { expect, it } from "vitest";
import { ModelBuilder, toSource } from "../../src/builder/index.js";
import { Budget } from "../../src/model/budget.js";
import { seededRandom } from "../../src/model/random.js";
import * as R from "../../src/model/ranges.js";
import { fixpoint } from "../../src/simulator/index.js";
import { drawCondition } from "./conditions.js";

const subsets = (items) => items.reduce((all, item) => all.flatMap((some) => [some, [...some, item]]), [[]]);
const product = (lists) =>
  lists.reduce((rows, list) => rows.flatMap((row) => list.map((value) => [...row, value])), [[]]);

function valuesOf(domain) {
  if (domain.type !== "set") return R.toValues(domain.values);
  return subsets(R.toValues(domain.upper)).filter((set) => R.isSubset(domain.lower, R.fromValues(set)));
}

function hull(type, values) {
  if (type !== "set") return { type, values: R.fromValues(values.map((value) => value + 0)) };
  const sets = values.map((set) => R.fromValues(set));
  return { type, lower: sets.reduce(R.intersect), upper: sets.reduce(R.union) };
}

it("propagates each condition as dsb of the whole of it", async () => {
  const kinds = { single: 0, tree: 0, formula: 0 };
  for (let seed = 0; seed < 400; seed++) {
    const random = seededRandom(seed);
    const builder = new ModelBuilder();
    const given = {
      ints: [...builder.intArray("x", 4, [-1, 0, 2])],
      bools: [builder.bool("b")],
      sets: [...builder.setArray("S", 2, [1, 2])],
    };
    const terms = Object.values(given).flat();
    const [condition, holds] = drawCondition(random, given, 1 + (seed % 2));
    const { variables, constraints } = await toSource(builder.constraint(condition)).flatten({}, Budget.of());
    kinds[constraints[0]?.formula ? "formula" : constraints.length > 1 ? "tree" : "single"]++;
    for (let trial = 0; trial < 2; trial++) {
      const start = variables.map(({ domain, names }) => {
        const some = names.length > 0 ? valuesOf(domain).filter(() => random() < 0.7) : [];
        return some.length > 0 ? hull(domain.type, some) : domain;
      });
      const rows = product(start.slice(0, terms.length).map(valuesOf)).filter((row) =>
        holds(new Map(terms.map((term, i) => [term, row[i]]))),
      );
      const expected =
        rows.length > 0
          ? terms.map((_, i) =>
              hull(
                start[i].type,
                rows.map((row) => row[i]),
              ),
            )
          : undefined;
      const posted = constraints.map((constraint) => ({ constraint, levels: ["domain"] }));
      expect(fixpoint(posted, start)?.slice(0, terms.length), `seed ${seed}`).toEqual(expected);
    }
  }
  for (const count of Object.values(kinds)) expect(count).toBeGreaterThan(45);
});
