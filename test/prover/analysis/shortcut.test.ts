import { expect, test } from "vitest";
import { Budget } from "../../../src/model/budget.js";
import { analyzeSource } from "../../../src/prover/analyze.js";
import { load } from "../../minizinc/folder.js";

test("in a very large model, an item goes by its proof for all data alone", async () => {
  const { source } = await load(
    `int: n; array[1..n] of var 1..6: x; array[1..n] of var 1..6: y;
    constraint forall(i, j in 1..n)(x[i] < y[j]);
    constraint forall(i, j in 1..n)(x[i] <= y[j]);`,
    undefined,
    ["n=112"],
  );
  const { report, certificate } = await analyzeSource(source, {
    profile: "ideal",
    budget: Budget.of(),
    verdictsOnly: true,
  });
  expect(report.constraints).toMatchObject([
    { verdict: "needed" },
    { verdict: "redundant", scope: "all-data", proof: [], coveredBy: [{ line: 2 }] },
  ]);
  expect(certificate.allData).toHaveLength(1);
});
