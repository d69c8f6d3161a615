import { existsSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import type { Budget } from "../../model/budget.js";
import { InputError } from "../../model/errors.js";
import { testFlatZincSolver } from "./flatzinc/campaign.js";
import { FlatZincSolver } from "./flatzinc/solver.js";
import { testMiniZincSolver } from "./minizinc/campaign.js";
import { MiniZincSolver } from "./minizinc/solver.js";
import type { SolverReport } from "./report.js";
import { type CampaignOptions, trivialModel } from "./setup.js";
import type { Solver } from "./solver.js";

export interface SolverTestOptions extends CampaignOptions {
  /** The path of an installed MiniZinc. With it, the solver is one of that MiniZinc's, whatever its name. */
  readonly minizinc?: string;
}

/** The solvers inside propcert, by their short names and by their ids. */
const EMBEDDED_NAMES: readonly string[] = ["gecode", "chuffed", "highs", "coin-bc", "cbc"];
const EMBEDDED_IDS: readonly string[] = [
  "org.minizinc.gecode_presolver",
  "org.minizinc.chuffed",
  "org.minizinc.mip.highs",
  "org.minizinc.mip.coin-bc",
];

function isProgram(name: string): boolean {
  if (basename(name) !== name) return true;
  const endings = process.platform === "win32" ? ["", ".exe", ".com"] : [""];
  const folders = (process.env.PATH ?? "").split(delimiter);
  return folders.some((folder) => endings.some((ending) => existsSync(join(folder, name + ending))));
}

async function answers(solver: Solver): Promise<boolean> {
  try {
    return (await solver.run(trivialModel(solver), ["-a"], 15)).kind === "answer";
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** What the first word of the command names. A name that only an installed MiniZinc knows is a request for that. */
async function findSolver(command: readonly string[], minizinc: string | undefined, budget: Budget): Promise<Solver> {
  const [name, ...args] = command;
  const through = (path: string | undefined): Solver => new MiniZincSolver(name, args, path, budget);
  if (name.endsWith(".msc") && !existsSync(name)) throw new InputError("there is no such file", { file: name });
  if (minizinc !== undefined) return through(minizinc);
  if (name.endsWith(".msc")) {
    if (isProgram("minizinc")) return through("minizinc");
    throw new InputError("a solver configuration needs an installed MiniZinc: name one with --minizinc", {
      file: name,
    });
  }
  const program = new FlatZincSolver(command, budget);
  // HiGHS installs a program called highs, which does not read FlatZinc.
  if (EMBEDDED_NAMES.includes(name)) return isProgram(name) && (await answers(program)) ? program : through(undefined);
  if (isProgram(name)) return program;
  if (isProgram("minizinc") && (await answers(through("minizinc")))) return through("minizinc");
  if (EMBEDDED_IDS.includes(name)) return through(undefined);
  const installed = isProgram("minizinc") ? ", and the minizinc on the PATH cannot run a solver of that name" : "";
  throw new InputError(
    `cannot start ${name}: there is no such program${installed}. Name a FlatZinc command, one of the embedded solvers ` +
      "gecode, chuffed, highs and coin-bc, or a solver of the MiniZinc that --minizinc names",
  );
}

/** Tests a solver from outside: a FlatZinc command, or one of MiniZinc's solvers with its own library. */
export async function testSolver(command: readonly string[], options: SolverTestOptions): Promise<SolverReport> {
  const solver = await findSolver(command, options.minizinc, options.budget);
  return solver instanceof MiniZincSolver ? testMiniZincSolver(solver, options) : testFlatZincSolver(solver, options);
}
