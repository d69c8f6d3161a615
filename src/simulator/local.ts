/**
 * Decides whether one model propagates all that another does, a group of the other's constraints at a time.
 * Propagation is monotonic, so what a model removes when only the group's variables are narrowed it also removes when
 * more are. It is therefore enough to visit every sub-domain of those variables.
 */
import { countSubmasks, isSubmask, type State } from "./cells.js";
import { decompose, type Group, image, preimage } from "./groups.js";
import { Network } from "./propagators.js";
import type { Side } from "./sides.js";

/** Domains to visit. Each yields the declared cells if `covering` may fall short there, and otherwise nothing. */
export interface Tour {
  readonly size: number;
  visit(): Iterable<State | undefined>;
  /** A predicate of the group whose propagation has no known limit. */
  readonly unlimited?: string;
}

/** Every choice of a non-empty part of each mask. A choice comes before those within it. The array is reused. */
export function* choices(masks: readonly bigint[]): Generator<readonly bigint[]> {
  if (masks.includes(0n)) return;
  const choice = [...masks];
  for (let k = 0; k >= 0; ) {
    yield choice;
    for (k = masks.length - 1; k >= 0; k--) {
      choice[k] = (choice[k] - 1n) & masks[k];
      if (choice[k] !== 0n) break;
      choice[k] = masks[k];
    }
  }
}

const within = (a: readonly bigint[], b: readonly bigint[]): boolean => a.every((mask, k) => isSubmask(mask, b[k]));

/** `root` is the first fixpoint of `covering`. */
function tourOf({ units, ports }: Group, owner: Side, covering: Side, root: State): Tour {
  const widest = ports.map((port) => image(port, root[port.base]));
  const bases = ports.map(({ base }) => base);
  const unlimited = units.find((unit) => !unit.ceiling)?.predicate;
  // With no known ceiling, the floor can still show a difference.
  const group = new Network(units.flatMap((unit) => unit.ceiling ?? unit.floor));
  const cells = [...new Set(units.flatMap((unit) => unit.cells))];

  function* visit(): Generator<State | undefined> {
    const scratch = [...owner.initial];
    const nothing = ports.map(() => 0n);
    // What `covering` leaves of a domain bounds what it leaves of any smaller one, which saves running it again.
    const known: { from: readonly bigint[]; left: readonly bigint[] }[] = [];
    for (const choice of choices(widest)) {
      for (const cell of cells) scratch[cell] = owner.initial[cell];
      for (let k = 0; k < ports.length; k++) scratch[ports[k].cell] &= choice[k];
      const survives = group.solv(scratch) !== undefined;
      const wanted = survives ? ports.map(({ cell }) => scratch[cell]) : nothing;
      const isEnough = (left: readonly bigint[]): boolean => left.includes(0n) || (survives && within(left, wanted));

      let left = choice;
      for (let i = known.length - 1; i >= 0 && !isEnough(left); i--) {
        if (within(choice, known[i].from)) left = left.map((mask, k) => mask & known[i].left[k]);
      }
      if (isEnough(left)) {
        yield undefined;
        continue;
      }
      const start = [...root];
      for (const [k, port] of ports.entries()) start[port.base] &= preimage(port, choice[k]);
      const end = covering.floor.solv([...start], bases);
      left = end ? ports.map((port) => image(port, end[port.base])) : [0n, ...nothing.slice(1)];
      known.push({ from: [...choice], left });
      if (known.length > 512) known.shift();
      yield isEnough(left) ? undefined : start.slice(0, covering.declared);
    }
  }
  return { size: countSubmasks(widest), visit, unlimited };
}

/** If no tour yields a domain, and none is unlimited, `covering` propagates all that `owner` does. */
export function tours(owner: Side, covering: Side, widest: State): Tour[] {
  const root = covering.floor.solv([...covering.initial]);
  const { groups, allowed } = decompose(owner);
  const atRoot = (isCovered: boolean): Tour => ({ size: 1, visit: () => [isCovered ? undefined : widest] });
  if (!root) return [atRoot(true)];
  if (owner.initial.includes(0n) || !within(root.slice(0, covering.declared), allowed)) return [atRoot(false)];

  const seen = new Set(decompose(covering).groups.map(({ signature }) => signature));
  const differing = groups.filter(({ signature }) => !seen.has(signature) && seen.add(signature));
  return [atRoot(true), ...differing.map((group) => tourOf(group, owner, covering, root))];
}
