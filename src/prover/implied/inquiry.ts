import type { ImpliedProof } from "../../audit/implied/audit.js";
import { type Counterparts, obligations } from "../../audit/implied/obligations.js";
import type { Budget } from "../../model/budget.js";
import { isInteger } from "../../model/domain.js";
import { evaluator } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import { type Model, scope, type Variable } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import { optional } from "../analysis/optional.js";
import type { ExcludedSolution } from "../verdict.js";
import { isImplied } from "../witness/index.js";
import { matchVariables } from "./counterparts.js";
import { Deductions } from "./deduction.js";
import { describeExcluded } from "./excluded.js";
import { Refuter } from "./refuter.js";
import { type Assignment, complete, extend, findViolation } from "./search.js";

/** Without a proof, `true` rests on a complete search by the engine. `false` always rests on a solution. */
export type Decision =
  | { readonly implied: true; readonly proof?: ImpliedProof }
  | { readonly implied: false; readonly excludes?: ExcludedSolution };

/** Constraints on a variable with more values than this are slow to propagate, and a first try does without them. */
const MANY_VALUES = 256;
/** Limits on one query, in Z3's own units. */
const EFFORT = { low: 1_000_000, high: 4_000_000, counting: 20_000_000 } as const;

function isWide({ domain }: Variable): boolean {
  return isInteger(domain) && R.size(domain.values) > MANY_VALUES;
}

function withoutWideConstraints(model: Model): Model | undefined {
  const constraints = model.constraints.filter((c) => !scope(c).some((v) => isWide(model.variables[v])));
  return constraints.length < model.constraints.length ? { ...model, constraints } : undefined;
}

/** Whether every solution of `rest` is one of `whole`, on the declared variables. It is asked in stages, cheap ones first. */
export class Inquiry {
  decision: Decision | undefined;
  private counterparts: Counterparts = [];
  private conditions: readonly Expr[] = [];
  /** The conditions that neither the engine nor Z3 has shown. Undefined if conditions cannot settle the question. */
  private open: Expr[] | undefined;
  /** The conditions that Z3 has not shown. */
  private unproved: readonly Expr[] = [];
  private deductions: Deductions | undefined;
  private readonly relaxed: Model | undefined;

  private readonly stages: readonly ((budget: Budget) => Promise<void>)[] = [
    (budget) => this.begin(budget),
    async (budget) => {
      for (const failures of [10, 100]) await this.refute(this.relaxed ?? this.rest, failures, 100, budget);
    },
    (budget) => this.enumerate(budget),
    (budget) => this.refute(this.relaxed ?? this.rest, 1500, 8, budget),
    (budget) => this.refute(this.rest, 1500, this.relaxed ? 4 : 0, budget),
    (budget) => this.followOwnSearch(15_000, budget),
    (budget) => this.count(5000, budget),
    (budget) => this.count(150_000, budget),
    (budget) => this.deduce(this.open ?? [], EFFORT.high, budget),
    (budget) => this.refute(this.relaxed ?? this.rest, 20_000, 1, budget.slice(3)),
  ];
  private stagesRun = 0;

  constructor(
    private readonly whole: Model,
    private readonly rest: Model,
  ) {
    this.relaxed = withoutWideConstraints(rest);
  }

  /** Whether there is a decision, or nothing more to try. */
  get isOver(): boolean {
    return this.decision !== undefined || this.stagesRun === this.stages.length;
  }

  /** Runs the next stage, which does a bounded amount of work. */
  async advance(budget: Budget): Promise<void> {
    if (this.isOver) return;
    await optional(() => this.stages[this.stagesRun++](budget));
    if (this.open?.length === 0) this.decision ??= { implied: true };
    this.attachProof();
  }

  /** Tries to replace the engine's search by a query that others can check. */
  async certify(budget: Budget): Promise<void> {
    if (!this.decision?.implied || this.decision.proof || !this.open) return;
    await optional(() => this.deduce(this.unproved, EFFORT.low, budget));
    this.attachProof();
  }

  private attachProof(): void {
    if (!this.decision?.implied || !this.open || this.unproved.length > 0) return;
    this.deductions ??= new Deductions(this.rest);
    this.decision = { implied: true, proof: this.deductions.proof(this.counterparts) };
  }

  private async begin(budget: Budget): Promise<void> {
    this.counterparts = matchVariables(this.whole, this.rest);
    this.conditions = obligations(this.whole, this.rest, this.counterparts);
    [this.open, this.unproved] = [[...this.conditions], this.conditions];
    await this.followOwnSearch(300, budget);
    await this.refute(this.rest, 30, 3, budget);
  }

  /** Goes round the open conditions until this many in a row resist. */
  private async refute(model: Model, failures: number, patience: number, budget: Budget): Promise<void> {
    const { open } = this;
    if (!open?.length || this.decision || patience === 0) return;
    const refuter = new Refuter(model, this.conditions, budget);
    const isOpen = new Set(open);
    for (const condition of this.conditions) if (!isOpen.has(condition)) refuter.accept(condition);
    for (let resisted = 0; resisted < Math.min(patience, open.length); ) {
      await budget.pause();
      const outcome = refuter.refute(open[0], failures, budget);
      if (typeof outcome === "object") {
        const solution = await complete(this.rest, outcome, (v) => model === this.rest || !isWide(v), budget);
        const violates = typeof solution === "object" && (model === this.rest || !evaluator(open[0])(solution));
        if (violates) return this.examine(solution, budget);
      }
      const condition = open.shift() as Expr;
      if (outcome === "none") refuter.accept(condition);
      else open.push(condition);
      resisted = outcome === "none" ? 0 : resisted + 1;
    }
  }

  private async followOwnSearch(nodes: number, budget: Budget): Promise<void> {
    if (!this.open?.length || this.decision) return;
    const outcome = await findViolation(this.rest, this.open, nodes, budget);
    if (outcome === "none") this.open = [];
    else if (outcome !== "limit") await this.examine(outcome, budget);
  }

  /** A solution that violates a condition may be one of `whole` all the same, with other values for its local variables. */
  private async examine(solution: Assignment, budget: Budget): Promise<void> {
    const { whole, rest } = this;
    if ((await extend(whole, rest, solution, budget)) === "none") {
      this.decision = { implied: false, excludes: describeExcluded(rest, solution, this.conditions) };
    }
    this.open = undefined;
  }

  /** Where conditions cannot settle it, each solution of the rest is tried on the whole. */
  private async enumerate(budget: Budget): Promise<void> {
    // The other stages need the solver, which takes no float.
    const hasFloats = this.rest.variables.some(({ domain }) => domain.type === "opaque");
    const implied = this.open && !hasFloats ? undefined : await isImplied(this.whole, this.rest, budget);
    if (implied !== undefined) this.decision = { implied };
  }

  private async count(neighbourhood: number, budget: Budget): Promise<void> {
    if (!this.open?.length) return;
    this.deductions ??= new Deductions(this.rest);
    if (await this.deductions.showByCounting(this.open, neighbourhood, EFFORT.counting, budget))
      this.settle(this.deductions);
  }

  private async deduce(conditions: readonly Expr[], effort: number, budget: Budget): Promise<void> {
    if (conditions.length === 0) return;
    this.deductions ??= new Deductions(this.rest);
    try {
      await this.deductions.show(conditions, effort, budget);
    } finally {
      this.settle(this.deductions);
    }
  }

  private settle(deductions: Deductions): void {
    this.unproved = this.unproved.filter((condition) => !deductions.hasShown(condition));
    this.open = this.open?.filter((condition) => !deductions.hasShown(condition));
  }
}

/** A limit of this many seconds, or a tenth of the time that is left if that is more. */
export function generous(seconds: number, budget: Budget): number {
  return Math.max(seconds, budget.secondsLeft / 10);
}

/** Runs the stages of one inquiry, each on a part of the time that is left. Undefined if none settles it. */
export async function decideImplied(whole: Model, rest: Model, budget: Budget): Promise<Decision | undefined> {
  const inquiry = new Inquiry(whole, rest);
  while (!inquiry.isOver && !budget.expired) await inquiry.advance(budget.slice(budget.secondsLeft / 2));
  return inquiry.decision;
}
