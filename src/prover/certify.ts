import type { Certificate } from "../kernel/certificate.js";
import type { Proved } from "../kernel/kernel.js";
import type { Claim, Lemma, RuleSet } from "../kernel/proof.js";
import type { Model } from "../model/model.js";
import { cached } from "../model/partition.js";
import type { Profile } from "../model/strength.js";
import { type Cluster, shapeKey } from "./normal/cluster.js";

/** A table that holds each entry once, in order of first use. */
class Table<K, T> {
  readonly entries: T[] = [];
  private readonly indices: Map<K, number> = new Map();

  indexOf(key: K, make: () => T): number {
    return cached(this.indices, key, () => this.entries.push(make()) - 1);
  }
}

function flat({ variables, constraints, goal }: Model): Certificate["before"] {
  return {
    variables: variables.map(({ id, names, domain }) => ({ id, names, domain })),
    constraints: constraints.map(({ predicate, args, formula, annotation }) => ({
      predicate,
      args,
      formula,
      annotation,
    })),
    goal,
  };
}

export interface Derivation {
  readonly profile: Profile;
  readonly claim: Claim;
  readonly before: Model;
  readonly after: Model;
  readonly removed: Certificate["removed"];
  readonly steps: readonly Proved[];
}

/** Writes accepted steps as a certificate. */
export function certify({ profile, claim, before, after, removed, steps }: Derivation): Certificate {
  const shapes = new Table<string, Certificate["shapes"][number]>();
  const ruleSets = new Table<RuleSet, Certificate["ruleSets"][number]>();
  const lemmas = new Table<Lemma, Certificate["lemmas"][number]>();
  const cluster = ({ shape, ports }: Cluster<number>): { shape: number; ports: readonly number[] } => ({
    shape: shapes.indexOf(shapeKey(shape), () => shape),
    ports,
  });
  const write = ({ variables, goal, hidden, premises, links, proof }: Lemma): Certificate["lemmas"][number] => {
    const statement = { variables, goal: goal.map(cluster), hidden, premises: premises.map(cluster), links };
    if (proof.kind !== "pieces") return { ...statement, proof };
    const list = proof.arguments.map((argument) =>
      argument.kind === "rules" ? { ...argument, set: ruleSets.indexOf(argument.set, () => argument.set) } : argument,
    );
    return { ...statement, proof: { kind: "pieces", arguments: list } };
  };
  const written = steps.map(({ action, lemma, ports }) => ({
    action,
    lemma: lemmas.indexOf(lemma, () => write(lemma)),
    ports,
  }));
  return {
    format: "propcert-certificate",
    version: 1,
    profile,
    claim,
    removed,
    before: flat(before),
    after: flat(after),
    shapes: shapes.entries,
    ruleSets: ruleSets.entries,
    lemmas: lemmas.entries,
    steps: written,
  };
}
