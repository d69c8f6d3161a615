import { type Atom, entails } from "../../model/atom.js";
import { isEmpty } from "../../model/domain.js";
import { type Finite, narrowed } from "../domains.js";
import { describeAtom } from "./properties.js";
import type { Posted, Subject, Trial } from "./subject.js";

/** `branch` makes a choice point before it narrows. `narrow` makes none, as when another propagator prunes. */
export type Step = { readonly kind: "branch" | "narrow"; readonly atoms: readonly Atom[] } | { readonly kind: "back" };

/** One propagation of a dive, and the way to it in words. */
export interface Visit {
  readonly trial: Trial;
  path(): string[];
}

/**
 * Posts the propagator once and follows the steps, yielding each propagation and the way to it.
 * A failure is followed by a backtrack. Steps that do not apply are passed over, so any list of steps is a dive.
 */
export function* dive(subject: Subject, root: readonly Finite[], steps: readonly Step[]): Generator<Visit> {
  let posted: Posted | undefined;
  let trial = subject.run(root, () => {
    posted = subject.post(root);
    return posted;
  });
  yield { trial, path: () => [] };
  let current = trial.end;
  const saved: (readonly Finite[])[] = [];
  const lines: (() => string)[] = [];
  // Pops wait for the next propagation, so that whatever they throw belongs to a trial.
  let pops = 0;
  const back = (): void => {
    current = saved.pop();
    pops++;
    lines.push(() => "pop");
  };
  for (const step of steps) {
    if (!current && saved.length > 0) back();
    if (!current || trial.thrown || trial.isCutShort) return;
    if (step.kind === "back") {
      if (saved.length > 0) back();
      continue;
    }
    const start = [...current];
    const applied = step.atoms.filter((atom) => {
      const domain = narrowed(start[atom[0]], atom);
      if (isEmpty(domain) || entails(start[atom[0]], atom)) return false;
      start[atom[0]] = domain;
      return true;
    });
    if (applied.length === 0) continue;
    if (step.kind === "branch") saved.push(current);
    lines.push(() => {
      const atoms = applied.map((atom) => describeAtom(subject, atom)).join(" and ");
      return `${step.kind === "branch" ? "push, " : ""}${atoms}, leaving ${subject.layout.format(start)}`;
    });
    trial = subject.run(start, () => {
      const instance = posted as Posted;
      for (; pops > 0; pops--) instance.pop();
      if (step.kind === "branch") instance.push();
      return instance;
    });
    const { length } = lines;
    yield { trial, path: () => lines.slice(0, length).map((line) => line()) };
    current = trial.end;
  }
}
