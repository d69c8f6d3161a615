import { statSync } from "node:fs";
import { resolve } from "node:path";
import { findJobs, type Job } from "../minizinc/projects/folder.js";
import { InputError, Unfinished } from "../model/errors.js";
import { formatChecked, formatTotals } from "../report/folder.js";
import type { Checked } from "../report/sarif.js";
import { printable } from "../report/style.js";
import { list } from "../report/words.js";
import { type FailOn, hasFinding } from "./fail-on.js";
import { refuseSourceName } from "./files.js";
import { writeSarif } from "./sarif.js";
import { checkOutputs, EXIT, print, printJson, stdoutStyle } from "./shared.js";
import { type VerdictOptions, verdictsOn } from "./verdicts.js";

export interface CheckOptions extends VerdictOptions {
  readonly failOn?: FailOn[];
  readonly sarif?: string;
  readonly maxInstances?: number;
}

function withFewerInstances(job: Job, most: number = Number.POSITIVE_INFINITY): Job {
  const smallest = new Set(job.instances.toSorted((a, b) => statSync(a).size - statSync(b).size).slice(0, most));
  return { ...job, instances: job.instances.filter((file) => smallest.has(file)) };
}

/** A fault in one model must not cost the others their verdicts. */
async function checkModel({ model, files, instances, missing }: Job, options: CheckOptions): Promise<Checked> {
  if (missing.length > 0)
    return { model, kind: "skipped", reason: `no data file gives a value to ${list(missing, 5)}` };
  try {
    const found = await verdictsOn([model, ...files], { ...options, instances: [...instances] });
    return { model, kind: "judged", ...found };
  } catch (error) {
    if (error instanceof InputError) return { model, kind: "invalid", reason: error.reason, location: error.location };
    if (error instanceof Unfinished) return { model, kind: "skipped", reason: error.message };
    throw error;
  }
}

/** So that the SARIF log and the JSON have them too. */
function withNotes(checked: Checked, notes: readonly string[]): Checked {
  if (checked.kind !== "judged") return { ...checked, reason: [checked.reason, ...notes].join(". ") };
  return { ...checked, report: { ...checked.report, notes: [...checked.report.notes, ...notes] } };
}

function statusOf(all: readonly Checked[], failOn: readonly FailOn[]): number {
  if (all.some(({ kind }) => kind === "invalid")) return EXIT.badInput;
  const fails = (checked: Checked): boolean =>
    checked.kind === "judged" ? hasFinding(checked.report.constraints, failOn) : failOn.includes("unknown");
  return all.some(fails) ? EXIT.no : EXIT.done;
}

export async function runCheck(paths: readonly string[], options: CheckOptions): Promise<void> {
  const { sarif, failOn = ["redundant", "not-implied"] } = options;
  refuseSourceName(sarif, "--sarif");
  const byModel = new Map<string, Job>();
  for (const path of paths) {
    for (const job of await findJobs(path, { includes: options.searchDir, defines: options.define })) {
      if (!byModel.has(resolve(job.model))) byModel.set(resolve(job.model), job);
    }
  }
  const inputs = [...byModel.values()].flatMap(({ model, files, instances }) => [model, ...files, ...instances]);
  if (inputs.length === 0) throw new InputError(`there is no MiniZinc model in ${list(paths)}`);
  checkOutputs([sarif], inputs);

  const jobs = [...byModel.values()].map((job) => withFewerInstances(job, options.maxInstances));
  const dataOf = ({ files, instances }: Job): string[] => [...files, ...instances];
  const all: Checked[] = [];
  for (const job of jobs) {
    const checked = await checkModel(job, options);
    const warnings = job.unused.map(({ file, reason }) => `${file} is not used with ${job.model}: ${reason}.`);
    all.push(withNotes(checked, warnings));
    for (const warning of warnings) process.stderr.write(`warning: ${printable(warning)}\n`);
    if (!options.json) print(formatChecked(checked, dataOf(job), stdoutStyle()));
  }
  if (sarif !== undefined) writeSarif(sarif, all);
  process.exitCode = statusOf(all, failOn);
  if (!options.json) return print(formatTotals(all, stdoutStyle()));
  const models = all.map(({ kind, ...rest }, i) => ({
    ...rest,
    context: undefined,
    status: kind,
    data: dataOf(jobs[i]),
  }));
  printJson({ models });
}
