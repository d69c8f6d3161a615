import type { ImpliedProof } from "../../audit/implied/audit.js";
import type { Counterparts } from "../../audit/implied/obligations.js";
import { ask } from "../../kernel/implied/query.js";
import type { Budget } from "../../model/budget.js";
import type { Domain } from "../../model/domain.js";
import { and, type Expr, leaves } from "../../model/expr.js";
import type { Model } from "../../model/model.js";
import type { Answer } from "../../smt/solver.js";
import { countingLemmas } from "./counting.js";
import { type Fact, Facts } from "./facts.js";

/** The sizes of the neighbourhoods that a condition is tried with, in turn. */
const NEIGHBOURHOODS: readonly number[] = [0, 600, 3000, 12_000, 60_000, 400_000];
/** Conditions are put to Z3 at most this many at a time, so that little is lost when a neighbourhood stops working. */
const BATCH = 40;

export interface Limits {
  /** On one query, in Z3's own units. */
  readonly effort: number;
  /** On the size of all the facts that are put to Z3. */
  readonly room: number;
  /** Showing some of the conditions is of no use, so the work stops as soon as the room looks too small for all. */
  readonly allOrNone?: boolean;
}

type Shown = Fact & { readonly from: readonly Fact[]; readonly linear?: boolean };

/** `not (a = b)` makes a linear problem branch, and seldom helps it. */
function isDisequality({ condition }: Fact): boolean {
  if (typeof condition === "number" || condition.op !== "not") return false;
  return typeof condition.args[0] !== "number" && condition.args[0].op === "eq";
}

/** Shows conditions from a model's facts with Z3, and collects what it shows as one query. */
export class Deductions {
  private readonly facts: Facts;
  private readonly shown: Shown[] = [];
  private readonly settled: Set<Expr> = new Set();
  /** For each condition, the largest neighbourhood that is known to be too small. */
  private readonly tooSmall: Map<Expr, number> = new Map();
  /** The size of the facts that `show` may still put to Z3. */
  private room = 0;
  private readonly domainOf = (v: number): Domain => this.facts.model.variables[v].domain;

  constructor(model: Model) {
    this.facts = new Facts(model);
  }

  hasShown(condition: Expr): boolean {
    return this.settled.has(condition);
  }

  /**
   * Shows the conditions, up to the first that resists. Those of one item are mostly alike, so the neighbourhood that
   * serves for one is tried on the next ones.
   */
  async show(conditions: readonly Expr[], { effort, room, allOrNone }: Limits, budget: Budget): Promise<void> {
    this.room = room;
    let open = [...conditions];
    while (open.length > 0) {
      const size = await this.showOne(open[0], effort, budget);
      if (size === undefined) return;
      const { from } = this.shown[this.shown.length - 1];
      if (allOrNone && (open.length - 1) * from.reduce((total, fact) => total + fact.size, 0) > this.room) return;
      const failed: Expr[] = [];
      let next = 1;
      for (
        let batch = 1;
        next < open.length && failed.length <= next / 2 && this.room > 0;
        batch = Math.min(BATCH, 2 * batch)
      ) {
        const some = open.slice(next, next + batch);
        const answers = await this.attempt(some, size, effort, budget);
        failed.push(...some.filter((_, i) => answers[i] !== "unsat"));
        next += some.length;
        // If the condition that Z3 could not decide resists on its own too, the later ones need not be tried.
        if (allOrNone && answers.includes("unknown")) break;
      }
      open = [...failed, ...open.slice(next)];
    }
  }

  /** Whether all the conditions follow in the linear relaxation of a neighbourhood of this size. */
  async showByCounting(conditions: readonly Expr[], size: number, effort: number, budget: Budget): Promise<boolean> {
    const shows = and(conditions);
    const premises = this.facts.near(shows, size, true).filter((fact) => !isDisequality(fact));
    const lemmas = countingLemmas(this.facts, premises, shows);
    const facts = [...premises, ...lemmas].map(({ condition }) => condition);
    const questions = lemmas.map(({ condition, from }) => ({ shows: condition, facts: from.map((f) => f.condition) }));
    // The lemmas are proved only once they are known to be of use.
    for (const some of [[{ facts, shows, linear: true }], questions]) {
      if ((await ask(some, this.domainOf, budget, effort)).some((answer) => answer !== "unsat")) return false;
    }
    const proved = lemmas.map(({ condition, from }) => this.facts.make(condition, { from }) as Shown);
    for (const lemma of proved) this.shown.push(lemma);
    this.shown.push(this.facts.make(shows, { from: [...premises, ...proved], linear: true }) as Shown);
    for (const condition of conditions) this.settled.add(condition);
    return true;
  }

  private async attempt(conditions: readonly Expr[], size: number, effort: number, budget: Budget): Promise<Answer[]> {
    const premises = conditions.map((condition) => this.facts.near(condition, size));
    const questions = conditions.map((shows, i) => ({ shows, facts: premises[i].map(({ condition }) => condition) }));
    for (const fact of premises.flat()) this.room -= fact.size;
    const answers = await ask(questions, this.domainOf, budget, effort);
    for (const [i, condition] of conditions.entries()) {
      if (answers[i] === "sat") this.tooSmall.set(condition, Math.max(size, this.tooSmall.get(condition) ?? 0));
      if (answers[i] !== "unsat") continue;
      const fact = this.facts.make(condition, { from: premises[i] }) as Shown;
      this.shown.push(fact);
      this.settled.add(condition);
      // What took some work may be a step towards the next condition.
      if (size > NEIGHBOURHOODS[1]) this.facts.add(fact);
    }
    return answers;
  }

  /** The size of a neighbourhood from which the condition follows. */
  private async showOne(condition: Expr, effort: number, budget: Budget): Promise<number | undefined> {
    for (const size of NEIGHBOURHOODS.filter((other) => other > (this.tooSmall.get(condition) ?? -1))) {
      if (this.room <= 0) return undefined;
      const [answer] = await this.attempt([condition], size, effort, budget);
      if (answer !== "sat") return answer === "unsat" ? size : undefined;
    }
    return undefined;
  }

  proof(counterparts: Counterparts): ImpliedProof {
    const used = [...new Set(this.shown.flatMap(({ from }) => from))].filter((fact) => "constraint" in fact);
    const all = [...used, ...this.shown];
    const places = new Map(all.map((fact, place): [Fact, number] => [fact, place]));
    const variables = new Set(all.flatMap(({ condition }) => leaves(condition).map(({ v }) => v)));
    const query = {
      domains: Array.from(variables, (v) => [v, this.domainOf(v)] as const),
      premises: used.map(({ condition }) => condition),
      steps: this.shown.map(({ condition, from, linear }) => ({
        shows: condition,
        from: from.map((fact) => places.get(fact) as number),
        ...(linear && { linear }),
      })),
    };
    return { query, constraints: [...new Set(used.map(({ constraint }) => constraint))], counterparts };
  }
}
