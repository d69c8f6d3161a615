import { createHash } from "node:crypto";
import { CRASHED } from "../../minizinc/compiler.js";
import type { Compilations } from "../../minizinc/source/compilations.js";
import type { Budget } from "../../model/budget.js";
import { InputError, OutOfTime, Unfinished } from "../../model/errors.js";
import { complaint, type SolverChoice } from "../../solvers/choice.js";
import { runPlainly } from "../../solvers/plain.js";
import { stopwatch } from "./clock.js";
import { plainInputs } from "./inputs.js";
import type { Job, Run, Runner, Task } from "./runner.js";

/** What a solver may take beyond its cap to notice it, as a factor and in seconds. Then it is stopped. */
const GRACE = { factor: 1.5, seconds: 3 } as const;
/** MiniZinc prints the objective on request only if the model has no output item. */
const SHOW_OBJECTIVE = 'output ["\\n_objective = \\(_objective);\\n"];';

/** Each objective that was printed, with its time in seconds on the clock. */
function objectivesIn(stdout: string): [number, number][] {
  const found = stdout.matchAll(/^_objective = ([-+.\de]+);$.*?^% time elapsed: ([.\d]+) s/gms);
  return Array.from(found, ([, value, time]) => [Number(value), Number(time)]);
}

/** Runs MiniZinc as the user would: it compiles the model for the solver, solves it and prints the solutions. */
export class MiniZincRunner implements Runner {
  readonly name: string;
  readonly searchesPlainly: boolean;

  constructor(
    private readonly solver: SolverChoice,
    private readonly compilations: Compilations,
    private readonly task: Task,
  ) {
    this.name = solver.name;
    this.searchesPlainly = solver.isGecode;
  }

  async run(job: Job, budget: Budget): Promise<Run> {
    const { minizinc, name } = this.solver;
    const { files, inputs } = this.inputs(job);
    const read = stopwatch(minizinc === undefined ? "here" : "child");
    const run = await runPlainly(
      { files, args: [...this.options(job), ...inputs], minizinc },
      budget.slice(GRACE.factor * job.cap + GRACE.seconds),
    ).catch((error: unknown) => {
      if (error instanceof OutOfTime && !budget.expired) return undefined;
      throw error;
    });
    const { seconds, elapsed } = read();
    if (!run) {
      // The processor time of a child that was killed is lost, so none is claimed.
      const used = minizinc === undefined ? seconds : 0;
      return {
        seconds: used,
        solveSeconds: used / 2,
        elapsed,
        finished: false,
        status: "unknown",
        printed: "",
        solutions: 0,
        objectives: [],
      };
    }
    if (run.code === CRASHED) throw new Unfinished(`${name} crashed: ${complaint(run)}`);
    if (run.code !== 0 || run.statusWord === "ERROR") throw new InputError(`${name} stopped: ${complaint(run)}`);

    const { status, statistics, solutionCount } = run;
    const { workload } = job;
    const isAnswered = status === "complete" || status === "unsatisfiable";
    const isEnough =
      workload.kind === "whole"
        ? this.task.goal === "satisfy" && !this.task.all && solutionCount > 0
        : workload.kind === "solutions"
          ? solutionCount > 0 && elapsed < job.cap
          : elapsed < job.cap;
    const share = seconds / elapsed;
    return {
      seconds,
      solveSeconds: Math.max(0.001, seconds - share * (statistics.flatTime ?? 0)),
      elapsed,
      finished: isAnswered || isEnough,
      status,
      printed: createHash("sha1")
        .update([...new Set(run.solutions)].sort().join("\0"))
        .digest("hex"),
      solutions: solutionCount,
      objectives: objectivesIn(run.stdout).map(([value, time]) => [value, time * share]),
      failures: statistics.failures,
    };
  }

  private inputs({ model, scenario }: Job): { files: Record<string, string>; inputs: string[] } {
    const { files, inputs } = plainInputs(this.compilations, model, scenario, this.solver);
    const hasOutput = this.compilations.project.files.some(({ outline }) =>
      outline.tree.some(({ kind }) => kind === "output"),
    );
    if (this.task.goal === "satisfy" || !hasOutput) return { files, inputs };
    return { files: { ...files, "objective.mzn": SHOW_OBJECTIVE }, inputs: [...inputs, "objective.mzn"] };
  }

  private options({ workload, cap, seed }: Job): string[] {
    const { id, flags, minizinc } = this.solver;
    const { goal, all } = this.task;
    const options = ["--solver", id, "-s", "--time-limit", `${Math.ceil(cap * 1000)}`];
    if (flags.includes("-r")) options.push("-r", `${seed}`);
    if (goal !== "satisfy") options.push("--output-objective", "--output-time");
    if (workload.kind === "solutions") return [...options, "-n", `${workload.count}`];
    if (goal === "satisfy" && all) options.push("-a");
    if (workload.kind === "nodes") {
      options.push(
        ...(minizinc === undefined ? ["--node", `${workload.count}`] : ["--fzn-flags", `-node ${workload.count}`]),
      );
    } else if (goal !== "satisfy" && workload.kind === "whole" && workload.showingProgress) {
      options.push(...["-i", "-a"].filter((flag) => flags.includes(flag)).slice(0, 1));
    }
    return options;
  }
}
