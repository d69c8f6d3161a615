/**
 * The normal form puts every constraint on one viewpoint of a channel. This finds the way back, to the atoms that the
 * modeller wrote and to the constraints that tie those together. It serves explanations only.
 */
import { isSamePort } from "../../kernel/cluster-map.js";
import { type Atom, type Link, negate } from "../../model/atom.js";
import { append, cached } from "../../model/partition.js";
import { atomKey } from "../normal/atoms.js";
import type { Port } from "../normal/cluster.js";
import type { NormalModel, Placed } from "../normal/normalise.js";

/** An atom that some equivalences lead to, and the flat constraint that made the last of them. */
interface Reached {
  readonly atom: Atom;
  readonly origin?: number;
  readonly previous?: Reached;
}

export class ChannelPaths {
  /** The equivalences on each variable whose atoms are not yet in `neighbours`. */
  private readonly unread: Map<number, NormalModel["equivalences"][number][]> = new Map();
  private readonly neighbours: Map<string, Reached[]> = new Map();
  private readonly written: Map<Placed, Port[]> = new Map();

  constructor(private readonly normal: NormalModel) {
    for (const equivalence of normal.equivalences) {
      const { 0: a, 1: b } = equivalence.link;
      append(this.unread, a[0], equivalence);
      if (b[0] !== a[0]) append(this.unread, b[0], equivalence);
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
    const found = this.nearest(start, (atom) => isSamePort(atom, end));
    const origins: number[] = [];
    for (let at = found; at?.origin !== undefined; at = at.previous) origins.push(at.origin);
    return found && origins;
  }

  private nearest(start: Atom, such: (atom: Atom) => boolean): Reached | undefined {
    const reached = new Map<string, Reached>([[atomKey(start), { atom: start }]]);
    for (const [key, previous] of reached) {
      if (such(previous.atom)) return previous;
      this.read(previous.atom[0]);
      for (const { atom, origin } of this.neighbours.get(key) ?? [])
        cached(reached, atomKey(atom), () => ({ atom, origin, previous }));
    }
    return undefined;
  }

  private read(v: number): void {
    for (const { link, origin } of this.unread.get(v) ?? []) {
      for (let end = 0; end < 2; end++) {
        if (link[end][0] !== v) continue;
        append(this.neighbours, atomKey(link[end]), { atom: link[1 - end], origin });
        append(this.neighbours, atomKey(negate(link[end])), { atom: negate(link[1 - end]), origin });
      }
    }
    this.unread.delete(v);
  }
}
