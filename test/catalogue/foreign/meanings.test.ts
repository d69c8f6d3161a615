import { expect, test } from "vitest";
import { canonical, checkArguments, meaning } from "../../../src/catalogue/index.js";
import { ArgumentSampler } from "../../../src/catalogue/samples/index.js";
import { solveModel } from "../../../src/engine/solve.js";
import { runMiniZinc } from "../../../src/minizinc/compiler.js";
import { Budget } from "../../../src/model/budget.js";
import type { Domain } from "../../../src/model/domain.js";
import { type Argument, isArray, isRef } from "../../../src/model/model.js";
import { seededRandom } from "../../../src/model/random.js";
import * as R from "../../../src/model/ranges.js";
import { solutions } from "../../../src/simulator/index.js";
import { modelOf } from "../batch.js";
import { CALLS, type Call, DEFINED } from "./calls.js";

/** `FOREIGN_TRIALS=10` gives a longer run. */
const TRIALS = Number(process.env.FOREIGN_TRIALS ?? 1);
const BATCH = 32;
/** globals.mzn includes the rest. */
const INCLUDES = [
  "globals",
  "fzn_alldifferent_except_0",
  "fzn_exactly_int",
  "fzn_exactly_set",
  "fzn_at_least_set",
  "fzn_at_most_set",
  "fzn_set_member",
  "fzn_array_set_union",
  "fzn_array_set_intersect",
  "fzn_array_int_union",
]
  .map((name) => `include "${name}.mzn";`)
  .join(" ");

const showSet = (set: R.Ranges) => (set.length === 1 ? set[0].join("..") : `{${R.toValues(set).join(",")}}`);
const showValue = (value: number | R.Ranges, domain: Domain) =>
  typeof value !== "number"
    ? `{${R.toValues(value).join(",")}}`
    : domain.type === "bool"
      ? `${value === 1}`
      : `${value}`;
const sizeOf = (domain: Domain) =>
  domain.type === "opaque"
    ? 1
    : domain.type === "set"
      ? 2 ** (R.size(domain.upper) - R.size(domain.lower))
      : R.size(domain.values);

/** Arguments on which the constraint has several solutions, and is not always true. */
function drawCase(call: Call, seed: number) {
  const random = seededRandom(seed);
  for (let attempt = 0; attempt < 300; attempt++) {
    const sampler = new ArgumentSampler(random, {});
    const args = call.draw(sampler);
    const { domains } = sampler;
    expect(checkArguments({ predicate: call.name, args }, (v) => domains[v])).toBeUndefined();
    const model = modelOf({ domains, constraint: canonical({ predicate: call.name, args }) });
    const found = solutions(model).map((values) => values.map((value, v) => showValue(value, domains[v])));
    const assignments = domains.reduce((product, domain) => product * sizeOf(domain), 1);
    if (found.length >= (attempt < 100 ? 3 : 1) && found.length < assignments && found.length <= 150)
      return { call, args, domains, model, found };
  }
  throw new Error(`no telling instance of ${call.name} was drawn`);
}
type Case = ReturnType<typeof drawCase>;

/**
 * One MiniZinc model for several cases. All but the one that `which` picks are held at a solution, so the solutions of
 * the cases add up and do not multiply.
 */
function modelFor(cases: Case[]) {
  const name = (k: number, v: number) => `v${k}_${v}`;
  const parts = cases.map(({ call, args, domains, found }, k) => {
    const show = (arg: Argument): string => {
      if (isArray(arg)) return `[${arg.map(show).join(", ")}]`;
      return isRef(arg) ? name(k, arg.v) : typeof arg === "object" && "set" in arg ? showSet(arg.set) : `${arg}`;
    };
    const declarations = domains.map((domain, v) => {
      if (domain.type === "set")
        return `var set of ${showSet(domain.upper)}: ${name(k, v)}; constraint ${showSet(domain.lower)} subset ${name(k, v)};`;
      return `var ${domain.type === "int" ? showSet(domain.values) : "bool"}: ${name(k, v)};`;
    });
    const texts = args.map(show);
    const shown = domains.map((domain, v) =>
      domain.type === "set" ? `"{" ++ join(",", [show(e) | e in fix(${name(k, v)})]) ++ "}"` : `show(${name(k, v)})`,
    );
    return [
      ...declarations,
      `constraint ${call.reference?.(...texts) ?? `${call.name}(${texts.join(", ")})`};`,
      `constraint which != ${k} -> ${found[0].map((value, v) => `${name(k, v)} = ${value}`).join(" /\\ ")};`,
      `output if fix(which) = ${k} then [join(" ", ["case ${k}", ${shown.join(", ")}]) ++ "\\n"] else [] endif;`,
    ].join("\n");
  });
  const search = "solve :: int_search([which], input_order, indomain_min) satisfy;";
  return [`${INCLUDES} var 0..${cases.length - 1}: which;`, ...parts, search].join("\n");
}

test("every foreign predicate is drawn", () => {
  const drawn = CALLS.map(({ name, draw }) => `${name}/${draw(new ArgumentSampler(seededRandom(1), {})).length}`);
  expect(drawn.toSorted()).toEqual(DEFINED.toSorted());
});

const BATCHES = Array.from({ length: TRIALS }, (_, trial) =>
  Array.from({ length: Math.ceil(CALLS.length / BATCH) }, (_, i) => [trial, i * BATCH]),
).flat();

test.each(BATCHES)(
  "the meanings are those of MiniZinc's decompositions: trial %i, from call %i",
  async (trial, start) => {
    const cases = CALLS.slice(start, start + BATCH).map((call, i) => drawCase(call, 1000 * trial + start + i));
    // Optimising can leave a plain `set_in` with a constant set, which the embedded Gecode gets wrong.
    const args = ["--solver", "gecode", "-G", "std", "--no-optimize", "-a", "m.mzn"];
    const { stdout, stderr } = await runMiniZinc({ files: { "m.mzn": modelFor(cases) }, args }, Budget.of());
    expect(stdout, stderr).toContain("==========");
    for (const [k, { call, model, found }] of cases.entries()) {
      const theirs = stdout.split("\n").filter((line) => line.startsWith(`case ${k} `));
      const about = `${call.name} ${JSON.stringify(model.constraints[0].args)}`;
      expect.soft(theirs.sort(), about).toEqual(found.map((values) => `case ${k} ${values.join(" ")}`).sort());
      const { statistics } = await solveModel(model, { all: true, propagation: "native", budget: Budget.of() });
      expect.soft(statistics.solutions, `the built-in solver on ${about}`).toBe(found.length);
    }
  },
);

test("a reified form follows from the meaning, under a translated name too", () => {
  const domains: Domain[] = [0, 1].map(() => ({ type: "int", values: [[0, 1]] }));
  const constraint = canonical({ predicate: "fzn_alldifferent_except_0_reif", args: [[{ v: 0 }, { v: 1 }], false] });
  expect(solutions(modelOf({ domains, constraint }))).toEqual([[1, 1]]);
});

test("arguments on which solvers differ have no meaning, and malformed ones are refused", () => {
  const domainOf = (): Domain => ({ type: "int", values: [[0, 1]] });
  const any = { set: R.interval(0, 1) };
  const nondeterministic = { predicate: "fzn_mdd", args: [[{ v: 0 }], 1, [1], 2, [1, 1], [any, any], [0, 0]] };
  expect(meaning(nondeterministic, domainOf)).toBeUndefined();
  expect(meaning({ ...nondeterministic, predicate: "fzn_mdd_nondet" }, domainOf)).toBeDefined();
  const strayEdge = { predicate: "fzn_connected", args: [[1], [3], [true, true], [true]] };
  expect(checkArguments(strayEdge, domainOf)).toContain("a node that does not exist");
});

test("Chuffed gives its own predicates these meanings", async () => {
  // The embedded Chuffed crashes on the first four, and lacks the last.
  const own = CALLS.filter(
    ({ name }) => /^(chuffed|bool_sum)_/.test(name) && !/dtree|dpath|cost_regular|sum_ne/.test(name),
  );
  const cases = own.map(({ name, draw }, i) => drawCase({ name, draw }, i));
  const args = ["--solver", "chuffed", "-a", "m.mzn"];
  const { stdout, stderr } = await runMiniZinc({ files: { "m.mzn": modelFor(cases) }, args }, Budget.of());
  const expected = cases.flatMap(({ found }, k) => found.map((values) => `case ${k} ${values.join(" ")}`));
  expect(new Set(stdout.match(/^case .*/gm)), stderr).toEqual(new Set(expected));
});
