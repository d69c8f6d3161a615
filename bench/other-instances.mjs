/** Tries a pruned model on data that was not analysed, in plain runs of the embedded MiniZinc. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { Budget } from "../dist/model/budget.js";
import { runPlainly } from "../dist/solvers/plain.js";

const SEARCH_MILLISECONDS = 5000;

function run(model, data) {
  const args = ["--solver", "gecode", "--output-mode", "dzn", "--time-limit", `${SEARCH_MILLISECONDS}`];
  const files = { "m.mzn": model, ...data };
  return runPlainly({ files, args: [...args, ...Object.keys(files)] }, Budget.of(300));
}

/** Deleting constraints can only add solutions, so the original must accept the solution that the pruned model finds. */
async function outcomeOn(original, pruned, data) {
  if (pruned === original) return "unchanged";
  const after = await run(pruned, data);
  if (after.code !== 0 && after.stderr.includes("propcert deleted")) return "stopped by its guard";
  if (after.code !== 0) return (await run(original, data)).code === 0 ? "WRONG" : "neither compiles";
  if (after.status === "unsatisfiable") return "right";
  if (after.solutions.length === 0) return "no solution in time";
  const { status } = await run(original, { ...data, "solution.dzn": after.solutions.at(-1) });
  return status === "unsatisfiable" ? "WRONG" : status === "unknown" ? "not checked in time" : "right";
}

/** One word or phrase for each data file in `folder`/instances. */
export async function tryOnInstances(folder, originalFile, prunedFile) {
  const instances = join(folder, "instances");
  const [original, pruned] = [originalFile, prunedFile].map((file) => readFileSync(file, "utf8"));
  const outcomes = [];
  for (const name of existsSync(instances) ? readdirSync(instances) : []) {
    outcomes.push(
      await outcomeOn(original, pruned, { [`d${extname(name)}`]: readFileSync(join(instances, name), "utf8") }),
    );
  }
  return outcomes;
}
