import type { Command } from "commander";
import type { Budget } from "../../model/budget.js";
import { OutOfTime } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import type { Profile } from "../../model/strength.js";
import { printable } from "../../report/style.js";
import {
  type CommonOptions,
  defaultProfile,
  defineOption,
  integer,
  jsonOption,
  load,
  printJson,
  profileOption,
  startBudget,
  timeLimitOption,
  withExamples,
} from "../shared.js";

interface Options extends CommonOptions {
  readonly allSolutions?: boolean;
  readonly statistics?: boolean;
  readonly solver: string;
  readonly nodeLimit?: number;
}

/** What `--json` prints, whichever solver ran. */
interface Outcome {
  readonly status: keyof typeof LAST_LINE;
  /** Each as a FlatZinc solver prints it. */
  readonly solutions: readonly string[];
  readonly objective?: number;
  readonly statistics: Readonly<Record<string, number | undefined>>;
}

const LAST_LINE = {
  complete: "==========\n",
  satisfied: "",
  unsatisfiable: "=====UNSATISFIABLE=====\n",
  unknown: "=====UNKNOWN=====\n",
} as const;

function write(text: string): void {
  if (text !== "") process.stdout.write(text);
}

async function solveBuiltin(model: Model, options: Options, profile: Profile, budget: Budget): Promise<Outcome> {
  const { solveModel } = await import("../../engine/solve.js");
  const { formatSolution } = await import("../../engine/solution.js");
  const solutions: string[] = [];
  const show = (text: string): unknown =>
    options.json ? solutions.push(text.trimEnd()) : write(`${text}----------\n`);
  let unshown: Parameters<typeof formatSolution>[1] | undefined;
  try {
    const { status, solution, statistics, warnings } = await solveModel(model, {
      all: options.allSolutions,
      nodeLimit: options.nodeLimit,
      profile,
      budget,
      onSolution: (found) => {
        if (options.allSolutions) show(formatSolution(model.outputs, found));
        else unshown = found;
      },
    });
    for (const warning of warnings) process.stderr.write(`warning: ${printable(warning)}\n`);
    return { status, solutions, objective: solution?.objective, statistics: { ...statistics } };
  } finally {
    // The best solution so far is shown even if the search is interrupted.
    if (unshown) show(formatSolution(model.outputs, unshown));
  }
}

async function solveElsewhere(model: Model, options: Options, budget: Budget): Promise<Outcome> {
  const { runGecode } = await import("../../solvers/gecode/run.js");
  const { solver, allSolutions: all, nodeLimit } = options;
  const onSolution = options.json ? undefined : (text: string) => write(`${text && `${text}\n`}----------\n`);
  const { status, solutions, statistics } = await runGecode(model, { solver, all, nodeLimit, budget, onSolution });
  return { status, solutions, statistics };
}

function formatStatistics({ objective, statistics }: Outcome): string {
  const lines = Object.entries({ ...statistics, objective }).flatMap(([name, value]) =>
    value === undefined
      ? []
      : [`%%%mzn-stat: ${name}=${Number.isInteger(value) ? value : value.toFixed(6).replace(/\.?0+$/, "")}\n`],
  );
  return `${lines.join("")}%%%mzn-stat-end\n`;
}

async function run(files: string[], options: Options, budget: Budget): Promise<Outcome> {
  const model = await (await load(files, { ...options, budget })).flatten({}, budget);
  if (options.solver !== "builtin") return solveElsewhere(model, options, budget);
  return solveBuiltin(model, options, options.profile ?? defaultProfile(files), budget);
}

async function solve(files: string[], options: Options): Promise<void> {
  const outcome = await run(files, options, startBudget(options)).catch((error: unknown): Outcome => {
    if (error instanceof OutOfTime) return { status: "unknown", solutions: [], statistics: {} };
    throw error;
  });
  if (options.json) printJson(outcome);
  else write(LAST_LINE[outcome.status] + (options.statistics ? formatStatistics(outcome) : ""));
}

export function register(program: Command): void {
  const command = program
    .command("solve")
    .description("run a model, and print as a FlatZinc solver does")
    .argument("<files...>", "a model and its data")
    .addOption(defineOption())
    .option("-a, --all-solutions", "print every solution, or every improving one")
    .option("-s, --statistics", "print nodes, failures, propagations, time and memory")
    .option("--solver <solver>", "builtin, gecode (the embedded one), or the path of a FlatZinc solver", "builtin")
    .option("--node-limit <nodes>", "stop after this many nodes", integer(1))
    .addOption(timeLimitOption())
    .addOption(profileOption())
    .addOption(jsonOption())
    .action(solve);
  withExamples(
    command,
    "propcert solve model.mzn data.dzn",
    'propcert solve examples/langford.mzn -D "m=3;n=9;view=3" -a -s',
    "propcert solve pruned.fzn --solver fzn-gecode -s",
  );
}
