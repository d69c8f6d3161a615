import { solverFaultNear } from "../audit/family-strengths/index.js";
import { dataConditions, reloadWith } from "../minizinc/load.js";
import type { Project } from "../minizinc/source/project.js";
import type { Budget } from "../model/budget.js";
import type { Scenario, Source } from "../model/source.js";
import { instancesAmong } from "../model/source.js";
import { AllDataProver } from "../prover/analysis/all-data.js";
import { optional } from "../prover/analysis/optional.js";
import { type Depth, decideImplied } from "../prover/implied/inquiry.js";
import type { Judged, Redundant, Report } from "../prover/verdict.js";
import { ModelText } from "./candidates/syntax.js";
import type { Change, Part, Variant } from "./change.js";
import { faultsMet } from "./faults.js";
import { writeVariant } from "./write.js";

/** Why a change keeps the solutions: it is proved for all data, proved for the data given, or the modeller's own word. */
export type Basis = "all-data" | "given-data" | "marked";

export interface Grounds {
  readonly basis: Basis;
  /** A MiniZinc condition on the data, on which the proof for all data rests. */
  readonly provided?: string;
  /** For `marked`: whether it is also proved for the data given. */
  readonly provedForGivenData?: boolean;
}

/** Finds on what the changes of a variant rest. Dropping parts is the one kind that needs more than its form. */
export class Justifier {
  /** Why a variant that keeps the solutions in theory was refused, for the user. */
  readonly notes: Set<string> = new Set();
  private readonly verdicts: ReadonlyMap<number | undefined, Judged>;
  private readonly general: AllDataProver;
  /** Whether dropping a part can change what the other constraints say, or what the objective is. */
  private readonly readsDomains: { readonly inConstraints: boolean; readonly inObjective: boolean };
  private readonly answers: Map<string, boolean | undefined> = new Map();

  constructor(
    private readonly source: Source,
    private readonly project: Project,
    report: Report,
    private readonly setting: { readonly unguarded: boolean; readonly onGecode: boolean },
  ) {
    this.general = new AllDataProver(source, instancesAmong(source.scenarios), "ideal", true);
    const text = new ModelText(project);
    this.readsDomains = { inConstraints: text.readsDomains("constraint"), inObjective: text.readsDomains("solve") };
    this.verdicts = new Map(report.constraints.map((item) => [item.index, item]));
  }

  /** The verdict on the item that the part is, or is a conjunct of. */
  verdictOn({ item, extent }: Part): Judged | undefined {
    return extent === "call" ? undefined : this.verdicts.get(item);
  }

  /** The proof that the part adds no propagation, whichever of the other redundant items go. */
  redundancyOf({ part }: Change): Redundant | undefined {
    const verdict = part && this.verdictOn(part);
    return verdict?.verdict === "redundant" && !verdict.inactive ? verdict : undefined;
  }

  /** Undefined if the variant may not have the solutions of the original. */
  async grounds(variant: Variant, budget: Budget): Promise<Map<Change, Grounds> | undefined> {
    const drops = variant.filter(({ part }) => part);
    const unproved = drops.filter((change) => !this.redundancyOf(change));
    if (unproved.length > 0 && this.readsDomains.inObjective) return undefined;
    const needsProof = unproved.some(({ part }) => !part?.marked);
    const proved =
      unproved.length === 0 ||
      (await optional(() => this.keepsSolutions(drops, needsProof, needsProof ? "full" : "brief", budget)));
    if (proved === undefined || proved === false || (proved === "unsettled" && needsProof)) return undefined;

    // The analysis has already asked what Gecode's faults may do once a redundant item is gone.
    const isVetted = variant.every((change) => this.redundancyOf(change));
    if (!isVetted && !(await optional(() => this.avoidsFaults(variant, budget)))) return undefined;

    const general = await this.provedForAllData(drops, budget);
    const groundsOf = (change: Change): Grounds => {
      if (general.includes(change)) return { basis: "all-data" };
      const redundancy = this.redundancyOf(change);
      const isProved = redundancy !== undefined || proved === true;
      if (!change.part)
        return { basis: change.needsDistinctCells && this.source.takesData ? "given-data" : "all-data" };
      if (isProved && !this.source.takesData) return { basis: "all-data" };
      const { scope, provided } = redundancy ?? {};
      // The modeller's word covers all data, and so is of more use to them than a guard.
      if (scope === "all-data") return { basis: "all-data", ...(provided && { provided }) };
      return change.part.marked ? { basis: "marked", provedForGivenData: isProved } : { basis: "given-data" };
    };
    const all = new Map(variant.map((change) => [change, groundsOf(change)]));
    const needsGuard = !this.setting.unguarded && [...all.values()].some(({ basis }) => basis === "given-data");
    return needsGuard && !(await optional(() => dataConditions(this.source, budget))) ? undefined : all;
  }

  /**
   * Whether no known fault of Gecode can give the variant other solutions than the original. An implied item may be
   * all that rejects what a faulty propagator accepts, and what such a propagator does depends on the search. A model
   * that is tuned for another solver must only bring in no fault of its own.
   */
  private async avoidsFaults(variant: Variant, budget: Budget): Promise<boolean> {
    const { source, project, setting } = this;
    const before = await faultsMet(source, budget);
    let fault = setting.onGecode ? [...before].at(0) : undefined;
    // A search changes no constraint.
    if (fault === undefined && variant.some(({ kind }) => kind !== "search")) {
      const changed = await reloadWith(source, { model: writeVariant(project, variant).text }, budget);
      fault = [...(await faultsMet(changed, budget))].find((other) => !before.has(other));
    }
    if (fault !== undefined)
      this.notes.add(`A faster candidate was left out, as it may have other solutions: ${fault}.`);
    return fault === undefined;
  }

  /** The items that follow on all data from items that stay whole, where the analysis has not shown as much. */
  private async provedForAllData(drops: Variant, budget: Budget): Promise<Change[]> {
    const gone = new Set(drops.flatMap(({ part }) => part?.item ?? []));
    // A marked call in a predicate may be a part of any item.
    if (drops.some(({ part }) => part?.item === undefined)) return [];
    const proved: Change[] = [];
    for (const change of drops) {
      const verdict = change.part && this.verdictOn(change.part);
      if (!verdict || !this.source.takesData || this.redundancyOf(change)?.scope === "all-data") continue;
      if (verdict.verdict !== "redundant" && verdict.implied !== true) continue;
      const families = this.source.families?.model();
      // On other data the item may be all that hides a fault of Gecode.
      if (!families || (this.setting.onGecode && solverFaultNear(families, families.items[verdict.index].name)))
        continue;
      const answer = await this.general.prove(verdict.index, gone, budget);
      if (answer?.proved && answer.provided === undefined) proved.push(change);
    }
    return proved;
  }

  /** Whether a glance shows that the rest implies this part. Most conjuncts of a rule are not, and that shows at once. */
  async isPlainlyImplied(drop: Change, budget: Budget): Promise<boolean> {
    return (await optional(() => this.keepsSolutions([drop], true, "glance", budget))) === true;
  }

  /** Whether a solution has been found that these marked parts exclude. */
  async isRefuted(drops: Variant, budget: Budget): Promise<boolean> {
    return (await optional(() => this.keepsSolutions(drops, false, "brief", budget))) === false;
  }

  /** Whether the model has the same solutions without all these parts, in each instance and with each switch. */
  private async keepsSolutions(
    drops: Variant,
    needsProof: boolean,
    depth: Depth,
    budget: Budget,
  ): Promise<boolean | "unsettled"> {
    const parts = drops.map(({ part }) => part as Part);
    const areMarked = parts.every(({ marked }) => marked);
    const matters = ({ library, ignoring }: Scenario): boolean =>
      library === this.source.scenarios[0].library && !(areMarked && ignoring?.includes("redundant_constraint"));
    // `true` in place of a call that is negated asks for more than the call did, and so may a changed `lb`.
    const mayLoseSolutions = this.readsDomains.inConstraints || parts.some(({ extent }) => extent === "call");
    let models: [Source, Source] | undefined;
    let outcome: true | "unsettled" = true;
    for (const scenario of this.source.scenarios.filter(matters)) {
      const places = parts.map(({ place }) => `${place.file.alias}:${place.start}:${place.end}`).sort();
      const key = JSON.stringify([places, scenario, depth]);
      if (!this.answers.has(key)) {
        models ??= await this.withAndWithout(drops, budget);
        const without = models[0] === models[1] ? parts.map(({ item }) => item as number) : [];
        const whole = await models[0].flatten({ scenario }, budget);
        const rest = await models[1].flatten({ scenario, without }, budget);
        budget.check();
        const gainsNone = (await decideImplied(whole, rest, depth, budget))?.implied;
        const isSettled = !mayLoseSolutions || gainsNone === false;
        const losesNone = isSettled || (await decideImplied(rest, whole, depth, budget))?.implied;
        this.answers.set(key, losesNone === false ? false : gainsNone && losesNone);
      }
      const answer = this.answers.get(key);
      if (answer === false) return false;
      if (answer === undefined && needsProof) return "unsettled";
      if (answer === undefined) outcome = "unsettled";
    }
    return outcome;
  }

  /** Whole items can be left out of the source as it is. Otherwise each part becomes `true`, so that items keep their places. */
  private async withAndWithout(drops: Variant, budget: Budget): Promise<[Source, Source]> {
    const { source, project } = this;
    if (drops.every(({ part }) => part?.extent === "item")) return [source, source];
    const emptied = drops.map((change) => ({ ...change, edits: [{ ...(change.part as Part).place, text: "true" }] }));
    const load = (variant: Variant): Promise<Source> =>
      reloadWith(source, { model: writeVariant(project, variant).text }, budget);
    return [project.files.length === 1 ? source : await load([]), await load(emptied)];
  }
}
