import { describe, expect, test } from "vitest";
import { BOOLEAN } from "../../src/model/domain.js";
import { and, type Expr, eq, le, lt, member, ne, not, or, sum, variable } from "../../src/model/expr.js";
import type { Constraint } from "../../src/model/model.js";
import { seededRandom } from "../../src/model/random.js";
import * as R from "../../src/model/ranges.js";
import { fixpoint, solutions } from "../../src/simulator/index.js";
import { call, compare, formula, int, model, refs, set } from "./models.js";

describe("Theorem 15: a set constraint and its Boolean form propagate alike", () => {
  const [a, b, c] = refs(3);
  const row = (coefficients: number[], most: number) => (z: Expr[]) =>
    le(sum(z.slice(0, coefficients.length), coefficients), most);
  const figure1: [string, Constraint, ((z: Expr[]) => Expr)[]][] = [
    ["A = {}", call("set_eq", a, { set: [] }), [([za]) => eq(za, 0)]],
    ["A subset B", call("set_subset", a, b), [row([1, -1], 0)]],
    ["A, B disjoint", call("disjoint", a, b), [row([1, 1], 1)]],
    ["A = B union C", call("set_union", b, c, a), [row([1, -1, -1], 0), row([-1, 1], 0), ([za, , zc]) => le(zc, za)]],
    [
      "A = B intersect C",
      call("set_intersect", b, c, a),
      [row([-1, 1, 1], 1), row([1, -1], 0), ([za, , zc]) => le(za, zc)],
    ],
    [
      "A = B - C",
      call("set_diff", b, c, a),
      [row([-1, 1, -1], 0), row([1, -1], 0), ([za, , zc]) => le(sum([za, zc]), 1)],
    ],
  ];

  /** Three sets, then a Boolean for each set and element, and the channel between them. */
  function channelled(size: number) {
    const elements = R.toValues([[1, size]]);
    const z = (s: number, e: number) => variable(3 + s * size + e - 1);
    const flags = [0, 1, 2].flatMap((s) => elements.map((e) => ({ s, e })));
    const domains = Object.fromEntries([
      ...["A", "B", "C"].map((name) => [name, set([], elements)]),
      ...flags.map(({ s, e }) => [`z[${s},${e}]`, BOOLEAN]),
    ]);
    const channel = flags.map(({ s, e }) => formula(eq(member(s, e), z(s, e))));
    return { elements, z, with: (constraints: Constraint[]) => model(domains, [...channel, ...constraints]) };
  }

  test.for(figure1)("%s", async ([, constraint, rows]) => {
    for (const [size, method] of [
      [1, "whole"],
      [3, "local"],
    ] as const) {
      const both = channelled(size);
      const form = (kept: typeof rows) =>
        both.with(both.elements.flatMap((e) => kept.map((one) => formula(one([0, 1, 2].map((s) => both.z(s, e)))))));
      expect(await compare(both.with([constraint]), form(rows), { method })).toMatchObject({ outcome: "same", method });
      expect((await compare(both.with([constraint]), form(rows.slice(1)), { method })).outcome).toBe("differ");
    }
  });

  test.for([0, 1, 2, 3, 4, 5])("|A| = %i", async (m) => {
    const both = channelled(4);
    const total = formula(eq(sum(both.elements.map((e) => both.z(0, e))), m));
    expect((await compare(both.with([call("set_card", a, m)]), both.with([total]))).outcome).toBe("same");
  });
});

describe("a nogood beside another constraint on its variables", () => {
  const domains = { x: int(0, 2), y: int(0, 1), z: int(0, 1) };
  const xs = [0, 1, 2].map(variable);
  const tuples = [0, 1, 2].flatMap((x) => [0, 1].flatMap((y) => [0, 1].map((z) => [x, y, z])));
  const random = seededRandom(16);
  const draw = (keep: (distance: number) => boolean) => {
    const nogood = tuples[Math.floor(random() * tuples.length)];
    const distance = (tuple: number[]) => tuple.filter((value, i) => value !== nogood[i]).length;
    const rows = tuples.filter((tuple) => keep(distance(tuple)) || random() < 0.5);
    const parts: Expr[] = [or(xs.map((x, i) => ne(x, nogood[i]))), { op: "table", args: xs, rows }];
    return { nogood, apart: parts.map(formula), joined: [formula(and(parts))] };
  };

  test("Lemma 16: only a value of the nogood is lost by joining them, and only while the nogood is possible", () => {
    const parts = (size: number) =>
      Array.from({ length: 2 ** size - 1 }, (_, i) => [0, 1, 2].filter((v) => ((i + 1) >> v) & 1));
    const starts = parts(3).flatMap((x) => parts(2).flatMap((y) => parts(2).map((z) => [x, y, z])));
    const solv = (constraints: Constraint[], start: number[][]) =>
      fixpoint(
        constraints.map((constraint) => ({ constraint, levels: ["domain"] })),
        start.map((values) => ({ type: "int", values: R.fromValues(values) })),
      )?.map((domain) => ("values" in domain ? R.toValues(domain.values) : []));
    let lost = 0;
    for (let trial = 0; trial < 10; trial++) {
      const { nogood, apart, joined } = draw(() => false);
      for (const start of starts) {
        const [weak, strong] = [solv(apart, start), solv(joined, start)];
        for (const [k, values] of (weak ?? []).entries()) {
          for (const value of values.filter((one) => !strong?.[k].includes(one))) {
            lost++;
            expect(nogood.every((one, i) => start[i].includes(one))).toBe(true);
            expect(value).toBe(nogood[k]);
          }
        }
      }
    }
    expect(lost).toBeGreaterThan(0);
  });

  test("Lemma 17: joining them gains nothing if the other allows every neighbour of the nogood", async () => {
    const outcomes = async (keep: (distance: number) => boolean) => {
      const seen = new Set<string>();
      for (let trial = 0; trial < 40; trial++) {
        const { apart, joined } = draw(keep);
        seen.add((await compare(model(domains, joined), model(domains, apart))).outcome);
      }
      return [...seen];
    };
    expect(await outcomes((distance) => distance === 1)).toEqual(["same"]);
    expect(await outcomes(() => false)).toContain("differ");
  });
});

describe.for(["whole", "local"] as const)("the counterexamples differ, by the %s method", (method) => {
  test("Example 2: an implied constraint prunes", async () => {
    const [x1, x2] = [0, 1].map(variable);
    const domains = { x1: int(-2, 2), x2: int(-2, 2) };
    const rest = [le(x2, x1), le(0, sum([x1, x2]))].map(formula);
    const result = await compare(model(domains, [...rest, formula(le(0, x1))]), model(domains, rest), { method });
    expect(result).toMatchObject({ outcome: "differ", difference: { stronger: "full" } });
    if (method === "whole") expect(result.visited).toBe(31 * 31);
  });

  test("Example 11: two constraints that share a set are weaker than their conjunction", async () => {
    const is = (...elements: number[]) =>
      and([1, 2, 3].map((e) => (elements.includes(e) ? member(0, e) : not(member(0, e)))));
    const parts = [or([is(1), is(2, 3)]), or([is(2), is(1, 3)])];
    const domains = { S: set([], [1, 2, 3]) };
    const result = await compare(model(domains, [formula(and(parts))]), model(domains, parts.map(formula)), { method });
    expect(result).toMatchObject({ outcome: "differ", difference: { full: "fails" } });
  });
});

describe("Example 24: an implication through the permutation channel", () => {
  /** Compares `x1 + x2 < 4` and the channel with and without a constraint on y that they imply. */
  function withAndWithout(n: number, implied: (y: (j: number) => Expr) => Expr) {
    const places = R.toValues([[1, n]]);
    const [x, y] = [0, n].map((first) => (i: number) => variable(first + i - 1));
    const domains = Object.fromEntries(["x", "y"].flatMap((name) => places.map((i) => [`${name}${i}`, int(1, n)])));
    const channel = places.flatMap((i) => places.map((j) => eq(eq(x(i), j), eq(y(j), i))));
    const rest = [...channel, lt(sum([x(1), x(2)]), 4)].map(formula);
    const [full, reduced] = [[...rest, formula(implied(y))], rest].map((constraints) => model(domains, constraints));
    expect(solutions(full)).toEqual(solutions(reduced));
    return compare(full, reduced, { method: "local" });
  }

  test("does not make a constraint redundant", async () => {
    expect((await withAndWithout(4, (y) => lt(sum([y(1), y(2)]), 4))).outcome).toBe("differ");
  });

  test("though y3 = 3 in the paper's own instance is redundant, as no other place is left for 3", async () => {
    expect((await withAndWithout(3, (y) => eq(y(3), 3))).outcome).toBe("same");
  });
});
