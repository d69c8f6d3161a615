import type { TunedItem, TuningReport, Worth } from "../tuning/result.js";
import { type Ink, labelled, paint, printable, type Style, wrap } from "./style.js";
import {
  barLength,
  basisOf,
  conclusion,
  creditCaption,
  creditCells,
  describeInstance,
  failuresWithout,
  STANDINGS,
  timeWithout,
} from "./tuning-words.js";

const INKS: Readonly<Record<Worth, Ink>> = { pays: "blue", idle: "dim", costs: "green", unclear: "yellow" };
/** The columns on each side of the chart's axis. */
const HALF_CHART = 6;
const LONGEST_NAME = 36;

interface Column {
  readonly heading: string;
  readonly isNumber?: boolean;
  cell(item: TunedItem): string;
  /** It is drawn in the colour of the item's worth. */
  readonly isInked?: boolean;
}

function chart(item: TunedItem): string {
  if (!item.without) return "";
  const length = Math.round(barLength(item) * HALF_CHART);
  return `${"█".repeat(Math.max(0, -length)).padStart(HALF_CHART)}│${"█".repeat(Math.max(0, length))}`;
}

function shortName({ name }: TunedItem): string {
  const text = printable(name).replace(/\s+/g, " ");
  return text.length > LONGEST_NAME ? `${text.slice(0, LONGEST_NAME - 1)}…` : text;
}

const COLUMNS: readonly Column[] = [
  { heading: "item", cell: shortName },
  { heading: "is", cell: ({ standing }) => STANDINGS[standing] },
  { heading: "worth", cell: ({ worth }) => worth, isInked: true },
  { heading: "time without", cell: timeWithout },
  { heading: " costs│pays", cell: chart, isInked: true },
  { heading: "failures without", cell: failuresWithout, isNumber: true },
];

const CREDIT_COLUMNS: readonly Column[] = ["propagations", "share", "nodes"].map((heading, i) => ({
  heading,
  cell: ({ credit }) => creditCells(credit)[i],
  isNumber: true,
}));

function table(items: readonly TunedItem[], all: readonly Column[], style: Style): { lines: string[]; width: number } {
  const columns = all.filter(({ cell }) => items.some((item) => cell(item) !== ""));
  const widths = columns.map(({ heading, cell }) =>
    Math.max(heading.length, ...items.map((item) => cell(item).length)),
  );
  const row = (text: (column: Column) => string, ink: (column: Column) => Ink | undefined): string => {
    const cells = columns.map((column, i) => {
      const padded = column.isNumber ? text(column).padStart(widths[i]) : text(column).padEnd(widths[i]);
      const colour = ink(column);
      return colour ? paint(style, colour, padded) : padded;
    });
    return `  ${cells.join("  ")}`.trimEnd();
  };
  const lines = [
    row(
      ({ heading }) => heading,
      () => "dim",
    ),
    ...items.map((item) =>
      row(
        ({ cell }) => cell(item),
        ({ isInked }) => (isInked ? INKS[item.worth] : undefined),
      ),
    ),
  ];
  return { lines, width: widths.reduce((total, width) => total + width + 2, 0) };
}

function itemsSection(report: TuningReport, style: Style): string {
  const { items, solver } = report;
  if (items.length === 0) return "No part of the model was found to be redundant or implied, and none is marked so.";
  const whole = table(items, [...COLUMNS, ...CREDIT_COLUMNS], style);
  const showsCredit = whole.width <= style.width && items.some(({ credit }) => credit);
  const caption = showsCredit ? creditCaption(report) : undefined;
  return [
    paint(style, "bold", printable(`What each optional part buys on ${solver}`)),
    ...(showsCredit ? whole : table(items, COLUMNS, style)).lines,
    ...(caption
      ? [paint(style, "dim", `  ${wrap(caption, 2, { ...style, width: Math.min(style.width, whole.width) })}`)]
      : []),
  ].join("\n");
}

export function formatTuning(report: TuningReport, style: Style): string {
  const line = (text: string): string => `  ${wrap(printable(text), 4, style)}`;
  const changes = report.changes.map((change) => line(`${change.description} (${basisOf(change)})`));
  const sections = [
    itemsSection(report, style),
    changes.length > 0 && [paint(style, "bold", "Changes"), ...changes].join("\n"),
    [wrap(printable(conclusion(report)), 0, style), ...report.instances.map((one) => line(describeInstance(one)))].join(
      "\n",
    ),
    report.notes.map((note) => labelled(style, "yellow", "note", note)).join("\n"),
  ];
  return sections.filter(Boolean).join("\n\n");
}
