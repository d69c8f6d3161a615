import type { EarlyVerdict } from "../api/early-verdict.js";
import type { Progress } from "../prover/verdict.js";
import { mentionByLine } from "../report/labels.js";
import { paint, printable, type Style } from "../report/style.js";

function styleOf(stream: NodeJS.WriteStream): Style {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const wanted = FORCE_COLOR ? !["0", "false"].includes(FORCE_COLOR) : stream.isTTY === true && TERM !== "dumb";
  return { colour: wanted && !NO_COLOR, width: stream.columns || Number.POSITIVE_INFINITY };
}

export function stdoutStyle(): Style {
  return styleOf(process.stdout);
}

export function stderrStyle(): Style {
  return styleOf(process.stderr);
}

let showing = false;
let earlyLines = 0;

const isInteractive = (): boolean => process.stderr.isTTY === true && process.env.TERM !== "dumb";

export function clearProgress(): void {
  if (showing) process.stderr.write("\r\x1b[K");
  showing = false;
}

/** Writes a line of results. Users' text in it must be `printable` already. */
export function print(text: string): void {
  clearProgress();
  // The early verdicts give way to the report, unless some have left the screen.
  if (earlyLines > 0 && earlyLines < process.stderr.rows && process.stdout.isTTY) {
    process.stderr.write(`\x1b[${earlyLines}F\x1b[J`);
  }
  earlyLines = 0;
  process.stdout.write(`${text}\n`);
}

export function printJson(value: unknown): void {
  print(printable(JSON.stringify(value, undefined, 2)));
}

/** Shows progress on one line of stderr if that is a terminal. The line goes when anything else is printed. */
export function progressLine(): (progress: Progress) => void {
  if (!isInteractive()) return (): void => {};
  let shown = Number.NEGATIVE_INFINITY;
  return ({ done, total, message }: Progress): void => {
    if (performance.now() - shown < 50 && done > 0 && done < total) return;
    shown = performance.now();
    const line = printable(`${total > 0 ? `[${done}/${total}] ` : ""}${message}`).replace(/\s+/g, " ");
    process.stderr.write(`\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}`);
    showing = true;
  };
}

/** Prints each verdict on a line of stderr when it is known. With `json`, it does so only on a terminal. */
export function verdictLines(takesData: boolean, json: boolean): (found: EarlyVerdict) => void {
  if (json && !isInteractive()) return (): void => {};
  const style = stderrStyle();
  return (found: EarlyVerdict): void => {
    const goes = found.verdict === "redundant";
    const verdict = goes && takesData ? "redundant on the given data" : found.verdict;
    const item = printable(mentionByLine(found)).replace(/\s+/g, " ");
    const fitting = item.slice(0, Math.max(10, style.width - verdict.length - 3));
    clearProgress();
    process.stderr.write(`${fitting}: ${paint(style, goes ? "green" : "blue", verdict)}\n`);
    if (isInteractive()) earlyLines++;
  };
}
