import { Conditions } from "../../kernel/conditions.js";
import { LemmaLayout } from "../../kernel/layout.js";
import { checkLemma } from "../../kernel/lemma.js";
import { atomKey } from "../../kernel/links.js";
import { lemmaAtom, piecesOf } from "../../kernel/piece.js";
import { instantiate } from "../../kernel/state.js";
import type { Atom, Link } from "../../model/atom.js";
import { Budget } from "../../model/budget.js";
import type { Model } from "../../model/model.js";
import { append, cached, groupBy } from "../../model/partition.js";
import { standalone } from "../../smt/script.js";
import { Decider } from "../../smt/solver.js";
import { positive } from "../normal/atoms.js";
import { asLink, type Cluster, clusterKey, type Lemma } from "../normal/cluster.js";
import type { NormalModel } from "../normal/normalise.js";
import { Notation, Vocabulary } from "../notation/index.js";
import type { Proved } from "../steps/checker.js";
import { clustersByKey } from "../steps/transition.js";
import type { ProofSample } from "../verdict.js";
import { asWritten, type Told } from "./as-written.js";
import { ChannelPaths } from "./channel-paths.js";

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

const MOST_LOOKUPS = 100_000;
const MOST_SAMPLES = 4;
const MOST_SHOWN = 12;
const LONGEST_CONDITION = 6000;
const MOST_CONDITIONS_SEEN = 100;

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

const sideConditions: WeakMap<Lemma, string[]> = new WeakMap();
const ENOUGH: Error = new Error("enough side conditions have been seen");

/** The first few side conditions of a lemma that are short enough to show. */
function sideConditionsOf(lemma: Lemma): string[] {
  const scripts = new Set<string>();
  let seen = 0;
  const conditions = new Conditions(new Decider(), Budget.of(), (script) => {
    if (script.length > 0 && script.length <= LONGEST_CONDITION) scripts.add(script);
    if (scripts.size === MOST_SAMPLES || ++seen === MOST_CONDITIONS_SEEN) throw ENOUGH;
  });
  try {
    checkLemma(lemma, conditions, () => ({ script: "", guard: "rules-complete" }));
  } catch (error) {
    if (error !== ENOUGH) throw error;
  }
  return Array.from(scripts, standalone);
}

function sample(
  steps: readonly Proved[],
  tell: (step: Proved) => Told,
  declared: ReadonlySet<string>,
  vocabulary: Vocabulary,
): ProofSample {
  const step = steps.reduce((a, b) => (b.lemma.premises.length < a.lemma.premises.length ? b : a));
  const { lemma } = step;
  const told = tell(step);
  const { proof, variables } = lemma;
  const notation = new Notation(told.ports, variables, declared, vocabulary);
  const goal =
    proof.kind === "root"
      ? `the domains that it gives to ${proof.reaches.length === 1 ? "a variable" : `${proof.reaches.length} variables`}`
      : lemma.goal.map((cluster) => notation.cluster(cluster)).join("; ");
  const links = told.links.map((link) => link.map((atom) => notation.atom(atom)).join(" <-> "));
  const pieces = proof.kind === "pieces" ? piecesOf(new LemmaLayout(lemma)) : [];
  const rules = (proof.kind === "pieces" ? proof.arguments : []).flatMap((argument, i) => {
    const inLemma = (atom: Atom): Atom => lemmaAtom(pieces[i], atom);
    return (argument.kind === "rules" ? argument.set.rules.slice(0, MOST_SHOWN) : []).map(({ when, gives }) =>
      notation.rule({ when: when.map(inLemma), gives: gives === "fail" ? gives : gives.map(inLemma) }),
    );
  });
  return {
    by: told.theorems,
    count: steps.length,
    goal,
    premises: [
      ...lemma.premises.slice(0, MOST_SHOWN).map((cluster, i) => notation.cluster(cluster, told.premises[i])),
      ...links.slice(0, MOST_SHOWN),
    ],
    rules: rules.slice(0, MOST_SHOWN),
    sideConditions: cached(sideConditions, lemma, () => sideConditionsOf(lemma)),
  };
}

/** The items whose constraints make the links of `version`, by atom. */
function channelItems({ model, normal }: Version): Map<string, number[]> {
  const items = new Map<string, number[]>();
  for (const cluster of normal.clusters) {
    for (const atom of asLink(cluster) ?? []) items.set(atomKey(positive(atom)), itemsOf(model, cluster.origins));
  }
  return items;
}

function clustersByItem({ model, normal }: Version): Map<number, Cluster[]> {
  const clusters = new Map<number, Cluster[]>();
  for (const cluster of normal.clusters)
    for (const item of itemsOf(model, cluster.origins)) append(clusters, item, cluster);
  return clusters;
}

/** Explains the removal of items by the steps that led from one version to the next. */
export function explainer(from: Version, to: Version): (item: number, steps: readonly Proved[]) => Explanation {
  const channels = channelItems(to);
  const kept = clustersByKey(to.normal);
  const vocabulary = new Vocabulary(from.model);
  const owners = (cluster: Cluster): number[] => itemsOf(to.model, kept.get(clusterKey(cluster))?.[0].origins ?? []);
  const carriers = (atoms: readonly Atom<string>[]): number[] =>
    atoms.flatMap((atom) => channels.get(atomKey(positive(atom))) ?? []);
  const [before, after] = [from, to].map(({ normal }) => new ChannelPaths(normal));
  const crossed = (link: Link<string>): number[] => {
    const origins = after.between(link);
    return origins ? itemsOf(to.model, origins) : carriers(link);
  };
  let byItem: Map<number, Cluster[]> | undefined;
  return (item, steps) => {
    const tell = (step: Proved): Told => {
      const keyOf = (cluster: Cluster<number>): string => clusterKey(instantiate(step.ports, cluster));
      const goal = step.lemma.goal.map((cluster) => {
        const copies = clustersByKey(from.normal).get(keyOf(cluster)) ?? [];
        const own = copies.find(({ origins }) => itemsOf(from.model, origins).includes(item)) ?? copies.at(0);
        return own && before.portsAsWritten(own);
      });
      const premises = step.lemma.premises.map((cluster) => kept.get(keyOf(cluster))?.[0]);
      return asWritten(
        step,
        goal,
        premises.map((cluster) => cluster && after.portsAsWritten(cluster)),
      );
    };
    const removals = steps.filter(
      ({ action, theorems }) => (action === "remove" || action === "widen") && theorems.length > 0,
    );
    // A step that only copies what stays, because the compiler wrote that another way, explains nothing.
    const isOwn = (step: Proved): boolean =>
      step.lemma.proof.kind !== "same" ||
      step.lemma.goal.some((cluster) => {
        const copies = clustersByKey(from.normal).get(clusterKey(instantiate(step.ports, cluster))) ?? [];
        return copies.some(({ origins }) => origins.some((index) => from.model.constraints[index].item === item));
      });
    const telling = removals.some(isOwn) ? removals.filter(isOwn) : removals;
    const [coveredBy, through]: number[][] = [[], []];
    let lookups = 0;
    for (const step of telling) {
      const { lemma, permutation } = step;
      lookups += lemma.premises.length + lemma.links.length + 1;
      if (lookups > MOST_LOOKUPS && coveredBy.length + through.length > 0) break;
      const permuted = permutation ? valuesOf(step, to.normal) : [];
      for (const premise of permutation ? [] : lemma.premises)
        coveredBy.push(...owners(instantiate(step.ports, premise)));
      through.push(...new Set([...tell(step).links.flatMap(crossed), ...carriers(permuted)]));
    }
    if (telling.length === 0) {
      // The compiler had merged the item with others: they now own the constraints that were its.
      byItem ??= clustersByItem(from);
      for (const cluster of byItem.get(item) ?? []) coveredBy.push(...owners(cluster));
    }
    const kinds = [...groupBy(telling, ({ theorems }) => String(theorems)).values()].sort(
      (a, b) => b.length - a.length,
    );
    return {
      by:
        telling.length > 0
          ? ranked(kinds.flatMap((kind) => tell(kind[0]).theorems.flatMap((name) => kind.map(() => name))))
          : ["Theorem 2"],
      coveredBy: ranked(coveredBy),
      through: ranked(through),
      proof: kinds.slice(0, MOST_SAMPLES).map((kind) => sample(kind, tell, from.normal.declared, vocabulary)),
    };
  };
}

/** An atom that the first variable of a step by Theorem 10 has in the channel. */
function valuesOf({ ports: [name] }: Proved, { domains }: NormalModel): Atom<string>[] {
  const domain = typeof name === "string" ? domains.get(name) : undefined;
  return typeof name === "string" && domain?.type === "int" ? [[name, "=", domain.values[0][0]]] : [];
}
