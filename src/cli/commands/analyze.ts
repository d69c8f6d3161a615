import { type Command, Option } from "commander";
import type { AnalyzeOptions } from "../analysis.js";
import { FINDINGS, parseFindings } from "../fail-on.js";
import {
  defineOption,
  instancesOption,
  jsonOption,
  profileOption,
  repeated,
  timeLimitOption,
  withExamples,
} from "../shared.js";

export function register(program: Command): void {
  const command = program
    .command("analyze")
    .alias("analyse")
    .summary("say of each constraint whether it is redundant, needed or unknown")
    .description(
      "Give each constraint a verdict: redundant (proved, and deletable together with the other redundant ones), " +
        "needed (with a domain on which it prunes), or unknown (with the reason).",
    )
    .argument("<files...>", "a model (.mzn, .mzp, .fzn, FlatZinc JSON, or a module that exports one) and its data")
    .addOption(defineOption())
    .addOption(instancesOption())
    .option("--marked", "judge only the constraints marked redundant_constraint or implied_constraint")
    .option("--only <names>", "judge only these constraints: names or line numbers, with commas between", repeated)
    .option("--keep <names>", "never remove these constraints", repeated)
    .option("-o, --output <file>", "write the pruned model, as .mzn or .fzn")
    .option("--unguarded", "write no guard against data for which a deletion is not proved")
    .option("--certificate <file>", "write the proof, for `propcert verify`")
    .option("--html <file>", "write the report as one page")
    .option("--sarif <file>", "write the findings as SARIF 2.1.0, for code scanning")
    .option("--check", "exit with status 1 if a constraint is redundant")
    .option("--fail-on <findings>", `exit with status 1 on any of ${FINDINGS.join(", ")}`, parseFindings)
    .option("--measure", "solve the original and the pruned model, and compare the runs")
    .addOption(new Option("-a, --all-solutions", "measure the search for all solutions").implies({ measure: true }))
    .addOption(
      new Option("--solver <name>", "measure on builtin, gecode or the solver at a path (default: builtin)").implies({
        measure: true,
      }),
    )
    .addOption(profileOption())
    .addOption(timeLimitOption(60))
    .addOption(jsonOption())
    .action(async (files: string[], options: AnalyzeOptions) =>
      (await import("../analysis.js")).runAnalysis(files, options),
    );
  withExamples(
    command,
    "propcert analyze model.mzn data.dzn",
    'propcert analyze queens.mzn -D "n=8" --only QZ1,QZ3 --profile ideal',
    "propcert analyze model.mzn data.dzn -o pruned.mzn --certificate proof.json",
    "propcert analyze model.mzn --instances data/ -o pruned.mzn",
    "propcert analyze model.mzn data.dzn --measure --html report.html",
  );
}
