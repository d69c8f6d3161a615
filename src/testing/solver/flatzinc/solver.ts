import { writeFlatZinc } from "../../../minizinc/flatzinc/write.js";
import { runProcess } from "../../../minizinc/process.js";
import type { Budget } from "../../../model/budget.js";
import type { Constraint } from "../../../model/model.js";
import type { Draft } from "../draft.js";
import type { Run } from "../ending.js";
import { OUTPUT_LIMIT, Solver } from "../solver.js";

/** A program that is run as `COMMAND FLAGS FILE.fzn`. */
export class FlatZincSolver extends Solver {
  readonly language = "flatzinc";

  write(draft: Draft): string {
    const { variables, constraints, outputs } = draft;
    const calls = constraints.map(({ args, annotation, ...rest }): Constraint => {
      if ("builtin" in rest) return { predicate: rest.builtin, args, annotation };
      return { predicate: rest.form.name, args: rest.form.reorder?.(args) ?? args, annotation };
    });
    const model = {
      variables,
      constraints: calls,
      outputs,
      goal: { kind: "satisfy", search: draft.search() },
    } as const;
    return writeFlatZinc(model, { dialect: "verbatim" });
  }

  async flatten(model: string): Promise<string> {
    return model;
  }

  protected launch(model: string, flags: readonly string[], budget: Budget): Promise<Run> {
    const command = [...this.command, ...flags];
    return runProcess(
      { command, files: { "model.fzn": model }, input: "model.fzn", outputLimit: OUTPUT_LIMIT },
      budget,
    );
  }
}
