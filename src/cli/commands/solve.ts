import { type Command, InvalidArgumentError } from "commander";
import { defineOption, integer, jsonOption, profileOption, timeLimitOption, withExamples } from "../shared.js";
import type { SolveOptions } from "../solving/run.js";

/** MiniZinc may pass any whole number of 64 bits. */
function seed(text: string): number {
  if (!/^-?\d+$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(BigInt.asUintN(32, BigInt(text)));
}

export function register(program: Command): void {
  const command = program
    .command("solve")
    .description("run a model, and print as a FlatZinc solver does")
    .argument("<files...>", "a model and its data")
    .addOption(defineOption())
    .option("-a, --all-solutions", "print every solution, or every improving one")
    .option("-n, --num-solutions <count>", "print each solution, and stop after this many", integer(1))
    .option("-i, --intermediate", "print every improving solution of an objective")
    .option("-f, --free-search", "ignore the search annotations")
    .option("-r, --random-seed <seed>", "for the random choices of a search", seed)
    .option("-s, --statistics", "print nodes, failures, propagations, time and memory")
    .option("--output-item", "print each solution as the model's own output item does")
    .option("--skip-redundant", "first prove what is redundant, leave that out, and say what it saves")
    .option("--solver <solver>", "builtin, gecode, chuffed, a FlatZinc solver's path, or one of --minizinc", "builtin")
    .option("--node-limit <nodes>", "stop after this many nodes", integer(1))
    .addOption(timeLimitOption())
    .option("-t <milliseconds>", "the time limit as MiniZinc gives it; 0 is none", integer(0))
    .addOption(profileOption())
    .addOption(jsonOption())
    .action(async (files: string[], options: SolveOptions) =>
      (await import("../solving/run.js")).runSolve(files, options),
    );
  withExamples(
    command,
    "propcert solve model.mzn data.dzn --output-item",
    'propcert solve examples/langford.mzn -D "m=3;n=9;view=3" -a -s',
    "propcert solve pruned.fzn --solver fzn-gecode -s",
  );
}
