import { auditReading, givenIn } from "../../audit/families/index.js";
import type { Budget } from "../../model/budget.js";
import { OutOfTime, Unfinished } from "../../model/errors.js";
import { holds } from "../../model/families/evaluate.js";
import type { FamilyModel } from "../../model/families/model.js";
import { subterms, type Term } from "../../model/families/term.js";
import type { Scenario, Source } from "../../model/source.js";
import type { Profile } from "../../model/strength.js";
import { rememberedProofForAllData } from "../cache/all-data.js";
import { type GeneralAnswer, refusedAtSight } from "../general/index.js";

/** How far a search goes: to a proof with conditions on the data, to any with none, or only through its quick stage. */
export type Thoroughness = "conditional" | "unconditional" | "quick";

export type GeneralProof = Extract<GeneralAnswer, { proved: true }>;

const LANES = 3;
const CHANNELS: ReadonlySet<string> = new Set(["iff", "inverse", "intSetChannel", "linkSetToBooleans"]);

/** The numbers that the data gives and the constraints depend on. Undefined if they depend on more than numbers. */
export function sizeParameters({ parameters, variables, families }: FamilyModel): string[] | undefined {
  const terms: (Term | undefined)[] = [
    ...variables.flatMap(({ indexSets, domain }) => [...indexSets, domain]),
    ...families.flatMap(({ generators, body }) => [body, ...generators.flatMap(({ set, where }) => [set, where])]),
  ];
  const used = new Set<string>();
  for (const term of terms) {
    for (const part of term === undefined ? [] : subterms(term)) {
      if (typeof part === "number" || part.op !== "data" || used.has(part.name)) continue;
      used.add(part.name);
      terms.push(parameters.find(({ name }) => name === part.name)?.definition);
    }
  }
  const free = parameters.filter(({ name, definition }) => used.has(name) && definition === undefined);
  const arePlain = free.every(
    ({ type, indexSets, text, computed }) => type === "int" && indexSets.length === 0 && !text && !computed,
  );
  return arePlain ? free.map(({ name }) => name) : undefined;
}

/**
 * Seeks proofs that items of a source can go whatever its data is, and remembers the answers. It costs nothing to make:
 * all provers of one source share its data and the audit of its reading.
 */
export class AllDataProver {
  private readonly answers: Map<number, GeneralAnswer> = new Map();
  /** For each answer, the items that it could not rest on. */
  private readonly withheld: Map<number, ReadonlySet<number>> = new Map();

  constructor(
    private readonly source: Source,
    private readonly instances: readonly Scenario[],
    private readonly profile: Profile,
    /** The proofs are to show only that items are implied. */
    private readonly solutionsOnly: boolean = false,
    private readonly thoroughness: Thoroughness = "conditional",
  ) {}

  answerFor(item: number): GeneralAnswer | undefined {
    return this.answers.get(item);
  }

  /** The items that a proof rests on, by index. Those that only equate atoms are its channels. */
  premisesOf({ theorem }: GeneralProof): { coveredBy: number[]; through: number[] } {
    const { items, families } = this.source.families?.model() ?? theorem.proof.model;
    const isChannel = (name: string): boolean =>
      families.every(({ item, body }) => item !== name || (typeof body !== "number" && CHANNELS.has(body.op)));
    const indices = (names: readonly string[]): number[] =>
      names.map((name) => items.findIndex((item) => item.name === name));
    return {
      coveredBy: indices(theorem.premises.filter((name) => !isChannel(name))),
      through: indices(theorem.premises.filter(isChannel)),
    };
  }

  /** Seeks a proof that rests on none of the items in `gone`. There is no answer if the time runs out. */
  async prove(item: number, gone: ReadonlySet<number>, budget: Budget): Promise<GeneralAnswer | undefined> {
    const known = this.answers.get(item);
    const stillHolds = known?.proved
      ? !Object.values(this.premisesOf(known)).some((premises) => premises.some((premise) => gone.has(premise)))
      : [...(this.withheld.get(item) ?? [])].every((other) => other === item || gone.has(other));
    if (known && stillHolds) return known;
    this.answers.delete(item);
    this.withheld.set(item, new Set(gone));
    try {
      this.answers.set(item, await this.search(item, gone, budget));
    } catch (error) {
      if (!(error instanceof Unfinished)) throw error;
      const reason = `The search for a proof for all data stopped: ${error.message}.`;
      if (!(error instanceof OutOfTime)) this.answers.set(item, { proved: false, reason });
    }
    return this.answers.get(item);
  }

  /** As `prove` for each item. Some are in hand at once, so that one's query is written while Z3 decides another's. */
  async proveEach(items: readonly number[], gone: ReadonlySet<number>, budget: Budget): Promise<void> {
    const waiting = items.values();
    const lane = async (): Promise<void> => {
      for (const item of waiting) await this.prove(item, gone, budget);
    };
    // Searches that overlap must not share an allowance.
    await Promise.all(Array.from({ length: Number.isFinite(budget.workLeft) ? 1 : LANES }, lane));
  }

  private async search(item: number, gone: ReadonlySet<number>, budget: Budget): Promise<GeneralAnswer> {
    const { source, profile, thoroughness } = this;
    const failure = (reason: string): GeneralAnswer => ({ proved: false, reason });
    const { families } = source;
    if (!families) return failure("The model is not stated over parameters.");
    if (families.idealOnly && profile !== "ideal") {
      return failure("A built model has proofs for all data under the profile ideal only.");
    }
    const model = families.model();
    // What a switch can turn off may cover only an item that the same switch turns off, in whole.
    const mayCover = (other: number): boolean =>
      model.items[other].marks.every((mark) => mark === "redundant" && source.items[item].claimedImplied);
    const premises = [...model.items.keys()].filter((other) => other !== item && !gone.has(other) && mayCover(other));
    const question = {
      model,
      item: model.items[item].name,
      premises: premises.map((other) => model.items[other].name),
      profile,
      solutionsOnly: this.solutionsOnly,
      isQuick: thoroughness === "quick",
      budget,
    };
    const refusal = refusedAtSight(question);
    if (refusal) return refusal;
    const instances = thoroughness === "conditional" ? this.instances : [];
    const givens = await Promise.all(instances.map((scenario) => givenIn(families, scenario, budget)));
    const answer = await rememberedProofForAllData({ ...question, data: givens.at(0)?.data });
    if (!answer.proved) return answer;
    const condition = answer.theorem.provided;
    if (condition !== undefined && !givens.every(({ data }) => holds(condition, model, data))) {
      const reason = `It is redundant provided that ${answer.provided}, which not every instance meets.`;
      return { proved: false, reason, doubts: answer.doubts };
    }
    // Only a proof needs the reading to be right, so the audit comes last.
    for (const scenario of this.instances) {
      const audited = await auditReading(source, scenario, budget);
      if ("fault" in audited)
        return failure(`propcert's reading of the source disagrees with the compiler: ${audited.fault}.`);
    }
    return answer;
  }
}
