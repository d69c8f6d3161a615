import * as R from "../../model/ranges.js";
import type { Value } from "../domains.js";
import type { Solution } from "./instance.js";
import type { Run } from "./process.js";

/**
 * How a run ended. `unsupported` is a refusal that says so, and `error` any other orderly refusal.
 * The solutions are the text of each, as printed.
 */
export type Ending =
  | { readonly kind: "answer"; readonly solutions: readonly string[] }
  | { readonly kind: "crash" | "hang" | "unsupported" | "error"; readonly detail: string };

const SAYS_UNSUPPORTED =
  /not (found|supported|implemented|defined)|un(supported|implemented)|no (such |function or )predicate|(unknown|undefined|unrecogni[sz]ed) (\w+ )?(predicate|constraint|identifier)/i;
const SAYS_CRASHED = /traceback|panicked|assertion|segmentation fault|core dumped|exception in thread|^\s+at \S/im;
const STATUS = /^=====(\w+)=====\s*$/m;

export function endingOf({ stdout, stderr, code, signal, stopped, seconds }: Run): Ending {
  if (stopped === "time")
    return { kind: "hang", detail: `it was still running after ${Math.floor(seconds * 10) / 10} s` };
  if (stopped === "output") return { kind: "hang", detail: "it prints without end" };
  const blocks = stdout.replace(/%.*/g, "").split(/^-{10}\s*$/m);
  const solutions = blocks.slice(0, -1);
  const status = STATUS.exec(stdout)?.[1];
  const answered = status === undefined ? solutions.length > 0 : status === "UNSATISFIABLE";
  if (code === 0 && answered) return { kind: "answer", solutions };
  const said = `${stderr}\n${stdout.slice(stdout.lastIndexOf("----------") + 1).replace(/^[-=].*/gm, "")}`.trim();
  const lines = said.split("\n");
  const message = (lines.find((line) => SAYS_UNSUPPORTED.test(line) || /error|what\(\)/i.test(line)) ?? lines[0])
    .trim()
    .slice(0, 200);
  // Many solvers refuse a predicate by an exception that they do not catch.
  const orderly = signal === null || signal === "SIGABRT";
  if (orderly && !answered && SAYS_UNSUPPORTED.test(said)) return { kind: "unsupported", detail: message };
  const silent = said === "" && status === undefined;
  if (code === null || code > 128 || (code !== 0 && (answered || silent || SAYS_CRASHED.test(said)))) {
    const how = signal ? `it was killed by ${signal}` : `it exited with status ${code}`;
    return { kind: "crash", detail: message ? `${how}: ${message}` : how };
  }
  return { kind: "error", detail: message || (status ? `it answered ${status}` : "it printed no answer") };
}

function parseValue(text: string): Value | undefined {
  if (text === "true" || text === "false") return +(text === "true");
  if (/^-?\d+$/.test(text)) return Number(text) + 0;
  if (!/^(\{[-\d.,\s]*\}|-?\d+\s*\.\.\s*-?\d+|\s|union)+$/.test(text)) return undefined;
  const parts = text.matchAll(/(-?\d+)(?:\s*\.\.\s*(-?\d+))?/g);
  return R.fromIntervals(Array.from(parts, ([, low, high]) => [Number(low), Number(high ?? low)] as const));
}

/** The values of the variables named by the prefix and 1 to `count`. Undefined if one is missing or is no value. */
export function readSolution(text: string, prefix: string, count: number): Solution | undefined {
  const values: (Value | undefined)[] = Array(count).fill(undefined);
  for (const [, number, value] of text.matchAll(new RegExp(`\\b${prefix}(\\d+)\\s*=([^;]*);`, "g"))) {
    values[Number(number) - 1] = parseValue(value.trim());
  }
  return values.length > count || values.includes(undefined) ? undefined : (values as Value[]);
}
