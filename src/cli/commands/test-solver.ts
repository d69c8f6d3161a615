import { randomInt } from "node:crypto";
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { InputError, Unfinished } from "../../model/errors.js";
import { describeSolverTest } from "../../report/solver-test.js";
import type { Fault } from "../../testing/solver/faults.js";
import { writing } from "../files.js";
import {
  type CommonOptions,
  EXIT,
  integer,
  jsonOption,
  print,
  printJson,
  progressLine,
  repeated,
  startBudget,
  stdoutStyle,
  timeLimitOption,
  withExamples,
  writeAtomically,
} from "../shared.js";

interface Options extends CommonOptions {
  readonly predicate?: string[];
  readonly seed?: number;
  readonly output?: string;
  readonly minizinc?: string;
  readonly listUnsupported?: boolean;
}

/** Splits a command at spaces outside quotes, unless it is the path of a file. Nothing in it is expanded. */
function words(command: string): string[] {
  if (existsSync(command)) return [command];
  const found = command.match(/(?:"[^"]*"|'[^']*'|\S)+/g);
  if (!found) throw new InputError("the solver's command is empty");
  return found.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** Writes each fault to a new file, so that nothing of an earlier run is lost. */
function save(folder: string, { predicate, kind, minizinc, flatzinc }: Fault): string {
  for (let number = 1; ; number++) {
    const file = join(folder, `${predicate}-${kind}${number > 1 ? `-${number}` : ""}.${minizinc ? "mzn" : "fzn"}`);
    if (existsSync(file)) continue;
    writeAtomically(file, minizinc ?? flatzinc ?? "");
    return file;
  }
}

async function run(command: string, args: string[], options: Options): Promise<void> {
  const { output, seed = randomInt(2 ** 31) } = options;
  const budget = startBudget(options);
  if (output !== undefined) writing(output, () => mkdirSync(output, { recursive: true }));
  const { testSolver } = await import("../../testing/solver/index.js");
  const show = progressLine();
  const found = await testSolver([...words(command), ...args], {
    predicates: options.predicate?.flatMap((names) => names.split(",")),
    minizinc: options.minizinc,
    seed,
    budget,
    onProgress: (message) => show({ done: 1, total: 0, message }),
  });
  if (found.tested.length === 0 && found.unsupported.length === 0) {
    throw new Unfinished("the time limit was reached before any predicate was tested");
  }
  const faults = found.faults.map((fault) => (output === undefined ? fault : { ...fault, file: save(output, fault) }));
  const report = { ...found, faults };
  // Whoever names a predicate wants to know what became of it.
  const listed = options.listUnsupported ?? options.predicate !== undefined;
  if (options.json) printJson(report);
  else print(describeSolverTest(report, listed, stdoutStyle()));
  process.exitCode = faults.length > 0 ? EXIT.no : EXIT.done;
}

export function register(program: Command): void {
  const command = program
    .command("test-solver")
    .summary("property-test a MiniZinc or FlatZinc solver")
    .description("Compares a solver's solutions of one-constraint models with the right ones, and shrinks every fault.")
    .argument(
      "<solver>",
      "gecode, chuffed, highs or coin-bc, which are embedded; an installed MiniZinc solver's id or .msc file; " +
        "or a command, which is run as: COMMAND -a FILE.fzn",
    )
    .argument("[args...]", "its own arguments; put -- before any that start with a dash")
    .option("--minizinc <path>", "take the solver from this installed MiniZinc")
    .option("--predicate <names>", "test only these, separated by commas; may be repeated", repeated)
    .option("--seed <number>", "draw the cases of an earlier run", integer(0))
    .option("-o, --output <folder>", "write a .mzn or .fzn file for each fault")
    .option("--list-unsupported", "name the predicates that were refused or not reached")
    .addOption(timeLimitOption(60))
    .addOption(jsonOption())
    .action(run);
  withExamples(
    command,
    "propcert test-solver chuffed --time-limit 240 -o faults",
    "propcert test-solver org.gecode.gecode --minizinc /usr/bin/minizinc",
    "propcert test-solver fzn-gecode --predicate table_int --seed 1",
    'propcert test-solver "java -jar solver.jar" --json',
  );
}
