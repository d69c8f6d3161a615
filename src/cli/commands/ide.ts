import type { Command } from "commander";
import type { IdeOptions } from "../ide/run.js";
import { defineOption, integer, profileOption, repeated } from "../shared.js";

/** What the solver configuration propcert-analyze runs. MiniZinc is its only caller, so the help does not list it. */
export function register(program: Command): void {
  program
    .command("ide", { hidden: true })
    .argument("<files...>")
    .addOption(defineOption())
    .option("--cmdline-data <data>", "the same as -D", repeated)
    .addOption(profileOption())
    .option("--marked")
    .option("--seconds <seconds>", "the time limit", integer(1), 60)
    .option("--json-stream", "print as MiniZinc's IDE reads it from version 2.6")
    .option("--output-html", "print as earlier IDEs read it")
    // MiniZinc passes these to every tool.
    .option("-s")
    .option("-v")
    .action(async (files: string[], options: IdeOptions) => (await import("../ide/run.js")).runForIde(files, options));
}
