/** The ways to come upon places where two models differ. */
import { type Atom, fits } from "../../model/atom.js";
import type { Slot } from "./comparison.js";
import type { Candidate } from "./contest.js";
import type { Explorer } from "./explore.js";

/** At each hint, as far as it is about variables of both models. */
export async function* atHints(
  explorer: Explorer,
  hints: readonly (readonly Atom<string>[])[],
): AsyncGenerator<Candidate> {
  const { byName, weak } = explorer.contest.comparison;
  for (const hint of hints) {
    await explorer.budget.pause();
    const atoms = hint.flatMap(([name, relation, value]): Atom<Slot>[] => {
      const slot = byName.get(name);
      return slot && fits(weak.variables[slot.weak].domain, [name, relation, value]) ? [[slot, relation, value]] : [];
    });
    const candidate = explorer.at(atoms);
    if (candidate) yield candidate;
  }
}

export async function* inDives(explorer: Explorer, steps: number, most: number): AsyncGenerator<Candidate> {
  const end = explorer.contest.steps + steps;
  for (let count = 0; count < most; count++) {
    const candidate = await explorer.dive(end - explorer.contest.steps);
    if (!candidate) return;
    yield candidate;
  }
}

/** A tiny model is taken whole. Otherwise, by monotonicity, a difference shows on the variables of one constraint. */
export async function* inEnumeration(explorer: Explorer, steps: number): AsyncGenerator<Candidate> {
  const { contest, targets } = explorer;
  const end = contest.steps + steps;
  for (const { slots } of steps > 0 ? [{ slots: contest.comparison.slots }, ...targets.all()] : []) {
    if (contest.steps >= end) return;
    const candidate = await explorer.enumerate(slots, (end - contest.steps) / 2);
    if (candidate) yield candidate;
  }
}
