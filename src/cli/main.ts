#!/usr/bin/env node
import { Console } from "node:console";
import { reportFailure } from "./failure.js";
import { runCommand } from "./program.js";
import { prepareFor } from "./runtime.js";
import { EXIT } from "./shared.js";
import { cleanUpOnSignals } from "./signals.js";

/** Exits once all output is delivered, whatever workers or timers are left. */
async function exit(): Promise<never> {
  for (const stream of [process.stdout, process.stderr]) await new Promise((flushed) => stream.write("", flushed));
  process.exit();
}

function fail(error: unknown): Promise<never> {
  process.exitCode = reportFailure(error, process.argv.includes("--json"));
  return exit();
}

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader such as `head` has seen enough.
  if (error.code === "EPIPE") process.exit();
  process.stderr.write(`error: cannot write the results: ${error.message}\n`);
  process.exit(EXIT.badInput);
});
process.stderr.on("error", () => {});
// Whatever a user's module logs must not mix with the results.
globalThis.console = new Console(process.stderr);
cleanUpOnSignals();
process.on("uncaughtException", fail);
await runCommand(process.argv.slice(2), prepareFor).then(exit, fail);
