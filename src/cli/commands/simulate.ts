import type { Command } from "commander";
import { selectItems } from "../../api/items.js";
import { Budget } from "../../model/budget.js";
import { valueLabels } from "../names.js";
import {
  type CommonOptions,
  defaultProfile,
  defineOption,
  EXIT,
  integer,
  jsonOption,
  load,
  print,
  printJson,
  profileOption,
  progressLine,
  repeated,
  stdoutStyle,
  timeLimitOption,
  withExamples,
} from "../shared.js";

interface SimulateOptions extends CommonOptions {
  readonly without: string[];
  readonly samples?: number;
  readonly seed?: number;
}

async function run(files: string[], options: SimulateOptions): Promise<void> {
  const budget = Budget.of(options.timeLimit);
  progressLine()({ done: 0, total: 0, message: "comparing the fixpoints" });
  const source = await load(files, { ...options, budget });
  const without = selectItems(source.items, options.without, "--without");
  const profile = options.profile ?? defaultProfile(files, source);
  const [{ simulate }, { formatSimulation }, { knownPropagators }, ...models] = await Promise.all([
    import("../../simulator/index.js"),
    import("../../report/simulation.js"),
    import("../../solvers/index.js"),
    source.flatten({}, budget),
    source.flatten({ without }, budget),
  ]);
  const propagators = knownPropagators(profile);
  const result = await simulate(...models, { propagators, budget, samples: options.samples, seed: options.seed });
  if (result.outcome !== "same") process.exitCode = result.outcome === "differ" ? EXIT.no : EXIT.unfinished;
  const names = [...new Set(without.map((index) => source.items[index].name))];
  if (options.json) return printJson({ profile, without: names, ...result });
  print(formatSimulation(result, { names, profile, labels: valueLabels(models) }, stdoutStyle()));
}

export function register(program: Command): void {
  const command = program
    .command("simulate")
    .summary("compare the fixpoints with and without some constraints, by enumeration")
    .description(
      "Compare the fixpoints with and without some constraints on every domain, straight from the definitions. " +
        "It uses neither Z3 nor the prover, and suits small instances.",
    )
    .argument("<files...>", "a model and its data")
    .requiredOption(
      "--without <names>",
      "the constraints to leave out: names or line numbers, with commas between",
      repeated,
    )
    .addOption(defineOption())
    .option(
      "--samples <count>",
      "if there are too many domains, visit this many random ones; that is no proof",
      integer(1),
    )
    .option("--seed <number>", "for the random domains (default: 1)", integer(0))
    .addOption(profileOption())
    .addOption(timeLimitOption(60))
    .addOption(jsonOption())
    .action(run);
  withExamples(
    command,
    'propcert simulate queens.mzn -D "n=4" --without QZ1,QZ3',
    "propcert simulate model.mzn data.dzn --without 12 --samples 1000 --seed 7",
  );
}
