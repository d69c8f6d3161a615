import { isSamePort } from "../../kernel/cluster-map.js";
import { type Atom, isSetAtom, type Link } from "../../model/atom.js";
import { atomAt, type Port } from "../normal/cluster.js";
import type { Proved } from "../steps/checker.js";

/** A step in the modeller's own terms. */
export interface Told {
  readonly theorems: readonly string[];
  /** What the lemma's variables stand for: as the goal has them, or else as a premise does. */
  readonly ports: readonly Port[];
  readonly premises: readonly (readonly Port[] | undefined)[];
  /** The equivalences between different atoms that it uses. */
  readonly links: readonly Link<string>[];
}

/** The results about a set channel, and what they are where the step crosses a channel with no set. */
const WITHOUT_SETS: Readonly<Record<string, string>> = { "Theorem 12": "Theorem 11", "Theorem 15": "Theorem 14" };

/** `goal` and `premises` give the ports of each of the lemma's clusters as they were written, where that is known. */
export function asWritten(step: Proved, goal: Told["premises"], premises: Told["premises"]): Told {
  const { lemma } = step;
  const ports = [...step.ports];
  const isPlaced = new Set<number>();
  const pairs: (Atom<string> | undefined)[][] = [];
  for (const [i, cluster] of [...lemma.goal, ...lemma.premises].entries()) {
    const written = i < goal.length ? goal[i] : premises[i - goal.length];
    for (const [place, port] of written?.entries() ?? []) {
      const v = cluster.ports[place];
      const first = ports[v];
      if (isPlaced.size < isPlaced.add(v).size) ports[v] = port;
      else if (typeof port !== "string" && typeof first !== "string") pairs.push([first, port]);
    }
  }
  for (const link of lemma.links) pairs.push(link.map((atom) => atomAt(ports[atom[0]], atom)));
  const links = pairs.flatMap(([a, b]): Link<string>[] => (a && b && !isSamePort(a, b) ? [[a, b]] : []));
  const hasNoSet = links.length > 0 && !links.flat().some(isSetAtom);
  return { theorems: step.theorems.map((name) => (hasNoSet && WITHOUT_SETS[name]) || name), ports, premises, links };
}
