import type { ImpliedEntry } from "../../audit/implied/schema.js";
import type { Budget } from "../../model/budget.js";
import type { Scenario, Source } from "../../model/source.js";
import { AllDataProver } from "../analysis/all-data.js";
import { optional } from "../analysis/optional.js";
import { writeExpression } from "../certificate/expressions.js";
import type { Implied } from "../verdict.js";
import { type Depth, Inquiry } from "./inquiry.js";

export type { ImpliedEntry };

export interface Settled {
  /** By the item's index. An item that was not settled is absent. */
  readonly findings: ReadonlyMap<number, Implied>;
  readonly proofs: readonly ImpliedEntry[];
}

export interface SettleOptions {
  /** How far a marked item is asked about, and an unmarked one, which is seldom implied. */
  readonly ofMarked?: Depth;
  readonly ofUnmarked?: Depth;
  /** Whether to look for a query where the engine's search has shown an item to be implied. */
  readonly certifies?: boolean;
}

/** An unmarked item's solution is left out of the report if it has more values than this. */
const MOST_VALUES = 200;

/** The question on one item, in each instance. */
class Question {
  private readonly inquiries: Inquiry[] = [];
  /** The model does not compile without the item, or the time has ended. */
  private isStuck = false;

  constructor(
    private readonly source: Source,
    private readonly instances: readonly Scenario[],
    readonly item: number,
    private readonly depth: Depth,
  ) {}

  get isOver(): boolean {
    if (this.isStuck) return true;
    const last = this.inquiries.at(-1);
    return last?.isOver === true && (!last.decision?.implied || this.inquiries.length === this.instances.length);
  }

  /** Runs a stage on the first instance that is open, and goes on to the next one if that settles it. */
  async advance(budget: Budget): Promise<void> {
    this.isStuck = !(await optional(() => this.runStage(budget).then(() => true)));
  }

  private async runStage(budget: Budget): Promise<void> {
    const { source, instances, inquiries, item } = this;
    while (!this.isOver) {
      if (inquiries.at(-1)?.isOver !== false) {
        const scenario = instances[inquiries.length];
        const models = [[], [item]].map((without) => source.flatten({ without, scenario }, budget));
        const [whole, rest] = await Promise.all(models);
        inquiries.push(new Inquiry(whole, rest, this.depth));
      }
      const inquiry = inquiries[inquiries.length - 1];
      await inquiry.advance(budget);
      if (!inquiry.isOver) return;
    }
  }

  async certify(budget: Budget): Promise<void> {
    if (this.finding?.implied) for (const inquiry of this.inquiries) await inquiry.certify(budget);
  }

  get finding(): Implied | undefined {
    const { source, instances, inquiries, item } = this;
    const last = inquiries.at(-1)?.decision;
    if (last?.implied === false) {
      const { instance } = instances[inquiries.length - 1];
      const { excludes } = last;
      const isShown =
        excludes && (source.items[item].claimedImplied || Object.keys(excludes.values).length <= MOST_VALUES);
      return { implied: false, ...(isShown && { excludes: { ...excludes, ...(instance && { instance }) } }) };
    }
    if (!last || inquiries.length < instances.length) return undefined;
    const impliedBy = this.proofs.length === instances.length ? "query" : "search";
    return { implied: true, impliedBy, impliedScope: source.takesData ? "given-data" : "all-data" };
  }

  get proofs(): ImpliedEntry[] {
    const { name } = this.source.items[this.item];
    return this.inquiries.flatMap(({ decision }, i) => {
      if (!decision?.implied || !decision.proof) return [];
      const { query, constraints, counterparts } = decision.proof;
      const premises = query.premises.map(writeExpression);
      const steps = query.steps.map((step) => ({ ...step, shows: writeExpression(step.shows) }));
      const scenario = this.instances[i];
      return [{ index: this.item, name, scenario, domains: query.domains, premises, steps, constraints, counterparts }];
    });
  }
}

/** A proof for all data that the item is redundant under the paper's propagators shows that it is implied, too. */
export async function proofForAllData(
  source: Source,
  instances: readonly Scenario[],
  item: number,
  budget: Budget,
): Promise<ImpliedEntry | undefined> {
  const thoroughness = source.items[item].claimedImplied ? "unconditional" : "quick";
  const prover = new AllDataProver(source, instances, "ideal", true, thoroughness);
  const answer = source.takesData ? await prover.prove(item, new Set(), budget) : undefined;
  if (!answer?.proved || answer.provided !== undefined) return undefined;
  return { index: item, name: source.items[item].name, allData: answer.theorem.proof };
}

/** Gives each question a stage in turn, so that none waits for the dear stages of another. */
async function inRounds(questions: readonly Question[], budget: Budget): Promise<void> {
  for (let open = questions; open.length > 0; open = open.filter(({ isOver }) => !isOver)) {
    for (const question of open) await question.advance(budget);
  }
}

/**
 * Asks of each item whether the rest of the model, as it is written, implies it in all these instances.
 * The budget's end loses no finding made by then.
 */
export async function settleImplied(
  source: Source,
  instances: readonly Scenario[],
  items: readonly number[],
  budget: Budget,
  { ofMarked = "full", ofUnmarked = "glance", certifies = true }: SettleOptions = {},
): Promise<Settled> {
  const isMarked = (item: number): boolean => source.items[item].claimedImplied === true;
  const questions = [
    ...items.filter(isMarked).map((item) => new Question(source, instances, item, ofMarked)),
    ...items.filter((item) => !isMarked(item)).map((item) => new Question(source, instances, item, ofUnmarked)),
  ];
  await inRounds(questions, budget);

  const findings = new Map<number, Implied>();
  const proofs: ImpliedEntry[] = [];
  for (const question of questions) {
    const { item } = question;
    const mayHold = question.finding?.implied ?? isMarked(item);
    const general = mayHold && !budget.expired && (await proofForAllData(source, instances, item, budget));
    if (general) {
      findings.set(item, { implied: true, impliedBy: "query", impliedScope: "all-data" });
      proofs.push(general);
      continue;
    }
    if (certifies && !budget.expired) await question.certify(budget);
    const { finding } = question;
    if (finding) findings.set(item, finding);
    if (finding?.impliedBy === "query") proofs.push(...question.proofs);
  }
  return { findings, proofs };
}
