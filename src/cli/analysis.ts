import { basename, extname } from "node:path";
import { type Finding, judge, warmUp } from "../api/analysis.js";
import { selectItems } from "../api/items.js";
import { isMiniZinc, isModelFile } from "../api/kinds.js";
import { prunedModel } from "../api/pruned.js";
import { Budget } from "../model/budget.js";
import { InputError, Unfinished } from "../model/errors.js";
import type { Source } from "../model/source.js";
import type { Report } from "../prover/verdict.js";
import { describeProfile } from "../report/explain.js";
import type { Measurement } from "../report/measurement.js";
import { formatReport } from "../report/terminal.js";
import { type FailOn, hasFinding } from "./fail-on.js";
import { refuseSourceName } from "./files.js";
import { valueLabels } from "./names.js";
import {
  type CommonOptions,
  checkOutputs,
  defaultProfile,
  EXIT,
  load,
  print,
  printJson,
  progressLine,
  stdoutStyle,
  writeAtomically,
} from "./shared.js";
import { verdictLines } from "./terminal.js";

export interface AnalyzeOptions extends CommonOptions {
  readonly timeLimit: number;
  readonly only?: string[];
  readonly keep?: string[];
  readonly marked?: boolean;
  readonly output?: string;
  readonly unguarded?: boolean;
  readonly certificate?: string;
  readonly html?: string;
  readonly sarif?: string;
  readonly check?: boolean;
  readonly failOn?: FailOn[];
  readonly measure?: boolean;
  readonly allSolutions?: boolean;
  readonly solver?: string;
}

type Proved = Exclude<Finding, { stopped: Unfinished }>;

/** With `--measure`, the analysis leaves the rest of the time to the two runs. */
const ANALYSIS_SHARE = 0.7;
/** A run may end this long after its time limit. */
const GRACE_SECONDS = 1;

function outputFormat({ output, instances }: AnalyzeOptions, files: readonly string[]): "mzn" | "fzn" | undefined {
  if (output === undefined) return undefined;
  const format = extname(output).slice(1).toLowerCase();
  if (format !== "mzn" && format !== "fzn") {
    throw new InputError("the name of the pruned model must end in .mzn or .fzn", { file: output });
  }
  if (format === "mzn" && naturalFormat(files) !== "mzn") {
    throw new InputError("only a MiniZinc model can be written as .mzn; use .fzn", { file: output });
  }
  if (format === "fzn" && instances) {
    throw new InputError("FlatZinc holds one instance, so with --instances write a .mzn", { file: output });
  }
  return format;
}

function naturalFormat(files: readonly string[]): "mzn" | "fzn" {
  return isMiniZinc(files) ? "mzn" : "fzn";
}

async function prunedFlatZinc(source: Source, found: Proved): Promise<string> {
  const { writeFlatZinc } = await import("../minizinc/flatzinc/write.js");
  const text = writeFlatZinc(found.flat ?? found.after, { dialect: "fzn-gecode", items: source.items });
  return `% propcert pruned this model with no loss of propagation ${describeProfile(found.report)}.\n${text}`;
}

/** A measurement that fails must not cost the user the verdicts, so its failure becomes a note. */
async function tryMeasure(found: Proved, options: AnalyzeOptions, budget: Budget): Promise<Measurement | string> {
  const pruned = found.flat ?? found.after;
  const dropsConjuncts = found.report.constraints.some((item) => item.redundantConjuncts);
  if (found.removed.length === 0 && !found.report.flat?.removed && !dropsConjuncts)
    return "nothing was measured, since nothing can be removed";
  const { profile } = found.report;
  const solver = options.solver ?? "builtin";
  const { measure } = await import("./measure.js");
  return measure(found.before, pruned, { solver, profile, all: options.allSolutions === true }, budget).catch(
    (error: unknown) => {
      if (error instanceof InputError || error instanceof Unfinished) return `nothing was measured: ${error.message}`;
      throw error;
    },
  );
}

export async function runAnalysis(files: string[], options: AnalyzeOptions): Promise<void> {
  const { output, certificate, html, sarif, timeLimit } = options;
  const whole = Budget.of(timeLimit);
  const budget = options.measure ? whole.slice(timeLimit * ANALYSIS_SHARE) : whole;
  const onProgress = progressLine();
  const outputs = [output, certificate, html, sarif];
  checkOutputs(outputs, files);
  refuseSourceName(certificate, "--certificate");
  refuseSourceName(html, "--html");
  refuseSourceName(sarif, "--sarif");
  const format = outputFormat(options, files);

  onProgress({ done: 0, total: 0, message: "reading the model" });
  // The first compile leaves a core idle, on which the prover can start. Its many modules must not hold up the reader's.
  const [source] = await Promise.all([load(files, { ...options, budget }), import("../minizinc/load.js").then(warmUp)]);
  checkOutputs(outputs, [...source.files.keys(), ...(source.otherFiles ?? [])]);
  const only = options.only && selectItems(source.items, options.only, "--only");
  const keep = options.keep && selectItems(source.items, options.keep, "--keep");
  const profile = options.profile ?? defaultProfile(files, source);
  const { marked, unguarded } = options;
  const { RESERVE } = await import("../prover/analyze.js");
  const reportSeconds = marked ? 0 : RESERVE.secondsPerItem * (only ?? source.items).length;
  if (reportSeconds > budget.secondsLeft + GRACE_SECONDS) {
    throw new Unfinished("the time limit leaves too little time even to list so many constraints");
  }
  // A guard needs the values of the data, and by the end there may be no time left to ask for them.
  if (format === "mzn" && source.takesData && !unguarded)
    (await import("../minizinc/load.js")).dataConditions(source, Budget.of()).catch(() => {});
  const rewritten = format === "fzn" && !source.forOtherSolver;
  const finding = await judge(source, {
    profile,
    budget,
    only,
    keep,
    marked,
    pruneFlat: rewritten,
    conjuncts: true,
    provesInstance: certificate !== undefined,
    cache: options.cache,
    onProgress,
    onVerdict: verdictLines(source.takesData, options.json === true),
  });

  const found = "stopped" in finding ? undefined : finding;
  const notes = [...finding.report.notes];
  if (found && certificate !== undefined) {
    const { certificateTexts } = await import("../audit/certificate.js");
    writeAtomically(certificate, certificateTexts(found.certificate));
  }
  if (found && output !== undefined && rewritten) writeAtomically(output, await prunedFlatZinc(source, found));
  if (found && output !== undefined && !rewritten) {
    const pruned = await prunedModel(source, found.report, { output, unguarded }, Budget.of());
    writeAtomically(output, pruned.content);
    notes.push(...pruned.notes);
  }
  const missing = found ? [] : [output, certificate].filter((file) => file !== undefined);
  notes.push(...missing.map((file) => `${file} was not written, since the analysis did not finish`));

  let measurement: Measurement | undefined;
  if (found && options.measure) {
    onProgress({ done: 0, total: 0, message: "solving the original and the pruned model" });
    const result = await tryMeasure(found, options, whole);
    if (typeof result === "string") notes.push(result);
    else measurement = result;
  }

  const report: Report = { ...finding.report, notes };
  const context = { files: source.files, labels: valueLabels(found ? [found.before, found.after] : []) };
  if (html !== undefined) {
    const { formatPage } = await import("../report/html/page.js");
    const title = [...files.map((file) => basename(file)), ...(options.define ?? [])].join(" ");
    writeAtomically(html, formatPage(title, report, context, measurement));
  }
  if (sarif !== undefined) {
    const model = files.find(isModelFile) ?? files[0];
    (await import("./sarif.js")).writeSarif(sarif, [{ model, kind: "judged", report, context }]);
  }
  if (options.check && report.constraints.some(({ verdict }) => verdict === "redundant")) process.exitCode = EXIT.no;
  if (hasFinding(report.constraints, options.failOn ?? [])) process.exitCode = EXIT.no;
  if (missing.length > 0) process.exitCode = EXIT.unfinished;
  if (options.json) return printJson({ ...report, measurement });
  const outcome = {
    inputs: [
      ...files,
      ...(options.define ?? []).flatMap((data) => ["-D", data]),
      ...(options.searchDir ?? []).flatMap((folder) => ["-I", folder]),
      ...(options.instances ? ["--instances", ...options.instances] : []),
    ],
    prunable: defaultProfile(files) === "ideal" ? undefined : naturalFormat(files),
    ...(found && { pruned: output, certificate }),
    html,
    sarif,
    measurement,
    measured: options.measure === true,
    timeLimit,
  };
  print(formatReport(report, context, outcome, stdoutStyle()));
}
