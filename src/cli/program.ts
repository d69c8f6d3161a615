import { readFileSync } from "node:fs";
import { Command } from "commander";
import { isModelFile } from "../api/kinds.js";
import { InputError } from "../model/errors.js";
import { printable } from "../report/style.js";
import { shellWord } from "../report/words.js";
import * as analyze from "./commands/analyze.js";
import * as check from "./commands/check.js";
import * as compare from "./commands/compare.js";
import * as ide from "./commands/ide.js";
import * as register from "./commands/register.js";
import * as rules from "./commands/rules.js";
import * as simulate from "./commands/simulate.js";
import * as solve from "./commands/solve.js";
import * as testSolver from "./commands/test-solver.js";
import * as tune from "./commands/tune.js";
import * as verify from "./commands/verify.js";
import { minizincOption, searchDirOption, withExamples } from "./shared.js";

/** A command's file imports its heavy modules inside its action, so that every other command starts fast. */
const COMMANDS: readonly { register(program: Command): void }[] = [
  analyze,
  check,
  tune,
  verify,
  simulate,
  compare,
  rules,
  solve,
  testSolver,
  register,
  ide,
];

const ANALYSING: readonly string[] = ["analyze", "check", "tune", "solve", "ide"];

function createProgram(): Command {
  const { version, description } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  const program = new Command("propcert")
    .description(`${description}.`)
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(printable(text)) })
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .showHelpAfterError("(add --help for the options and some examples)");
  for (const command of COMMANDS) command.register(program);
  // Whatever takes data compiles MiniZinc, and so may need its includes found, or another compiler.
  for (const command of program.commands) {
    const has = (flag: string | undefined): boolean => command.options.some(({ long }) => long === flag);
    for (const option of has("--define") ? [searchDirOption(), minizincOption()] : []) {
      if (!has(option.long)) command.addOption(option);
    }
    if (ANALYSING.includes(command.name())) command.option("--no-cache", "neither read nor write the cache on disk");
  }
  return withExamples(
    program,
    "propcert analyze model.mzn data.dzn",
    "propcert analyze model.mzn data.dzn -o pruned.mzn --certificate proof.json",
    "propcert verify proof.json model.mzn data.dzn",
    "propcert analyze --help",
  ).addHelpText("after", "\nExit status: 0 done, 1 the answer is no, 2 bad input or usage, 3 could not finish.");
}

/** Runs the command that these words name. It prints its results and sets `process.exitCode`, or else throws. */
export async function runCommand(
  words: readonly string[],
  prepare?: (command: Command) => Promise<void>,
): Promise<void> {
  if (words.length > 0 && isModelFile(words[0])) {
    throw new InputError(`a command comes first, as in \`propcert analyze ${words.map(shellWord).join(" ")}\``);
  }
  await createProgram()
    .hook("preAction", (_, command) => prepare?.(command))
    .parseAsync(words, { from: "user" });
}
