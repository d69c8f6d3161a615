import type { Command } from "commander";
import { Budget } from "../../model/budget.js";
import { refuseSourceName } from "../files.js";
import { unsharedNames, valueLabels } from "../names.js";
import { findPair, loadPair } from "../pair.js";
import {
  type CommonOptions,
  checkOutputs,
  defaultProfile,
  defineOption,
  EXIT,
  jsonOption,
  print,
  printJson,
  profileOption,
  progressLine,
  stdoutStyle,
  timeLimitOption,
  withExamples,
  writeAtomically,
} from "../shared.js";

interface CompareOptions extends CommonOptions {
  readonly certificate?: string;
}

async function run(a: string, b: string, data: string[], options: CompareOptions): Promise<void> {
  const files = [a, b, ...data];
  const budget = Budget.of(options.timeLimit);
  checkOutputs([options.certificate], files);
  refuseSourceName(options.certificate, "--certificate");
  progressLine()({ done: 0, total: 0, message: "comparing the models" });
  const sources = await loadPair(files, options, budget);
  checkOutputs(
    [options.certificate],
    sources.flatMap((source) => [...source.files.keys()]),
  );
  const profile = options.profile ?? defaultProfile(files, sources[0]);
  const [{ compareOnReleases }, { formatComparison }, ...models] = await Promise.all([
    import("../../prover/compare-releases.js"),
    import("../../report/answers.js"),
    sources[0].flatten({}, budget),
    sources[1].flatten({}, budget),
  ]);
  const { certificate, ...comparison } = await compareOnReleases(...models, { profile, budget });
  if (certificate && options.certificate !== undefined) {
    const { formatCertificate } = await import("../../audit/certificate.js");
    writeAtomically(options.certificate, formatCertificate(certificate));
  }
  if (comparison.relation === "unknown") process.exitCode = EXIT.unfinished;
  else if (comparison.relation !== "equivalent") process.exitCode = EXIT.no;
  if (options.json) return printJson({ profile, ...comparison });
  const asked =
    options.certificate === undefined ? undefined : { file: options.certificate, written: certificate !== undefined };
  const setting = {
    names: findPair(files) ?? ([a, b] as const),
    profile,
    labels: valueLabels(models),
    unshared: unsharedNames(models),
    certificate: asked,
  };
  print(formatComparison(comparison, setting, stdoutStyle()));
}

export function register(program: Command): void {
  const command = program
    .command("compare")
    .summary("say which of two models propagates more")
    .description(
      "Say whether two models propagate alike, one is stronger, or they are incomparable. Variables are matched by name. " +
        "The status is 0 only if they are equivalent.",
    )
    .argument("<first>", "a model")
    .argument("<second>", "another model")
    .argument("[data...]", "data for both")
    .addOption(defineOption())
    .option("--certificate <file>", "write the proof, if they are equivalent or one is stronger")
    .addOption(profileOption())
    .addOption(timeLimitOption(60))
    .addOption(jsonOption())
    .action(run);
  withExamples(
    command,
    "propcert compare model.mzn pruned.mzn data.dzn",
    'propcert compare old.mzn new.mzn -D "n=8" --certificate proof.json',
  );
}
