import { type Atom, negate } from "../../../model/atom.js";
import { BOOLEAN, isFixed, isWithin } from "../../../model/domain.js";
import { Unfinished } from "../../../model/errors.js";
import type { Ref } from "../../../model/model.js";
import { cached } from "../../../model/partition.js";
import * as R from "../../../model/ranges.js";
import { propagate } from "../../../simulator/index.js";
import { type Finite, fixedTo, narrowed, possibilities } from "../../domains.js";
import type { Consistency } from "../../propagator/spec.js";
import { closure, type Solutions, unsupported } from "../../propagator/support.js";
import { Draft } from "../draft.js";
import { readSolution } from "../ending.js";
import { type Instance, meaningOf, type Solved } from "../instance.js";
import type { Solver } from "../solver.js";

type Level = Exclude<Consistency, "setBounds"> | "boundsR";

/** The consistency that a predicate reached at the root, on distinct variables, under one annotation. */
export interface Measurement {
  readonly predicate: string;
  readonly annotation: string | null;
  /** The strongest levels that no case contradicted. Empty if it reached none. */
  readonly levels: readonly Level[];
  /** Only cases with something to prune count. */
  readonly cases: number;
}

/** Each level, with those that it implies. */
const IMPLIES: ReadonlyMap<Level, readonly Level[]> = new Map<Level, Level[]>([
  ["domain", ["boundsD", "range", "boundsZ", "forward"]],
  ["boundsD", ["boundsZ"]],
  ["range", ["boundsZ"]],
  ["boundsZ", ["boundsR"]],
  ["boundsR", []],
  ["forward", []],
]);

/** The values, and sides of set elements, that no solution has. */
export function prunable({ instance, solutions }: Solved): Atom[] {
  return instance.domains.flatMap((domain, v) =>
    possibilities(v, domain).filter((atom) => {
      const part = narrowed(domain, atom);
      return !isFixed(domain) && !solutions.some((solution) => isWithin(fixedTo(domain, solution[v]), part));
    }),
  );
}

/**
 * Reads whether an atom is still possible at the root, without any decision that touches its variable.
 * `p` loses the value 3 when the atom is false. The search takes whichever of `p` and `q` has the largest value
 * and sets it to 0, so `p` prints 0 if the atom survived and 1 if it did not.
 */
function probe(draft: Draft, atom: Atom, name: string): void {
  const p = draft.variable({ type: "int", values: R.fromValues([0, 1, 3]) }, name);
  const q = draft.variable({ type: "int", values: R.fromValues([0, 2]) });
  const low = draft.variable(BOOLEAN);
  draft.post("int_le_reif", p, 1, low);
  draft.post("int_lin_le", [-1, -1], [p, q], -1);
  draft.either(low, atom);
  draft.branch([p, q], { variable: "largest" });
}

/** The root fixpoint of each satisfiable instance. Undefined if the solver does not give it away. */
async function fixpoints(solver: Solver, batch: readonly Solved[], limit: number): Promise<Finite[][] | undefined> {
  const draft = new Draft();
  // Two controls, a value that is there and one that is not, catch a solver that does not search as it is told.
  const control = draft.variable({ type: "int", values: R.fromValues([0, 2]) });
  let count = 0;
  for (const value of [2, 1]) probe(draft, [control.v, "=", value], `p${++count}`);
  const posted = batch.map((solved): { refs: Ref[]; atoms: Atom[] } => {
    const refs = draft.add(solved.instance);
    const atoms = prunable(solved);
    for (const [v, relation, value] of atoms) probe(draft, [refs[v].v, relation, value], `p${++count}`);
    return { refs, atoms };
  });
  for (const { refs } of posted) draft.branch(refs);
  const ending = await solver.run(solver.write(draft), [], limit);
  const gone = ending.kind === "answer" ? readSolution(ending.solutions[0] ?? "", "p", count) : undefined;
  if (gone?.[0] !== 0 || gone[1] !== 1) return undefined;
  let next = 2;
  return batch.map(({ instance }, i) => {
    const domains = [...instance.domains];
    for (const atom of posted[i].atoms) {
      if (gone[next++] === 1) domains[atom[0]] = narrowed(domains[atom[0]], negate(atom));
    }
    return domains;
  });
}

/** Real supports are defined only for a linear row. */
function hasRealSupports({ form, args }: Instance, domains: readonly Finite[]): boolean {
  try {
    const after = propagate("boundsR", { predicate: form.predicate.name, args }, domains);
    return after !== undefined && domains.every((domain, v) => isWithin(domain, after[v]));
  } catch (error) {
    if (error instanceof Unfinished) return false;
    throw error;
  }
}

function solutionsOf(instance: Instance): Solutions {
  const meaning = meaningOf(instance) ?? [];
  return { holds: (values) => meaning.every(({ holds }) => holds(values)) };
}

function misses(instance: Instance, domains: readonly Finite[], level: Level): boolean {
  if (level === "boundsR") return !hasRealSupports(instance, domains);
  const levels = domains.map(() => [level]);
  return unsupported(solutionsOf(instance), levels, domains) !== undefined;
}

/** Whether the level asks more of this instance than `boundsZ` and `forward` together. */
function tellsApart(instance: Instance, level: Level): boolean {
  const levels = instance.domains.map((): Consistency[] => ["boundsZ", "forward"]);
  return misses(instance, closure(solutionsOf(instance), levels, instance.domains) ?? [], level);
}

interface Tally {
  /** The levels that no case has contradicted. */
  readonly levels: Set<Level>;
  /** Few cases tell these from `boundsZ`, so they are not claimed until one has. */
  readonly unconfirmed: Set<Level>;
  cases: number;
}

/** Gathers the evidence on the consistency of one form. */
export class ConsistencyMeter {
  /** Whether an annotation has made a difference. */
  varies: boolean = false;
  private readonly tallies: Map<string | undefined, Tally> = new Map();

  /** False if nothing could be read. */
  async measure(solver: Solver, batch: readonly Solved[], limit: number): Promise<boolean> {
    const reached = await fixpoints(solver, batch, limit);
    if (!reached) return false;
    const fresh = (): Tally => ({
      levels: new Set(IMPLIES.keys()),
      unconfirmed: new Set(["boundsD", "range"]),
      cases: 0,
    });
    const tallies = batch.map(({ instance }) => cached(this.tallies, instance.annotation, fresh));
    for (const [i, { instance, solutions }] of batch.entries()) {
      const { levels } = tallies[i];
      tallies[i].cases++;
      if (prunable({ instance: { ...instance, domains: reached[i] }, solutions }).length === 0) continue;
      levels.delete("domain");
      for (const level of levels) if (misses(instance, reached[i], level)) levels.delete(level);
    }
    for (const [i, { levels, unconfirmed }] of tallies.entries()) {
      for (const level of levels.has("domain") ? [] : unconfirmed) {
        if (levels.has(level) && tellsApart(batch[i].instance, level)) unconfirmed.delete(level);
      }
    }
    this.varies = new Set(Array.from(this.tallies.values(), ({ levels }) => `${[...levels]}`)).size > 1;
    return true;
  }

  list(predicate: string): Measurement[] {
    return Array.from(this.tallies, ([annotation, { levels, unconfirmed, cases }]) => {
      const shown = [...levels].filter((level) => !unconfirmed.has(level));
      const implied = shown.flatMap((level) => IMPLIES.get(level) ?? []);
      const strongest = shown.filter((level) => !implied.includes(level));
      return { predicate, annotation: annotation ?? null, levels: strongest, cases };
    });
  }
}
