import { describe, expect, test } from "vitest";
import { loadSource } from "../../src/minizinc/load.js";
import { Budget } from "../../src/model/budget.js";
import { BOOLEAN, type Domain } from "../../src/model/domain.js";
import { Unfinished } from "../../src/model/errors.js";
import type { Constraint } from "../../src/model/model.js";
import { seededRandom } from "../../src/model/random.js";
import { knownPropagators } from "../../src/solvers/index.js";
import { call, compare, int, model, refs, set } from "./models.js";

/** SIMULATOR_TRIALS makes a longer run. */
const TRIALS = Number(process.env.SIMULATOR_TRIALS ?? 70);
const [x, y, z] = refs(3);

test("the local method agrees with the whole one, on random models that share introduced variables", async () => {
  const random = seededRandom(9);
  const pick = <T>(items: readonly T[]) => items[Math.floor(random() * items.length)];
  const [s, p, q, r, t] = refs(5, 3);
  const integer = () => pick([x, y, z, t]);
  const flag = () => pick([p, q, r]);
  const kinds = [
    () => call(pick(["int_ne", "int_le"]), integer(), integer()),
    () => call(pick(["int_eq_reif", "int_le_reif", "int_eq_imp"]), integer(), pick([0, 1, 2]), flag()),
    () => call("int_eq_reif", pick([x, y, z]), pick([0, 1]), flag()),
    () => call("int_ne_reif", integer(), integer(), flag()),
    () => call("bool_clause", [flag()], [flag()]),
    () => call("bool_clause", [flag(), flag()], []),
    () => call("set_in_reif", pick([1, integer()]), s, flag()),
    () => call("int_plus", integer(), integer(), t),
    () => call("bool2int", flag(), t),
  ];
  const seen = { same: 0, differ: 0 };
  for (let trial = 0; trial < TRIALS; trial++) {
    const domains: Record<string, Domain> = { x: int(0, 2), y: int(0, 1), z: int(0, 1), s: set([], [1]) };
    Object.assign(domains, { _p: BOOLEAN, _q: BOOLEAN, _r: BOOLEAN, _t: int(0, pick([1, 3])) });
    const constraints = Array.from({ length: 6 }, () => pick(kinds)());
    const full = model({ ...domains, x: int(pick([0, 0, 0, 1]), 2) }, constraints);
    const reduced = model(domains, [...constraints.slice(1), ...(random() < 0.2 ? [pick(kinds)()] : [])]);
    const oneWay = random() < 0.3;
    const [whole, local] = await Promise.all(
      (["whole", "local"] as const).map((method) => compare(full, reduced, { method, oneWay })),
    );
    expect(local.outcome, JSON.stringify([full, reduced])).toBe(whole.outcome);
    seen[whole.outcome as "same" | "differ"]++;
  }
  expect(Math.min(seen.same, seen.differ)).toBeGreaterThan(TRIALS / 5);
});

test("the whole method reports the domain with the fewest values", async () => {
  const domains = { x: int(1, 3), y: int(1, 3), z: int(1, 3) };
  const pairs = [call("int_ne", x, y), call("int_ne", y, z), call("int_ne", x, z)];
  const two = [[1, 2]];
  expect(await compare(model(domains, [call("all_different_int", [x, y, z])]), model(domains, pairs))).toEqual({
    outcome: "differ",
    method: "whole",
    visited: 7 ** 3,
    difference: {
      stronger: "full",
      domain: { x: two, y: two, z: two },
      full: "fails",
      reduced: { x: two, y: two, z: two },
      initial: { x: [[1, 3]], y: [[1, 3]], z: [[1, 3]] },
    },
  });
});

describe.for(["whole", "local"] as const)("variables are matched by name, by the %s method", (method) => {
  test("whatever their order, and merged or not", async () => {
    const merged = model({ "a=b": int(1, 3), c: int(1, 3) }, [call("int_lt", x, y)]);
    const apart = (link: string) =>
      model({ c: int(1, 3), b: int(1, 4), a: int(0, 3) }, [
        call(link, y, z),
        call("int_lt", z, x),
        call("int_le", 1, z),
      ]);
    expect((await compare(merged, apart("int_eq"), { method })).outcome).toBe("same");
    expect((await compare(merged, apart("int_le"), { method })).difference?.stronger).toBe("full");
  });

  test("and either model may be the stronger", async () => {
    const [loose, tight] = [[], [call("int_ne", x, y)]].map((constraints) =>
      model({ x: int(1, 2), y: int(1, 2) }, constraints),
    );
    expect((await compare(loose, tight, { method })).difference?.stronger).toBe("reduced");
    expect((await compare(loose, tight, { method, oneWay: true })).outcome).toBe("same");
  });
});

describe("with too many domains", () => {
  const xs = refs(7);
  const domains = Object.fromEntries(xs.map(({ v }) => [`x${v}`, int(1, 7)]));
  const whole = call("all_different_int", xs);
  const pairs = xs.flatMap((a, i) => xs.slice(i + 1).map((b) => call("int_ne", a, b)));
  const [full, reduced] = [model(domains, [whole, ...pairs]), model(domains, pairs)];

  test("it visits none, and says how many there are", async () => {
    expect(await compare(full, reduced)).toMatchObject({
      outcome: "too-many",
      visited: 0,
      reason: expect.stringContaining((127 ** 7 + 2).toLocaleString("en")),
    });
  });

  test("sampling is repeatable, can find a difference, and otherwise claims no proof", async () => {
    const found = await compare(full, reduced, { samples: 5000, seed: 3 });
    expect(found).toMatchObject({ outcome: "differ", method: "sampling", seed: 3 });
    expect(await compare(full, reduced, { samples: 5000, seed: 3 })).toEqual(found);
    const turned = model(domains, [
      call("table_int", [x], [1, 2, 3, 4, 5, 6, 7]),
      call("all_different_int", xs.toReversed()),
    ]);
    expect(await compare(full, turned, { samples: 100 })).toMatchObject({
      outcome: "sampled",
      visited: 100,
      reason: expect.stringContaining("no proof"),
    });
  });

  test("the time limit ends it", async () => {
    await expect(compare(full, reduced, { budget: Budget.of(0) })).rejects.toThrow(Unfinished);
  });
});

describe("under the gecode profile", () => {
  const domains = { x: int(1, 3), y: int(1, 3), z: int(1, 3) };
  const without = (kept: Constraint, gone: Constraint) =>
    compare(model(domains, [kept, gone]), model(domains, [kept]), { propagators: knownPropagators("gecode") });
  const different = call("all_different_int", [x, y, z]);

  test("floors that cover the ceiling of what goes prove it", async () => {
    expect((await without({ ...different, annotation: "domain" }, call("int_ne", x, y))).outcome).toBe("same");
  });

  test("a gap between a floor and a ceiling settles nothing", async () => {
    const result = await without(different, { ...call("all_different_int", [z, y, x]), annotation: "domain" });
    expect(result).toMatchObject({ outcome: "unsettled", reason: expect.stringContaining("floors") });
  });

  test("a difference must hold between a floor and a ceiling", async () => {
    expect((await without(different, call("int_lt", x, y))).outcome).toBe("differ");
  });

  test("an unmodelled constraint may stay, but nothing is known of its going", async () => {
    const [mystery, less] = [call("mystery", x, z), call("int_lt", x, y)];
    const staying = await compare(
      model(domains, [mystery, less, call("int_ne", x, y)]),
      model(domains, [mystery, less]),
    );
    expect(staying.outcome).toBe("same");
    expect(await without(less, mystery)).toMatchObject({
      outcome: "unsettled",
      reason: expect.stringContaining("mystery"),
    });
  });
});

const CURRICULUM = "m=4;n=2;min_load=1;max_load=6;min_courses=1;max_courses=3;credits=[1,2,3,1];before=[|1,2|]";

test.for([
  ["langford", "m=2;n=4;view=1", "LX1 LY1 LY2 LY3", "same"],
  ["langford", "m=2;n=4;view=1", "LX2 LY2", "differ"],
  ["all-interval", "n=4;view=1", "IX1.1 IX1.2 IY1.1 IY1.2 IY2.1 IY2.2", "same"],
  ["all-interval", "n=5;view=1", "IY3", "differ"],
  ["queens", "n=5", "QZ1 QZ2.1 QZ3", "same"],
  ["queens", "n=5", "QZ2.2", "differ"],
  ["queens-alldifferent", "n=5", "QZ1 QZ2.1 QZ2.2 QZ3", "same"],
  ["golfers", "g=2;s=2;w=2;view=1", "GS1 GS2 GS3", "same"],
  ["curriculum", CURRICULUM, "BX1 BX2 BS1 BS4", "same"],
])("the compiled %s, %s, without %s: %s", async ([file, data, names, outcome]) => {
  const budget = Budget.of(100);
  const source = await loadSource([`examples/${file}.mzn`], { defines: [data], budget });
  const without = names.split(" ").map((name) => source.items.findIndex((item) => item.name === name));
  const [full, reduced] = [await source.flatten({}, budget), await source.flatten({ without }, budget)];
  expect(await compare(full, reduced)).toMatchObject({ outcome, method: "local" });
});
