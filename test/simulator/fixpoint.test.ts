import { expect, test } from "vitest";
import { allPredicates, meaning } from "../../src/catalogue/index.js";
import { drawInstance } from "../../src/catalogue/samples/index.js";
import { BOOLEAN, type Domain } from "../../src/model/domain.js";
import { Unfinished } from "../../src/model/errors.js";
import { evaluator } from "../../src/model/evaluate.js";
import type { Expr } from "../../src/model/expr.js";
import { seededRandom } from "../../src/model/random.js";
import * as R from "../../src/model/ranges.js";
import { fixpoint, propagate, solutions } from "../../src/simulator/index.js";
import { among, call, int, model, refs, set } from "./models.js";

const [x, y, z] = refs(3);

test("Examples 3, 4 and 5: dom, sb and dsb", () => {
  const sum = call("int_lin_eq", [1, -3, -5], [x, y, z], 0);
  expect(propagate("domain", sum, [int(2, 7), int(0, 2), int(-1, 2)])).toEqual([among(3, 5, 6), int(0, 2), int(0, 1)]);
  const between = set([1], [1, 2, 3]);
  expect(propagate("domain", call("set_subset", x, y), [set([1], [1, 2, 3, 4]), set([], [1, 2, 3])])).toEqual([
    between,
    between,
  ]);
  const open = [set([], [1, 5, 8]), int(2, 2)];
  expect(propagate("domain", call("set_card", x, y), open)).toEqual(open);
});

test("dsb is the projection of the solutions that a plain product of the domains gives", () => {
  const random = seededRandom(4);
  const valuesOf = (domain: Domain): (number | R.Ranges)[] => {
    if (domain.type !== "set") return "values" in domain ? R.toValues(domain.values) : [];
    const open = R.toValues(R.subtract(domain.upper, domain.lower));
    return open.reduce((sets, e) => sets.flatMap((s) => [s, R.union(s, [[e, e]])]), [domain.lower]);
  };
  for (const predicate of allPredicates()) {
    const { constraint, domains } = drawInstance(predicate, random, { constants: true, repeats: true });
    const holds = evaluator(meaning(constraint, (v) => domains[v]) as Expr);
    const all = domains
      .reduce<(number | R.Ranges)[][]>(
        (rows, domain) => rows.flatMap((row) => valuesOf(domain).map((v) => [...row, v])),
        [[]],
      )
      .filter(holds);
    const projected = domains.map(({ type }, v) => {
      const column = all.map((row) => row[v]);
      if (type !== "set") return { type, values: R.fromValues(column as number[]) };
      const sets = column as R.Ranges[];
      return { type, lower: sets.reduce(R.intersect, R.ALL), upper: sets.reduce(R.union, []) };
    });
    expect(propagate("domain", constraint, domains), predicate.name).toEqual(all.length ? projected : undefined);
  }
});

test("a sum too long to list has the supports that listing gives", () => {
  const random = seededRandom(5);
  const draw = (low: number, high: number) => low + Math.floor(random() * (high - low + 1));
  let pruned = 0;
  for (const relation of ["eq", "eq", "eq", "le", "ne"]) {
    const domains = refs(5).map(() => among(-3, -2, 0, 1, 3, 4, 6, draw(7, 9)));
    const args = [domains.map(() => draw(1, 9)), refs(5), draw(-50, -30)];
    const bySums = propagate("domain", call(`int_lin_${relation}`, ...args), domains);
    // The reified form is not a row, so its tuples are listed.
    expect(bySums).toEqual(propagate("domain", call(`int_lin_${relation}_reif`, ...args, true), domains));
    if (JSON.stringify(bySums) !== JSON.stringify(domains)) pruned++;
  }
  expect(pruned).toBeGreaterThan(2);
  const flags = refs(60);
  const [all] =
    propagate(
      "domain",
      call(
        "int_lin_eq",
        flags.map(() => 1),
        flags,
        60,
      ),
      flags.map(() => int(0, 1)),
    ) ?? [];
  expect(all).toEqual(int(1, 1));
});

test("the bounds levels differ in where they look for a support", () => {
  const sum = call("int_lin_eq", [1, -3, -5], [x, y, z], 0);
  const domains = [int(2, 7), int(0, 2), int(-1, 2)];
  expect(propagate("boundsR", sum, domains)).toEqual([int(2, 7), int(0, 2), int(0, 1)]);
  expect(propagate("boundsZ", sum, domains)).toEqual([int(3, 6), int(0, 2), int(0, 1)]);
  const holes = [among(2, 3, 4, 6, 7), int(0, 2), int(-1, 2)];
  expect(propagate("boundsZ", sum, holes)).toEqual([among(3, 4, 6), int(0, 2), int(0, 1)]);
  expect(propagate("boundsD", sum, holes)).toEqual([among(3, 4, 6), int(1, 2), int(0, 0)]);
});

test("real supports keep a reifying Boolean whole, and merge a repeated variable", () => {
  const odd = (b: boolean | { v: number }) => call("int_lin_eq_reif", [2, 2], [x, y], 3, b);
  const domains = [int(0, 3), int(0, 3), BOOLEAN];
  expect(propagate("boundsR", odd(z), domains)).toEqual(domains);
  expect(propagate("boundsR", odd(true), domains)).toBeUndefined();
  expect(propagate("boundsR", call("int_lin_le_reif", [1, 1], [x, x], 2, false), [int(0, 3)])).toEqual([int(2, 3)]);
  expect(propagate("boundsR", call("int_lin_le_imp", [1], [x], -1, z), domains)?.[2]).toEqual({
    type: "bool",
    values: [[0, 0]],
  });
  expect(() => propagate("boundsR", call("int_times", x, y, x), domains)).toThrow(Unfinished);
});

test("forward checking waits for one open variable, and a check for none", () => {
  const different = call("all_different_int", [x, y, z]);
  const [one, two, open] = [int(1, 1), int(2, 2), int(1, 3)];
  expect(propagate("forward", different, [one, open, open])).toEqual([one, open, open]);
  expect(propagate("forward", different, [one, two, open])).toEqual([one, two, int(3, 3)]);
  expect(propagate("check", different, [one, one, open])).toEqual([one, one, open]);
  expect(propagate("check", different, [one, one, two])).toBeUndefined();
  expect(propagate("forward", call("set_subset", x, y), [set([1], [1]), set([], [1, 2])])?.[1]).toEqual(
    set([1], [1, 2]),
  );
});

test("solv repeats until nothing changes, and leaves alone what it is not asked about", () => {
  const chain = [call("int_lt", x, y), call("int_lt", y, z)].map((constraint) => ({
    constraint,
    levels: ["domain" as const],
  }));
  const wide = int(0, 1e12);
  const posted = [...chain, { constraint: call("mystery", { v: 3 }), levels: [] }];
  expect(fixpoint(posted, [int(1, 3), int(1, 3), int(1, 3), wide])).toEqual([int(1, 1), int(2, 2), int(3, 3), wide]);
  expect(fixpoint(chain, [int(1, 2), int(1, 2), int(1, 2)])).toBeUndefined();
  expect(() => propagate("domain", call("int_lt", x, y), [wide, wide])).toThrow(/too many to enumerate/);
  expect(() => propagate("domain", call("mystery", x), [int(1, 2)])).toThrow("mystery is not modelled");
});

test("solutions gives numbers and sets", () => {
  const found = solutions(model({ s: set([1], [1, 3]), n: among(2, 1e9) }, [call("set_card", x, y)]));
  expect(found).toEqual([[R.fromValues([1, 3]), 2]]);
});
