import { expect, test } from "vitest";
import { readFlatZinc } from "../../../../src/minizinc/flatzinc/read.js";
import { Budget } from "../../../../src/model/budget.js";
import { flatSource } from "../../../../src/model/source.js";
import type { Profile } from "../../../../src/model/strength.js";
import { analyzeSource } from "../../../../src/prover/analyze.js";
import { runGecode } from "../../../../src/solvers/gecode/run.js";
import { hasNative } from "../solvers.js";

/** In each, the others cover the first constraint, yet Gecode needs it for what it does to another's propagator. */
const CASES = {
  "fixes a variable before a sum is posted": `
    var {0,2,4}: x :: output_var; var 0..4: y :: output_var; var 0..1: z :: output_var; var 0..1: w :: output_var;
    constraint int_le(z,0);
    constraint int_lin_eq([1,-1,1],[x,y,z],0);
    constraint int_lin_le([2,1],[z,w],1);
    solve :: int_search([y,x,z,w],input_order,indomain_median,complete) satisfy;`,
  "merges two variables of a sum": `
    var 0..4: x :: output_var; var 0..4: y :: output_var; var 0..4: z :: output_var;
    constraint int_eq(x,y);
    constraint int_lin_eq([1,-1],[x,y],0);
    constraint int_lin_le([1,-1,1],[x,y,z],1);
    solve :: int_search([z,x,y],input_order,indomain_max,complete) satisfy;`,
  "shows that two terms are one Boolean": `
    var bool: p :: output_var; var bool: q :: output_var; var bool: r :: output_var;
    var 0..1: i :: output_var; var 0..1: j :: output_var; var 0..1: k :: output_var;
    constraint bool2int(p,j);
    constraint bool2int(p,i); constraint int_eq_reif(j,1,p); constraint bool2int(q,k);
    constraint int_lin_le([1,1,1],[i,j,k],1);
    solve :: int_search([i,j,k],input_order,indomain_max,complete) satisfy;`,
  "sets the flag of a reified sum in time": `
    var bool: a :: output_var; var bool: b :: output_var; var 2..4: x :: output_var;
    ${[..."yzijstuw"].map((name) => `var 0..1: ${name} :: output_var;`).join(" ")}
    constraint bool_clause([b],[a]);
    constraint int_lin_ne_reif([1,1,1],[x,y,z],4,b);
    constraint int_eq_reif(y,1,a); constraint int_eq_reif(z,1,a); constraint int_eq_reif(i,1,a);
    constraint int_lin_le([9,-9,1,1,1,1],[i,j,s,t,u,w],4); constraint int_eq_reif(j,1,b);
    solve :: seq_search([bool_search([a],input_order,indomain_max,complete),
      int_search([x,y,z,i,j,s,t,u,w],input_order,indomain_min,complete)]) satisfy;`,
  "passes on a bound on a cardinality": `
    var set of 1..3: a :: output_var; var set of 1..3: b :: output_var; var 0..3: n :: output_var;
    var bool: a1; var bool: a2; var bool: a3;
    constraint set_subset(a,b);
    constraint set_card(a,2); constraint set_card(b,n);
    ${[1, 2, 3].map((e) => `constraint set_in_reif(${e},a,a${e}); constraint set_in_imp(${e},b,a${e});`).join(" ")}
    solve :: seq_search([int_search([n],input_order,indomain_min,complete),
      set_search([a,b],input_order,indomain_min,complete)]) satisfy;`,
};

test.skipIf(!hasNative).for(Object.entries(CASES))("a constraint that %s is not redundant", async ([, text]) => {
  const { model, items } = readFlatZinc(text, "test.fzn");
  const source = flatSource(model, items);
  const budget = Budget.of(100);
  const verdict = async (profile: Profile) =>
    (await analyzeSource(source, { profile, budget, only: [0] })).report.constraints[0].verdict;
  const failures = async (without: number[]) => {
    const variant = await source.flatten({ without }, budget);
    return (await runGecode(variant, { solver: "fzn-gecode", all: true, budget })).statistics.failures;
  };
  expect(await failures([0])).toBeGreaterThan((await failures([])) ?? Number.NaN);
  expect(await verdict("ideal")).toBe("redundant");
  expect(await verdict("gecode")).not.toBe("redundant");
});
