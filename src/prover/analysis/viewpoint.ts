import { read } from "../../catalogue/recognise.js";
import { atomKey } from "../../kernel/links.js";
import { type Atom, negate } from "../../model/atom.js";
import { type Model, scope } from "../../model/model.js";
import { append } from "../../model/partition.js";
import type { Proved } from "../steps/checker.js";

/**
 * A proof speaks of one atom for all those that the channels make equivalent, and with two channels that need not be
 * the one that the item is written in. This is the proof told in the item's own Booleans.
 */
export interface Viewpoint {
  retell(atom: Atom<string>): Atom<string>;
  /** The items that tie those Booleans to the other side of the channel. */
  readonly through: readonly number[];
}

interface Edge {
  readonly to: Atom<string>;
  readonly item: number | undefined;
}

/** The equivalences that single flat constraints state, by atom. */
function equivalences({ variables, constraints }: Model): Map<string, Edge[]> {
  const named = ([v, relation, value]: Atom): Atom<string> => {
    const name = variables[v].names[0] ?? variables[v].id;
    const isFalse = variables[v].domain.type === "bool" && value === 0 && /^!?=$/.test(relation);
    return isFalse ? negate([name, relation, 1]) : [name, relation, value];
  };
  const edges = new Map<string, Edge[]>();
  for (const constraint of constraints) {
    const reading = read(constraint);
    if (reading?.kind !== "equivalence") continue;
    const [a, b] = [named(reading.left), named(reading.right)];
    for (const [from, to] of [
      [a, b],
      [b, a],
      [negate(a), negate(b)],
      [negate(b), negate(a)],
    ]) {
      append(edges, atomKey(from), { to, item: constraint.item });
    }
  }
  return edges;
}

/** The nearest atom that `isGoal`, with the items on the way to it. */
function nearest(
  edges: ReadonlyMap<string, Edge[]>,
  start: Atom<string>,
  isGoal: (atom: Atom<string>) => boolean,
): { atom: Atom<string>; items: number[] } | undefined {
  const reached = new Map([[atomKey(start), { atom: start, items: [] as number[] }]]);
  for (const [key, found] of reached) {
    if (isGoal(found.atom)) return found;
    for (const { to, item } of edges.get(key) ?? []) {
      if (!reached.has(atomKey(to))) reached.set(atomKey(to), { atom: to, items: found.items.concat(item ?? []) });
    }
  }
  return undefined;
}

/** Undefined unless the channels alone prove these steps, and every link in them leads to a Boolean of the item's. */
export function viewpointOf(model: Model, item: number, steps: readonly Proved[]): Viewpoint | undefined {
  const isByChannel = ({ lemma, crossing }: Proved): boolean =>
    lemma.premises.length === 0 && crossing.links.length > 0;
  if (steps.length === 0 || !steps.every(isByChannel)) return undefined;
  const mentioned = model.constraints.filter((constraint) => constraint.item === item).flatMap(scope);
  const own = new Set(
    mentioned.flatMap((v) => (model.variables[v].domain.type === "bool" ? model.variables[v].names : [])),
  );
  if (own.size === 0) return undefined;
  const edges = equivalences(model);
  const retold = new Map<string, Atom<string>>();
  const through = new Set<number>();
  for (const { ports, crossing } of steps) {
    const inGoal = new Set(
      ports.flatMap((port) => (typeof port === "string" ? [] : [port, negate(port)].map(atomKey))),
    );
    for (const link of crossing.links) {
      const [near, far] = inGoal.has(atomKey(link[0])) ? link : link.toReversed();
      const flag = nearest(edges, near, ([name]) => own.has(name))?.atom;
      const way = flag && nearest(edges, flag, (atom) => atomKey(atom) === atomKey(far));
      if (!flag || !way || way.items.length === 0 || way.items.includes(item)) return undefined;
      retold.set(atomKey(near), flag).set(atomKey(negate(near)), negate(flag));
      for (const carrier of way.items) through.add(carrier);
    }
  }
  return { retell: (atom) => retold.get(atomKey(atom)) ?? atom, through: [...through] };
}
