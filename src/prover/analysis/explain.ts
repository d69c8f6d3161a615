import { instantiate } from "../../kernel/state.js";
import type { Atom, Link } from "../../model/atom.js";
import { type Model, scope } from "../../model/model.js";
import { append, cached, groupBy } from "../../model/partition.js";
import { atomKey, positive } from "../normal/atoms.js";
import { asLink, type Cluster, variableOf } from "../normal/cluster.js";
import { copiesIn } from "../normal/copies.js";
import type { NormalModel, Placed } from "../normal/normalise.js";
import { Vocabulary } from "../notation/index.js";
import type { Proved } from "../steps/checker.js";
import type { ProofSample } from "../verdict.js";
import { asWritten, type Told } from "./as-written.js";
import { ChannelPaths } from "./channel-paths.js";
import { sample } from "./sample.js";

/** A flat model with its normal form. */
export interface Version {
  readonly model: Model;
  readonly normal: NormalModel;
}

/** Why an item can go. Items are given by index. */
export interface Explanation {
  readonly by: readonly string[];
  readonly coveredBy: readonly number[];
  readonly through: readonly number[];
  readonly proof: readonly ProofSample[];
}

/** How many premises of an item's steps are traced to their items, and how many links. Of more steps, a sample is. */
const [MOST_PREMISES, MOST_LINKS] = [20_000, 1500];
const MOST_SAMPLES = 4;
/** Where more items than this tie the atoms of one class together, only those on a way between two atoms are named. */
const FEW_CARRIERS = 12;

/** The items that some flat constraints belong to. A definition counts only if nothing else has an item. */
export function itemsOf({ constraints }: Model, origins: readonly number[]): number[] {
  const tagged = origins.map((index) => constraints[index]).filter(({ item }) => item !== undefined);
  const roots = tagged.filter(({ defines }) => defines === undefined);
  return [...new Set((roots.length > 0 ? roots : tagged).flatMap(({ item }) => item ?? []))];
}

/** Items by how often they occur, most often first. */
function ranked<T>(items: readonly T[]): T[] {
  return [...groupBy(items, (item) => item)].sort((a, b) => b[1].length - a[1].length).map(([item]) => item);
}

/** The steps, or if they are larger than `most` together, about that much of them, spread evenly but with no period. */
function spread(steps: readonly Proved[], sizeOf: (step: Proved) => number, most: number): readonly Proved[] {
  const share = most / steps.reduce((total, step) => total + sizeOf(step), 0);
  return steps.filter((_, i) => (i * Math.SQRT2) % 1 < share);
}

/** The items that some steps rest on, as often as they do. */
interface Support {
  readonly coveredBy: number[];
  readonly through: number[];
}

/** Indexes two versions once, so that explaining an item costs no more than its own steps. */
class Explainer {
  private readonly vocabulary: Vocabulary;
  private readonly before: ChannelPaths;
  private readonly after: ChannelPaths;
  private readonly constraintsOf: Map<number | undefined, number[]>;
  private readonly wentTogether: boolean;
  /** The flat constraints that make the links of the second version, by atom. */
  private channels: Map<string, readonly number[]> | undefined;
  private readonly keptItems: Map<readonly number[], number[]> = new Map();
  private readonly premisesByVariable: Map<Proved, Map<string, Cluster[]>> = new Map();
  private readonly changed: Map<Proved, Set<string>> = new Map();
  /** A step that widens domains is shared by the items that went together. */
  private readonly widenings: Map<Proved, Told> = new Map();
  private readonly samples: Map<Proved, ProofSample> = new Map();
  /** The links between declared atoms that the flat constraints of the first version state. */
  private equivalences: Map<number, Link<string>[]> | undefined;
  private formerClusters: Map<number, Placed[]> | undefined;

  constructor(
    private readonly from: Version,
    private readonly to: Version,
  ) {
    this.vocabulary = new Vocabulary(from.model);
    this.before = new ChannelPaths(from.normal);
    this.after = new ChannelPaths(to.normal);
    this.constraintsOf = groupBy(from.model.constraints.keys(), (index) => from.model.constraints[index].item);
    const staying = new Set(to.model.constraints.map(({ item }) => item));
    this.wentTogether =
      [...this.constraintsOf.keys()].filter((item) => item !== undefined && !staying.has(item)).length > 1;
  }

  explain(item: number, steps: readonly Proved[]): Explanation {
    const tell = (step: Proved): Told =>
      step.action === "widen" ? cached(this.widenings, step, () => this.tell(step, item)) : this.tell(step, item);
    const variables = this.wentTogether && steps.some(({ action }) => action === "widen") ? this.variablesOf(item) : [];
    // Of items that went together, each answers for the domains of its own variables.
    const isShared = (step: Proved): boolean => step.action === "widen" && variables.length > 0;
    const removals = steps
      .filter(({ action, theorems }) => (action === "remove" || action === "widen") && theorems.length > 0)
      .filter((step) => !isShared(step) || variables.some((name) => this.changedBy(step).has(name)));
    const own = removals.filter((step) => this.isOwn(step, item));
    const telling = own.length > 0 ? own : removals;
    const support: Support = { coveredBy: telling.length > 0 ? [] : this.heirsOf(item), through: [] };
    const traced = telling.filter((step) => {
      const near = isShared(step) ? this.premisesOn(step, variables) : [];
      for (const premise of near) support.coveredBy.push(...this.ownersOf(premise));
      return near.length === 0;
    });
    const resting = traced.filter(({ permutation }) => !permutation);
    for (const { lemma, ports } of spread(resting, ({ lemma }) => lemma.premises.length, MOST_PREMISES)) {
      for (const premise of lemma.premises) support.coveredBy.push(...this.ownersOf(instantiate(ports, premise)));
    }
    for (const step of spread(traced, ({ lemma }) => lemma.premises.length + lemma.links.length + 1, MOST_LINKS)) {
      for (const other of this.crossedBy(step, tell(step))) support.through.push(other);
    }
    const kinds = [...groupBy(telling, ({ theorems }) => String(theorems)).values()].sort(
      (a, b) => b.length - a.length,
    );
    const theorems = kinds.flatMap((kind) => tell(kind[0]).theorems.flatMap((name) => kind.map(() => name)));
    const sampleOf = (kind: readonly Proved[]): ProofSample =>
      sample(kind, tell, this.from.normal.declared, this.vocabulary);
    const show = (kind: readonly Proved[]): ProofSample =>
      kind.length === 1 && kind[0].action === "widen"
        ? cached(this.samples, kind[0], () => sampleOf(kind))
        : sampleOf(kind);
    return {
      by: telling.length > 0 ? ranked(theorems) : ["Theorem 2"],
      coveredBy: ranked(support.coveredBy),
      through: ranked(support.through),
      proof: kinds.slice(0, MOST_SAMPLES).map(show),
    };
  }

  private crossedBy(step: Proved, { links }: Told): Set<number> {
    const permuted = step.permutation ? valuesOf(step, this.to.normal) : [];
    return new Set([...links.flatMap(this.crossed), ...this.carriers(permuted)]);
  }

  private tell(step: Proved, item: number): Told {
    const goal = step.lemma.goal.map((cluster) => {
      const copies = copiesIn(this.from.normal, instantiate(step.ports, cluster));
      const isItems = ({ origins }: Placed): boolean => itemsOf(this.from.model, origins).includes(item);
      const own = (copies.length > 1 && copies.find(isItems)) || copies.at(0);
      return own && this.before.portsAsWritten(own);
    });
    const premises = step.lemma.premises.map((cluster) =>
      copiesIn(this.to.normal, instantiate(step.ports, cluster)).at(0),
    );
    return asWritten(
      step,
      goal,
      premises.map((cluster) => cluster && this.after.portsAsWritten(cluster)),
    );
  }

  /** A step that only copies what stays, because the compiler wrote that another way, explains nothing. */
  private isOwn({ lemma, ports }: Proved, item: number): boolean {
    const isItems = ({ origins }: Placed): boolean =>
      origins.some((index) => this.from.model.constraints[index].item === item);
    return (
      lemma.proof.kind !== "same" ||
      lemma.goal.some((cluster) => copiesIn(this.from.normal, instantiate(ports, cluster)).some(isItems))
    );
  }

  /** For an item that needed no step: the items that still give the constraints and the links that were its. */
  private heirsOf(item: number): number[] {
    this.formerClusters ??= clustersByItem(this.from);
    const heirs = (this.formerClusters.get(item) ?? []).map((cluster) => this.ownersOf(cluster));
    if (heirs.every(({ length }) => length <= FEW_CARRIERS)) return heirs.flat();
    this.equivalences ??= declaredLinks(this.from.normal);
    const links = (this.constraintsOf.get(item) ?? []).flatMap((origin) => this.equivalences?.get(origin) ?? []);
    return links.length > 0 ? links.flatMap(this.crossed) : heirs.flat();
  }

  private variablesOf(item: number): string[] {
    const variables = (this.constraintsOf.get(item) ?? []).flatMap((index) =>
      scope(this.from.model.constraints[index]),
    );
    return [...new Set(variables)].flatMap((v) => this.from.normal.hypotheses.variables[v].name ?? []);
  }

  private changedBy(step: Proved): ReadonlySet<string> {
    const { proof } = step.lemma;
    return cached(
      this.changed,
      step,
      () => new Set(proof.kind === "root" ? proof.reaches.map(([v]) => variableOf(step.ports[v])) : []),
    );
  }

  private premisesOn(step: Proved, variables: readonly string[]): Cluster[] {
    const index = cached(this.premisesByVariable, step, () => {
      const premises = new Map<string, Cluster[]>();
      for (const premise of step.lemma.premises.map((cluster) => instantiate(step.ports, cluster))) {
        for (const port of premise.ports) append(premises, variableOf(port), premise);
      }
      return premises;
    });
    return variables.filter((name) => this.changedBy(step).has(name)).flatMap((name) => index.get(name) ?? []);
  }

  private ownersOf(cluster: Cluster): readonly number[] {
    return this.itemsKept(copiesIn(this.to.normal, cluster).at(0)?.origins ?? []);
  }

  private itemsKept(origins: readonly number[]): readonly number[] {
    return origins.length === 0 ? origins : cached(this.keptItems, origins, () => itemsOf(this.to.model, origins));
  }

  private carriers(atoms: readonly Atom<string>[]): number[] {
    return atoms.flatMap((atom) => {
      this.channels ??= originsByAtom(this.to.normal);
      return this.itemsKept(this.channels.get(atomKey(positive(atom))) ?? []);
    });
  }

  private readonly crossed = (link: Link<string>): number[] => {
    const origins = this.after.between(link);
    return origins ? itemsOf(this.to.model, origins) : this.carriers(link);
  };
}

function declaredLinks({ equivalences, hypotheses }: NormalModel): Map<number, Link<string>[]> {
  const links = new Map<number, Link<string>[]>();
  for (const { link, origin } of equivalences) {
    const [a, b] = link.map((atom) => hypotheses.variables[atom[0]].name);
    if (a === undefined || b === undefined) continue;
    append(links, origin, [
      [a, link[0][1], link[0][2]],
      [b, link[1][1], link[1][2]],
    ]);
  }
  return links;
}

function originsByAtom({ clusters }: NormalModel): Map<string, readonly number[]> {
  const origins = new Map<string, readonly number[]>();
  for (const cluster of clusters) {
    for (const atom of asLink(cluster) ?? []) origins.set(atomKey(positive(atom)), cluster.origins);
  }
  return origins;
}

/** The links of one class have the same origins, and one of them stands for all. */
function clustersByItem({ model, normal }: Version): Map<number, Placed[]> {
  const clusters = new Map<number, Placed[]>();
  for (const [origins, [cluster]] of groupBy(normal.clusters, ({ origins }) => origins)) {
    for (const item of itemsOf(model, origins)) append(clusters, item, cluster);
  }
  return clusters;
}

/** Explains the removal of items by the steps that led from one version to the next. */
export function explainer(from: Version, to: Version): (item: number, steps: readonly Proved[]) => Explanation {
  const indexed = new Explainer(from, to);
  return (item, steps) => indexed.explain(item, steps);
}

/** An atom that the first variable of a step by Theorem 10 has in the channel. */
function valuesOf({ ports: [name] }: Proved, { domains }: NormalModel): Atom<string>[] {
  const domain = typeof name === "string" ? domains.get(name) : undefined;
  return typeof name === "string" && domain?.type === "int" ? [[name, "=", domain.values[0][0]]] : [];
}
