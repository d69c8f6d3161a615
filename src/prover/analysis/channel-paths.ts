/**
 * The normal form puts every constraint on one viewpoint of a channel. This finds the way back, to the atoms that the
 * modeller wrote and to the constraints that tie those together. It serves explanations only.
 */
import { atomKey } from "../../kernel/links.js";
import { type Atom, type Link, negate } from "../../model/atom.js";
import { append, cached } from "../../model/partition.js";
import type { Port } from "../normal/cluster.js";
import type { NormalModel, Placed } from "../normal/normalise.js";

/** An atom that some equivalences lead to, and the flat constraint that made the last of them. */
interface Reached {
  readonly atom: Atom;
  readonly origin?: number;
  readonly previous?: Reached;
}

export class ChannelPaths {
  private readonly neighbours: Map<string, { atom: Atom; origin: number }[]> = new Map();
  private readonly written: Map<Placed, Port[]> = new Map();

  constructor(private readonly normal: NormalModel) {
    for (const { link, origin } of normal.equivalences) {
      for (const [a, b] of [link, link.map(negate)]) {
        append(this.neighbours, atomKey(a), { atom: b, origin });
        append(this.neighbours, atomKey(b), { atom: a, origin });
      }
    }
  }

  /** The ports of a cluster, each Boolean as the declared atom that is nearest to its own variable. */
  portsAsWritten(cluster: Placed): readonly Port[] {
    const nameOf = (v: number): string | undefined => this.normal.hypotheses.variables[v].name;
    return cached(this.written, cluster, () =>
      cluster.ports.map((port, place): Port => {
        const v = cluster.variables?.[place];
        if (typeof port === "string" || v === undefined) return port;
        const atom = this.nearest([v, "=", 1], ([other]) => nameOf(other) !== undefined)?.atom;
        return atom ? [nameOf(atom[0]) ?? "", atom[1], atom[2]] : port;
      }),
    );
  }

  /** The flat constraints on a shortest way between two declared atoms. Undefined if there is no way. */
  between(link: Link<string>): number[] | undefined {
    const [start, end] = link.map(
      ([name, relation, value]): Atom => [this.normal.numbers.get(name) ?? -1, relation, value],
    );
    const found = this.nearest(start, (atom) => atomKey(atom) === atomKey(end));
    const origins: number[] = [];
    for (let at = found; at?.origin !== undefined; at = at.previous) origins.push(at.origin);
    return found && origins;
  }

  private nearest(start: Atom, such: (atom: Atom) => boolean): Reached | undefined {
    const reached = new Map<string, Reached>([[atomKey(start), { atom: start }]]);
    for (const [key, previous] of reached) {
      if (such(previous.atom)) return previous;
      for (const next of this.neighbours.get(key) ?? [])
        cached(reached, atomKey(next.atom), () => ({ ...next, previous }));
    }
    return undefined;
  }
}
