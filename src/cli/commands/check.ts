import { type Command, Option } from "commander";
import type { CheckOptions } from "../check.js";
import { type FailOn, FINDINGS, parseFindings } from "../fail-on.js";
import { defineOption, integer, jsonOption, profileOption, timeLimitOption, withExamples } from "../shared.js";

export function register(program: Command): void {
  const timeLimit = timeLimitOption(60);
  timeLimit.description = "for each model";
  const command = program
    .command("check")
    .summary("analyse every model in a folder, with its data, as a CI job would")
    .description(
      "Find the models below each folder and the data files that fit them, analyse each model on all its instances, " +
        "and print what calls for action.",
    )
    .argument("[paths...]", "folders, models or projects", ["."])
    .addOption(defineOption())
    .option("--marked", "judge only the constraints marked redundant_constraint or implied_constraint")
    .addOption(
      new Option(
        "--fail-on <findings>",
        `exit with status 1 on any of ${FINDINGS.join(", ")}, or on none (default: redundant,not-implied)`,
      ).argParser((text: string, earlier?: FailOn[]) => (text === "none" ? [] : parseFindings(text, earlier))),
    )
    .option("--sarif <file>", "write the findings as SARIF 2.1.0, for code scanning")
    .option("--max-instances <count>", "use only this many instances of each model: the smallest files", integer(1))
    .addOption(profileOption())
    .addOption(timeLimit)
    .addOption(jsonOption())
    .action(async (paths: string[], options: CheckOptions) => (await import("../check.js")).runCheck(paths, options));
  withExamples(
    command,
    "propcert check models/",
    "propcert check models/ --sarif propcert.sarif --fail-on not-implied --max-instances 3",
  );
}
