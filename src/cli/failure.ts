import { CommanderError } from "commander";
import { InputError, Unfinished } from "../model/errors.js";
import { paint, printable } from "../report/style.js";
import { EXIT } from "./shared.js";
import { clearProgress, printJson, stderrStyle } from "./terminal.js";

interface Failure {
  readonly kind: "usage" | "input" | "unfinished" | "internal";
  readonly message: string;
}

function describe(error: unknown): Failure {
  if (error instanceof InputError) return { kind: "input", message: error.message, ...error.location };
  if (error instanceof Unfinished) return { kind: "unfinished", message: error.message };
  if (error instanceof CommanderError) return { kind: "usage", message: error.message.replace(/^error: /, "") };
  return { kind: "internal", message: error instanceof Error ? error.message : String(error) };
}

/** Tells the user why a command ended early, on stderr and with `json` on stdout too. Returns the exit status. */
export function reportFailure(error: unknown, json: boolean): number {
  clearProgress();
  // After a signal the process dies by that signal, whatever the status.
  if (error instanceof Error && error.name === "AbortError") return EXIT.unfinished;
  if (error instanceof CommanderError && error.exitCode === 0) return EXIT.done;
  const failure = describe(error);
  if (json) printJson({ error: failure });
  const say = (label: string, text: string): boolean =>
    process.stderr.write(`${paint(stderrStyle(), "red", label)}: ${printable(text)}\n`);
  switch (failure.kind) {
    case "usage":
      return EXIT.badInput;
    case "input":
      say("error", failure.message);
      return EXIT.badInput;
    case "unfinished":
      say("could not finish", failure.message);
      return EXIT.unfinished;
    case "internal":
      say("internal error", process.env.PROPCERT_DEBUG && error instanceof Error ? `${error.stack}` : failure.message);
      say("note", "this is a fault in propcert. PROPCERT_DEBUG=1 shows where it happened.");
      return EXIT.internal;
  }
}
