import { expect, test } from "vitest";
import { Budget } from "../../../src/model/budget.js";
import { withCovers } from "../../../src/prover/analysis/covers.js";
import { Pruning } from "../../../src/prover/analysis/pruning.js";
import { Variants } from "../../../src/prover/analysis/variants.js";
import { Prover } from "../../../src/prover/steps/prover.js";
import { load } from "../../minizinc/folder.js";

test("a cover that the compiler folded into a domain is named, unless the declared domains do the work", async () => {
  const { source, model } = await load(`var 1..9: x; var 1..9: y;
    constraint x > 1;
    constraint x < 5;
    constraint x < 7;
    constraint x + y < 20;`);
  const pruning = new Pruning(new Variants(source), "ideal", new Prover(), model);
  const unexplained = { by: [], coveredBy: [], through: [], proof: [] };
  const found = await withCovers(new Map([2, 3].map((item) => [item, unexplained])), pruning, Budget.of());
  expect([...found.values()].map(({ coveredBy }) => coveredBy)).toEqual([[1], []]);
});
