/** How text is dressed for its destination. */
export interface Style {
  readonly colour: boolean;
  /** In columns. */
  readonly width: number;
}

const CODES = {
  bold: [1, 22],
  dim: [2, 22],
  red: [31, 39],
  green: [32, 39],
  yellow: [33, 39],
  blue: [34, 39],
} as const;
export type Ink = keyof typeof CODES;

/** Controls but tab and newline, and the marks that reorder text. */
const UNSAFE: RegExp = /[^\P{Cc}\t\n]|[\u202a-\u202e\u2066-\u2069]/gu;

/** Spells out every character by which a user's file could steer a terminal. The spelling is also valid in JSON. */
export function printable(text: string): string {
  return text
    .replaceAll("\r\n", "\n")
    .replace(UNSAFE, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** The text must be `printable` already. */
export function paint(style: Style, ink: Ink, text: string): string {
  return style.colour ? `\x1b[${CODES[ink][0]}m${text}\x1b[${CODES[ink][1]}m` : text;
}

/** Breaks text that starts at column `indent` between words, and lines the rest up under it. */
export function wrap(text: string, indent: number, { width }: Style): string {
  const room = Math.max(30, width - indent - 1);
  if (text.length <= room && !/^ | $| {2}|\n/.test(text)) return text;
  const lines = text.split("\n").flatMap((paragraph) => {
    const filled: string[] = [];
    // A command in backticks stays on one line, to be copied.
    for (const word of paragraph.match(/(?:`[^`]*`|[^ ])+/g) ?? [""]) {
      const last = filled.length - 1;
      if (last >= 0 && filled[last].length + 1 + word.length <= room) filled[last] += ` ${word}`;
      else filled.push(word);
    }
    return filled;
  });
  return lines.join(`\n${" ".repeat(indent)}`);
}

/** "label: text", where the text may be a user's. */
export function labelled(style: Style, ink: Ink, label: string, text: string): string {
  return `${paint(style, ink, `${label}:`)} ${wrap(printable(text), label.length + 2, style)}`;
}
