/** The steps of a version 1 certificate, as the prover would hand them to the kernel today. */
import { declaredNames } from "../../audit/hypotheses.js";
import { type Call, callText, PartMaker, shapeOf } from "../../audit/parts.js";
import { entry } from "../../kernel/format/expressions.js";
import type { Proof } from "../../kernel/proof.js";
import { type Domain, domainText } from "../../model/domain.js";
import type { Model } from "../../model/model.js";
import { cached } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import type { Strength } from "../../model/strength.js";
import { type Cluster, type Lemma, type Shape, type Step, shapeKey } from "../normal/cluster.js";
import { type NormalModel, normaliseBy } from "../normal/normalise.js";
import { FACTS, TRAITS } from "./conventions.js";
import type { Version1 } from "./schema.js";

type OldLemma = Version1["lemmas"][number];
type OldCluster = OldLemma["goal"][number];

/** The two normal forms. A set that the models give different elements has them all in the meanings of both. */
export function normalForms(models: readonly Model[], profile: Version1["profile"]): NormalModel[] {
  const labels = models.map((model) => declaredNames(model).map(([name], v) => name ?? `#${model.variables[v].id}`));
  const elements = new Map<string, R.Ranges>();
  for (const [i, { variables }] of models.entries()) {
    for (const [v, { domain }] of variables.entries()) {
      if (domain.type === "set") elements.set(labels[i][v], R.union(elements.get(labels[i][v]) ?? [], domain.upper));
    }
  }
  return models.map((model, i) => {
    const meaningDomains = labels[i].map(
      (label): Domain => ({ type: "set", lower: [], upper: elements.get(label) ?? [] }),
    );
    return normaliseBy(model, { facts: FACTS[profile], traits: TRAITS, meaningDomains });
  });
}

/** Version 1 knew a shape by its text, and wrote out its meaning afresh in each lemma. */
export class StepReader {
  private readonly maker: PartMaker = new PartMaker();
  private readonly texts: Map<object, number> = new Map();
  private readonly numbers: Map<string, number> = new Map();
  /** The shape of each cluster met so far, by its text and its ports. */
  private readonly shapes: Map<string, Shape> = new Map();
  private readonly lemmas: Map<string, Lemma> = new Map();

  constructor(
    private readonly certificate: Version1,
    models: readonly NormalModel[],
  ) {
    for (const { shape, ports } of models.flatMap(({ clusters }) => clusters))
      this.shapes.set(this.keyOf(shape, ports), shape);
  }

  /** Throws `Rejected`. The lemma gets the shapes that the model has at those ports. */
  readonly step = ({ action, lemma: index, ports }: Version1["steps"][number]): Step => {
    const old = entry(this.certificate.lemmas, index, "lemma");
    const [goal, premises] = [old.goal, old.premises].map((clusters) =>
      clusters.map((cluster): Cluster<number> => {
        const key = this.keyOf(
          entry(this.certificate.shapes, cluster.shape, "shape"),
          cluster.ports.map((v) => ports[v]),
        );
        return { shape: cached(this.shapes, key, () => this.shapeIn(old, cluster)), ports: cluster.ports };
      }),
    );
    const key = `${index} ${[...goal, ...premises].map(({ shape }) => shapeKey(shape))}`;
    return {
      action,
      ports,
      lemma: cached(this.lemmas, key, () => ({ ...old, goal, premises, proof: this.proofOf(old) })),
    };
  };

  /** The lemma with its meanings written out on its own domains, as version 1 read it. */
  alone(old: OldLemma): Lemma {
    const read = (cluster: OldCluster): Cluster<number> => ({
      shape: this.shapeIn(old, cluster),
      ports: cluster.ports,
    });
    return { ...old, goal: old.goal.map(read), premises: old.premises.map(read), proof: this.proofOf(old) };
  }

  private shapeIn({ variables }: OldLemma, cluster: OldCluster): Shape {
    const { ports, locals, parts } = entry(this.certificate.shapes, cluster.shape, "shape");
    const domains = [...cluster.ports.map((v) => entry(variables, v, "variable")), ...locals];
    return shapeOf(
      ports,
      locals,
      parts.map((part) => this.maker.part(part, part, (v) => entry(domains, v, "variable"))),
    );
  }

  private proofOf({ proof }: OldLemma): Proof {
    if (proof.kind !== "pieces") return proof;
    const list = proof.arguments.map((argument) =>
      argument.kind === "rules"
        ? { ...argument, set: entry(this.certificate.ruleSets, argument.set, "rule set") }
        : argument,
    );
    return { kind: "pieces", arguments: list };
  }

  private keyOf(
    shape: Pick<Shape, "ports" | "locals"> & { parts: readonly (Call & Strength)[] },
    ports: readonly unknown[],
  ): string {
    const number = cached(this.texts, shape, () => {
      const parts = shape.parts.map((part) => [callText(part), part.floor, part.ceiling, part.context]);
      return cached(
        this.numbers,
        JSON.stringify([shape.ports, shape.locals.map(domainText), parts]),
        () => this.numbers.size,
      );
    });
    return number + JSON.stringify(ports);
  }
}
