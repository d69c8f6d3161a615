import { abridged, formatConstraint } from "../catalogue/format.js";
import { type Atom, formatAtom } from "../model/atom.js";
import type { Domain } from "../model/domain.js";
import { cached } from "../model/partition.js";
import { atomAt, type Cluster, layOut, type Port } from "./normal/cluster.js";

/** Flat constraints as the command `rules` lists them. Its variables have the modeller's names, and `t1`, `t2`, … for introduced ones. */
export class Describer {
  private readonly temporaries: Map<string, string> = new Map();

  constructor(
    private readonly ports: readonly Port[],
    private readonly variables: readonly Domain[],
    private readonly declared: ReadonlySet<string>,
  ) {}

  cluster(cluster: Cluster<number>): string {
    const { domains, parts } = layOut(this.variables, [cluster]);
    const mark = this.temporaries.size;
    const nameOf = (v: number): string => {
      const port = this.ports[v] ?? `local ${v} after ${mark}`;
      return typeof port === "string" ? this.name(port) : `(${formatAtom(port)})`;
    };
    return abridged(parts, (part) => formatConstraint(part, nameOf, (v) => domains[v]), "; ");
  }

  atom(atom: Atom): Atom<string> {
    const [name, relation, value] = atomAt(this.ports[atom[0]], atom) ?? ["", atom[1], atom[2]];
    return [this.name(name), relation, value];
  }

  private name(name: string): string {
    return this.declared.has(name) ? name : cached(this.temporaries, name, () => `t${this.temporaries.size + 1}`);
  }
}
