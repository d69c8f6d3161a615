import { CRASHED, runMiniZinc } from "../../../minizinc/compiler.js";
import { runProcess } from "../../../minizinc/process.js";
import type { Budget } from "../../../model/budget.js";
import { OutOfTime, Unfinished } from "../../../model/errors.js";
import type { Draft } from "../draft.js";
import type { Run } from "../ending.js";
import { OUTPUT_LIMIT, Solver } from "../solver.js";
import { writeMiniZinc } from "./write.js";

const FILE = "model.mzn";

async function runEmbedded(model: string, args: readonly string[], budget: Budget): Promise<Run> {
  const started = performance.now();
  const ended = (run: Pick<Run, "ended" | "code" | "stdout" | "stderr">): Run => {
    return { ...run, signal: null, seconds: (performance.now() - started) / 1000 };
  };
  try {
    const { code, stdout, stderr } = await runMiniZinc({ files: { [FILE]: model }, args: [...args, FILE] }, budget);
    if (code === CRASHED) return ended({ ended: "crash", code: null, stdout, stderr });
    return ended({ ended: code === 0 ? "normally" : "error", code, stdout, stderr });
  } catch (error) {
    if (!(error instanceof Unfinished)) throw error;
    return ended({
      ended: error instanceof OutOfTime ? "time" : "crash",
      code: null,
      stdout: "",
      stderr: error.message,
    });
  }
}

/** Leaves what the solver said: MiniZinc's warnings come before it, and it is wrapped in a request to report a bug. */
function withoutPreamble(stderr: string): string {
  const unwrapped = stderr.replace(/^.*The internal error message was:\s*"?(.*?)"?\s*$/s, "$1");
  return unwrapped.replace(/^Warning:.*\n(?:[ (/].*\n|\n)*/gim, "");
}

/** A solver that MiniZinc runs, with that solver's own library. */
export class MiniZincSolver extends Solver {
  readonly language = "minizinc";
  /** False once a search annotation on Booleans has gone wrong, as it would then spoil most cases. */
  searchesBooleans: boolean = true;

  /** With no `minizinc`, the path of an installed one, the solver is one of those inside propcert. */
  constructor(
    readonly id: string,
    args: readonly string[],
    readonly minizinc: string | undefined,
    budget: Budget,
  ) {
    super([minizinc ?? "minizinc", "--solver", id, ...args], budget);
  }

  write(draft: Draft): string {
    // A solver without sets gets Booleans in their place.
    return writeMiniZinc(draft, this.searchesBooleans ? draft.search() : draft.search("int"));
  }

  async flatten(model: string, limit: number): Promise<string | undefined> {
    const flags = ["--compile", "--output-fzn-to-stdout", "--no-output-ozn"];
    const { code, stdout } = await this.launch(model, flags, this.budget.slice(limit));
    return code === 0 ? stdout : undefined;
  }

  protected async launch(model: string, flags: readonly string[], budget: Budget): Promise<Run> {
    const command = [...this.command, ...flags];
    const run = await (this.minizinc === undefined
      ? runEmbedded(model, command.slice(1), budget)
      : runProcess({ command, files: { [FILE]: model }, input: FILE, outputLimit: OUTPUT_LIMIT }, budget));
    return { ...run, stderr: withoutPreamble(run.stderr) };
  }
}
