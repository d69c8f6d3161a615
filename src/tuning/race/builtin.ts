import { solveModel } from "../../engine/solve.js";
import type { Budget } from "../../model/budget.js";
import type { Model } from "../../model/model.js";
import type { Scenario } from "../../model/source.js";
import { stopwatch } from "./clock.js";
import type { Job, Run, Runner, Task } from "./runner.js";

export type Flatten = (model: string, scenario: Scenario, budget: Budget) => Promise<Model>;

/** The built-in solver, as `propcert solve` runs it. Its times leave out compiling. */
export class BuiltinRunner implements Runner {
  readonly name: string = "the built-in solver";
  readonly searchesPlainly: boolean = true;

  constructor(
    private readonly flatten: Flatten,
    private readonly task: Task,
  ) {}

  async run({ model, scenario, workload, cap }: Job, budget: Budget): Promise<Run> {
    const flat = await this.flatten(model, scenario, budget);
    const read = stopwatch("here");
    const objectives: [number, number][] = [];
    const capped = budget.slice(cap);
    const { status, statistics } = await solveModel(flat, {
      propagation: "native",
      all: this.task.all,
      nodeLimit: workload.kind === "nodes" ? workload.count : undefined,
      solutionLimit: workload.kind === "solutions" ? workload.count : undefined,
      budget: capped,
      onSolution: ({ objective }) => objective !== undefined && objectives.push([objective, read().seconds]),
    });
    const { seconds, elapsed } = read();
    const { solutions, failures } = statistics;
    const finished = status === "complete" || status === "unsatisfiable" || !capped.expired;
    // It prints every variable, and a variant may lack a viewpoint, so only the number of solutions can be compared.
    return {
      seconds,
      solveSeconds: seconds,
      elapsed,
      finished,
      status,
      printed: `${solutions}`,
      solutions,
      objectives,
      failures,
    };
  }
}
