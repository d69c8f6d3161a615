import { expect, test } from "vitest";
import { readFlatZinc } from "../../../src/minizinc/flatzinc/read.js";
import { Budget } from "../../../src/model/budget.js";
import { seemsToExclude } from "../../../src/prover/analysis/excludes.js";

test.for([
  ["int_lt(x,y)", true],
  ["int_lin_le([1,1],[x,y],6)", false],
  ["set_subset(s,t)", true],
  ["bool_clause([],[low,high])", false],
  ["bool_clause([low],[high])", true],
  ["int_lin_le([1,1],[product,y],12)", false],
  ["int_lin_le([1,1],[product,y],3)", true],
])("whether %s rejects some values is %s", ([constraint, expected]) => {
  const { model } = readFlatZinc(
    `var 1..3: x :: output_var; var 1..3: y :: output_var;
    var set of 1..4: s :: output_var; var set of 1..4: t :: output_var;
    var bool: low :: var_is_introduced :: is_defined_var; var bool: high :: var_is_introduced :: is_defined_var;
    var 1..2: product :: var_is_introduced :: is_defined_var; constraint int_times(x,y,product) :: defines_var(product);
    constraint int_le_reif(x,1,low) :: defines_var(low); constraint int_le_reif(2,x,high) :: defines_var(high);
    constraint int_ne(x,y); constraint ${constraint}; solve satisfy;`,
    "m.fzn",
  );
  expect(seemsToExclude(model, model.constraints.at(-1).item, Budget.of())).toBe(expected);
});
