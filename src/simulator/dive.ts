import { bit, bits, isSingle, type State } from "./cells.js";
import { lacks, other, type Role } from "./difference.js";
import type { Network } from "./propagators.js";
import type { Pair } from "./sides.js";

/**
 * Random domains without end, each with the model that surely prunes more there, if one of `roles` does.
 * They come from dives that remove or choose a value at a time, because a uniformly random domain nearly always fails.
 */
export function* dive(
  models: Pair,
  roles: readonly Role[],
  random: () => number,
): Generator<{ start: State; role: Role | undefined }, never> {
  const pick = <T>(items: readonly T[]): T => items[Math.floor(random() * items.length)];
  const roots = new Map<Network | undefined, State | undefined>();
  for (const { floor, ceiling, initial } of [models.full, models.reduced]) {
    for (const network of new Set([floor, ceiling])) roots.set(network, network?.solv([...initial]));
  }
  for (;;) {
    const fixpoints = new Map([...roots].map(([network, state]) => [network, state && [...state]]));
    const start = [...models.widest];
    for (;;) {
      const role = roles.find((one) =>
        lacks(models, fixpoints.get(models[one].floor), fixpoints.get(models[other(one)].ceiling)),
      );
      yield { start, role };
      const left = fixpoints.get(models.reduced.floor);
      const open = left ? [...start.keys()].filter((cell) => !isSingle(left[cell])) : [];
      if (!left || open.length === 0) break;
      const cell = pick(open);
      const value = bit(pick(bits(left[cell])));
      start[cell] &= random() < 0.25 ? value : ~value;
      for (const [network, state] of fixpoints) {
        fixpoints.set(network, state && network?.solv(state.with(cell, state[cell] & start[cell]), [cell]));
      }
    }
  }
}
