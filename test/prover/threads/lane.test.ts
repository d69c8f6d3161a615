// A thread runs a file of the build, so this test takes its code from there.
import { expect, test } from "vitest";
import { Budget } from "../../../dist/model/budget.js";
import { OutOfTime } from "../../../dist/model/errors.js";
import { Thread } from "../../../dist/prover/threads/lane.js";
import { findWitness } from "../../../dist/prover/witness/index.js";
import { solverOf } from "../../../dist/solvers/index.js";
import { load } from "../../minizinc/folder.js";
import { forever } from "../models.js";

const MODEL = `include "cumulative.mzn";
array[1..4] of var 0..6: s;
constraint s[1] < s[2];
constraint cumulative(s, [2, 2, 3, 2], [2, 1, 2, 1], 3);
`;

test("a thread finds what the main thread finds, with Gecode's help too, and stops with its budget", async () => {
  const { source, model } = await load(MODEL);
  const thread = await new Promise<Thread>((ready) => new Thread(ready));
  const options = { profile: "gecode", effort: "thorough", oracle: await solverOf("gecode").oracle() } as const;
  const compiled = await Promise.all([0, 1].map((item) => source.flatten({ without: [item] }, forever())));
  const filtered = { ...model, constraints: model.constraints.filter(({ item }) => item !== 0) };
  for (const weak of [...compiled, filtered]) {
    const here = await findWitness(model, weak, { ...options, budget: forever() });
    expect(here).toBeDefined();
    expect(await thread.search(model, weak, { ...options, budget: forever() })).toEqual(here);
  }
  await expect(thread.search(model, filtered, { ...options, budget: Budget.of(0) })).rejects.toThrow(OutOfTime);
});
