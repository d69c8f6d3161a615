import { type Command, InvalidArgumentError, Option } from "commander";
import { Budget } from "../model/budget.js";
import type { Source } from "../model/source.js";
import { PROFILES, type Profile } from "../model/strength.js";
import { interruption } from "./signals.js";

export { defaultProfile } from "../api/kinds.js";
export { checkOutputs, writeAtomically } from "./files.js";
export { print, printJson, progressLine, stdoutStyle } from "./terminal.js";

/** A command gives its status by setting `process.exitCode`, or by throwing `InputError` (2) or `Unfinished` (3). */
export const EXIT = { done: 0, no: 1, badInput: 2, unfinished: 3, internal: 70 } as const;

export interface CommonOptions {
  readonly json?: boolean;
  readonly profile?: Profile;
  /** In seconds. */
  readonly timeLimit?: number;
  readonly define?: string[];
  readonly instances?: string[];
  readonly searchDir?: string[];
  readonly minizinc?: string;
  readonly cache?: boolean;
}

export function jsonOption(): Option {
  return new Option("--json", "print the result as JSON");
}

export function profileOption(): Option {
  return new Option(
    "--profile <name>",
    "whose propagators to assume (default: gecode, or ideal for a built model)",
  ).choices(PROFILES);
}

/** With no `seconds`, there is no limit unless the user gives one. */
export function timeLimitOption(seconds?: number): Option {
  const option = new Option("--time-limit <seconds>", "for the whole run").argParser((text: string): number => {
    if (!/^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) || Number(text) <= 0) {
      throw new InvalidArgumentError("It must be a positive number of seconds.");
    }
    return Number(text);
  });
  return seconds === undefined ? option : option.default(seconds);
}

export function defineOption(): Option {
  return new Option("-D, --define <data>", 'data for the model, such as "n=8"; may be repeated').argParser(repeated);
}

export function searchDirOption(): Option {
  return new Option("-I, --search-dir <folder>", "a folder to search for included files; may be repeated").argParser(
    repeated,
  );
}

export function minizincOption(): Option {
  return new Option("--minizinc <path>", "use this installed MiniZinc and its libraries, not the embedded one");
}

export function instancesOption(): Option {
  return new Option("--instances <paths...>", "data files, or folders of them, each of which is one instance");
}

/** Parses an option that may be given several times. */
export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** A parser for an option that takes a whole number of at least `least`. */
export function integer(least: number): (text: string) => number {
  return (text: string): number => {
    if (!/^-?\d+$/.test(text) || !Number.isSafeInteger(Number(text)) || Number(text) < least) {
      throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`);
    }
    return Number(text);
  };
}

/** Ends a command's help with these command lines. */
export function withExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText("after", `\nExamples:\n${examples.map((line) => `  ${line}`).join("\n")}`);
}

/** The budget of a command that has something to print when it is interrupted. A signal aborts it. */
export function startBudget({ timeLimit }: CommonOptions): Budget {
  return Budget.of(timeLimit, interruption());
}

/** Reads FILES: a model and its data, or a module that exports a built model. */
export async function load(
  files: readonly string[],
  options: CommonOptions & { readonly budget?: Budget },
): Promise<Source> {
  const { loadFiles } = await import("../api/load.js");
  const { define: defines, instances, searchDir: includes, minizinc, budget = Budget.of(options.timeLimit) } = options;
  return loadFiles(files, { defines, instances, includes, minizinc, budget });
}
