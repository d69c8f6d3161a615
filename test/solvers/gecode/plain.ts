import { spawnSync } from "node:child_process";
import { checkCertificate } from "../../../src/audit/verify.js";
import { loadSource } from "../../../src/minizinc/load.js";
import { Budget } from "../../../src/model/budget.js";
import type { Profile } from "../../../src/model/strength.js";
import { JointPruning } from "../../../src/prover/analysis/joint-pruning.js";
import { Pruning } from "../../../src/prover/analysis/pruning.js";
import { Variants } from "../../../src/prover/analysis/variants.js";
import { analyzeSource } from "../../../src/prover/analyze.js";
import { Prover } from "../../../src/prover/steps/prover.js";
import { solverOf } from "../../../src/solvers/index.js";
import { withLibraries } from "../../../src/solvers/libraries.js";
import { runPlainly } from "../../../src/solvers/plain.js";
import { load, save } from "../../minizinc/folder.js";

export const hasDebian = /version 2\.6\./.test(spawnSync("minizinc", ["--version"], { encoding: "utf8" }).stdout ?? "");

type Setting = { profile?: Profile; minizinc?: string; ask?: boolean };

async function analyse(text: string, names: string[], { profile = "gecode", minizinc, ask }: Setting = {}) {
  const budget = Budget.of(200);
  const file = /^solve/m.test(text) && /:: output_var/.test(text) ? "m.fzn" : "m.mzn";
  const source = await loadSource([save({ [file]: text })(file)], { budget, minizinc });
  const only = names.map((name) => source.items.findIndex((item) => item.name === name));
  const oracle = ask ? await solverOf(profile).oracle() : undefined;
  return analyzeSource(source, { profile, budget, only, oracle });
}

/** The verdicts on some named items of a model, with the notes. No solver is asked for witnesses unless `ask` is set. */
export async function judge(text: string, names: string[], setting?: Setting) {
  const { report } = await analyse(text, names, setting);
  return { ...report, verdicts: report.constraints.map(({ verdict }) => verdict), notes: report.notes.join("\n") };
}

/** Whether the item goes, with a certificate that is accepted. */
export async function certificateIsValid(text: string, name: string) {
  const { removed, certificate } = await analyse(text, [name]);
  return removed.length === 1 && "steps" in (await checkCertificate(certificate, { budget: Budget.of(200) }));
}

/** Whether the analysis could delete an item of a MiniZinc model. It tries the proofs alone, and seeks no witness. */
export async function isRemovable(text: string, name: string, profile: Profile = "gecode") {
  const budget = Budget.of(200);
  const source = await withLibraries((await load(text)).source, profile, budget);
  const item = source.items.findIndex((candidate) => candidate.name === name);
  const first = new Pruning(new Variants(source), profile, new Prover(), await source.flatten({}, budget));
  const failure = await new JointPruning(first, source.scenarios).remove([item], budget);
  return failure === undefined;
}

/** All solutions of a model in a plain run, with the size of the search tree. */
export async function searchTree(text: string, minizinc?: string) {
  const args = ["--solver", "gecode", "-a", "-s", "m.mzn"];
  const run = await runPlainly({ files: { "m.mzn": text }, args, minizinc }, Budget.of(100));
  if (run.code !== 0) throw new Error(run.stderr);
  return { solutions: run.solutions, nodes: run.statistics.nodes, failures: run.statistics.failures };
}

export const without = (text: string, name: string) => text.replace(new RegExp(`^constraint :: "${name}".*$`, "m"), "");
