/** Finds a solver among those of the embedded MiniZinc, or of an installed one. */
import { resolve } from "node:path";
import type { Outcome } from "../minizinc/compiler.js";
import type { Budget } from "../model/budget.js";
import { InputError } from "../model/errors.js";
import { runPlainly } from "./plain.js";

export interface SolverChoice {
  /** What to give MiniZinc as `--solver`. */
  readonly id: string;
  /** With its version, as in "Chuffed 0.14.0". */
  readonly name: string;
  /** The path of the installed MiniZinc that has it. */
  readonly minizinc?: string;
  /** Which of MiniZinc's standard options it takes, such as `-a` and `-r`. */
  readonly flags: readonly string[];
  readonly isGecode: boolean;
  readonly isChuffed: boolean;
}

/** An entry of `minizinc --solvers-json`. */
interface Listed {
  readonly id: string;
  readonly name: string;
  readonly version?: string;
  readonly tags?: readonly string[];
  readonly stdFlags?: readonly string[];
}

const LONGEST_COMPLAINT = 300;

/** What MiniZinc said on stopping, without its warnings. */
export function complaint({ stderr, stdout }: Outcome): string {
  const said = `${stderr.trim() || stdout.trim()}`;
  const from = Math.max(0, said.search(/^.*\berror\b/im));
  return said.slice(from).replace(/\s+/g, " ").slice(0, LONGEST_COMPLAINT) || "it gave no reason";
}

async function listSolvers(minizinc: string | undefined, budget: Budget): Promise<Listed[]> {
  const run = await runPlainly({ files: {}, args: ["--solvers-json"], minizinc }, budget);
  try {
    const listed: unknown = JSON.parse(run.stdout);
    if (Array.isArray(listed)) return listed.filter((entry) => typeof entry?.id === "string");
  } catch {
    // It is reported below.
  }
  throw new InputError(`${minizinc ?? "MiniZinc"} does not list its solvers as MiniZinc does: ${complaint(run)}`);
}

/**
 * `wanted` is a name or a tag, as MiniZinc takes it, or with an installed MiniZinc the path of a `.msc` file.
 * The solver is tried on a model of one line, so an `InputError` comes now if it is listed and does not run.
 */
export async function chooseSolver(
  wanted: string,
  minizinc: string | undefined,
  budget: Budget,
): Promise<SolverChoice> {
  const listed = await listSolvers(minizinc, budget);
  const shortName = ({ id }: Listed): string => id.slice(id.lastIndexOf(".") + 1).replace("_presolver", "");
  const [word, version] = wanted.toLowerCase().split("@");
  const ofVersion = listed.filter((entry) => version === undefined || entry.version === version);
  const entry =
    minizinc !== undefined && wanted.endsWith(".msc")
      ? { id: resolve(wanted), name: wanted }
      : (ofVersion.find((solver) =>
          [solver.id, shortName(solver), solver.name].some((name) => name?.toLowerCase() === word),
        ) ?? ofVersion.find(({ tags }) => tags?.includes(word)));
  if (!entry) {
    const names = [...new Set(listed.map(shortName))].join(", ") || "none";
    const hint = minizinc === undefined ? "; --minizinc PATH gives those of an installed MiniZinc" : "";
    throw new InputError(`${minizinc ?? "the embedded MiniZinc"} has no solver "${wanted}". It has ${names}${hint}`);
  }
  const id = version === undefined ? entry.id : `${entry.id}@${version}`;
  const files = { "trial.mzn": "var 1..2: x; var 1..2: y; constraint x != y; solve satisfy;" };
  const trial = await runPlainly({ files, args: ["--solver", id, "trial.mzn"], minizinc }, budget);
  if (trial.solutionCount === 0) throw new InputError(`the solver ${entry.name} does not run: ${complaint(trial)}`);
  return {
    id,
    name: [entry.name, entry.version].filter(Boolean).join(" "),
    minizinc,
    flags: entry.stdFlags ?? [],
    isGecode: shortName(entry) === "gecode",
    isChuffed: shortName(entry) === "chuffed",
  };
}
