import type { Budget } from "../../model/budget.js";

/** Returns a function for a loop to call on each of its steps. Now and then that checks the budget. */
export function ticker(budget: Budget | undefined): () => void {
  let ticks = 0;
  return () => {
    if (++ticks % 256 === 0) budget?.check();
  };
}
