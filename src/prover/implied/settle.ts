import type { ImpliedEntry } from "../../audit/implied/schema.js";
import type { Budget } from "../../model/budget.js";
import type { Scenario, Source } from "../../model/source.js";
import { AllDataProver } from "../analysis/all-data.js";
import { optional } from "../analysis/optional.js";
import { writeExpression } from "../certificate/expressions.js";
import type { Implied } from "../verdict.js";
import { generous, Inquiry } from "./inquiry.js";

export type { ImpliedEntry };

export interface Settled {
  /** By the item's index. An item that was not settled is absent. */
  readonly findings: ReadonlyMap<number, Implied>;
  readonly proofs: readonly ImpliedEntry[];
}

/** An unmarked item is seldom implied, so it gets only the first stages, and at most this many seconds. */
const UNMARKED = { stages: 3, each: 1, all: 3 } as const;
/** The most seconds for one stage on a marked item, and for one query. Under a long time limit they grow with it. */
const STAGE_SECONDS = 12;
const QUERY_SECONDS = 4;
/** An unmarked item's solution is left out of the report if it has more values than this. */
const MOST_VALUES = 200;

/** The question on one item, in each instance. */
class Question {
  private readonly inquiries: Inquiry[] = [];

  constructor(
    private readonly source: Source,
    private readonly instances: readonly Scenario[],
    readonly item: number,
  ) {}

  get isOver(): boolean {
    const last = this.inquiries.at(-1);
    return last?.isOver === true && (!last.decision?.implied || this.inquiries.length === this.instances.length);
  }

  /** Runs a stage on the first instance that is open, and goes on to the next one if that settles it. */
  async advance(share: () => Budget, compiling: Budget): Promise<void> {
    const { source, instances, inquiries, item } = this;
    while (!this.isOver) {
      if (inquiries.at(-1)?.isOver !== false) {
        const scenario = instances[inquiries.length];
        const models = [[], [item]].map((without) => source.flatten({ without, scenario }, compiling));
        const [whole, rest] = await Promise.all(models);
        inquiries.push(new Inquiry(whole, rest));
      }
      const inquiry = inquiries[inquiries.length - 1];
      await inquiry.advance(share());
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
async function proofForAllData(
  prover: AllDataProver,
  source: Source,
  item: number,
  budget: Budget,
): Promise<ImpliedEntry | undefined> {
  const answer = source.takesData ? await prover.prove(item, new Set(), budget) : undefined;
  if (!answer?.proved || answer.provided !== undefined) return undefined;
  return { index: item, name: source.items[item].name, allData: answer.theorem.proof };
}

/**
 * Asks of each item whether the rest of the model, as it is written, implies it in all these instances. Every item
 * gets the cheap stages before any marked one gets the dear ones.
 */
export async function settleImplied(
  source: Source,
  instances: readonly Scenario[],
  items: readonly number[],
  budget: Budget,
): Promise<Settled> {
  const findings = new Map<number, Implied>();
  const isMarked = (item: number): boolean => source.items[item].claimedImplied === true;
  const questions = items.filter(isMarked).map((item) => new Question(source, instances, item));
  const round = async (): Promise<void> => {
    const open = questions.filter(({ isOver }) => !isOver);
    for (const [i, question] of open.entries()) {
      const share = (): Budget =>
        budget.slice(Math.min(generous(STAGE_SECONDS, budget), (2 * budget.secondsLeft) / (open.length - i + 2)));
      const advanced = await optional(() => question.advance(share, budget).then(() => true));
      if (!advanced && !budget.expired) questions.splice(questions.indexOf(question), 1);
    }
  };
  for (let stage = 0; stage < UNMARKED.stages; stage++) await round();

  const unmarked = items.filter((item) => !isMarked(item));
  const quick = budget.slice(Math.min(UNMARKED.all, budget.secondsLeft / 3));
  const impliedUnmarked: Question[] = [];
  for (const [i, item] of unmarked.entries()) {
    const question = new Question(source, instances, item);
    const share = (): Budget => quick.slice(Math.min(UNMARKED.each, (2 * quick.secondsLeft) / (unmarked.length - i)));
    await optional(async () => {
      for (let stage = 0; stage < UNMARKED.stages; stage++) await question.advance(share, quick);
    });
    const { finding } = question;
    if (finding?.implied) impliedUnmarked.push(question);
    else if (finding) findings.set(item, finding);
  }

  while (!budget.expired && questions.some(({ isOver }) => !isOver)) await round();
  const proofs: ImpliedEntry[] = [];
  const all = [...questions, ...impliedUnmarked];
  const prover = new AllDataProver(source, instances, "ideal", true);
  for (const [i, question] of all.entries()) {
    const { item } = question;
    const share = (): Budget =>
      isMarked(item)
        ? budget.slice(Math.min(generous(QUERY_SECONDS, budget), budget.secondsLeft / (all.length - i)))
        : budget.slice(UNMARKED.each / (2 * impliedUnmarked.length));
    const general = question.finding?.implied !== false && (await proofForAllData(prover, source, item, share()));
    if (general) {
      findings.set(item, { implied: true, impliedBy: "query", impliedScope: "all-data" });
      proofs.push(general);
      continue;
    }
    await question.certify(share());
    const { finding } = question;
    if (finding) findings.set(item, finding);
    if (finding?.impliedBy === "query") proofs.push(...question.proofs);
  }
  return { findings, proofs };
}
