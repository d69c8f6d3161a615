import type { Budget } from "../../model/budget.js";
import { InputError, OutOfTime, Unfinished } from "../../model/errors.js";
import { cached } from "../../model/partition.js";
import type { Scenario } from "../../model/source.js";
import { optional } from "../../prover/analysis/optional.js";
import { type Change, differences, type Variant } from "../change.js";
import type { Flatten } from "./builtin.js";
import { type Comparison, combined } from "./comparison.js";
import { treeOutline } from "./same-tree.js";
import { Disagreement, type Duel, type Entrant, type Likeness, type Outcome, type Track } from "./track.js";

export interface Meeting {
  /** Over all the instances. Undefined if it is unclear. */
  readonly comparison?: Comparison;
  /** One for each track that was run. */
  readonly outcomes: readonly Outcome[];
}

export interface RaceSetting {
  textOf(variant: Variant): string;
  readonly flatten: Flatten;
  /** Whether the change is proved to leave the tree as it is. */
  keepsTree(change: Change): boolean;
}

/** The most seconds for outlining one tree. */
const OUTLINE_SECONDS = 6;
/** A challenger that is this many times as slow on one instance is not tried on the rest. */
const HOPELESS = 1.5;

function labelOf(variant: Variant): string {
  const last = variant.at(-1)?.description ?? "the original";
  return variant.length > 1 ? `${last}, with ${variant.length - 1} more` : last;
}

/** Runs variants against each other. */
export class Race {
  /** What went wrong with a variant, for the user. */
  readonly notes: Set<string> = new Set();
  /** How often a variant was left out. Two such times may have the same note. */
  faults = 0;
  private readonly outlines: Map<string, Promise<string | undefined>> = new Map();

  constructor(private readonly setting: RaceSetting) {}

  entrant(variant: Variant): Entrant {
    return { text: this.setting.textOf(variant), label: labelOf(variant) };
  }

  /** Undefined if the challenger cannot be run, or the time ends first. `text` replaces its own. */
  async meet(
    holder: Variant,
    challenger: Variant,
    tracks: readonly Track[],
    duel: Duel & { readonly text?: string },
    budget: Budget,
  ): Promise<Meeting | undefined> {
    const [a, b] = [this.entrant(holder), this.entrant(challenger)];
    const outcomes: Outcome[] = [];
    try {
      for (const [i, track] of tracks.entries()) {
        const likeness = this.likeness(holder, challenger);
        outcomes.push(await track.duel(a, { ...b, text: duel.text ?? b.text }, likeness, duel, budget));
        const { comparison } = outcomes[i];
        if (comparison && comparison.speedup < 1 / HOPELESS && !duel.isOpen(comparison)) break;
      }
    } catch (error) {
      if (error instanceof OutOfTime) return undefined;
      if (!(error instanceof Disagreement || error instanceof InputError || error instanceof Unfinished)) throw error;
      this.faults++;
      this.notes.add(`A candidate was left out (${b.label}): ${error.message}.`);
      return undefined;
    }
    return { comparison: combined(outcomes.map(({ comparison }) => comparison)), outcomes };
  }

  private likeness(a: Variant, b: Variant): Likeness {
    const changes = differences(a, b);
    const outline = (variant: Variant, scenario: Scenario, budget: Budget): Promise<string | undefined> => {
      const text = this.setting.textOf(variant);
      return cached(this.outlines, `${scenario.instance} ${text}`, () =>
        optional(async () =>
          treeOutline(await this.setting.flatten(text, scenario, budget), budget.slice(OUTLINE_SECONDS)),
        ),
      );
    };
    return {
      sameSearch: changes.every(({ kind }) => kind !== "search"),
      sameTree: async (scenario, budget) => {
        if (changes.every((change) => this.setting.keepsTree(change))) return true;
        // The engine does not propagate globals and annotations exactly as the solver does.
        if (!changes.every(({ kind }) => kind === "drop" || kind === "viewpoint")) return false;
        const first = await outline(a, scenario, budget);
        return first !== undefined && first === (await outline(b, scenario, budget));
      },
    };
  }
}
