/** The terminal report of `test-solver`: the faults, then what was measured, then what was left out. */
import type { Fault } from "../testing/solver/faults.js";
import type { SolverReport } from "../testing/solver/report.js";
import { paint, printable, type Style, wrap } from "./style.js";
import { count, list, shellWord } from "./words.js";

type SavedFault = Fault & { readonly file?: string };

function describeFault(fault: SavedFault, style: Style): string[] {
  const { kind, predicate, needs, detail, alsoIn, minizinc, flatzinc, file } = fault;
  const needed = needs.length > 0 ? ` (with ${needs.join(", ")})` : "";
  const others = list(alsoIn.map((example) => example.predicate));
  return [
    `${paint(style, "red", kind)} in ${paint(style, "bold", predicate)}${needed}: ${printable(detail)}`,
    ...(others ? [`  ${wrap(`The same cause seems to be at work in ${others}.`, 2, style)}`] : []),
    ...(fault.shrunk ? [] : ["  It may not be as small as it could be."]),
    ...(file ? [`  Written to ${printable(file)}`] : []),
    (minizinc ?? flatzinc ?? "").replace(/^(?=.)/gm, "    "),
  ];
}

function consistencyTable({ consistency }: SolverReport): string[] {
  const rows = Array.from(new Set(consistency.map(({ predicate }) => predicate)), (predicate) => {
    const measured = consistency.filter((each) => each.predicate === predicate);
    const levels = [null, "bounds", "domain"].map((column) => {
      const cell = measured.find(({ annotation }) => annotation === column);
      return cell ? cell.levels.join(" + ") || "weaker" : "-";
    });
    return [predicate, ...levels, `${Math.min(...measured.map(({ cases }) => cases))}`];
  });
  if (rows.length === 0) return [];
  rows.unshift(["Consistency at the root", "default", ":: bounds", ":: domain", "cases"]);
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  const aligned = rows.map((row) => row.map((cell, i) => cell.padEnd(widths[i])).join("  "));
  return [...aligned.map((line) => line.trimEnd()), ""];
}

function leftOut({ unsupported, untested }: SolverReport, listed: boolean, style: Style): string[] {
  if (listed) {
    return [
      ...unsupported.map(({ predicate, message }) => `Unsupported: ${predicate} (${printable(message)})`),
      ...(untested.length > 0 ? [wrap(`Not reached: ${untested.join(", ")}`, 2, style)] : []),
    ];
  }
  const counts = [
    ...(unsupported.length > 0 ? [`${count(unsupported.length, "predicate")} unsupported`] : []),
    ...(untested.length > 0 ? [`${count(untested.length, "predicate")} not reached in time`] : []),
  ];
  return counts.length > 0 ? [`${counts.join(", ")}. --list-unsupported names them.`] : [];
}

/** `listed` asks for the name of each predicate that was not tested, in place of their number. */
export function describeSolverTest(report: SolverReport, listed: boolean, style: Style): string {
  const { faults, tested, command, language, embedded, integerLimit, runs, seed } = report;
  const cases = tested.reduce((sum, each) => sum + each.cases, 0);
  const verdict = faults.length > 0 ? paint(style, "red", count(faults.length, "fault")) : "No fault";
  const how = printable(command.map(shellWord).join(" "));
  return [
    ...faults.flatMap((fault) => describeFault(fault, style)),
    ...consistencyTable(report),
    ...leftOut(report, listed, style),
    ...(language === "minizinc"
      ? [`Run as \`${how}\`, on ${embedded ? "the embedded" : "an installed"} MiniZinc.`]
      : []),
    ...(integerLimit === null ? [] : [`Large values were drawn up to ${integerLimit}.`]),
    `${verdict} in ${count(cases, "case")} of ${count(tested.length, "predicate")} (${count(runs, "run")}, --seed ${seed}).`,
  ].join("\n");
}
