import type { Dice } from "../../model/dice.js";
import { Draft } from "./draft.js";
import { draw, variation, withObjective } from "./draw.js";
import { readSolution } from "./ending.js";
import type { Form } from "./form.js";
import { needsOf, type Solved, solve } from "./instance.js";
import { judge, runBatch, type Symptom } from "./judge.js";
import { enlarged } from "./large.js";
import type { Setup } from "./setup.js";

/**
 * Limits that solvers have, the largest first. The first stands in for 64 bits, whose own limit is beyond exact
 * arithmetic here. Then come a 32-bit integer, and the limits of Gecode, of 31 bits, of Chuffed and of Choco.
 */
const USUAL_LIMITS: readonly number[] = [2 ** 48, 2 ** 31 - 1, 2 ** 31 - 2, 2 ** 30 - 1, 500_000_000, 21_474_836];

const BATCH_SIZE = 12;
const MOST_DRAWS = 40;
const SAYS_TOO_LARGE = /limit|overflow|out of range|too (large|big)|outside|exceed/i;

/** Whether the solver finds the one solution of `x1 < x2` and `x3 < x4`, at the top and at the bottom of the range. */
async function takes({ solver, limits }: Setup, limit: number): Promise<boolean> {
  const draft = new Draft();
  const lows = [limit - 1, limit - 1, -limit, -limit];
  const [a, b, c, d] = lows.map((low, i) => draft.variable({ type: "int", values: [[low, low + 1]] }, `x${i + 1}`));
  draft.post("int_lt", a, b);
  draft.post("int_lt", c, d);
  const ending = await solver.run(solver.write(draft), [], limits.brief);
  const solution =
    ending.kind === "answer" && ending.solutions.length === 1 && readSolution(ending.solutions[0], "x", 4);
  return `${solution}` === `${[limit - 1, limit, -limit, 1 - limit]}`;
}

async function findLimit(setup: Setup): Promise<number | null> {
  for (const limit of USUAL_LIMITS) if (await takes(setup, limit)) return limit;
  return null;
}

/** A solver may refuse large numbers, or take long over them. It may not answer wrongly or crash. */
function isFault({ kind, detail }: Symptom): boolean {
  return kind === "crash"
    ? !SAYS_TOO_LARGE.test(detail)
    : kind !== "error" && kind !== "unsupported" && kind !== "hang";
}

function* largeCases(setup: Setup, dice: Dice, forms: readonly Form[], limit: number): Generator<Solved> {
  for (let i = 0; i < MOST_DRAWS; i++) {
    const small = draw(dice.pick(forms), dice, true);
    const large = small && solve(enlarged(dice, small.instance, limit));
    if (!large || large.instance.domains.length === 0) continue;
    const solved = variation(dice, large, [undefined]);
    if (!needsOf(solved.instance).includes("large values") || solved.instance.domains.length === 0) continue;
    if (setup.faults.kindsKnownFor(solved.instance).length > 0) continue;
    yield setup.listsAll ? solved : withObjective(dice, solved);
  }
}

/** Tests some cases of the forms with values near the solver's integer limit. Returns those that it answered. */
export async function testNearLimit(setup: Setup, dice: Dice, forms: readonly Form[]): Promise<Solved[]> {
  const { solver, faults, limits } = setup;
  setup.integerLimit ??= findLimit(setup);
  const limit = await setup.integerLimit;
  if (limit === null) return [];
  const batch: Solved[] = [];
  let unsatisfiable: Solved | undefined;
  for (const solved of largeCases(setup, dice, forms, limit)) {
    if (solved.solutions.length === 0) unsatisfiable ??= solved;
    else if (batch.push(solved) === BATCH_SIZE) break;
  }
  const { passed, suspects } =
    batch.length > 0 ? await runBatch(solver, batch, limits.brief) : { passed: [], suspects: [] };
  const answered = [...passed];
  // Most batches that fail hold a case that the solver rightly refuses, so a search for the culprit would not pay.
  for (const solved of [...dice.some(suspects, 4), ...(unsatisfiable ? [unsatisfiable] : [])]) {
    const symptoms = await judge(solver, solved, limits.brief);
    if (!symptoms.every(isFault)) continue;
    answered.push(solved);
    if (symptoms.length > 0) await faults.record(solved, symptoms);
  }
  return answered;
}
