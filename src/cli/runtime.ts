import { setFlagsFromString } from "node:v8";
import type { Command } from "commander";
import { isMiniZinc } from "../api/kinds.js";

const FLAGS: readonly string[] = [
  // On a machine with much memory, V8 would let the heap grow to four times what is in use.
  "--heap-growing-percent=40",
  // By default V8 optimises so much of the compiler and of Z3 that a short run spends two fifths of its time on that.
  "--wasm-tiering-budget=300000000",
  // A run calls a small part of their functions, and the others need not be validated.
  "--wasm-lazy-validation",
];

/** These run much code briefly, and V8 would spend more time inlining it than it takes to run. Solving is the opposite. */
const PROVING: readonly string[] = ["analyze", "check", "verify", "compare", "rules"];

/** They optimise less code, and more cheaply. Later versions of V8 have a quick optimiser of their own, and lack some of these. */
const FOR_PROVING_ON_V8_11: readonly string[] = [
  "--interrupt-budget=250000",
  "--no-turbo-splitting",
  "--no-turbo-loop-peeling",
  "--no-wasm-loop-peeling",
  "--no-wasm-loop-unrolling",
];

/** Sets up V8 for a command, and lets the compiler start while the command's own modules load. */
export async function prepareFor(command: Command): Promise<void> {
  for (const flag of FLAGS) setFlagsFromString(flag);
  if (PROVING.includes(command.name())) {
    setFlagsFromString("--no-turbo-inlining");
    if (process.versions.v8.startsWith("11.")) for (const flag of FOR_PROVING_ON_V8_11) setFlagsFromString(flag);
  }
  if (isMiniZinc(command.args) && command.opts().minizinc === undefined) {
    (await import("../minizinc/compiler.js")).startCompiler();
  }
}
