/** The names of values, such as `true` or `Red`. */
export type Members = ReadonlyMap<number, string>;

/** By variable, for those that are Boolean or of an enumerated type. */
export type Labels = ReadonlyMap<string, Members>;

/** What a report draws on besides the verdicts. */
export interface Context {
  /** The text of the model's files, by the names that the items give. */
  readonly files: ReadonlyMap<string, string>;
  readonly labels: Labels;
}

export function splitLines(text: string): string[] {
  const lines = text.split(/\r\n|\n|\r/);
  return lines.at(-1) === "" ? lines.slice(0, -1) : lines;
}

/** A sentence about an item. The first gives the reason for its verdict. */
export interface Remark {
  readonly kind: "reason" | "scope" | "rule" | "note" | "help" | "try" | "warning";
  readonly text: string;
}
