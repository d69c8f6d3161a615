import { randomInt } from "node:crypto";
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { InputError, Unfinished } from "../../model/errors.js";
import { groupBy } from "../../model/partition.js";
import { paint, printable, type Style, wrap } from "../../report/style.js";
import type { SolverReport } from "../../testing/solver/campaign.js";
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
}

/** Splits a command at spaces outside quotes, unless it is the path of a file. Nothing in it is expanded. */
function words(command: string): string[] {
  if (existsSync(command)) return [command];
  const found = command.match(/(?:"[^"]*"|'[^']*'|\S)+/g);
  if (!found) throw new InputError("the solver's command is empty");
  return found.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** Writes each fault to a new file, so that nothing of an earlier run is lost. */
function save(folder: string, { predicate, kind, flatzinc }: Fault): string {
  for (let number = 1; ; number++) {
    const file = join(folder, `${predicate}-${kind}${number > 1 ? `-${number}` : ""}.fzn`);
    if (existsSync(file)) continue;
    writeAtomically(file, flatzinc);
    return file;
  }
}

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

function consistencyTable({ consistency }: SolverReport): string[] {
  const rows = Array.from(
    groupBy(consistency, ({ predicate }) => predicate),
    ([predicate, measured]) => [
      predicate,
      ...[null, "bounds", "domain"].map((column) => {
        const cell = measured.find(({ annotation }) => annotation === column);
        return cell ? cell.levels.join(" + ") || "weaker" : "-";
      }),
      `${Math.min(...measured.map(({ cases }) => cases))}`,
    ],
  );
  if (rows.length === 0) return [];
  rows.unshift(["Consistency at the root", "default", ":: bounds", ":: domain", "cases"]);
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  return [
    ...rows.map((row) =>
      row
        .map((cell, i) => cell.padEnd(widths[i]))
        .join("  ")
        .trimEnd(),
    ),
    "",
  ];
}

function describeFault(fault: Fault & { file?: string }, style: Style): string[] {
  const needs = fault.needs.length > 0 ? ` (with ${fault.needs.join(", ")})` : "";
  return [
    `${paint(style, "red", fault.kind)} in ${paint(style, "bold", fault.predicate)}${needs}: ${printable(fault.detail)}`,
    ...(fault.shrunk ? [] : ["  It may not be as small as it could be."]),
    ...(fault.file ? [`  Written to ${printable(fault.file)}`] : []),
    fault.flatzinc.replace(/^(?=.)/gm, "    "),
  ];
}

function describe(report: SolverReport, style: Style): string {
  const { faults, tested, unsupported, untested } = report;
  const list = (title: string, names: readonly string[]): string[] =>
    names.length > 0 ? [wrap(`${title}: ${names.join(", ")}`, 2, style), ""] : [];
  const cases = tested.reduce((sum, each) => sum + each.cases, 0);
  const verdict = faults.length > 0 ? paint(style, "red", count(faults.length, "fault")) : "No fault";
  const refusals = unsupported.map(({ predicate, message }) =>
    unsupported.length > 5 ? predicate : `${predicate} (${printable(message)})`,
  );
  return [
    ...consistencyTable(report),
    ...list("Unsupported", refusals),
    ...list("Not reached", untested),
    ...faults.flatMap((fault) => describeFault(fault, style)),
    `${verdict} in ${count(cases, "case")} of ${count(tested.length, "predicate")} (${count(report.runs, "run")}, --seed ${report.seed}).`,
  ].join("\n");
}

async function run(command: string, args: string[], options: Options): Promise<void> {
  const { output, seed = randomInt(2 ** 31) } = options;
  const budget = startBudget(options);
  if (output !== undefined) writing(output, () => mkdirSync(output, { recursive: true }));
  const { testSolver } = await import("../../testing/solver/campaign.js");
  const show = progressLine();
  const found = await testSolver([...words(command), ...args], {
    predicates: options.predicate?.flatMap((names) => names.split(",")),
    seed,
    budget,
    onProgress: (message) => show({ done: 1, total: 0, message }),
  });
  if (found.tested.length === 0 && found.unsupported.length === 0) {
    throw new Unfinished("the time limit was reached before any predicate was tested");
  }
  const faults = found.faults.map((fault) => (output === undefined ? fault : { ...fault, file: save(output, fault) }));
  const report = { ...found, faults };
  if (options.json) printJson(report);
  else print(describe(report, stdoutStyle()));
  process.exitCode = faults.length > 0 ? EXIT.no : EXIT.done;
}

export function register(program: Command): void {
  const command = program
    .command("test-solver")
    .summary("property-test a FlatZinc solver")
    .description("Compares the solutions of a FlatZinc solver with each predicate's relation, and shrinks every fault.")
    .argument("<command>", "the solver, which is run as: COMMAND -a FILE.fzn")
    .argument("[args...]", "its own arguments; put -- before any that start with a dash")
    .option("--predicate <names>", "test only these, separated by commas; may be repeated", repeated)
    .option("--seed <number>", "draw the cases of an earlier run", integer(0))
    .option("-o, --output <folder>", "write a FlatZinc file for each fault")
    .addOption(timeLimitOption(60))
    .addOption(jsonOption())
    .action(run);
  withExamples(
    command,
    "propcert test-solver fzn-gecode --time-limit 240 -o faults",
    "propcert test-solver fzn-gecode --predicate table_int --seed 1",
    'propcert test-solver "java -jar solver.jar" --json',
  );
}
