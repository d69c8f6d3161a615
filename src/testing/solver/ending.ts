import type { Exit } from "../../minizinc/process.js";
import { assignments, readOutput, scalarValue } from "../../solvers/output.js";
import type { Solution } from "./instance.js";

/**
 * How a run ended. `unsupported` is a refusal that says so, and `error` any other orderly refusal.
 * The solutions are the text of each, as printed. A complete answer says that there is no other, or no better one.
 */
export type Ending =
  | { readonly kind: "answer"; readonly solutions: readonly string[]; readonly isComplete: boolean }
  | { readonly kind: "crash"; readonly detail: string; readonly bySignal: boolean }
  | { readonly kind: "hang" | "unsupported" | "error"; readonly detail: string };

export type Run = Omit<Exit, "outputFiles">;

const SAYS_UNSUPPORTED =
  /not (yet )?(found|supported|implemented|defined)|un(supported|implemented)|no (such |function or )predicate|(unknown|undefined|unrecogni[sz]ed) (\w+ )?(predicate|constraint|identifier)|cannot (handle constraint|open (included )?file)|no reified version/i;
/** MiniZinc's library states what it demands of arguments with `assert`, and that is no crash. */
const LIBRARY_REFUSES = /^Error: (evaluation error: )?(assertion failed|abort):/im;
const SAYS_CRASHED =
  /traceback|panicked|assertion|segmentation fault|core dumped|exception in thread|unknown exception|^\s+at \S/im;

export function endingOf({ stdout, stderr, code, signal, ended, seconds }: Run): Ending {
  if (ended === "time")
    return { kind: "hang", detail: `it was still running after ${Math.floor(seconds * 10) / 10} s` };
  if (ended === "output") return { kind: "hang", detail: "it prints without end" };
  const { solutions, status, statusWord, rest } = readOutput(stdout);
  const answered = statusWord === undefined ? solutions.length > 0 : status === "unsatisfiable";
  if (code === 0 && answered) return { kind: "answer", solutions, isComplete: status !== "satisfied" };
  const said = `${stderr}\n${rest}`.trim();
  const lines = said.split("\n");
  const message = (lines.find((line) => SAYS_UNSUPPORTED.test(line) || /error|what\(\)/i.test(line)) ?? lines[0])
    .trim()
    .slice(0, 200);
  // Many solvers refuse a predicate by an exception that they do not catch.
  const orderly = signal === null || signal === "SIGABRT";
  if (orderly && !answered && (SAYS_UNSUPPORTED.test(said) || LIBRARY_REFUSES.test(said)))
    return { kind: "unsupported", detail: message };
  const silent = said === "" && statusWord === undefined;
  // A shell that wraps the solver passes a signal on as a status above 128.
  const bySignal = code === null || code > 128;
  if (bySignal || (code !== 0 && (answered || silent || SAYS_CRASHED.test(said)))) {
    const how = signal ? `it was killed by ${signal}` : code === null ? "it crashed" : `it exited with status ${code}`;
    return { kind: "crash", detail: message ? `${how}: ${message}` : how, bySignal };
  }
  return { kind: "error", detail: message || (statusWord ? `it answered ${statusWord}` : "it printed no answer") };
}

/** The values of the variables named by the prefix and 1 to `count`. Undefined if one is missing or is no value. */
export function readSolution(text: string, prefix: string, count: number): Solution | undefined {
  // A solution of a batch has hundreds of variables, of which only these few are worth parsing.
  const values = assignments(text.match(new RegExp(`\\b${prefix}\\d+\\s*=[^;]*;`, "g"))?.join("") ?? "");
  const solution = Array.from({ length: count }, (_, i) => scalarValue(values.get(`${prefix}${i + 1}`) ?? ""));
  return solution.every((value) => value !== undefined) ? solution : undefined;
}
