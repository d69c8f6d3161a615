import { CRASHED } from "../../minizinc/compiler.js";
import { compilationsOf } from "../../minizinc/load.js";
import type { Budget } from "../../model/budget.js";
import { InputError, Unfinished } from "../../model/errors.js";
import type { Source } from "../../model/source.js";
import { chooseSolver, complaint } from "../../solvers/choice.js";
import type { SolverOutput } from "../../solvers/output.js";
import { runPlainly } from "../../solvers/plain.js";
import { plainInputs } from "../../tuning/race/inputs.js";
import { writeVariant } from "../../tuning/write.js";

interface Options {
  readonly solver: string;
  readonly minizinc?: string;
  readonly allSolutions?: boolean;
  readonly intermediate?: boolean;
  readonly outputItem?: boolean;
  readonly nodeLimit?: number;
}

/** The solver prints only when it ends, so it must stop itself by this share of the time that is left. */
const OWN_SHARE = 0.9;

/** Runs a solver that needs the model compiled with its own library. A missing one is reported before `load` is called. */
export async function solveWithMiniZinc(
  load: () => Promise<Source>,
  options: Options,
  budget: Budget,
): Promise<SolverOutput> {
  const { minizinc, allSolutions, intermediate, outputItem } = options;
  if (options.nodeLimit !== undefined) throw new InputError(`${options.solver} takes no --node-limit`);
  const solver = await chooseSolver(options.solver, minizinc, budget);
  const source = await load();
  const compilations = compilationsOf(source);
  if (!compilations) throw new InputError(`${solver.name} has a library of its own, so it needs a .mzn model`);
  const { files, inputs } = plainInputs(
    compilations,
    writeVariant(compilations.project, []).text,
    source.scenarios[0],
    solver,
  );
  const optimises = (await source.flatten({}, budget)).goal.kind !== "satisfy";
  const args = ["--solver", solver.id, "-s", ...(outputItem ? [] : ["--output-mode", "dzn"]), ...inputs];
  if (allSolutions || (intermediate && optimises)) args.push(optimises && solver.flags.includes("-i") ? "-i" : "-a");
  if (budget.secondsLeft < 1e6) args.push("--time-limit", `${Math.ceil(1000 * OWN_SHARE * budget.secondsLeft)}`);
  const run = await runPlainly({ files, args, minizinc }, budget);
  if (run.code === CRASHED) throw new Unfinished(`${solver.name} crashed: ${complaint(run)}`);
  if (run.code !== 0 || run.statusWord === "ERROR") throw new InputError(`${solver.name} stopped: ${complaint(run)}`);
  return run;
}
