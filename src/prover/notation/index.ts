/** Writes the parts of a proof in MiniZinc's syntax, with the modeller's names for variables and values. */
import { abridged } from "../../catalogue/format.js";
import type { Atom, Rule } from "../../model/atom.js";
import type { Domain } from "../../model/domain.js";
import { cached } from "../../model/partition.js";
import { atomAt, type Cluster, layOut, type Port } from "../normal/cluster.js";
import { formatAsWritten } from "./constraints.js";
import type { Words } from "./expressions.js";
import type { Vocabulary } from "./vocabulary.js";

export { Vocabulary } from "./vocabulary.js";

/** The notation for one lemma. A variable that the compiler introduced is called `t1`, `t2`, and so on. */
export class Notation {
  private readonly temporaries: Map<string, string> = new Map();

  constructor(
    private readonly ports: readonly Port[],
    private readonly variables: readonly Domain[],
    private readonly declared: ReadonlySet<string>,
    private readonly vocabulary: Vocabulary,
  ) {}

  /** `written` gives the cluster's ports as the modeller wrote them, if that is not as the lemma has them. */
  cluster(cluster: Cluster<number>, written: readonly Port[] = []): string {
    const { domains, parts } = layOut(this.variables, [cluster]);
    const mark = this.temporaries.size;
    const portOf = (v: number): Port | undefined => written[cluster.ports.indexOf(v)] ?? this.ports[v];
    const nameOf = (v: number): string => {
      const port = portOf(v);
      return typeof port === "string" ? port : `local ${v} after ${mark}`;
    };
    const words: Words = {
      name: (v) => this.vocabulary.variable(this.shown(nameOf(v))),
      standsFor: (v) => [portOf(v)].find((port) => typeof port === "object"),
      atom: ([v, relation, value]) => this.atom([typeof v === "number" ? nameOf(v) : v, relation, value]),
      value: (v, value) => this.vocabulary.value(nameOf(v), value),
      isBoolean: (v) => domains[v].type === "bool",
    };
    return abridged(parts, (part) => formatAsWritten(part, words, (v) => domains[v]), "; ");
  }

  atom([name, relation, value]: Atom<string>): string {
    return this.vocabulary.atom([this.shown(name), relation, value]);
  }

  /** A rule over the lemma's variables. */
  rule({ when, gives }: Rule): string {
    const named = (atom: Atom): string => this.atom(atomAt(this.ports[atom[0]], atom) ?? ["", atom[1], atom[2]]);
    const list = (atoms: readonly Atom[]): string => abridged(atoms, named, ", ");
    return `${list(when) || "true"} ↣ ${gives === "fail" ? "false" : list(gives)}`;
  }

  private shown(name: string): string {
    return this.declared.has(name) ? name : cached(this.temporaries, name, () => `t${this.temporaries.size + 1}`);
  }
}
