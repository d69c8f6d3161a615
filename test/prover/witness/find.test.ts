import { describe, expect, it } from "vitest";
import { readFlatZinc } from "../../../src/minizinc/flatzinc/read.js";
import { Budget } from "../../../src/model/budget.js";
import { Unfinished } from "../../../src/model/errors.js";
import { confirmWitness, failsAtRoot, findWitness, isImplied, screen } from "../../../src/prover/witness/index.js";
import { gecodeOracle } from "../../../src/solvers/gecode/oracle.js";

const budget = Budget.of();

function model(declarations, constraints) {
  const variables = Object.entries(declarations).flatMap(([names, type]) =>
    names.split(" ").map((name) => `var ${type}: ${name} :: output_var;`),
  );
  return readFlatZinc(
    [...variables, ...constraints.map((text) => `constraint ${text};`), "solve satisfy;"].join("\n"),
    "m.fzn",
  ).model;
}

/** The witness for the last constraint. */
function witnessFor(declarations, constraints, options = {}) {
  const [strong, weak] = [constraints, constraints.slice(0, -1)].map((some) => model(declarations, some));
  return findWitness(strong, weak, { profile: "ideal", effort: "thorough", budget, ...options });
}

describe("a witness", () => {
  it("narrows nothing if the roots differ", async () => {
    expect(await witnessFor({ "x y": "1..2" }, ["int_lt(x,y)"])).toEqual({
      domain: {},
      with: { x: [[1, 1]], y: [[2, 2]] },
      without: { x: [[1, 2]], y: [[1, 2]] },
      initial: { x: [[1, 2]], y: [[1, 2]] },
      confirmedBy: "engine",
    });
  });

  it("is as wide as it can be", async () => {
    const { domain } = await witnessFor({ "x y z": "1..9" }, ["int_le(x,y)"], {
      hints: [
        [
          ["x", "=", 7],
          ["z", "=", 1],
          ["nobody", "=", 1],
        ],
      ],
    });
    expect(domain).toEqual({ x: [[2, 9]] });
  });

  it("matches variables by name, whatever their order and domains", async () => {
    const strong = model({ y: "1..5", x: "2..5" }, []);
    const weak = model({ "x y": "1..5" }, []);
    expect((await findWitness(strong, weak, { profile: "gecode", effort: "quick", budget })).with).toEqual({
      x: [[2, 5]],
    });
    expect(await findWitness(weak, strong, { profile: "gecode", effort: "quick", budget })).toBeUndefined();
  });

  it("is found among unbounded integers", async () => {
    const { domain } = await witnessFor({ "x y": "int" }, ["int_ne(x,y)"]);
    expect(Object.values(domain)).toEqual([[[expect.any(Number), expect.any(Number)]]]);
  });

  it("is found where only one assignment in a billion matters", async () => {
    const names = [..."abcdefgh"];
    const declarations = { [names.join(" ")]: "1..100", [names.map((name) => name.toUpperCase()).join(" ")]: "1..100" };
    const equalities = names.map((name) => `int_eq_reif(${name},${name.toUpperCase()},is_${name})`);
    const flags = names.map((name) => `is_${name}`);
    const witness = await witnessFor(
      { ...declarations, [flags.join(" ")]: "bool" },
      [...equalities, `bool_clause([],[${flags}])`],
      { effort: "quick" },
    );
    expect(Object.keys(witness.domain).length).toBeGreaterThanOrEqual(7);
  });

  it("is the same each time, also when searches overlap", async () => {
    const strong = model({ "x y z": "1..4" }, [
      "int_ne(x,y)",
      "int_ne(y,z)",
      "int_ne(x,z)",
      "all_different_int([x,y,z])",
    ]);
    const weak = { ...strong, constraints: strong.constraints.slice(0, 3) };
    const find = () => findWitness(strong, weak, { profile: "ideal", effort: "thorough", budget });
    const first = await find();
    expect(Object.keys(first.domain)).toHaveLength(2);
    expect(await Promise.all([find(), find()])).toEqual([first, first]);
  });

  it("does not depend on earlier searches of the model, nor on the time that is left", async () => {
    const constraints = ["all_different_int([a,b,c,d])", "int_lin_le([1,1,-1],[a,b,c],2)", "int_times(a,d,e)"];
    const build = () => model({ "a b c d": "1..5", e: "1..25" }, [...constraints, "int_ne(e,b)", "int_le(b,d)"]);
    const find = (strong, i, seconds) => {
      const weak = { ...strong, constraints: strong.constraints.filter((_, other) => other !== i) };
      // The clock stands still, with this much left.
      const stopped = Object.create(budget, { secondsLeft: { value: seconds } });
      return findWitness(strong, weak, { profile: "ideal", effort: "thorough", budget: stopped });
    };
    const used = build();
    for (const i of [4, 3, 2, 1, 0, 4]) expect(await find(used, i, 0.01)).toEqual(await find(build(), i, 1000));
  });
});

describe("no witness is given", () => {
  it("on a release that prunes as much anyway", async () => {
    const constraints = ["inverse_offsets([x,y,z],1,[a,b,c],1)", "int_eq_reif(x,1,p)", "int_eq_reif(a,1,p)"];
    const on = (profile) => witnessFor({ "x y z a b c": "1..3", p: "bool" }, constraints, { profile });
    expect(await on("gecode-6.4")).toBeUndefined();
    expect(await on("gecode")).toMatchObject({ profile: "gecode-6.2" });
  });

  it("beside a constraint of unknown effect, though one elsewhere does no harm", async () => {
    const declarations = { "x y z": "1..3" };
    expect(await witnessFor(declarations, ["mystery(x)", "int_lt(x,y)"])).toBeUndefined();
    expect(await witnessFor(declarations, ["mystery(z)", "int_lt(x,y)"])).toBeDefined();
  });

  it("once the time is up", async () => {
    await expect(witnessFor({ x: "1..3" }, ["int_le(x,2)"], { budget: Budget.of(0) })).rejects.toThrow(Unfinished);
  });
});

it("has Gecode judge a constraint that the engine cannot read", async () => {
  const constraints = ["int2float(x,f)", "int2float(y,g)", "float_lt(f,g)"];
  const witness = await witnessFor({ "x y": "1..3", "f g": "0.0..9.0" }, constraints, {
    profile: "gecode",
    oracle: gecodeOracle,
  });
  expect(witness.confirmedBy).toBe("embedded Gecode");
});

it("says whether a model fails at the root only where the profile is sure of it", () => {
  const pigeons = model({ "x y z": "{1,3}" }, ["all_different_int([x,y,z])"]);
  expect([failsAtRoot(pigeons, "ideal"), failsAtRoot(pigeons, "gecode")]).toEqual([true, false]);
});

it("tells an implied constraint from one that removes solutions, and leaves open what it cannot read", async () => {
  const chain = ["int_lt(x,y)", "int_lt(y,z)"];
  const implied = (extra, rest = []) =>
    isImplied(...[[extra], []].map((some) => model({ "x y z": "1..30" }, [...chain, ...rest, ...some])), budget);
  expect(await implied("int_ne(x,z)")).toBe(true);
  expect(await implied("int_lin_ne([1,1,1],[x,y,z],87)")).toBe(false);
  expect(await implied("mystery(x)")).toBeUndefined();
  expect(await implied("int_ne(x,1)", ["mystery(x)"])).toBeUndefined();
});

it("replays a stored witness, and refuses one that does not hold", async () => {
  const [strong, weak] = [["int_ne(x,y)"], []].map((some) => model({ "x y": "1..3" }, some));
  const options = { profile: "gecode", effort: "quick", budget };
  const witness = await findWitness(strong, weak, options);
  expect(await confirmWitness(strong, weak, witness, options)).toBe(witness);
  const forgeries = [
    { domain: {} },
    { domain: { z: [[1, 1]] } },
    { with: "fails" },
    { with: witness.without },
    { profile: "ideal" },
    { confirmedBy: "embedded Gecode" },
  ];
  for (const change of forgeries)
    expect(await confirmWitness(strong, weak, { ...witness, ...change }, options)).toBeUndefined();
});

it("screens each of two copies as redundant, but not both together", async () => {
  const given = model({ "x y": "1..3" }, ["int_ne(x,y)", "int_ne(y,x)"]);
  const twice = { ...given, constraints: given.constraints.map((constraint, item) => ({ ...constraint, item })) };
  const needed = async (cumulative) => [...(await screen(twice, [0, 1], { profile: "gecode", budget, cumulative }))];
  expect([await needed(false), await needed(true), await needed(false)]).toEqual([[], [1], []]);
});

it("searches only the connected part in which the models differ", async () => {
  const strong = model({ "p q x y": "1..3" }, ["mystery(p,q)", "int_ne(x,y)"]);
  const alone = model({ "x y": "1..3" }, ["int_ne(x,y)"]);
  const find = (whole) =>
    findWitness(
      whole,
      { ...whole, constraints: whole.constraints.slice(0, -1) },
      { profile: "gecode", effort: "quick", budget },
    );
  expect(await find(strong)).toEqual(await find(alone));
  expect(await find(strong)).toBeDefined();
});
