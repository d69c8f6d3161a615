import { and, type Expr } from "../model/expr.js";
import { type Limits, Unfinished } from "../model/limits.js";
import { Trie } from "../model/trie.js";
import { script } from "../smt/script.js";
import type { Decider } from "../smt/solver.js";
import type { DomainOf } from "./network.js";
import { demand, type Guard, type Place } from "./rejection.js";
import { shortSearch } from "./short-search.js";

/** An SMT-LIB script that must be unsatisfiable, and the guard that fails if it is not. */
export interface SideCondition {
  readonly script: string;
  readonly guard: Guard;
}

const BATCH = 2000;

/** The side conditions of one check. Nothing is proved until `discharge` has returned. */
export class Conditions {
  /** What is being checked, for the rejection of a condition that is decided later. */
  place: Place = {};
  /** The inferences whose conditions are among these. */
  readonly inferences: Trie<true> = new Trie();
  readonly #pending: Map<string, [Guard, Place]> = new Map();
  #ticks = 0;

  /** `onScript` sees every condition, also those that never go to Z3. */
  constructor(
    private readonly z3: Pick<Decider, "confirm">,
    readonly budget: Limits,
    private readonly onScript?: (script: string) => void,
  ) {}

  get isFull(): boolean {
    return this.#pending.size > BATCH;
  }

  /** Checks the budget now and then. It suits steps that take some microseconds. */
  tick(): void {
    if (++this.#ticks % 64 === 0) this.budget.check();
  }

  ask({ script, guard }: SideCondition): void {
    this.onScript?.(script);
    if (!this.#pending.has(script)) this.#pending.set(script, [guard, this.place]);
  }

  /** Demands that the assertions have no solution within the domains, none of which is empty. */
  refute(assertions: readonly Expr[], domainOf: DomainOf, guard: Guard): void {
    const { solved } = shortSearch(and(assertions), domainOf);
    if (solved === undefined) this.ask({ script: script(assertions, domainOf), guard });
    else this.onScript?.(script(assertions, domainOf));
    demand(!solved, guard);
  }

  async discharge(): Promise<void> {
    if (this.#pending.size === 0) return;
    const answers = await this.z3.confirm([...this.#pending.keys()], this.budget);
    for (const [i, [guard, place]] of [...this.#pending.values()].entries()) {
      demand(answers[i] !== "sat", guard, undefined, place);
    }
    if (answers.length < this.#pending.size || answers.includes("unknown")) {
      throw new Unfinished("Z3 could not decide a side condition");
    }
    this.#pending.clear();
  }
}
