import { judge, warmUp } from "../api/analysis.js";
import { Budget } from "../model/budget.js";
import type { Report } from "../prover/verdict.js";
import type { Context } from "../report/context.js";
import { valueLabels } from "./names.js";
import { type CommonOptions, defaultProfile, load, progressLine } from "./shared.js";

export interface VerdictOptions extends CommonOptions {
  readonly marked?: boolean;
}

/** An analysis that writes no file: the verdicts on one model, and what a report needs to show them. */
export async function verdictsOn(
  files: readonly string[],
  options: VerdictOptions,
): Promise<{ report: Report; context: Context }> {
  const budget = Budget.of(options.timeLimit);
  const [source] = await Promise.all([load(files, { ...options, budget }), warmUp()]);
  const profile = options.profile ?? defaultProfile(files, source);
  const finding = await judge(source, {
    profile,
    budget,
    marked: options.marked,
    conjuncts: true,
    cache: options.cache,
    onProgress: progressLine(),
  });
  const labels = valueLabels("stopped" in finding ? [] : [finding.before, finding.after]);
  return { report: finding.report, context: { files: source.files, labels } };
}
