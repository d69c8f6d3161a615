import { availableParallelism } from "node:os";
import { read } from "../../catalogue/recognise.js";
import type { Atom } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import { InputError, OutOfTime, Unfinished } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import type { Oracle } from "../../model/oracle.js";
import { describeScenario, type Scenario } from "../../model/source.js";
import { knownSolverFaults, solverOf } from "../../solvers/index.js";
import type { ProofFailure } from "../steps/failure.js";
import type { Needed, Progress, Unknown, Witness } from "../verdict.js";
import { findWitness, screen } from "../witness/index.js";
import { costliestFirst } from "./cost.js";
import type { JointPruning, ScenarioFailure } from "./joint-pruning.js";
import type { Pruning } from "./pruning.js";
import { sweep } from "./sweep.js";

/** What is known of an item that has not gone. A time is the number of removals made by then. */
export interface Case {
  readonly item: number;
  witness?: { readonly found: Witness; readonly at: number };
  /** Why there is no proof. Later removals cannot make one. */
  gap?: ProofFailure;
  /** Where a witness is sought: at first in the first scenario, then in the one where the proof failed. */
  scenario: Scenario;
  /** When a thorough search last found no witness. */
  searchedAt?: number;
  /** It will get no further. */
  stuck?: Unknown;
}

export interface JudgeOptions {
  readonly oracle?: Oracle;
  /** Only find what can go. The items that stay are then mostly `unknown`, since no time is spent on witnesses. */
  readonly deletionsOnly?: boolean;
  readonly onProgress?: (progress: Progress) => void;
}

/** A flat source with more items than this is swept before they are judged one by one. */
const FEW_ITEMS = 30;
/** An item may take this many times its even share of the time that is left, since most take far less. */
const GENEROSITY = 3;

function atomsOf({ domain }: Witness): Atom<string>[] {
  return Object.entries(domain).flatMap(([name, narrowing]): Atom<string>[] => {
    const each = (relation: "in" | "notin" | "!=", ranges: readonly (readonly number[])[]): Atom<string>[] =>
      ranges.flatMap(([low, high]) =>
        Array.from({ length: Math.min(high - low + 1, 1000) }, (_, i): Atom<string> => [name, relation, low + i]),
      );
    if ("in" in narrowing) return [...each("in", narrowing.in), ...each("notin", narrowing.out)];
    const holes = narrowing.slice(1).map(([low], i) => [narrowing[i][1] + 1, low - 1]);
    return [[name, ">=", narrowing[0][0]], [name, "<=", narrowing[narrowing.length - 1][1]], ...each("!=", holes)];
  });
}

/** Items that equate atoms. The compiler shares their Booleans among items, so a screen would blame the wrong one. */
function mergedItems({ constraints }: Model): Set<number | undefined> {
  const merging = constraints.filter(
    (constraint) => constraint.defines === undefined && read(constraint)?.kind === "equivalence",
  );
  return new Set(merging.map(({ item }) => item));
}

/** Decides items within a time limit that they share. Proofs come first, so that witnesses are of the pruned model. */
export class Judge {
  private readonly cases: Map<number, Case>;
  private readonly total: number;
  private readonly pruning: Pruning;

  constructor(
    private readonly joint: JointPruning,
    items: readonly number[],
    private readonly options: JudgeOptions,
  ) {
    this.pruning = joint.first;
    const [scenario] = joint.scenarios;
    this.cases = new Map(costliestFirst(joint.first.model, items).map((item) => [item, { item, scenario }]));
    this.total = items.length;
  }

  /** `afterProofs` is called once most of the redundant items have gone, before the long searches for witnesses. */
  async run(budget: Budget, afterProofs?: () => Promise<void>): Promise<void> {
    const { pruning } = this;
    const { compiled } = pruning.variants.source;
    const merged = compiled ? mergedItems(pruning.model) : undefined;
    const screened = [...this.cases.keys()].filter((item) => !merged?.has(item));
    const likelyNeeded = await this.screen(screened, budget);
    const isPromising = ({ item }: Case): boolean => !likelyNeeded.has(item);
    if (!compiled && this.cases.size > FEW_ITEMS) {
      const items = this.where(isPromising).map(({ item }) => item);
      await sweep(pruning, items, budget.slice(budget.secondsLeft * 0.6));
      for (const item of pruning.removed) this.cases.delete(item);
    }
    const owners = new Set(pruning.model.constraints.map(({ item }) => item));
    const isVisible = ({ item }: Case): boolean => owners.has(item);
    const proofs = budget.slice(budget.secondsLeft * 0.6);
    await this.each(
      this.where((entry) => isPromising(entry) && isVisible(entry)),
      proofs.slice(proofs.secondsLeft * 0.7),
      async (entry, model, share) => {
        // What covered this item when it was screened may have gone since.
        const stale = this.now > 0 && !merged?.has(entry.item);
        if (!stale || (await this.screen([entry.item], share)).size === 0) await this.prove(entry, model, share);
      },
      true,
    );
    await this.each(
      this.where((entry) => !isVisible(entry)),
      proofs,
      (...args) => this.lookThenProve(...args),
    );
    if (this.options.deletionsOnly) {
      const untried = this.where(({ gap, witness, stuck }) => !gap && !witness && !stuck);
      return this.each(untried, budget, (...args) => this.prove(...args));
    }
    await afterProofs?.();
    await this.each(this.where(this.isOpen), budget, (entry, ...rest) => this.look(entry, "quick", ...rest));
    for (let open = this.where(this.isOpen); open.length > 0 && !budget.expired; open = this.where(this.isOpen)) {
      await this.each(open, budget, (...args) => this.settle(...args));
    }
  }

  /** The verdict on each item that has not gone. */
  staying(): Map<number, Needed | Unknown> {
    const verdictOn = (entry: Case): Needed | Unknown =>
      entry.witness ? { verdict: "needed", witness: entry.witness.found } : this.doubt(entry);
    return new Map(Array.from(this.cases, ([item, entry]) => [item, verdictOn(entry)]));
  }

  /** Why an item with neither a proof nor a witness has none. */
  private doubt({ item, stuck, gap, searchedAt, scenario }: Case): Unknown {
    const { model, profile } = this.pruning;
    const fault = [...knownSolverFaults(model, profile)].find(([index]) => model.constraints[index].item === item)?.[1];
    if (stuck) return stuck;
    if (fault) return { verdict: "unknown", cause: "unsupported", reason: fault };
    if (!gap || (searchedAt === undefined && gap.cause === "prunes")) {
      return { verdict: "unknown", cause: "time", reason: "the time limit was reached" };
    }
    const { cause, reason } = gap;
    if (cause !== "prunes") return { verdict: "unknown", cause, reason: `${reason}, and no witness was found` };
    return profile !== "ideal"
      ? {
          verdict: "unknown",
          cause: "strength",
          reason: [
            describeScenario(scenario),
            `what ${solverOf(profile).name} surely prunes does not cover it, and no witness was found`,
          ]
            .filter(Boolean)
            .join(", "),
        }
      : { verdict: "unknown", cause: "size", reason: `${reason}, yet no witness was found` };
  }

  private get now(): number {
    return this.pruning.removals.length;
  }

  private readonly isOpen = ({ stuck, witness, gap, searchedAt }: Case): boolean =>
    !stuck && (witness ? witness.at !== this.now && searchedAt !== this.now : !gap || searchedAt === undefined);

  private screen(items: readonly number[], budget: Budget): Promise<Set<number>> {
    const { model, profile } = this.pruning;
    return screen(model, items, { profile, budget: budget.slice(budget.secondsLeft * 0.15) });
  }

  private where(such: (entry: Case) => boolean): Case[] {
    return [...this.cases.values()].filter(such);
  }

  /** Works on each case with a fair share of the time. Meanwhile the next models are compiled. */
  private async each(
    cases: readonly Case[],
    budget: Budget,
    work: (entry: Case, model: Model, budget: Budget) => Promise<void>,
    expectRemoval = false,
  ): Promise<void> {
    const { pruning } = this;
    for (const [i, entry] of cases.entries()) {
      if (budget.expired) return;
      const done =
        this.total - this.cases.size + (this.cases.size > 1000 ? i : this.where(({ witness }) => !!witness).length);
      this.options.onProgress?.({
        done: Math.min(done, this.total),
        total: this.total,
        message: pruning.variants.source.items[entry.item].name,
      });
      try {
        await budget.pause();
        const model = (await this.joint.in(entry.scenario, budget)).without([entry.item], budget);
        for (const { item } of cases.slice(i + 1, i + (expectRemoval ? 2 : 1 + availableParallelism()))) {
          pruning.variants.prepare(
            { without: [...this.joint.gone, ...(expectRemoval ? [entry.item] : []), item] },
            budget,
          );
        }
        const weak = await model;
        await work(entry, weak, budget.slice((GENEROSITY * budget.secondsLeft) / (cases.length - i + GENEROSITY - 1)));
      } catch (error) {
        if (error instanceof InputError) {
          entry.stuck = {
            verdict: "unknown",
            cause: "compile",
            reason: `the model does not compile without it: ${error.message}`,
          };
        } else if (!(error instanceof Unfinished)) throw error;
        else if (!(error instanceof OutOfTime)) this.giveUp(entry, error);
      }
    }
  }

  private giveUp(entry: Case, { message }: Unfinished): void {
    if (entry.gap || entry.witness) entry.searchedAt = this.now;
    else entry.gap = { cause: "size", reason: message };
  }

  private async prove(entry: Case, model: Model, budget: Budget): Promise<void> {
    const { unrepeatable } = this.pruning.variants.source;
    const gap: ScenarioFailure | undefined = unrepeatable
      ? { cause: "unsupported", reason: unrepeatable, scenario: entry.scenario }
      : await this.joint.remove([entry.item], model, budget);
    if (!gap) return void this.cases.delete(entry.item);
    const where = describeScenario(gap.scenario);
    entry.gap = { ...gap, reason: where ? `${where}, ${gap.reason}` : gap.reason };
    if (gap.scenario !== entry.scenario) entry.searchedAt = undefined;
    entry.scenario = gap.scenario;
  }

  private async look(entry: Case, effort: "quick" | "thorough", model: Model, budget: Budget): Promise<void> {
    const { profile } = this.pruning;
    const hints = [entry.witness && atomsOf(entry.witness.found), entry.gap?.hint].filter((hint) => hint !== undefined);
    const { scenario } = entry;
    const found = await findWitness((await this.joint.in(scenario, budget)).model, model, {
      profile,
      budget,
      effort,
      hints,
      oracle: this.options.oracle,
    });
    if (found) this.record(entry, found);
    else if (effort === "thorough") {
      const { instances } = this.joint;
      const next = entry.gap && !entry.witness && instances.includes(scenario);
      entry.scenario = (next && instances[instances.indexOf(scenario) + 1]) || scenario;
      if (entry.scenario === scenario) entry.searchedAt = this.now;
    }
  }

  private record(entry: Case, witness: Witness): void {
    entry.witness = { found: { ...witness, ...entry.scenario }, at: this.now };
  }

  /** For an item that the compiler folded into domains: the screen cannot see it, and it is usually needed at the root. */
  private async lookThenProve(entry: Case, model: Model, budget: Budget): Promise<void> {
    const found = await findWitness(this.pruning.model, model, {
      profile: this.pruning.profile,
      budget,
      effort: "quick",
    });
    if (found) this.record(entry, found);
    else await this.prove(entry, model, budget);
  }

  /** A proof that runs out of time leaves some for a witness. */
  private async settle(entry: Case, model: Model, budget: Budget): Promise<void> {
    const { scenario } = entry;
    try {
      if (!entry.gap && !entry.witness)
        await this.prove(entry, model, budget.slice(budget.secondsLeft * (entry.searchedAt === undefined ? 0.7 : 1)));
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
    }
    const isWanted = this.cases.has(entry.item) && (entry.searchedAt === undefined || entry.witness);
    if (isWanted && entry.scenario === scenario) await this.look(entry, "thorough", model, budget);
  }
}
