import { describe, expect, test } from "vitest";
import {
  and,
  booleanChannel,
  ModelBuilder,
  max,
  permutationChannel,
  range,
  toSource,
} from "../../src/builder/index.js";
import { formatAtom } from "../../src/model/atom.js";
import { listRules } from "../../src/prover/rules.js";
import { propagate } from "../../src/simulator/index.js";
import { among, call, int, refs, set } from "../simulator/models.js";
import { analyzeBuilt, forever } from "./models.js";

const atomsText = (atoms) => atoms.map(formatAtom).join(", ");
const formatRule = ({ when, gives }) =>
  `${atomsText(when) || "true"} ↣ ${gives === "fail" ? "false" : atomsText(gives)}`;

async function verdictOf(model: ModelBuilder, name: string) {
  return (await analyzeBuilt(model, [name])).report.constraints[0];
}

async function rulesOf(model: ModelBuilder) {
  const listed = await listRules(toSource(model), 0, forever());
  expect(listed.map(({ complete }) => complete)).not.toContain(false);
  return listed.flatMap(({ rules }) => rules);
}

test("Examples 1 and 10: two inequalities cover their consequence", async () => {
  const model = new ModelBuilder();
  const [x1, x2, x3] = [1, 2, 2].map((high, i) => model.int(`x${i + 1}`, range(-2, high)));
  model.constraint("c1", x1.ge(x2));
  model.constraint("c2", x2.ge(x3));
  model.constraint("c3", x1.ge(x3));
  const judged = await verdictOf(model, "c3");
  expect(judged).toMatchObject({ verdict: "redundant", by: ["Theorem 2", "Theorem 4"] });
  expect(judged.coveredBy.map(({ name }) => name).sort()).toEqual(["c1", "c2"]);
});

test("Example 2: an implied constraint is needed", async () => {
  const model = new ModelBuilder();
  const [x1, x2] = ["x1", "x2"].map((name) => model.int(name, range(-2, 2)));
  model.constraint("both", [x1.minus(x2).ge(0), x1.plus(x2).ge(0)]);
  model.constraint("implied", x1.ge(0));
  expect(await verdictOf(model, "implied")).toMatchObject({
    verdict: "needed",
    implied: true,
    witness: { with: { x1: [[0, 2]] } },
  });
});

describe("dsb", () => {
  test("Example 3: a linear equation", () => {
    const domains = propagate("domain", call("int_lin_eq", [1, -3, -5], refs(3), 0), [
      int(2, 7),
      int(0, 2),
      int(-1, 2),
    ]);
    expect(domains).toEqual([among(3, 5, 6), int(0, 2), int(0, 1)]);
  });

  test("Example 4: a subset", () => {
    const domains = propagate("domain", call("set_subset", ...refs(2)), [set([1], [1, 2, 3, 4]), set([], [1, 2, 3])]);
    expect(domains).toEqual([set([1], [1, 2, 3]), set([1], [1, 2, 3])]);
  });

  test("Example 5: a cardinality that set bounds cannot use", () => {
    const domains = [set([], [1, 5, 8]), int(2, 2)];
    expect(propagate("domain", call("set_card", ...refs(2)), domains)).toEqual(domains);
  });
});

describe("minimal rules", () => {
  test("Example 6: a disequality", async () => {
    const model = new ModelBuilder();
    model.constraint("c", model.int("x1", range(1, 3)).ne(model.int("x2", range(1, 3))));
    const expected = [1, 2, 3].flatMap((d) => [`x1 = ${d} ↣ x2 != ${d}`, `x2 = ${d} ↣ x1 != ${d}`]);
    expect((await rulesOf(model)).map(formatRule).sort()).toEqual(expected.sort());
  });

  test("Example 7: a subset", async () => {
    const model = new ModelBuilder();
    model.constraint("c", model.set("S", [1, 2]).subsetOf(model.set("T", [1, 2])));
    const expected = [1, 2].flatMap((d) => [`${d} in S ↣ ${d} in T`, `${d} not in T ↣ ${d} not in S`]);
    expect((await rulesOf(model)).map(formatRule).sort()).toEqual(expected.sort());
  });

  test("Example 8: three equal Booleans need at most eight of their twelve rules", async () => {
    const model = new ModelBuilder();
    const [a, b, c] = ["z1", "z2", "z3"].map((name) => model.bool(name));
    model.constraint("c", and([a.iff(b), b.iff(c), a.iff(c)]));
    const conclusions = (await rulesOf(model)).flatMap(({ gives }) => gives);
    expect(conclusions.length).toBeGreaterThanOrEqual(6);
    expect(conclusions.length).toBeLessThanOrEqual(8);
    expect(new Set(conclusions.map(String)).size).toBe(6);
  });

  test("too many are not listed", async () => {
    const model = new ModelBuilder();
    const [x, y, z] = ["x", "y", "z"].map((name) => model.int(name, range(1, 5000)));
    model.constraint("c", max([x, y]).eq(z));
    expect(await listRules(toSource(model), 0, forever())).toMatchObject([{ rules: [], complete: false }]);
  });
});

test("Example 9: an equation covers a disequality that it implies", async () => {
  const model = new ModelBuilder();
  const [x1, x2] = ["x1", "x2"].map((name) => model.int(name, range(0, 5)));
  model.constraint("c1", x2.eq(x1.plus(2)));
  model.constraint("c2", x1.ne(x2));
  expect(await verdictOf(model, "c2")).toMatchObject({
    verdict: "redundant",
    by: ["Theorem 2"],
    coveredBy: [{ name: "c1" }],
  });
});

test("Example 20: an implication settles the matter through the Boolean channel, but not the permutation channel", async () => {
  const permuted = new ModelBuilder();
  const [x, y] = ["x", "y"].map((name) => permuted.intArray(name, 4, range(1, 4)));
  permuted.constraint("cX", x(1).plus(x(2)).lt(4));
  permuted.constraint("cY", y(1).plus(y(2)).lt(4));
  permuted.constraint("channel", permutationChannel(x, y));
  expect(await verdictOf(permuted, "cY")).toMatchObject({ verdict: "needed", implied: true });

  const boolean = new ModelBuilder();
  const [u, z] = [boolean.intArray("x", 2, range(1, 4)), boolean.boolMatrix("z", 2, 4)];
  boolean.constraint("cX", u(1).plus(u(2)).lt(4));
  boolean.constraint("cZ", z(1, 1).or(z(2, 1)));
  boolean.constraint("channel", booleanChannel(u, z));
  expect(await verdictOf(boolean, "cZ")).toMatchObject({ verdict: "redundant", by: ["Theorem 14"] });
});
