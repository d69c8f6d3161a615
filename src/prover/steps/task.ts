import { LemmaLayout } from "../../kernel/layout.js";
import { type Piece, piecesOf } from "../../kernel/piece.js";
import type { Argument } from "../../kernel/proof.js";
import type { Budget } from "../../model/budget.js";
import type { Port } from "../normal/cluster.js";
import type { RuleBook } from "../rules/book.js";
import { Draft, type LemmaGoal, type PartOf, type Site } from "./draft.js";
import type { PremiseIndex } from "./premise-index.js";
import type { Trials } from "./trials.js";

/** How to write the argument for a piece, and the parts that it cites. */
export interface Plan {
  readonly write: (draft: Draft) => Argument;
  readonly cites: readonly PartOf[];
}

export interface Tools {
  readonly trials: Trials;
  readonly rules: RuleBook;
  readonly budget: Budget;
}

/** A goal in pieces, with a plan for those that are settled. Throws `Rejected` if the goal has no ceiling. */
export class Task {
  readonly pieces: readonly Piece[];
  /** What the variables of the pieces' leaves stand for. */
  readonly ports: readonly Port[];
  readonly sites: readonly Site[];
  readonly plans: (Plan | undefined)[];

  constructor(
    readonly goal: LemmaGoal,
    readonly available: PremiseIndex,
    readonly tools: Tools,
  ) {
    const draft = new Draft(available.domains, goal);
    this.pieces = piecesOf(
      new LemmaLayout(
        draft.finish(() => undefined),
        tools.budget,
      ),
    );
    this.ports = draft.ports;
    this.sites = draft.ports.map((port) => ({ port }));
    this.plans = this.pieces.map(() => undefined);
  }

  /** The numbers of the pieces that have no plan yet. */
  get open(): number[] {
    return [...this.plans.keys()].filter((i) => !this.plans[i]);
  }
}
