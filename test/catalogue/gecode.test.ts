import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { allPredicates, lookup, type Predicate } from "../../src/catalogue/index.js";
import { drawInstance } from "../../src/catalogue/samples/index.js";
import { runMiniZinc } from "../../src/minizinc/compiler.js";
import { Budget } from "../../src/model/budget.js";
import { type Argument, isArray, isRef } from "../../src/model/model.js";
import { seededRandom } from "../../src/model/random.js";
import * as R from "../../src/model/ranges.js";
import { solutions } from "../../src/simulator/index.js";
import { type Case, codes, type Instance, modelOf, solve, solveOnGecode } from "./batch.js";

const key = ({ name, parameters }: Predicate) => `${name}/${parameters.length}`;

/** Predicates that neither Gecode has, or has with MiniZinc's meaning, as MiniZinc expressions. */
const IN_MINIZINC: Record<string, (...args: string[]) => string> = {
  "int_pow/3": (x, y, z) => `(if ${x} = 0 /\\ ${y} < 0 then false else pow(${x}, ${y}) = ${z} endif)`,
  "int_pow_fixed/3": (...args) => IN_MINIZINC["int_pow/3"](...args),
  "set_le/2": (a, b) => `(${a} <= ${b})`,
  "set_lt/2": (a, b) => `(${a} < ${b})`,
};
for (const type of ["int", "bool"]) {
  IN_MINIZINC[`array_var_${type}_element_offset/4`] = (i, first, xs, y) =>
    `exists(k in index_set(${xs}))(${i} = ${first} + k - 1 /\\ ${xs}[k] = ${y})`;
  IN_MINIZINC[`array_var_${type}_element2d/6`] = (i, j, xs, rows, columns, y) =>
    `exists(r in ${rows}, c in ${columns})(r = ${i} /\\ c = ${j} /\\ array2d(${rows}, ${columns}, ${xs})[r, c] = ${y})`;
}

/** The derived forms that fzn-gecode has. Its `bool_clause_imp` is an equivalence, so it is no judge of that. */
const NATIVE_FORMS =
  /^((int|bool)_(lin_)?(eq|ne|l[et]|g[et])|count|table_\w+|set_in)_(reif|imp)$|^(bool_clause|set_(eq|ne|subset)|member_\w+)_reif$|^array_bool_xor_imp$/;
const NOT_IN_GECODE = /^(bool_clause_imp|bool_xor_reif|bool_right_imp_imp)$/;
const NOT_EMBEDDED =
  /^(int_lin_(lt|g)|int_negate|int_minus|bool_ne|m..imum_arg_bool|array_set_union|bool_lin_.*_reif|table_.*_(reif|imp))/;

/** Instances on which Gecode itself is wrong. */
function misleadsGecode({ constraint: { predicate, args }, domains }: Instance, solver: string): boolean {
  const mayBeZero = (arg: Argument) => {
    const domain = isRef(arg) ? domains[arg.v] : undefined;
    return domain && "values" in domain ? R.contains(domain.values, 0) : arg === 0;
  };
  const [first, second] = args;
  if (predicate === "cumulatives") return isArray(second) && second.some(mayBeZero);
  if (predicate === "int_set_channel") return second !== 0 && args[3] === 0;
  if (predicate === "link_set_to_booleans") {
    const set = isRef(first) ? domains[first.v] : undefined;
    const indices = R.interval(Number(args[2]), Number(args[2]) + (second as unknown[]).length - 1);
    return set?.type !== "set" || set.lower.length > 0 || !R.isSubset(indices, set.upper);
  }
  return solver === "gecode" && predicate.includes("imum_arg") && second !== 0;
}

function draw(predicate: Predicate, count: number, solver: string): Case[] {
  const random = seededRandom(7);
  const cases: Case[] = [];
  for (let tries = 0; cases.length < count; tries++) {
    if (tries > 100 * count) throw new Error(`${predicate.name} draws too few satisfiable instances`);
    const instance = drawInstance(predicate, random, { constants: true });
    const one = misleadsGecode(instance, solver) ? undefined : solve(instance);
    if (one && one.solutions.length > 0 && one.solutions.length <= 100) cases.push(one);
  }
  return cases;
}

const inGecode = allPredicates().filter(
  (p) => (p.reifies ? NATIVE_FORMS.test(p.name) : !(key(p) in IN_MINIZINC)) && !NOT_IN_GECODE.test(p.name),
);
const hasNative = spawnSync("fzn-gecode", ["--help"]).error === undefined;

describe.for([
  { solver: "gecode", each: 3, together: 40, predicates: inGecode.filter(({ name }) => !NOT_EMBEDDED.test(name)) },
  { solver: "fzn-gecode", each: 8, together: 4, predicates: inGecode },
])("each meaning has the solutions that $solver finds", ({ solver, each, together, predicates }) => {
  const batches = Array.from({ length: Math.ceil(predicates.length / together) }, (_, i) =>
    predicates.slice(i * together, (i + 1) * together),
  );
  for (const batch of batches) {
    test.skipIf(solver !== "gecode" && !hasNative)(`${batch[0].name} to ${batch.at(-1)?.name}`, async () => {
      const cases = batch.flatMap((predicate) => draw(predicate, each, solver));
      const found = await solveOnGecode(cases, solver);
      for (const [i, one] of cases.entries()) {
        expect(found[i], JSON.stringify([one.constraint, one.domains])).toEqual(codes(one));
      }
    });
  }
});

test("the embedded Gecode is given a test against a constant set in a form that it gets right", async () => {
  const domains: Instance["domains"] = [{ type: "int", values: [[0, 3]] }];
  const cases = [
    [0, 2],
    [1, 2],
  ].map((values) =>
    solve({ domains, constraint: { predicate: "set_in", args: [{ v: 0 }, { set: R.fromValues(values) }] } }),
  );
  expect(await solveOnGecode(cases, "gecode")).toEqual([
    [0, 2],
    [1, 2],
  ]);
});

test("the other meanings agree with MiniZinc's evaluator", async () => {
  const checks = Object.entries(IN_MINIZINC).flatMap(([name, expression]) => {
    const [predicate, arity] = name.split("/");
    return draw(lookup(predicate, Number(arity)) as Predicate, 6, "").flatMap((one) => {
      const allowed = new Set(one.solutions.map((solution) => JSON.stringify(solution)));
      const everything = solutions({ ...modelOf(one), constraints: [] });
      const stride = Math.ceil(everything.length / 40);
      return everything.flatMap((valuation, i) => {
        const text = (arg: Argument): string => {
          if (isArray(arg)) return `[${arg.map(text)}]`;
          if (typeof arg !== "object") return `(${arg})`;
          if (!isRef(arg)) return "set" in arg ? `{${R.toValues(arg.set)}}` : arg.raw;
          const value = valuation[arg.v];
          return text(
            typeof value !== "number" ? { set: value } : one.domains[arg.v].type === "bool" ? !!value : value,
          );
        };
        const holds = allowed.has(JSON.stringify(valuation));
        return holds || i % stride === 0 ? [{ text: expression(...one.constraint.args.map(text)), holds }] : [];
      });
    });
  });
  const files = { "m.mzn": `output [show([${checks.map(({ text }) => text).join(",\n")}])];` };
  const run = await runMiniZinc({ files, args: ["--solver", "gecode", "m.mzn"] }, Budget.of(60));
  expect(run.code, run.stderr).toBe(0);
  const answers: boolean[] = JSON.parse(run.stdout.split("\n")[0]);
  expect(checks.filter(({ holds }, i) => holds !== answers[i])).toEqual([]);
});
