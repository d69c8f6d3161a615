import { type Model, occurrences } from "../../model/model.js";
import { cached } from "../../model/partition.js";

export type EffortLevel = "quick" | "thorough";

/** How much work a search for a witness may do. All of it is counted, so the result is the same on any machine. */
export interface Effort {
  /** For each round, the steps of the dives and of the enumeration, and the guesses that a real solver is asked about. */
  readonly rounds: readonly { readonly dives: number; readonly enumeration: number; readonly guesses: number }[];
  /** The failures of a search for domains that the weak model surely keeps. */
  readonly failures: number;
}

const ON_SMALL_MODELS: Record<EffortLevel, Effort> = {
  quick: { rounds: [{ dives: 400, enumeration: 0, guesses: 4 }], failures: 30 },
  thorough: {
    rounds: [
      { dives: 400, enumeration: 1000, guesses: 4 },
      { dives: 1500, enumeration: 0, guesses: 16 },
      { dives: 5000, enumeration: 8000, guesses: 32 },
      { dives: 15_000, enumeration: 60_000, guesses: 48 },
    ],
    failures: 200,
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
  const { rounds, failures } = ON_SMALL_MODELS[level];
  const share = Math.min(1, SMALL / (1 + sizeOf(model)));
  return {
    rounds: rounds.map(({ dives, enumeration, guesses }) => ({
      dives: Math.max(FEWEST_STEPS, Math.ceil(dives * share)),
      enumeration: Math.floor(Math.min(enumeration, 4e7 / (model.constraints.length + 1)) * share),
      guesses: Math.max(4, Math.ceil(guesses * share)),
    })),
    failures: Math.max(10, Math.ceil(failures * share)),
  };
}
