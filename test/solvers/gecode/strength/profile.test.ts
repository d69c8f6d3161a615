import { describe, expect, test } from "vitest";
import { readFlatZinc } from "../../../../src/minizinc/flatzinc/read.js";
import { Budget } from "../../../../src/model/budget.js";
import { IDEAL, UNMODELLED } from "../../../../src/model/strength.js";
import { solutions } from "../../../../src/simulator/index.js";
import { runGecode } from "../../../../src/solvers/gecode/run.js";
import { knownSolverFaults, orderDependent, strengths } from "../../../../src/solvers/index.js";
import { hasNative } from "../solvers.js";

const TYPES = { "0..4": "xyz", "0..1": "ijk", bool: "pqr", "set of 1..3": "ABC", int: "u", float: "f" };

/** A model of the constraints, over those of the variables above that they mention. */
function flat(constraints: string) {
  const used = (name: string) => new RegExp(`\\b${name}\\b`).test(constraints);
  const declarations = Object.entries(TYPES).flatMap(([type, names]) =>
    [...names].filter(used).map((name) => `var ${type}: ${name} :: output_var;`),
  );
  const items = constraints.split("; ").map((constraint) => `constraint ${constraint};`);
  return readFlatZinc([...declarations, ...items, "solve satisfy;"].join("\n"), "test.fzn").model;
}

const first = (constraints: string) => strengths(flat(constraints), "gecode")[0];
const show = (constraints: string) => `${first(constraints).floor.join("+")} to ${first(constraints).ceiling}`;

test("under ideal every modelled constraint is domain consistent and none is faulty", () => {
  const model = flat("int_lin_eq([2,3],[x,y],7); bool_clause_imp([p],[q],r); float_le(f,1.0); my_own(x)");
  expect(strengths(model, "ideal")).toEqual([IDEAL, IDEAL, UNMODELLED, UNMODELLED]);
  expect(knownSolverFaults(model, "ideal").size).toBe(0);
  expect(strengths(model, "gecode").slice(1)).toEqual([UNMODELLED, UNMODELLED, UNMODELLED]);
});

describe("under gecode", () => {
  test.for([
    ["int_lin_eq([1,1,1],[x,y,z],5)", "boundsR to boundsR"],
    ["int_lin_eq([1,1,1],[x,y,z],5) :: domain", "domain to domain"],
    ["int_lin_eq([1,1,1],[x,y,z],5) :: domain_propagation", "boundsR to domain"],
    ["int_lin_eq([1,-1],[x,y],1)", "domain to domain"],
    ["int_lin_eq([1,-1],[x,u],1)", "boundsR to domain"],
    ["int_lin_eq([1,1,1,-1],[i,j,k,x],0)", "domain to domain"],
    ["int_lin_eq([2,3,-1],[i,j,x],0) :: domain", "domain to domain"],
    ["int_lin_eq([2,3,-1],[i,j,x],0) :: domain; bool2int(p,i); bool2int(q,j)", "boundsR to domain"],
    ["int_lin_eq([1,1,1],[x,y,z],5); int_lt(z,1)", "boundsR to domain"],
    ["int_lin_eq([1,1,1],[x,y,z],5); int_lt(z,i)", "boundsR to domain"],
    ["int_lin_eq_reif([1,-1],[x,y],1,p)", "boundsR+forward to domain"],
    ["int_lin_eq_reif([1,1,1],[x,y,z],4,p)", "check to domain"],
    ["int_eq_reif(x,2,p) :: bounds", "boundsZ+forward to domain"],
    ["bool_clause_reif([p],[q],q)", "check to domain"],
    ["all_different_int([x,y,z])", "boundsZ+forward to domain"],
    ["all_different_int([x,y,x]) :: domain", "check to domain"],
    ["int_lin_ne([1,-1],[x,y],0); int_eq(x,y)", "domain to none"],
    ["int_eq(x,y); int_lin_ne([1,-1],[x,y],0)", "domain to none"],
    ["int_eq(x,y); int_lin_ne([1,-1],[x,z],0)", "domain to domain"],
    ["int_lin_le([1,1],[i,j],1); bool2int(p,i); bool2int(p,j)", "domain to none"],
    ["set_subset(A,B); disjoint(B,C); set_in_reif(1,A,p)", "domain to domain"],
    ["set_subset(A,B); set_card(A,x)", "domain to none"],
    ["set_subset(A,B); disjoint(B,C); set_in(x,C)", "domain to none"],
    ["set_card(A,x); set_in_reif(1,A,p); set_subset(B,C)", "domain to domain"],
    ["set_card(A,x); set_card(A,y)", "domain to none"],
    ["set_in_reif(1,A,p); set_card(A,x); set_subset(A,B)", "domain to domain"],
  ])("%s is %s", ([constraints, expected]) => {
    expect(show(constraints)).toBe(expected);
  });

  test.for([
    ["my_own(x,y)", "int_eq(x,y)"],
    ["int_lin_eq_reif([1,2],[i,j],2,r); bool2int(p,j); int_ne(i,x)", "bool2int(q,i)"],
    ["int_lin_eq([1,1,1],[x,y,z],5); int_lt(z,i)", "int_le(z,0)"],
  ])("%s may get another propagator beside %s", ([constraints, other]) => {
    expect(first(`${constraints}; ${other}`)).not.toEqual(first(constraints));
    expect(first(`${constraints}; set_subset(A,B)`)).toEqual(first(constraints));
  });

  test("a reified sum depends on the order of events unless Gecode has a propagator for its shape", () => {
    const model = flat("int_lin_eq_reif([1,-1],[x,y],1,p); int_lin_ne_reif([1,1,1],[x,y,z],4,q)");
    expect([orderDependent(model, "gecode"), orderDependent(model, "ideal")]).toEqual([[1], []]);
  });

  const FAULTS = [
    "bool_clause_imp([p],[q],r)",
    "int_lin_ne_reif([4,6],[i,j],4,r); bool2int(p,i); bool2int(q,j)",
    "global_cardinality_low_up([x,y,4,3],[1,2,3],[0,1,1],[1,1,1]) :: domain; set_in(x,1..4); set_in(y,{2,4})",
    "gecode_link_set_to_booleans({1,3},[p,q,r],1)",
    "gecode_table_int([x,y,y,4],[2,2,1,1, 2,2,4,1, 4,1,4,4, 4,2,3,3, 4,4,4,1]); set_in(x,3..4); set_in(y,{1,3,4})",
    "set_lt(A,B); set_card(A,1); set_card(B,1); set_in(1,A)",
    "gecode_int_set_channel([x],1,[A,B],0)",
    "cumulatives([0,1],[2,i],[1,1],1)",
    "increasing_bool([p,p,false])",
    "decreasing_bool([false,p,p])",
  ];

  test.for(FAULTS)("nothing is claimed of %s", (constraints) => {
    expect(first(constraints)).toMatchObject(UNMODELLED);
    expect([...knownSolverFaults(flat(constraints), "gecode").keys()]).toEqual([0]);
  });

  test.skipIf(!hasNative).for(FAULTS)("fzn-gecode does get the solutions of %s wrong", async (constraints) => {
    const model = flat(constraints);
    const found = await runGecode(model, { solver: "fzn-gecode", all: true, budget: Budget.of(100) });
    const bits = (text: string) => [...text.matchAll(/= (\w+);/g)].map(([, v]) => (v === "true" ? 1 : +v || 0));
    const scalars = solutions(model).map((solution) => `${solution.filter((value) => typeof value === "number")}`);
    expect(found.solutions.map((text) => `${bits(text)}`).sort()).not.toEqual(scalars.sort());
  });
});
