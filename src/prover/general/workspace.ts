import { familyFloor } from "../../audit/family-strengths/index.js";
import { Meaning } from "../../kernel/families/meaning.js";
import { Refusal } from "../../kernel/families/refusal.js";
import { premiseSchemes } from "../../kernel/families/schemes.js";
import { Theory } from "../../kernel/families/theory.js";
import type { Budget } from "../../model/budget.js";
import type { FamilyModel } from "../../model/families/model.js";
import { freeIndices } from "../../model/families/substitute.js";
import { children, type Term } from "../../model/families/term.js";
import type { Profile } from "../../model/strength.js";
import type { Draft, Premise } from "./drafts.js";
import type { Effort } from "./effort.js";
import { clauseLemma, type Link } from "./links.js";
import { patternsOf } from "./literals.js";

export interface Question {
  readonly model: FamilyModel;
  readonly item: string;
  /** The items that may be used. A family that has no item always may. */
  readonly premises: readonly string[];
  readonly profile: Profile;
  readonly budget: Budget;
  /** The proof is to show only that the item is implied, so it does not matter if the item can prune more. */
  readonly solutionsOnly?: boolean;
  /** The ways to prove a rule that state many supports are left out. They are most of the cost of a search that fails. */
  readonly isQuick?: boolean;
}

/** What the searches for one item share. */
export interface Task extends Question {
  readonly effort: Effort;
  /** Each step is confirmed as the kernel will see it, which takes twice as long. */
  readonly isCareful: boolean;
}

/** What one search for a proof of one item knows and has drafted. */
export class Workspace {
  readonly theory: Theory;
  readonly lemmas: Draft[] = [];
  readonly links: Link[] = [];
  /** Those that are not links. */
  readonly premises: Premise[] = [];
  /** The families that are allowed, and of whose propagation the profile says too little. */
  readonly unusable: number[] = [];
  /** Formulas that Z3 could satisfy, where a step failed. Their parameters are data on which the claim may be false. */
  readonly failures: (readonly Term[])[] = [];
  /** The products in the declarations, which any side condition may come to mention. */
  readonly declaredProducts: readonly Term[];
  /** The way of proving a rule that worked last, which is tried first on the next. */
  lastTactic?: string;

  constructor(
    readonly question: Task,
    /** Conditions on the data that the search may assume. */
    readonly conditions: readonly Term[],
    withheld: ReadonlySet<number>,
  ) {
    const { model, item, premises, profile } = question;
    const usable = model.families.flatMap((source, family): Premise[] => {
      if (
        source.item === item ||
        withheld.has(family) ||
        (source.item !== undefined && !premises.includes(source.item))
      )
        return [];
      const floor = familyFloor(model, source, profile);
      try {
        if (floor)
          return premiseSchemes(model, source).map((scheme, part) => ({
            ...scheme,
            family,
            part,
            floor,
            patterns: patternsOf(scheme.body),
          }));
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
      }
      this.unusable.push(family);
      return [];
    });
    this.theory = new Theory({
      model,
      item,
      floors: usable.map(({ family, floor }) => ({ family, level: floor.level })),
    });
    const sets = model.variables.flatMap(({ indexSets, domain }) => [
      ...indexSets,
      ...(domain === undefined ? [] : [domain]),
    ]);
    const ends = sets.flatMap((set) => children(new Meaning(model).set(set, new Map(), []).universe));
    this.declaredProducts = ends.filter(
      (end) => freeIndices(end).size === 0 && typeof end !== "number" && ["add", "subtract", "times"].includes(end.op),
    );
    for (const premise of usable.filter(({ patterns }) => patterns.length > 0)) {
      const clause = clauseLemma(premise);
      const lemma = clause && this.draft(clause);
      if (clause?.isLink && lemma !== undefined) this.links.push({ premise, lemma });
      else this.premises.push({ ...premise, lemma });
    }
  }

  draft(lemma: Omit<Draft, "conditions">): number {
    return this.lemmas.push({ ...lemma, conditions: [] }) - 1;
  }
}
