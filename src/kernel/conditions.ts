import type { Budget } from "../model/budget.js";
import { Unfinished } from "../model/errors.js";
import { evaluatorOfLeaves } from "../model/evaluate.js";
import { and, type Expr, type Leaf, leafKey, leaves } from "../model/expr.js";
import * as R from "../model/ranges.js";
import { leafValues, script } from "../smt/script.js";
import type { Decider } from "../smt/solver.js";
import type { DomainOf } from "./network.js";
import { demand, type Guard, type Place } from "./rejection.js";

/** An SMT-LIB script that must be unsatisfiable, and the guard that fails if it is not. */
export interface SideCondition {
  readonly script: string;
  readonly guard: Guard;
}

/** A condition with at most this many assignments is decided by trying them all. */
const FEW_ASSIGNMENTS = 64;
const BATCH = 2000;

/** Whether the condition has a solution. Undefined if that is for Z3 to say. */
function hasSolution(condition: Expr, domainOf: DomainOf): boolean | undefined {
  const unknowns = leaves(condition).map((leaf) => ({ leaf, values: leafValues(leaf, domainOf(leaf.v)) }));
  if (unknowns.reduce((product, { values }) => product * R.size(values), 1) > FEW_ASSIGNMENTS) return undefined;
  const evaluate = evaluatorOfLeaves(condition);
  const assignment = new Map(unknowns.map(({ leaf, values }) => [leafKey(leaf), R.min(values)]));
  const open = unknowns.filter(({ values }) => R.size(values) > 1);
  const read = (leaf: Leaf): number => assignment.get(leafKey(leaf)) as number;
  const extend = (at: number): boolean =>
    at === open.length
      ? evaluate(read) !== 0
      : R.toValues(open[at].values).some((value) => assignment.set(leafKey(open[at].leaf), value) && extend(at + 1));
  try {
    return extend(0);
  } catch (error) {
    if (error instanceof Unfinished) return undefined;
    throw error;
  }
}

/** The side conditions of one check. Nothing is proved until `discharge` has returned. */
export class Conditions {
  /** What is being checked, for the rejection of a condition that is decided later. */
  place: Place = {};
  readonly #pending: Map<string, [Guard, Place]> = new Map();

  /** `onScript` sees every condition, also those that never go to Z3. */
  constructor(
    private readonly z3: Decider,
    readonly budget: Budget,
    private readonly onScript?: (script: string) => void,
  ) {}

  get isFull(): boolean {
    return this.#pending.size > BATCH;
  }

  ask({ script, guard }: SideCondition): void {
    this.onScript?.(script);
    if (!this.#pending.has(script)) this.#pending.set(script, [guard, this.place]);
  }

  /** Demands that the assertions have no solution within the domains, none of which is empty. */
  refute(assertions: readonly Expr[], domainOf: DomainOf, guard: Guard): void {
    const solved = hasSolution(and(assertions), domainOf);
    if (solved === undefined) this.ask({ script: script(assertions, domainOf), guard });
    else this.onScript?.(script(assertions, domainOf));
    demand(!solved, guard);
  }

  async discharge(): Promise<void> {
    const answers = await this.z3.decide([...this.#pending.keys()], this.budget);
    for (const [i, [guard, place]] of [...this.#pending.values()].entries()) {
      demand(answers[i] !== "sat", guard, undefined, place);
    }
    if (answers.includes("unknown")) throw new Unfinished("Z3 could not decide a side condition");
    this.#pending.clear();
  }
}
