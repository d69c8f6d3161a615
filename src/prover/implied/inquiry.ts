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
import { sizeOf } from "../witness/effort.js";
import { isImplied } from "../witness/index.js";
import { localsOfObjective, matchVariables } from "./counterparts.js";
import { Deductions, type Limits } from "./deduction.js";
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
const EFFORT = { low: 500_000, high: 2_000_000, counting: 10_000_000 } as const;
/** Limits on the size of all the facts that one stage puts to Z3. */
const FACTS = { nearest: 2000, glancing: 40_000, certifying: 400_000, deciding: 1_500_000 } as const;
/** A counting argument gives few conditions. For more than this, it is not the first way to certify that is tried. */
const MOST_SUMS = 3;
/** A step of search costs more in a larger model, so one with more places for variables than this gets fewer steps. */
const SMALL_MODEL = 5000;

/** How many stages an inquiry has: those that take a moment, those that take a second or two, or all. */
export type Depth = "glance" | "brief" | "full";

/** The most work for one stage, in the budget's units. Failures alone are no limit where bounds creep over wide domains. */
const WORK: Readonly<Record<Depth, number>> = { glance: 500, brief: 1500, full: 4000 };

/** A round of the refuter: the failures for one condition and for all, and how many conditions in a row may resist. */
interface Round {
  readonly each: number;
  readonly all: number;
  readonly patience: number;
}

type Stage = (budget: Budget) => Promise<void>;

function isWide({ domain }: Variable): boolean {
  return isInteger(domain) && R.size(domain.values) > MANY_VALUES;
}

function withoutWideConstraints(model: Model): Model | undefined {
  const constraints = model.constraints.filter((c) => !scope(c).some((v) => isWide(model.variables[v])));
  return constraints.length < model.constraints.length ? { ...model, constraints } : undefined;
}

/**
 * Whether every solution of `rest` is one of `whole`, on the declared variables. It is asked in stages, cheap ones
 * first. All their work is counted, so the answer is the same on any machine.
 */
export class Inquiry {
  decision: Decision | undefined;
  private counterparts: Counterparts = [];
  private conditions: readonly Expr[] = [];
  /** The conditions that neither the engine nor Z3 has shown. Undefined if conditions cannot settle the question. */
  private open: Expr[] | undefined;
  /** The conditions that Z3 has not shown. */
  private unproved: readonly Expr[] = [];
  /** False if the solver refuses the model, as it does one with a float. */
  private isSearchable = false;
  private deductions: Deductions | undefined;
  private readonly relaxed: Model | undefined;

  /** The share of its steps that a search gets. */
  private readonly scale: number;
  private readonly stages: readonly Stage[];
  private stagesRun = 0;

  constructor(
    private readonly whole: Model,
    private readonly rest: Model,
    private readonly depth: Depth = "full",
  ) {
    this.relaxed = withoutWideConstraints(rest);
    this.scale = Math.min(1, SMALL_MODEL / (1 + sizeOf(rest)));
    const easier = this.relaxed ?? rest;
    const glance: Stage[] = [
      (budget) => this.begin(budget),
      (budget) =>
        this.refute(easier, { each: 10, all: 1000, patience: depth === "glance" && !this.relaxed ? 10 : 100 }, budget),
      (budget) => this.enumerate(300, budget),
    ];
    const brief: Stage[] = [
      (budget) => this.refute(easier, { each: 100, all: 10_000, patience: 100 }, budget),
      (budget) => this.enumerate(3000, budget),
      (budget) => this.count(this.open, 1500, budget),
      (budget) => this.refute(easier, { each: 1500, all: 15_000, patience: 8 }, budget),
    ];
    const full: Stage[] = [
      (budget) => this.count(this.open, 12_000, budget),
      (budget) => this.refute(rest, { each: 1500, all: 6000, patience: this.relaxed ? 4 : 0 }, budget),
      (budget) => this.followOwnSearch(15_000, budget),
      (budget) => this.enumerate(30_000, budget),
      (budget) => this.count(this.open, 150_000, budget),
      (budget) => this.deduce(this.open ?? [], { effort: EFFORT.high, room: FACTS.deciding }, budget),
      (budget) => this.refute(easier, { each: 20_000, all: 100_000, patience: 1 }, budget),
    ];
    const limited = (stages: readonly Stage[], work: number): Stage[] =>
      stages.map((stage) => (budget) => stage(budget.allowing(work)));
    this.stages = [
      ...limited(glance, WORK.glance),
      ...(depth === "glance" ? [] : limited(brief, WORK.brief)),
      ...(depth === "full" ? limited(full, WORK.full) : []),
    ];
  }

  /** Whether there is a decision, or nothing more to try. */
  get isOver(): boolean {
    return this.decision !== undefined || this.stagesRun === this.stages.length;
  }

  /** Runs the next stage. Throws `OutOfTime` if the budget has ended. */
  async advance(budget: Budget): Promise<void> {
    if (this.isOver) return;
    await budget.pause();
    await optional(() => this.stages[this.stagesRun++](budget));
    if (this.open?.length === 0) this.decision ??= { implied: true };
    if (this.decision?.implied && !this.keepsObjective()) {
      this.decision = undefined;
      this.stagesRun = this.stages.length;
    }
    this.attachProof();
  }

  /** Tries to replace the engine's search by a query that others can check. */
  async certify(budget: Budget): Promise<void> {
    if (!this.decision?.implied || this.decision.proof || !this.open) return;
    const isGlance = this.depth === "glance";
    await optional(async () => {
      if (this.unproved.length <= MOST_SUMS) {
        await this.deduce(this.unproved, { effort: EFFORT.low, room: FACTS.nearest }, budget);
        await this.count(this.unproved, 1500, budget, isGlance ? EFFORT.low : EFFORT.counting);
      }
      const room = isGlance ? FACTS.glancing : FACTS.certifying;
      await this.deduce(this.unproved, { effort: EFFORT.low, room, allOrNone: true }, budget);
    });
    this.attachProof();
  }

  /**
   * The compiler gives two equal calls one result, so an item can restrict a local variable of the objective. It then
   * changes the optimum although it excludes no values of the declared variables. The conditions rule that out only
   * if each such variable keeps its value.
   */
  private keepsObjective(): boolean {
    const theirs = localsOfObjective(this.rest);
    if (theirs.length === 0) return true;
    const kept = new Set(localsOfObjective(this.whole).map((v) => this.counterparts[v]));
    return this.open?.length === 0 && theirs.every((v) => kept.has(v));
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
    this.isSearchable = true;
    await this.refute(this.rest, { each: 30, all: 1000, patience: 3 }, budget);
  }

  /** Goes round the open conditions until this many in a row resist. */
  private async refute(model: Model, { each, all, patience }: Round, budget: Budget): Promise<void> {
    const { open } = this;
    if (!open?.length || this.decision || patience === 0) return;
    const refuter = new Refuter(model, this.conditions, budget);
    const isOpen = new Set(open);
    for (const condition of this.conditions) if (!isOpen.has(condition)) refuter.accept(condition);
    const failures = Math.min(each, this.scaled(all));
    for (let resisted = 0; resisted < Math.min(patience, open.length) && refuter.failures < this.scaled(all); ) {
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

  private scaled(steps: number): number {
    return Math.max(Math.min(steps, 300), Math.round(steps * this.scale));
  }

  private async followOwnSearch(nodes: number, budget: Budget): Promise<void> {
    if (!this.open?.length || this.decision) return;
    const outcome = await findViolation(this.rest, this.open, this.scaled(nodes), budget);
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
  private async enumerate(failures: number, budget: Budget): Promise<void> {
    const implied =
      this.open && this.isSearchable
        ? undefined
        : await isImplied(this.whole, this.rest, budget, this.scaled(failures));
    if (implied !== undefined) this.decision = { implied };
  }

  private async count(
    conditions: readonly Expr[] | undefined,
    neighbourhood: number,
    budget: Budget,
    effort: number = EFFORT.counting,
  ): Promise<void> {
    if (!conditions?.length) return;
    this.deductions ??= new Deductions(this.rest);
    await this.deductions.showByCounting(conditions, neighbourhood, effort, budget);
    this.settle(this.deductions);
  }

  private async deduce(conditions: readonly Expr[], limits: Limits, budget: Budget): Promise<void> {
    if (conditions.length === 0) return;
    this.deductions ??= new Deductions(this.rest);
    try {
      await this.deductions.show(conditions, limits, budget);
    } finally {
      this.settle(this.deductions);
    }
  }

  private settle(deductions: Deductions): void {
    this.unproved = this.unproved.filter((condition) => !deductions.hasShown(condition));
    this.open = this.open?.filter((condition) => !deductions.hasShown(condition));
  }
}

/** Runs all the stages of one inquiry. Undefined if none settles it. */
export async function decideImplied(
  whole: Model,
  rest: Model,
  depth: Depth,
  budget: Budget,
): Promise<Decision | undefined> {
  const inquiry = new Inquiry(whole, rest, depth);
  while (!inquiry.isOver) await inquiry.advance(budget);
  return inquiry.decision;
}
