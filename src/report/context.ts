/** What a report draws on besides the verdicts. */
export interface Context {
  /** The text of the model's files, by the names that the items give. */
  readonly files: ReadonlyMap<string, string>;
  /** The names of the Boolean variables, whose 0 and 1 are shown as false and true. */
  readonly booleans: ReadonlySet<string>;
}

export function splitLines(text: string): string[] {
  const lines = text.split(/\r\n|\n|\r/);
  return lines.at(-1) === "" ? lines.slice(0, -1) : lines;
}
