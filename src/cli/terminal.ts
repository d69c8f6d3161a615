import type { Progress } from "../prover/verdict.js";
import { printable, type Style } from "../report/style.js";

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

export function clearProgress(): void {
  if (showing) process.stderr.write("\r\x1b[K");
  showing = false;
}

/** Writes a line of results. Users' text in it must be `printable` already. */
export function print(text: string): void {
  clearProgress();
  process.stdout.write(`${text}\n`);
}

export function printJson(value: unknown): void {
  print(printable(JSON.stringify(value, undefined, 2)));
}

/** Shows progress on one line of stderr if that is a terminal. The line goes when anything else is printed. */
export function progressLine(): (progress: Progress) => void {
  if (!process.stderr.isTTY || process.env.TERM === "dumb") return (): void => {};
  let shown = Number.NEGATIVE_INFINITY;
  return ({ done, total, message }: Progress): void => {
    if (performance.now() - shown < 50 && done > 0 && done < total) return;
    shown = performance.now();
    const line = printable(`${total > 0 ? `[${done}/${total}] ` : ""}${message}`).replace(/\s+/g, " ");
    process.stderr.write(`\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}`);
    showing = true;
  };
}
