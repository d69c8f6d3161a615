import { spawnSync } from "node:child_process";
import { loadSource } from "../../../src/minizinc/load.js";
import { Budget } from "../../../src/model/budget.js";
import type { Profile } from "../../../src/model/strength.js";
import { analyzeSource } from "../../../src/prover/analyze.js";
import { solverOf } from "../../../src/solvers/index.js";
import { runPlainly } from "../../../src/solvers/plain.js";
import { save } from "../../minizinc/folder.js";

export const hasDebian = /version 2\.6\./.test(spawnSync("minizinc", ["--version"], { encoding: "utf8" }).stdout ?? "");

/** The verdicts on some named items of a model, with the notes. No solver is asked for witnesses unless `ask` is set. */
export async function judge(
  text: string,
  names: string[],
  { profile = "gecode", minizinc, ask }: { profile?: Profile; minizinc?: string; ask?: boolean } = {},
) {
  const budget = Budget.of(200);
  const file = /^solve/m.test(text) && /:: output_var/.test(text) ? "m.fzn" : "m.mzn";
  const source = await loadSource([save({ [file]: text })(file)], { budget, minizinc });
  const only = names.map((name) => source.items.findIndex((item) => item.name === name));
  const oracle = ask ? await solverOf(profile).oracle() : undefined;
  const { report } = await analyzeSource(source, { profile, budget, only, oracle });
  return { ...report, verdicts: report.constraints.map(({ verdict }) => verdict), notes: report.notes.join("\n") };
}

/** All solutions of a model in a plain run, with the size of the search tree. */
export async function searchTree(text: string, minizinc?: string) {
  const args = ["--solver", "gecode", "-a", "-s", "m.mzn"];
  const run = await runPlainly({ files: { "m.mzn": text }, args, minizinc }, Budget.of(100));
  if (run.code !== 0) throw new Error(run.stderr);
  return { solutions: run.solutions, nodes: run.statistics.nodes, failures: run.statistics.failures };
}

export const without = (text: string, name: string) => text.replace(new RegExp(`^constraint :: "${name}".*$`, "m"), "");
