import type { Command } from "commander";
import { selectItems } from "../../api/items.js";
import { Budget } from "../../model/budget.js";
import {
  type CommonOptions,
  defineOption,
  jsonOption,
  load,
  print,
  printJson,
  progressLine,
  repeated,
  stdoutStyle,
  timeLimitOption,
  withExamples,
} from "../shared.js";

interface RulesOptions extends CommonOptions {
  readonly only?: string[];
}

async function run(files: string[], options: RulesOptions): Promise<void> {
  const budget = Budget.of(options.timeLimit);
  const onProgress = progressLine();
  onProgress({ done: 0, total: 0, message: "reading the model" });
  const source = await load(files, { ...options, budget });
  const only = options.only ? selectItems(source.items, options.only, "--only") : [...source.items.keys()];
  const [{ rulesOf }, { formatRules }, { formatAtom }] = await Promise.all([
    import("../../api/rules.js"),
    import("../../report/rules.js"),
    import("../../model/atom.js"),
  ]);
  const items = await rulesOf(source, only, budget, onProgress);
  if (options.json) return printJson({ items });
  print(formatRules(items, formatAtom, stdoutStyle()));
}

export function register(program: Command): void {
  const command = program
    .command("rules")
    .summary("list a constraint's minimal propagation rules")
    .description("List the minimal propagation rules of each flat constraint of an item, under domain consistency.")
    .argument("<files...>", "a model and its data")
    .addOption(defineOption())
    .option("--only <names>", "the constraints: names or line numbers, with commas between (default: all)", repeated)
    .addOption(timeLimitOption(60))
    .addOption(jsonOption())
    .action(run);
  withExamples(
    command,
    "propcert rules model.mzn data.dzn --only LY2",
    'propcert rules queens.mzn -D "n=4" --only 12 --json',
  );
}
