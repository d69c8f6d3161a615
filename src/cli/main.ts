#!/usr/bin/env node
import { Console } from "node:console";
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
import { reportFailure } from "./failure.js";
import { prepareFor } from "./runtime.js";
import { EXIT, minizincOption, searchDirOption, withExamples } from "./shared.js";
import { cleanUpOnSignals } from "./signals.js";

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
    .hook("preAction", (_, command) => prepareFor(command))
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

async function main(): Promise<void> {
  const words = process.argv.slice(2);
  if (words.length > 0 && isModelFile(words[0])) {
    throw new InputError(`a command comes first, as in \`propcert analyze ${words.map(shellWord).join(" ")}\``);
  }
  await createProgram().parseAsync();
}

/** Exits once all output is delivered, whatever workers or timers are left. */
async function exit(): Promise<never> {
  for (const stream of [process.stdout, process.stderr]) await new Promise((flushed) => stream.write("", flushed));
  process.exit();
}

function fail(error: unknown): Promise<never> {
  process.exitCode = reportFailure(error, process.argv.includes("--json"));
  return exit();
}

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader such as `head` has seen enough.
  if (error.code === "EPIPE") process.exit();
  process.stderr.write(`error: cannot write the results: ${error.message}\n`);
  process.exit(EXIT.badInput);
});
process.stderr.on("error", () => {});
// Whatever a user's module logs must not mix with the results.
globalThis.console = new Console(process.stderr);
cleanUpOnSignals();
process.on("uncaughtException", fail);
await main().then(exit, fail);
