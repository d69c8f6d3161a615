import { type Call, callText, patternOf } from "../../audit/parts.js";
import type { Certificate } from "../../audit/schema.js";
import type { WrittenNetwork, WrittenTables } from "../../kernel/format/schema.js";
import { type Cluster, comparisonOf, type Propagator, type Shape } from "../../kernel/network.js";
import type { Rewrite } from "../../kernel/normalisation/steps.js";
import type { Lemma, Proof, RuleSet } from "../../kernel/proof.js";
import type { Domain } from "../../model/domain.js";
import { cached } from "../../model/partition.js";
import { Trie } from "../../model/trie.js";
import { writeExpression } from "./expressions.js";

type Entry<Name extends keyof WrittenTables> = WrittenTables[Name][number];

/** A table that holds each entry once, in order of first use. */
class Table<K, T> {
  readonly entries: T[] = [];
  private readonly indices: Map<K, number> = new Map();

  indexOf(key: K, make: () => T): number {
    return this.indices.get(key) ?? cached(this.indices, key, () => this.entries.push(make()) - 1);
  }
}

/** Fills the tables of a certificate. Each method returns what the certificate says in place of its argument. */
export class TableWriter {
  /** Of the other propagators nothing is assumed, so that no later change to their strengths can matter. */
  readonly consulted: Set<Propagator> = new Set();
  private readonly calls: Table<string, Call> = new Table();
  private readonly callsByShape: Trie<number> = new Trie();
  private readonly domains: Domain[] = [];
  private readonly domainNumbers: Trie<number> = new Trie();
  private readonly propagators: Table<Propagator, Propagator> = new Table();
  private readonly shapes: Table<Shape, Entry<"shapes">> = new Table();
  private readonly lists: Map<readonly Cluster<number>[], Cluster<number, number>[]> = new Map();
  private readonly ruleSets: Table<RuleSet, RuleSet> = new Table();
  private readonly lemmas: Table<Lemma, Entry<"lemmas">> = new Table();

  /** The call of a flat constraint that is stated with this shape. */
  call(call: Call, shape: Shape): number {
    const known = this.callsByShape.at(shape).at(call.annotation);
    if (known.value === undefined) {
      const pattern = patternOf(call);
      known.value = this.calls.indexOf(callText(pattern), () => pattern);
    }
    return known.value;
  }

  readonly domain = (domain: Domain): number => {
    const known = this.domainNumbers.atDomain(domain);
    known.value ??= this.domains.push(domain) - 1;
    return known.value;
  };

  readonly cluster = ({ shape, ports }: Cluster<number>): Cluster<number, number> => ({
    shape: this.shape(shape),
    ports,
  });

  readonly rewrite = (step: Rewrite): WrittenNetwork["normalisation"]["steps"][number] => {
    if (step.rule === "absorb")
      return { ...step, domains: step.domains.map(([v, domain]) => [v, this.domain(domain)]) };
    if (step.rule !== "group") return step.rule === "split" ? { ...step, shape: this.shape(step.shape) } : step;
    return { rule: "group", constraints: step.constraints, shape: this.shape(step.shape), variables: step.variables };
  };

  lemma(lemma: Lemma): number {
    return this.lemmas.indexOf(lemma, () => {
      const { variables, goal, hidden, premises, links, proof } = lemma;
      return {
        variables: variables.map(this.domain),
        goal: this.lemmaClusters(goal),
        hidden,
        premises: this.lemmaClusters(premises),
        links,
        proof: this.proof(proof),
      };
    });
  }

  finish(): WrittenTables & Pick<Certificate, "calls"> {
    const propagators = this.propagators.entries.map((propagator): Entry<"propagators"> => {
      if (!this.consulted.has(propagator)) return { floor: [], ceiling: "none" };
      const { meaning, floor, ceiling } = propagator;
      return { meaning: meaning === undefined ? undefined : writeExpression(meaning), floor, ceiling };
    });
    return {
      calls: this.calls.entries,
      domains: this.domains,
      propagators,
      shapes: this.shapes.entries,
      ruleSets: this.ruleSets.entries,
      lemmas: this.lemmas.entries,
    };
  }

  /** A lemma that is adapted from another has the same lists as that one. */
  private lemmaClusters(clusters: readonly Cluster<number>[]): Cluster<number, number>[] {
    return cached(this.lists, clusters, () => {
      for (const { shape } of clusters) this.consult(shape);
      return clusters.map(this.cluster);
    });
  }

  private consult({ parts }: Shape): void {
    for (const { propagator } of parts) this.consulted.add(propagator);
  }

  private shape(shape: Shape): number {
    return this.shapes.indexOf(shape, () => {
      // The kernel knows a link by its meaning.
      if (comparisonOf(shape) === "=") this.consult(shape);
      const parts = shape.parts.map(({ propagator, scope }) => ({
        propagator: this.propagators.indexOf(propagator, () => propagator),
        scope,
      }));
      return { ports: shape.ports, locals: shape.locals.map(this.domain), parts };
    });
  }

  private proof(proof: Proof): Entry<"lemmas">["proof"] {
    if (proof.kind === "same") return proof;
    if (proof.kind === "root")
      return { ...proof, reaches: proof.reaches.map(([v, domain]) => [v, this.domain(domain)]) };
    const list = proof.arguments.map((argument) =>
      argument.kind === "rules"
        ? { ...argument, set: this.ruleSets.indexOf(argument.set, () => argument.set) }
        : argument,
    );
    return { kind: "pieces", arguments: list };
  }
}
