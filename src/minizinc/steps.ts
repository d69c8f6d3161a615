import type { Budget } from "../model/budget.js";

/** Long work that yields now and then, so that it can be run either in one go or under a budget. */
export type Steps<T> = Generator<void, T>;

/** True once in a few thousand items. */
export const isPause = (count: number): boolean => (count & 0xfff) === 0xfff;

export function finish<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

export async function finishWithin<T>(steps: Steps<T>, budget: Budget): Promise<T> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    await budget.pause();
  }
}
