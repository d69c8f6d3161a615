import type { DomainOf } from "../../kernel/network.js";
import { shortSearch } from "../../kernel/short-search.js";
import type { Budget } from "../../model/budget.js";
import { OutOfWork } from "../../model/errors.js";
import { and, type Expr } from "../../model/expr.js";
import { script } from "../../smt/script.js";
import { type Attempt, type Decider, EFFORT_PER_WORK } from "../../smt/solver.js";

/** The most work of Z3 on one side condition, in its own units: about two seconds. */
const MOST_EFFORT = 3_000_000;
/** The same for a question that only narrows down the premises. Most of the hard ones have a solution, and lead nowhere. */
const BRIEF_EFFORT = 600_000;
/** The budget's work for a call of Z3, and how many characters of a script, or steps of a short search, make one more. */
const [CALL_WORK, CHARACTERS_PER_WORK, STEPS_PER_WORK] = [4, 1000, 50_000];

/** The side conditions of an argument that the prover is trying. Those that are not settled at once are kept for Z3. */
export class Trial {
  failed = false;
  readonly scripts: string[] = [];

  constructor(private readonly budget: Budget) {}

  ask({ script: text }: { readonly script: string }): void {
    this.scripts.push(text);
  }

  refute(assertions: readonly Expr[], domainOf: DomainOf): void {
    if (this.failed) return;
    const { solved, work } = shortSearch(and(assertions), domainOf);
    this.budget.spend(work / STEPS_PER_WORK);
    if (solved === undefined) this.scripts.push(script(assertions, domainOf));
    else this.failed = solved;
  }
}

/** Puts the prover's trials to Z3, each script once. The kernel need not ask again about one that has no solution. */
export class Trials {
  /** Each with the effort that it was allowed. */
  private readonly outcomes: Map<string, Attempt> = new Map();

  constructor(private readonly z3: Decider) {}

  async succeeds({ failed, scripts }: Trial, budget: Budget, isBrief: boolean): Promise<boolean> {
    if (failed) return false;
    const most = isBrief ? BRIEF_EFFORT : MOST_EFFORT;
    for (const text of scripts) {
      const known = this.outcomes.get(text);
      const isSettled = known && (known.answer !== "unknown" || known.effort >= most);
      if ((isSettled ? known.answer : await this.decide(text, budget, most)) !== "unsat") return false;
    }
    return true;
  }

  private async decide(text: string, budget: Budget, most: number): Promise<Attempt["answer"]> {
    budget.check();
    const limit = Math.min(most, Math.ceil((budget.workLeft + 1) * EFFORT_PER_WORK));
    const { answer, effort } = await this.z3.attempt(text, budget, limit);
    budget.spend(CALL_WORK + text.length / CHARACTERS_PER_WORK + effort / EFFORT_PER_WORK);
    // With a larger allowance it might have been decided, so this is no verdict on the trial.
    if (answer === "unknown" && limit < most) throw new OutOfWork();
    this.outcomes.set(text, { answer, effort: most });
    return answer;
  }
}
