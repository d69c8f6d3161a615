import { type Model, occurrences } from "../../model/model.js";
import { cached } from "../../model/partition.js";

export type EffortLevel = "quick" | "thorough";

/** How much work a search for a witness may do. All of it is counted, so the result is the same on any machine. */
export interface Effort {
  /** For each round, the steps of the dives and of the enumeration. */
  readonly rounds: readonly { readonly dives: number; readonly enumeration: number }[];
  /** The failures of a search for domains that the weak model surely keeps. */
  readonly failures: number;
  /** How often a real solver may be asked. */
  readonly questions: number;
}

const ON_SMALL_MODELS: Record<EffortLevel, Effort> = {
  quick: { rounds: [{ dives: 400, enumeration: 0 }], failures: 30, questions: 2 },
  thorough: {
    rounds: [
      { dives: 400, enumeration: 1000 },
      { dives: 1500, enumeration: 0 },
      { dives: 5000, enumeration: 8000 },
      { dives: 15_000, enumeration: 60_000 },
    ],
    failures: 200,
    questions: 14,
  },
};

/** Up to this size, a model gets the full effort. */
const SMALL: number = 20_000;
/** With fewer steps than this, a round would end within its first dives. */
const FEWEST_STEPS: number = 150;

const sizes: WeakMap<Model, number> = new WeakMap();

/** The number of places where a constraint has a variable. The cost of a step grows with it. */
export function sizeOf(model: Model): number {
  return cached(sizes, model, () => model.constraints.reduce((sum, each) => sum + occurrences(each).length, 0));
}

export function effortOn(model: Model, level: EffortLevel): Effort {
  const { rounds, failures, questions } = ON_SMALL_MODELS[level];
  const share = Math.min(1, SMALL / (1 + sizeOf(model)));
  return {
    rounds: rounds.map(({ dives, enumeration }) => ({
      dives: Math.max(FEWEST_STEPS, Math.ceil(dives * share)),
      enumeration: Math.floor(Math.min(enumeration, 4e7 / (model.constraints.length + 1)) * share),
    })),
    failures: Math.max(10, Math.ceil(failures * share)),
    questions: Math.max(2, Math.ceil(questions * share)),
  };
}
