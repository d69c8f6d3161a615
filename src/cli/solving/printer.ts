import type { PrintingModel } from "../../minizinc/projects/output-item.js";
import { Budget } from "../../model/budget.js";

/** Takes solutions as a FlatZinc solver prints them, each line ended, and passes them on in order. */
export interface Printer {
  add(solution: string): void;
  /** Resolves once all are passed on. */
  finish(): Promise<void>;
}

export function plainPrinter(emit: (text: string) => void): Printer {
  return { add: emit, finish: async () => {} };
}

/**
 * Prints by the model's output item. A run of MiniZinc takes all the solutions that came during the one before, so
 * the search does not wait. As in MiniZinc, a text that was printed already is not printed again.
 */
export function outputItemPrinter({ format }: PrintingModel, emit: (text: string) => void): Printer {
  const waiting: string[] = [];
  const printed = new Set<string>();
  let work: Promise<void> = Promise.resolve();
  const flush = async (): Promise<void> => {
    // What was found within the time limit is printed after it too.
    for (const text of await format(waiting.splice(0), Budget.of())) {
      if (printed.size < printed.add(text).size) emit(text);
    }
  };
  return {
    add: (solution) => {
      if (waiting.push(solution) > 1) return;
      work = work.then(flush);
      // `finish` reports the failure.
      work.catch(() => {});
    },
    finish: () => work,
  };
}
