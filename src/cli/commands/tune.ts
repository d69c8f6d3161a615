import type { Command } from "commander";
import { TUNING_SECONDS } from "../../api/tune-limit.js";
import { defineOption, instancesOption, jsonOption, timeLimitOption, withExamples } from "../shared.js";
import type { TuneOptions } from "../tuning.js";

export function register(program: Command): void {
  const command = program
    .command("tune")
    .summary("measure what each optional constraint buys on a solver, and write the fastest variant")
    .description(
      "Race variants of a MiniZinc model that keep its solutions: without redundant, implied or marked constraints, " +
        "without a viewpoint, with other propagation strengths, with a channel as its global, and with other search variables.",
    )
    .argument("<files...>", "a MiniZinc model and its data")
    .addOption(defineOption())
    .addOption(instancesOption())
    .option("--solver <name>", "gecode, chuffed, builtin, or with --minizinc any solver that it has", "gecode")
    .option("--minizinc <path>", "race on this installed MiniZinc, with its solvers and their libraries")
    .option("-a, --all-solutions", "time the search for all solutions")
    .option("-o, --output <file>", "write the tuned model, with a comment at each change")
    .option("--unguarded", "write no guard against data for which a change is not proved")
    .option("--html <file>", "write the report as one page")
    .addOption(timeLimitOption(TUNING_SECONDS))
    .addOption(jsonOption())
    .action(async (files: string[], options: TuneOptions) => (await import("../tuning.js")).runTuning(files, options));
  withExamples(
    command,
    "propcert tune model.mzn data.dzn -o tuned.mzn",
    "propcert tune model.mzn --instances data/ --solver chuffed --time-limit 600 --html report.html",
    "propcert tune model.mzn data.dzn --minizinc /usr/bin/minizinc --solver cp-sat",
  );
}
