import { expect, test } from "vitest";
import { readFlatZinc } from "../../../../src/minizinc/flatzinc/read.js";
import { Budget } from "../../../../src/model/budget.js";
import type { Model } from "../../../../src/model/model.js";
import { runGecode } from "../../../../src/solvers/gecode/run.js";
import { strengths } from "../../../../src/solvers/index.js";
import { obstacleToDeletion } from "../../../../src/solvers/obstacles.js";
import { hasNative } from "../solvers.js";

const BITS = Array.from({ length: 12 }, (_, i) => `b${i}`);
const CHAIN = Array.from({ length: 20 }, (_, i) => `c${i}`);

/** `x - y + z = 0` is bounds consistent, unless `z` is fixed when it is posted. Then it is domain consistent. */
function modelWith(constraints: string[]) {
  const text = constraints.join(";");
  const declared = (type: string, names: string[]) =>
    names.filter((name) => text.includes(name)).map((name) => `var ${type}: ${name};`);
  return readFlatZinc(
    `var {1,3,5,7}: x :: output_var; var 1..7: y :: output_var; var 0..600: z :: output_var; var 0..1: w; var 0..600: u;
    ${[...declared("bool", BITS), ...declared("0..600", CHAIN)].join(" ")}
    ${constraints.map((constraint) => `constraint ${constraint};`).join(" ")}
    constraint int_lin_eq([1,-1,1],[x,y,z],0);
    solve :: int_search([y,x,z],input_order,indomain_median,complete) satisfy;`,
    "test.fzn",
  ).model;
}

const ceilingOfSum = (constraints: string[]) => strengths(modelWith(constraints), "gecode").at(-1)?.ceiling;

const FIXING = [
  ["int_times(w,0,z)"],
  ["int_min(u,0,z)"],
  ["int_mod(u,1,z)"],
  ["int_div(w,5,z)"],
  ["array_int_element(u,[0,0,0],z)"],
  ["gecode_table_int([u,z],[1,0,2,0])"],
  ["int_lin_eq([1,1],[u,z],0)"],
  [`bool_lin_eq([${BITS.map(() => 0)}],[${BITS}],z)`],
  ["count([u,w],700,z)"],
  [...CHAIN.map((name, i) => `int_le(${CHAIN[i - 1] ?? "z"},${name})`), `int_le(${CHAIN.at(-1)},0)`],
  ["set_in_reif(z,{0,700},true)"],
  ["my_own(z)"],
];

test.for(FIXING.map((constraints) => [constraints]))("a sum may be domain consistent after %j", ([constraints]) => {
  expect(ceilingOfSum(constraints)).toBe("domain");
});

test.for([
  "int_times(w,u,z)",
  "int_max(u,3,z)",
  "array_int_element(u,[0,1,2],z)",
  "gecode_table_int([u,z],[1,0,2,1])",
  "int_lin_le([1,1,1],[u,w,z],9)",
  "all_different_int([u,w,z])",
  "array_var_int_element(u,[u,w,z],z)",
  "array_int_lq([z,u],[u,z])",
  "set_in_reif(z,{1,3,5},b0)",
  `bool_lin_eq([${BITS.map(() => 2)}],[${BITS}],z)`,
  "gecode_regular([u,z],1,2,[1,1],1,1..1)",
])("%s fixes nothing, so the sum stays bounds consistent", (constraint) => {
  expect(ceilingOfSum([constraint])).toBe("boundsR");
});

test.skipIf(!hasNative)("fzn-gecode does post the stronger propagator after a large constraint", async () => {
  const failures = async (constraint: string) =>
    (await runGecode(modelWith([constraint]), { solver: "fzn-gecode", all: true, budget: Budget.of(100) })).statistics
      .failures;
  expect(await failures("int_times(w,0,z)")).toBe(0);
  expect(await failures("int_lin_le([1,1,1],[z,u,w],0)")).toBeGreaterThan(0);
});

test.skipIf(!hasNative)("without an unconnected constraint, fzn-gecode posts the sum at another time", async () => {
  const [before, after] = [15, 14].map((length) =>
    modelWith(["int_times(w,0,z)", ...Array(length).fill("int_lin_le([1,1],[c0,c1],2000)")]),
  );
  const failures = async (model: Model) =>
    (await runGecode(model, { solver: "fzn-gecode", all: true, nodeLimit: 20, budget: Budget.of(100) })).statistics
      .failures;
  expect(await failures(before)).not.toBe(await failures(after));
  expect(obstacleToDeletion(before, after, "gecode", false)?.reason).toMatch(
    /int_lin_eq depends on the order of posting/,
  );
});

test.for([
  ["int_lin_eq([1,2,3,1],[x,y,u,z],9)", "boundsR"],
  ["int_lin_eq([2,2,4,1],[x,y,u,z],40)", "domain"],
])("with z fixed while it is posted, %s has the ceiling %s", ([sum, ceiling]) => {
  expect(strengths(modelWith(["int_times(w,0,z)", sum]), "gecode")[1].ceiling).toBe(ceiling);
});
