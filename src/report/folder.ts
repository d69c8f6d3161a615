/** What `check` prints: for each model only what calls for action, and then the totals. */
import { isMislabelled, type Standing, standingOf, tally } from "./explain.js";
import type { Checked } from "./sarif.js";
import { labelled, paint, printable, type Style } from "./style.js";
import { formatConjuncts, formatItems } from "./terminal.js";
import { count, list } from "./words.js";

const MOST_FILES = 3;

export function formatChecked(checked: Checked, data: readonly string[], style: Style): string {
  const title = paint(style, "bold", printable(checked.model));
  if (checked.kind === "skipped") return `${title}: ${labelled(style, "yellow", "skipped", checked.reason)}`;
  if (checked.kind === "invalid") {
    const { file, line, column } = checked.location ?? {};
    const place = [file, line, column].filter((part) => part !== undefined).join(":");
    return `${title}: ${labelled(style, "red", "error", [place, checked.reason].filter(Boolean).join(": "))}`;
  }
  const { report, context } = checked;
  const heading = `${title}${data.length > 0 ? ` with ${printable(list(data, MOST_FILES))}` : ""}`;
  if (report.failsAtRoot) return `${heading}: it fails before any search, so nothing is judged`;
  const counts = tally(report).map(([standing, { length }]) => `${length} ${standing}`);
  const shown = report.constraints.filter(
    (item) => isMislabelled(item) || standingOf(item) === "redundant" || standingOf(item) === "unknown",
  );
  const blocks = [...formatItems(shown, report, context, style), ...formatConjuncts(report, context, style)];
  return [`${heading}: ${counts.join(", ")}`, ...blocks].join("\n\n") + (blocks.length > 0 ? "\n" : "");
}

export function formatTotals(all: readonly Checked[], style: Style): string {
  const reports = all.flatMap((checked) => (checked.kind === "judged" ? [checked.report] : []));
  const items = reports.flatMap(({ constraints }) => constraints);
  const standings: Standing[] = ["redundant", "needed", "unknown"];
  const extras = [
    [items.filter((item) => standingOf(item) === "inactive").length, "inactive"],
    [items.filter(isMislabelled).length, "marked as redundant but not implied"],
  ] as const;
  const counts = [
    ...standings.map((standing) => `${items.filter((item) => standingOf(item) === standing).length} ${standing}`),
    ...extras.filter(([n]) => n > 0).map(([n, what]) => `${n} ${what}`),
  ];
  const others = (["skipped", "invalid"] as const).flatMap((kind) => {
    const { length } = all.filter((checked) => checked.kind === kind);
    return length > 0 ? [`${count(length, "model")} ${kind === "skipped" ? "skipped" : "could not be read"}.`] : [];
  });
  return [
    `${paint(style, "bold", `${count(reports.length, "model")} checked:`)} ${counts.join(", ")}.`,
    ...others,
  ].join(" ");
}
