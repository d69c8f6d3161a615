import { basename, extname } from "node:path";
import { analyseAndTune, solverToTune } from "../api/tuning.js";
import { Budget } from "../model/budget.js";
import { InputError } from "../model/errors.js";
import { formatTuningPage } from "../report/html/tuning.js";
import { printable } from "../report/style.js";
import { formatTuning } from "../report/tuning.js";
import { refuseSourceName } from "./files.js";
import {
  type CommonOptions,
  checkOutputs,
  load,
  print,
  printJson,
  progressLine,
  stdoutStyle,
  writeAtomically,
} from "./shared.js";

export interface TuneOptions extends CommonOptions {
  readonly timeLimit: number;
  readonly solver: string;
  readonly allSolutions?: boolean;
  readonly output?: string;
  readonly unguarded?: boolean;
  readonly html?: string;
}

export async function runTuning(files: string[], options: TuneOptions): Promise<void> {
  const { output, html, unguarded, allSolutions: all } = options;
  const budget = Budget.of(options.timeLimit);
  const onProgress = progressLine();
  checkOutputs([output, html], files);
  refuseSourceName(html, "--html");
  if (output !== undefined && extname(output).toLowerCase() !== ".mzn") {
    throw new InputError("the name of the tuned model must end in .mzn", { file: output });
  }
  onProgress({ done: 0, total: 0, message: "looking for the solver" });
  const solver = await solverToTune(options.solver, options.minizinc, budget);

  onProgress({ done: 0, total: 0, message: "reading the model" });
  // The proofs come from the embedded compiler, since an installed one need not have Gecode.
  const source = await load(files, { ...options, minizinc: undefined, budget });
  checkOutputs([output, html], [...source.files.keys(), ...(source.otherFiles ?? [])]);
  const { report, file } = await analyseAndTune(source, {
    solver,
    all,
    unguarded,
    cache: options.cache,
    budget,
    onProgress,
  });

  if (options.json) printJson(report);
  else print(formatTuning(report, stdoutStyle()));
  if (output !== undefined) writeAtomically(output, file(output));
  if (html !== undefined) writeAtomically(html, formatTuningPage(basename([...source.files.keys()][0]), report));
  if (output !== undefined && !options.json) {
    print(printable(`\nWrote ${output}${report.changes.length > 0 ? "" : ", which is the model as it was"}.`));
  }
}
