/** A random walk to values that break one constraint and satisfy the other side. */
import type { Dice } from "../../model/dice.js";
import { Unfinished } from "../../model/errors.js";
import type { Chosen } from "./definitions.js";
import type { Check } from "./side.js";
import { Undetermined, type Value, type World } from "./world.js";

export interface Trial {
  /** The variables that decide `breaks`. */
  readonly roots: readonly number[];
  readonly breaks: () => boolean;
  /** The few constraints of the other side that should forbid whatever breaks it. */
  readonly likely: readonly Check[];
  /** All that could, which is asked for only if those do not. */
  readonly all: () => { readonly checks: readonly Check[]; readonly definitions?: Chosen };
  /** A variable that is held at one value. */
  readonly held?: readonly [number, Value];
}

/** Changes of a value, in the walk against the likely constraints. The walk against all gets more. */
const STEPS = 96;
const RESTARTS = 6;
const MORE = 5;

/** The truth of a check. Undefined if the compiled model does not determine it. */
export function outcome(holds: () => boolean): boolean | undefined {
  try {
    return holds();
  } catch (error) {
    if (error instanceof Undetermined || error instanceof Unfinished) return undefined;
    throw error;
  }
}

/** Whether it finds such values, with about `reads` readings of a value. */
export function separates(trial: Trial, world: World, dice: Dice, reads: number): boolean {
  const { roots, breaks, held } = trial;
  const restart = (): void => {
    world.restart();
    if (held) world.set(...held);
  };
  const walk = (others: readonly Check[], effort: number): boolean => {
    const end = world.reads + effort * reads;
    for (let step = 1; step <= effort * STEPS && world.reads < end; step++) {
      const blamed = breaks() ? others.find((other) => !other.holds())?.roots : roots;
      if (!blamed) return true;
      const free = (blamed.length > 0 ? blamed : roots).filter((v) => v !== held?.[0]);
      if (free.length === 0) return false;
      if (step % ((effort * STEPS) / RESTARTS) === 0) restart();
      else world.set(dice.pick(free));
    }
    return false;
  };
  world.preferred = undefined;
  restart();
  const found = outcome(() => {
    if (!walk(trial.likely, 1)) return false;
    const { checks, definitions } = trial.all();
    world.preferred = definitions;
    world.changed();
    return walk(checks, MORE);
  });
  return found === true;
}
