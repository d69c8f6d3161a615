import type { Hypotheses } from "../../audit/hypotheses.js";
import type { Propagator, Shape } from "../../audit/parts.js";
import type { Rewrite } from "../../kernel/normalisation/steps.js";
import type { Atom, Link } from "../../model/atom.js";
import type { Domain } from "../../model/domain.js";
import { Trie } from "../../model/trie.js";
import type { Cluster } from "./cluster.js";
import type { Definition } from "./group.js";

const FEW_PORTS = 16;

/** Writes the steps by which the kernel can follow a normalisation. It numbers what is new as the kernel does. */
export class Script {
  readonly steps: Rewrite[] = [];
  /** The propagators whose meaning or strength a step relies on. */
  readonly consulted: Set<Propagator> = new Set();
  variableCount: number;
  private readonly constraints: Cluster<number>[];
  private batches: Trie<number[]> = new Trie();

  constructor({ variables, constraints }: Hypotheses) {
    this.variableCount = variables.length;
    this.constraints = [...constraints];
  }

  /** Constraints that are absorbed alike share a step. So none may rely on another, until the next `endPhase`. */
  absorb(number: number, limits: readonly (readonly [number, Domain])[], links: readonly Link[], keep: boolean): void {
    const { shape, ports } = this.constraints[number];
    const places = ports.length > FEW_PORTS ? new Map(ports.map((v, place) => [v, place])) : undefined;
    const placeOf = (v: number): number => (places ? (places.get(v) ?? -1) : ports.indexOf(v));
    let batch = this.batches.at(keep).at(limits.length);
    for (const { 0: v, 1: domain } of limits) batch = batch.at(placeOf(v)).atDomain(domain);
    for (const { 0: a, 1: b } of links)
      batch = batch.at(placeOf(a[0])).at(a[1]).at(a[2]).at(placeOf(b[0])).at(b[1]).at(b[2]);
    batch.value ??= [];
    if (batch.value.push(number) === 1) {
      const placed = (atom: Atom): Atom => [placeOf(atom[0]), atom[1], atom[2]];
      const domains = limits.map(([v, domain]) => [placeOf(v), domain] as const);
      const placedLinks = links.map((link): Link => [placed(link[0]), placed(link[1])]);
      this.steps.push({ rule: "absorb", constraints: batch.value, domains, links: placedLinks, keep });
    }
    this.consult(shape);
  }

  endPhase(): void {
    this.batches = new Trie();
  }

  settle(): void {
    this.endPhase();
    this.steps.push({ rule: "settle" });
  }

  split(constraint: number, shape: Shape): void {
    const { shape: old, ports } = this.constraints[constraint];
    this.consult(old);
    this.consult(shape);
    this.constraints[constraint] = { shape, ports };
    this.steps.push({ rule: "split", constraint, shape });
  }

  /** Returns the numbers at which the variables, and the constraints, of the first copy begin. The others follow. */
  copy({ variables, constraints: definition, takers, helpful }: Definition): { variable: number; constraint: number } {
    this.steps.push({ rule: "copy", variables, definition, takers, helpful });
    const first = { variable: this.variableCount, constraint: this.constraints.length };
    for (const group of takers) {
      for (const taker of group) this.consult(this.constraints[taker].shape);
      for (const number of definition) this.constraints.push(this.constraints[number]);
    }
    this.variableCount += takers.length * variables.length;
    return first;
  }

  /** Writes no step for a single constraint that is as it should be. */
  group(constraints: readonly number[], shape: Shape, variables: readonly number[]): void {
    const first = this.constraints[constraints[0]];
    if (constraints.length === 1 && first.shape === shape && first.ports.every((v, i) => v === variables[i])) return;
    let place = 0;
    for (const number of constraints) {
      for (const { propagator: old } of this.constraints[number].shape.parts) {
        const { propagator } = shape.parts[place++];
        if (propagator !== old) this.consulted.add(propagator).add(old);
      }
    }
    this.steps.push({ rule: "group", constraints, shape, variables });
  }

  consult({ parts }: Shape): void {
    for (let i = 0; i < parts.length; i++) this.consulted.add(parts[i].propagator);
  }
}
