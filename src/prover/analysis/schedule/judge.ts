import type { Budget } from "../../../model/budget.js";
import { OutOfTime } from "../../../model/errors.js";
import type { Oracle } from "../../../model/oracle.js";
import type { Needed, Unknown } from "../../verdict.js";
import type { JointPruning } from "../joint-pruning.js";
import { sweep } from "../sweep.js";
import { compileAhead } from "./ahead.js";
import { type Case, Docket, type Listeners } from "./docket.js";
import { proveEach, proveTogether } from "./proofs.js";
import { triage } from "./triage.js";
import { seekWitnesses } from "./witnesses.js";

export interface JudgeOptions extends Listeners {
  readonly oracle?: Oracle;
  /** Only find what can go. The items that stay are then mostly `unknown`, since no time is spent on witnesses. */
  readonly deletionsOnly?: boolean;
  /** With `deletionsOnly`: no proof is sought for an item that a cheap look finds needed. */
  readonly likelyOnly?: boolean;
}

/** A flat source with more items than this is swept before they are judged one by one. */
const FEW_ITEMS = 30;
/**
 * The work that a proof is allowed at first, besides a unit for each flat constraint; its growth in each round; and the
 * most that it grows to, for each second of the time limit.
 */
const PROOF_WORK = { first: 4000, growth: 4, mostPerSecond: 400 } as const;

/**
 * The order in which items are judged. Proofs come first, so that witnesses are of the pruned model, and cheap work
 * comes before dear work. Proofs are sought one after another, since each removal changes the model, and witnesses on
 * all cores. Every job ends within counted work, so the clock decides only where the whole is cut off.
 */
class Schedule {
  private readonly docket: Docket;
  private work: number;

  constructor(
    private readonly joint: JointPruning,
    items: readonly number[],
    private readonly options: JudgeOptions,
    private readonly budget: Budget,
  ) {
    this.docket = new Docket(joint, items, options);
    this.work = (PROOF_WORK.first + joint.first.model.constraints.length) * joint.scenarios.length;
  }

  async run(afterProofs: () => Promise<void>): Promise<Map<number, Needed | Unknown>> {
    const { docket, options } = this;
    try {
      const likely = await this.removeLikely();
      if (options.deletionsOnly) await this.proveInRounds((entry) => !options.likelyOnly || likely.has(entry));
      else {
        await Promise.all([afterProofs(), this.lookForWitnesses()]);
        await this.settleInRounds();
      }
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
    }
    return docket.verdicts();
  }

  /** Removes what seems redundant. Returns the cases that the screen did not find needed. */
  private async removeLikely(): Promise<Set<Case>> {
    const { docket, joint, budget, work } = this;
    const { first } = joint;
    const all = docket.where(() => true);
    const sweeps = !first.variants.source.compiled && all.length > FEW_ITEMS;
    const { promising, unscreened } = await triage(first, all, !sweeps, budget);
    const likely = new Set([...promising, ...unscreened]);
    if (sweeps) {
      await sweep(
        first,
        Array.from(likely, ({ item }) => item),
        budget,
      );
      docket.recordRemoval(first.removed);
    } else {
      const next = this.options.deletionsOnly ? [] : [...unscreened, ...all.filter((entry) => !likely.has(entry))];
      const stop = compileAhead(joint, promising, next, budget);
      await proveTogether(docket, promising, work, budget).finally(stop);
    }
    // An item that the compiler folded into domains is usually needed at the root, and a channel is seldom redundant.
    const open = (): Case[] => docket.where((entry) => likely.has(entry) && docket.wantsProof(entry));
    await this.lookForWitnesses(open());
    await proveEach(docket, open(), work, budget);
    return likely;
  }

  /** A quick search, in which the solver may be asked once, costs less than a proof that is bound to fail. */
  private lookForWitnesses(cases: readonly Case[] = this.docket.where(this.docket.wantsLook)): Promise<void> {
    const { docket, budget, options } = this;
    return seekWitnesses(docket, cases, { effort: "quick", oracle: options.oracle, budget });
  }

  private async proveInRounds(isWanted: (entry: Case) => boolean): Promise<void> {
    const { docket, budget } = this;
    const open = (): Case[] => docket.where((entry) => isWanted(entry) && docket.wantsProof(entry));
    while (open().length > 0 && !budget.expired) {
      await proveEach(docket, open(), this.work, budget);
      if (!this.allowMore()) return;
    }
  }

  /** Raises the work that a proof may take, unless one such proof would use much of the time limit. */
  private allowMore(): boolean {
    if (this.work * PROOF_WORK.growth > PROOF_WORK.mostPerSecond * this.budget.timeLimit) return false;
    this.work *= PROOF_WORK.growth;
    return true;
  }

  /** A failed proof hints at a witness, so it comes first. One that needs more work waits for the next round. */
  private async settleInRounds(): Promise<void> {
    const { docket, budget, options } = this;
    let proves = true;
    const isOpen = (entry: Case): boolean => (proves && docket.wantsProof(entry)) || docket.wantsWitness(entry);
    while (docket.where(isOpen).length > 0 && !budget.expired) {
      if (proves) await proveEach(docket, docket.where(docket.wantsProof), this.work, budget);
      proves = this.allowMore();
      await this.lookForWitnesses();
      const open = docket.where(docket.wantsWitness);
      await seekWitnesses(docket, open, { effort: "thorough", oracle: options.oracle, budget });
    }
  }
}

/**
 * Removes the redundant items from `joint`, and returns the verdicts on the rest. `afterProofs` is called once most of
 * the redundant items have gone, and runs beside the quick searches for witnesses.
 */
export async function judgeItems(
  joint: JointPruning,
  items: readonly number[],
  options: JudgeOptions,
  budget: Budget,
  afterProofs: () => Promise<void> = async () => {},
): Promise<Map<number, Needed | Unknown>> {
  // Two compiles of such a model differ in more than the item, so neither a proof nor a witness would be about it.
  const { unrepeatable: reason } = joint.first.variants.source;
  if (reason) return new Map(items.map((item) => [item, { verdict: "unknown", cause: "unsupported", reason }]));
  return new Schedule(joint, items, options, budget).run(afterProofs);
}
