import { describe, expect, test } from "vitest";
import { hasNative, SOLVERS } from "../solvers.js";
import { tryDeleting } from "./search.js";

/** Multiplies the number of models, for a long run. */
const SCALE = Number(process.env.PROPCERT_TRIALS ?? 1);

describe.for(SOLVERS)("deleting what is redundant from a random model", ({ solver, missing }) => {
  const [first, models, orders] = solver === "gecode" ? [1_000_000, 2, 2] : [0, 4, 3];

  test.skipIf(missing)(`leaves the search of ${solver} as it was`, { timeout: 300_000 * SCALE }, async () => {
    let removed = 0;
    for (let seed = first; seed < first + models * SCALE; seed++) {
      const outcome = await tryDeleting(seed, solver, orders);
      expect(outcome.changes).toEqual([]);
      removed += outcome.removed;
    }
    expect(removed).toBeGreaterThanOrEqual(models);
  });
});

test.skipIf(!hasNative)("deleting what is redundant only under ideal changes Gecode's search", async () => {
  expect((await tryDeleting(4, "fzn-gecode", 4, "ideal")).changes).toHaveLength(1);
});
