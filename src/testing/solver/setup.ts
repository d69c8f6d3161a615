/** What the two ways of testing a solver, through FlatZinc and through MiniZinc, have in common. */
import type { Budget } from "../../model/budget.js";
import { InputError, OutOfTime } from "../../model/errors.js";
import { Draft } from "./draft.js";
import { type Ending, readSolution } from "./ending.js";
import type { Faults } from "./faults.js";
import type { Form } from "./form.js";
import type { RunLimits, Solver } from "./solver.js";

export interface CampaignOptions {
  /** Any of their names. By default all. */
  readonly predicates?: readonly string[];
  readonly seed: number;
  readonly budget: Budget;
  readonly onProgress?: (message: string) => void;
}

export interface Setup {
  readonly solver: Solver;
  readonly faults: Faults;
  readonly limits: RunLimits;
  readonly seed: number;
  /** The strength annotations that the solver takes. */
  readonly annotations: readonly string[];
  /** False for a solver that cannot list all solutions. It gets objectives instead. */
  readonly listsAll: boolean;
  /** The largest integer that it was found to take, once that has been asked. Null if it took none of those tried. */
  integerLimit?: Promise<number | null>;
}

/** How far the testing of one form has come. */
export interface Progress {
  readonly form: Form;
  state: "untried" | "accepted" | "unsupported";
  /** What the solver said, if it refused the form. */
  refusal: string;
  cases: number;
}

/** A model with one variable of two values. For each annotation, it has a constraint that always holds. */
export function trivialModel(solver: Solver, annotations: readonly string[] = []): string {
  const draft = new Draft();
  const x = draft.variable({ type: "int", values: [[1, 2]] }, "x1");
  for (const annotation of annotations) draft.constraints.push({ builtin: "int_le", args: [x, 2], annotation });
  return solver.write(draft);
}

/** Throws unless the run of the trivial model gave its variable a value. */
export function expectTrivialAnswer(solver: Solver, ending: Ending): asserts ending is Ending & { kind: "answer" } {
  if (ending.kind === "answer" && ending.solutions.every((text) => readSolution(text, "x", 1))) return;
  const said = ending.kind === "answer" ? "it printed no value for the variable" : ending.detail;
  const language = solver.language === "flatzinc" ? "FlatZinc" : "MiniZinc";
  throw new InputError(
    `${solver.command.join(" ")} -a FILE did not solve a ${language} model with one variable: ${said}`,
  );
}

/** Runs copies of `work` side by side until all return or the time ends. If one throws, `isStopped` tells the others. */
export async function inParallel(count: number, work: (isStopped: () => boolean) => Promise<void>): Promise<void> {
  let stopped = false;
  const stop = (error: unknown): never => {
    stopped = true;
    throw error;
  };
  const results = await Promise.allSettled(Array.from({ length: count }, () => work(() => stopped).catch(stop)));
  for (const result of results) {
    if (result.status === "rejected" && !(result.reason instanceof OutOfTime)) throw result.reason;
  }
}
