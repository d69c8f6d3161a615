import { byText } from "../../audit/hypotheses.js";
import type { Links } from "../../kernel/links.js";
import { type Atom, type Link, negate } from "../../model/atom.js";
import { BOOLEAN } from "../../model/domain.js";
import { append, cached, groupBy } from "../../model/partition.js";
import { type Lemma, LINK, type Step } from "../normal/cluster.js";

const FIRST: Atom = [0, "=", 1];

/** A link between two atoms that the other links already join. */
const JOINED: Lemma = {
  variables: [BOOLEAN, BOOLEAN],
  goal: [{ shape: LINK, ports: [0, 1] }],
  hidden: [],
  premises: [],
  links: [[FIRST, [1, "=", 1]]],
  proof: {
    kind: "pieces",
    arguments: [
      { kind: "implication", by: [], derived: [0, 1].map((v) => [v, [FIRST]]), definitions: [], relaxed: false },
    ],
  },
};

/** Orders atoms by name and value, with the numbers in the names by size. */
function naturalOrder(): (a: Atom<string>, b: Atom<string>) => number {
  const known = new Map<string, string>();
  const padded = (name: string): string =>
    cached(known, name, () => name.replace(/\d+/g, (digits) => digits.padStart(16, "0")));
  return (a, b) => byText(padded(a[0]), padded(b[0])) || a[2] - b[2];
}

/**
 * Removes the `extra` links of `all` that `kept` lacks, but for a few bridges that are left to prove. Where a class
 * falls into several, each is bridged to the next by name, since `y[3]` is likelier to be constrained with `y[4]` than
 * with `y[9]`.
 */
export function relink(
  extra: readonly Link<string>[],
  all: Links<string>,
  kept: Links<string>,
  tick: () => void,
): { steps: Step[]; bridges: Link<string>[] } {
  const classes = new Map<readonly Atom<string>[], Link<string>[]>();
  for (const link of extra) {
    tick();
    const opposite = all.classOf(negate(link[0]));
    append(classes, classes.has(opposite) ? opposite : all.classOf(link[0]), link);
  }
  const naturally = naturalOrder();
  const steps: Step[] = [];
  const bridges: Link<string>[] = [];
  for (const [members, links] of classes) {
    tick();
    const parts = groupBy(members, (atom) => kept.classOf(atom));
    if (links.length === 1 && parts.size > 1) {
      bridges.push(links[0]);
      continue;
    }
    const ends = Array.from(parts.values(), (atoms) => atoms.reduce((a, b) => (naturally(a, b) > 0 ? a : b))).sort(
      naturally,
    );
    const added = ends.slice(1).map((end, i): Link<string> => [ends[i], end]);
    for (const ports of added) steps.push({ action: "add", lemma: JOINED, ports });
    for (const ports of links) steps.push({ action: "remove", lemma: JOINED, ports });
    bridges.push(...added);
  }
  return { steps, bridges };
}
