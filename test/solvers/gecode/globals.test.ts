import { expect, test } from "vitest";
import { certificateIsValid, hasDebian, isRemovable, judge, searchTree, without } from "./plain.js";

const model = (file: string, declarations: string, kept: string, extra: string, search: string) =>
  `include "${file}.mzn"; ${declarations}
constraint :: "kept" ${kept};
constraint :: "extra" ${extra};
solve :: ${search} satisfy;`;

const X = "array[1..5] of var 1..3: x;";
const SPLIT = "int_search(x, input_order, indomain_split)";
const QUOTA = "global_cardinality_low_up(x, [1, 2, 3], [1, 1, 0], [2, 2, 3])";

test.for([
  [
    "the total of a global_cardinality",
    model(
      "global_cardinality",
      `${X} array[1..3] of var 1..3: c;`,
      "global_cardinality(x, [1, 2, 3], c)",
      "sum(c) = 5",
      "int_search(c ++ x, input_order, indomain_max)",
    ),
  ],
  [
    "an upper bound that a global_cardinality has",
    model("global_cardinality_low_up", X, QUOTA, "sum(i in 1..5)(x[i] = 1) <= 2", SPLIT),
  ],
  [
    "the disjointness of a partition",
    model(
      "partition_set",
      "array[1..3] of var set of 1..3: s;",
      "partition_set(s, 1..3)",
      "s[1] intersect s[2] = {}",
      "set_search(s, input_order, indomain_min)",
    ),
  ],
  [
    "a bound that a division gives",
    model(
      "count",
      "var 0..17: t; var 0..4: day;",
      "day = t div 4",
      "t >= 4 * day",
      "int_search([day, t], input_order, indomain_reverse_split)",
    ),
  ],
])("%s goes, and the search tree stays", async ([, text]) => {
  expect(await isRemovable(text, "extra")).toBe(true);
  for (const minizinc of hasDebian ? ["minizinc"] : [undefined]) {
    expect(await searchTree(without(text, "extra"), minizinc)).toEqual(await searchTree(text, minizinc));
  }
});

test("a global_cardinality beside its counts is needed on 6.2, which finds Hall intervals", async () => {
  const counts = "forall(v in 1..2)(sum(i in 1..5)(x[i] = v) in 1..2) /\\ sum(i in 1..5)(x[i] = 3) <= 3";
  const { constraints } = await judge(model("global_cardinality_low_up", X, counts, QUOTA, SPLIT), ["extra"], {
    ask: true,
    profile: "gecode-6.2",
  });
  expect(constraints[0]).toMatchObject({ verdict: "needed", witness: { confirmedBy: "embedded Gecode" } });
});

test("a certificate holds where a global subsumes several constraints on the same variables", async () => {
  const text = `var 1..5: x :: output_var; var 1..5: y :: output_var; var 1..5: z :: output_var;
constraint all_different_int([x,y,1,2]);
constraint global_cardinality_low_up([x,y,z],[1,2,3,4,5],[0,0,0,0,0],[1,1,1,2,2]);
constraint int_ne(x,y) :: mzn_constraint_name("extra");
solve satisfy;`;
  expect(await certificateIsValid(text, "extra")).toBe(true);
});
