import type { Hypotheses } from "../../audit/hypotheses.js";
import type { Propagator, Shape } from "../../audit/parts.js";
import type { Absorb, Rewrite } from "../../kernel/normalisation/steps.js";
import type { Atom, Link } from "../../model/atom.js";
import type { Domain } from "../../model/domain.js";
import { cached } from "../../model/partition.js";
import type { Cluster } from "./cluster.js";
import type { Definition } from "./group.js";

/** The numbers that a copy gives to the constraints and the variables of a definition. */
export interface Renumbering {
  readonly constraints: ReadonlyMap<number, number>;
  readonly variables: ReadonlyMap<number, number>;
}

/** Writes the steps by which the kernel can follow a normalisation. It numbers what is new as the kernel does. */
export class Script {
  readonly steps: Rewrite[] = [];
  /** The propagators whose meaning or strength a step relies on. */
  readonly consulted: Set<Propagator> = new Set();
  variableCount: number;
  private readonly constraints: Cluster<number>[];
  private readonly batches: Map<string, number[]> = new Map();

  constructor({ variables, constraints }: Hypotheses) {
    this.variableCount = variables.length;
    this.constraints = [...constraints];
  }

  /** Constraints that are absorbed alike share a step. So none may rely on another, until the next `endPhase`. */
  absorb(number: number, limits: readonly (readonly [number, Domain])[], links: readonly Link[], keep: boolean): void {
    const { shape, ports } = this.constraints[number];
    const places = new Map(ports.map((v, place) => [v, place]));
    const placed = ([v, relation, value]: Atom): Atom => [places.get(v) ?? -1, relation, value];
    const claim: Omit<Absorb, "rule" | "constraints"> = {
      domains: limits.map(([v, domain]) => [places.get(v) ?? -1, domain]),
      links: links.map(([a, b]) => [placed(a), placed(b)]),
      keep,
    };
    const constraints = cached(this.batches, JSON.stringify(claim), () => []);
    if (constraints.push(number) === 1) this.steps.push({ rule: "absorb", constraints, ...claim });
    this.consult(shape);
  }

  endPhase(): void {
    this.batches.clear();
  }

  settle(): void {
    this.endPhase();
    this.steps.push({ rule: "settle" });
  }

  split(constraint: number, shape: Shape): void {
    const { shape: old, ports } = this.constraints[constraint];
    this.consult(old, shape);
    this.constraints[constraint] = { shape, ports };
    this.steps.push({ rule: "split", constraint, shape });
  }

  /** Returns the numbers that each group of takers knows its copy by. */
  copy({ variables, constraints: definition, takers, helpful }: Definition): Renumbering[] {
    this.steps.push({ rule: "copy", variables, definition, takers, helpful });
    for (const taker of takers.flat()) this.consult(this.constraints[taker].shape);
    return takers.map(() => ({
      variables: new Map(variables.map((v) => [v, this.variableCount++])),
      constraints: new Map(definition.map((number) => [number, this.constraints.push(this.constraints[number]) - 1])),
    }));
  }

  /** Writes no step for a single constraint that is as it should be. */
  group(constraints: readonly number[], shape: Shape, variables: readonly number[]): void {
    const old = constraints.map((number) => this.constraints[number]);
    if (old.length === 1 && old[0].shape === shape && old[0].ports.every((v, i) => v === variables[i])) return;
    const parts = old.flatMap((cluster) => cluster.shape.parts);
    for (const [i, { propagator }] of shape.parts.entries()) {
      if (propagator !== parts[i].propagator) this.consulted.add(propagator).add(parts[i].propagator);
    }
    this.steps.push({ rule: "group", constraints, shape, variables });
  }

  consult(...shapes: Shape[]): void {
    for (const { parts } of shapes) for (const { propagator } of parts) this.consulted.add(propagator);
  }
}
