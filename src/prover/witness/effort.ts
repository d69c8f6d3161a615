import { isArray, type Model, occurrences } from "../../model/model.js";
import { cached } from "../../model/partition.js";
import type { Reading } from "./reading.js";

export type EffortLevel = "quick" | "thorough";

export interface Round {
  /** The steps of the dives, and of the enumeration, within the floors and ceilings. */
  readonly dives: number;
  readonly enumeration: number;
  /** How the models are then read in a guess at the solver, and the steps of the dives in that reading. */
  readonly guess: Reading;
  readonly guessDives: number;
  /** How many of the places that those find the solver is asked about, and how many more that are picked blindly. */
  readonly leads: number;
  readonly blind: number;
}

/** How much work a search for a witness may do. All of it is counted, so the result is the same on any machine. */
export interface Effort {
  readonly rounds: readonly Round[];
  /** The failures of a search for domains that the weak model surely keeps. */
  readonly failures: number;
}

const FIRST: Round = { dives: 400, enumeration: 0, guess: "low guess", guessDives: 1200, leads: 4, blind: 0 };
const SECOND: Round = { dives: 0, enumeration: 0, guess: "least guess", guessDives: 400, leads: 8, blind: 0 };

const ON_SMALL_MODELS: Record<EffortLevel, Effort> = {
  quick: { rounds: [FIRST, SECOND], failures: 30 },
  thorough: {
    rounds: [
      { ...FIRST, enumeration: 1000 },
      SECOND,
      { dives: 1500, enumeration: 0, guess: "high guess", guessDives: 1500, leads: 16, blind: 16 },
      { dives: 5000, enumeration: 8000, guess: "least guess", guessDives: 5000, leads: 32, blind: 32 },
      { dives: 15_000, enumeration: 60_000, guess: "low guess", guessDives: 15_000, leads: 48, blind: 48 },
    ],
    failures: 200,
  },
};

/** Up to this size, a model gets the full effort. */
const SMALL: number = 20_000;
/** With fewer steps than this, a round would end within its first dives. */
const FEWEST_STEPS: number = 150;

const AIMLESS_STEPS: number = 40;
/** From this round on, a step is counted by how much it narrows, which keeps a search in vain to seconds. */
export const WEIGHED_ROUND: number = 2;

const sizes: WeakMap<Model, number> = new WeakMap();

/** The number of places where a constraint has a variable. The cost of a step grows with it. */
export function sizeOf(model: Model): number {
  return cached(sizes, model, () => model.constraints.reduce((sum, each) => sum + occurrences(each).length, 0));
}

/** A step of a small model is about the work of reading this many arguments. A constant counts for a part of one. */
const ARGUMENTS = { perStep: 64, fewestPerChange: 4, perConstant: 1 / 8 } as const;

function constantsIn(model: Model): number {
  let all = 0;
  for (const { args } of model.constraints) for (const arg of args) all += isArray(arg) ? arg.length : 1;
  return all - sizeOf(model);
}

/** What it costs to narrow one variable, going by the arguments that the model has for each. */
export function stepsPerChange(model: Model): number {
  const read = sizeOf(model) + ARGUMENTS.perConstant * constantsIn(model);
  return Math.max(ARGUMENTS.fewestPerChange, read / (1 + model.variables.length)) / ARGUMENTS.perStep;
}

/** With nothing to aim at, the models seem to differ in their domains alone. That shows at the root, or in a few dives. */
export function aimless({ rounds, failures }: Effort): Effort {
  const brief = (steps: number): number => Math.min(steps, AIMLESS_STEPS);
  return {
    rounds: rounds.map((round, i) =>
      i < WEIGHED_ROUND ? { ...round, dives: brief(round.dives), guessDives: brief(round.guessDives) } : round,
    ),
    failures,
  };
}

export function effortOn(model: Model, level: EffortLevel): Effort {
  const { rounds, failures } = ON_SMALL_MODELS[level];
  const share = Math.min(1, SMALL / (1 + sizeOf(model)));
  // Guesses are the longest part of a quick search, and large tables make each of their steps dear.
  const tables = Math.max(1, constantsIn(model) / (4 * (1 + sizeOf(model))));
  const scaled = (count: number, fewest: number): number => count && Math.max(fewest, Math.ceil(count * share));
  return {
    rounds: rounds.map(({ dives, enumeration, guess, guessDives, leads, blind }, i) => ({
      dives: scaled(dives, FEWEST_STEPS),
      enumeration: Math.floor(Math.min(enumeration, 4e7 / (model.constraints.length + 1)) * share),
      guess,
      guessDives: scaled(i < WEIGHED_ROUND ? guessDives / tables : guessDives, 2 * FEWEST_STEPS),
      leads: scaled(leads, 4),
      blind: scaled(blind, 4),
    })),
    failures: Math.max(10, Math.ceil(failures * share)),
  };
}
