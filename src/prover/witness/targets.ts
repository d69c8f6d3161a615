import { meaning } from "../../catalogue/index.js";
import { Propagation } from "../../engine/propagation.js";
import type { Dice } from "../../model/dice.js";
import { type Domain, meet } from "../../model/domain.js";
import { not } from "../../model/expr.js";
import { FORMULA } from "../../model/model.js";
import type { Comparison, Slot, Start } from "./comparison.js";
import { Graph } from "./graph.js";
import { isolate, label } from "./label.js";

/** Declared variables that are worth narrowing together, and the strong model's constraint that joins them. */
export interface Target {
  readonly slots: readonly Slot[];
  readonly constraint?: number;
}

/** Where the strong model seems to say more than the weak one. */
export class Targets {
  /** The strong model's constraints that seem to have no twin in the weak one. */
  readonly suspects: readonly number[];
  private readonly graph: Graph;
  private readonly assertions: readonly number[];
  private readonly groups: readonly (readonly Slot[])[];

  constructor(
    private readonly comparison: Comparison,
    focus: readonly string[],
    private readonly dice: Dice,
  ) {
    const { strong, weak, off, byName, atStrong } = comparison;
    this.graph = Graph.of(strong);
    const common = new Set(off ? [] : Graph.of(weak).fingerprints);
    this.suspects = off ?? this.graph.fingerprints.flatMap((hash, i) => (common.has(hash) ? [] : [i]));
    this.assertions = this.suspects.filter((i) => !this.graph.isDefinition(i));
    const merged = [...atStrong.values()].filter((slots) => slots.length > 1);
    this.groups = [...merged, focus.flatMap((name) => byName.get(name) ?? [])].filter((slots) => slots.length > 0);
  }

  get areNone(): boolean {
    return this.suspects.length + this.groups.length === 0;
  }

  of(constraint: number): Target {
    const slots = this.graph.cone(constraint).variables.flatMap((v) => this.comparison.atStrong.get(v) ?? []);
    return { slots, constraint };
  }

  /** One target for each suspect that asserts something, and for each other group. */
  *all(): Generator<Target> {
    for (const constraint of this.assertions.length > 0 ? this.assertions : this.suspects) yield this.of(constraint);
    for (const slots of this.groups) yield { slots };
  }

  draw(): Target {
    const { dice, groups, assertions, suspects } = this;
    if (groups.length > 0 && (suspects.length === 0 || dice.chance(0.15))) return { slots: dice.pick(groups) };
    if (suspects.length === 0) return { slots: this.comparison.slots };
    return this.of(dice.pick(assertions.length > 0 && dice.chance(0.85) ? assertions : suspects));
  }

  /** The variables, with those of a random constraint on one of them. */
  widen(slots: readonly Slot[]): readonly Slot[] {
    const { dice, graph } = this;
    const userOf = (v: number): number | undefined => dice.pick(graph.users.get(v) ?? []);
    let constraint = slots.length > 0 ? userOf(dice.pick(slots).strong) : undefined;
    for (let climbs = 0; climbs < 4 && constraint !== undefined && graph.isDefinition(constraint); climbs++) {
      constraint = userOf(this.comparison.strong.constraints[constraint].defines as number);
    }
    return constraint === undefined ? slots : [...new Set([...slots, ...this.of(constraint).slots])];
  }

  /** Values within the given domains on which the constraint is false. On the way to them it must prune or fail. */
  violation(constraint: number, domainOf: (slot: Slot) => Domain): Start | undefined {
    const { strong, atStrong } = this.comparison;
    const { variables, constraints } = isolate(
      this.graph.cone(constraint).constraints.map((i) => strong.constraints[i]),
    );
    const slots = variables.map((v) => atStrong.get(v) ?? []);
    const domains = variables.map((v, i) => slots[i].map(domainOf).reduce(meet, strong.variables[v].domain));
    const condition = meaning(constraints[0], (v) => domains[v]);
    if (condition === undefined) return undefined;
    constraints[0] = { predicate: FORMULA, args: [variables.map((_, v) => ({ v }))], formula: not(condition) };
    const engine = new Propagation(
      domains,
      constraints.map((c) => ({ constraint: c, levels: "native" })),
      {},
    );
    const open = this.dice.shuffled(domains.keys()).filter((v) => domains[v].type !== "opaque");
    const bias = this.dice.pick(["any", "any", "least", "greatest"] as const);
    let found: Start | undefined;
    if (!engine.propagate()) return undefined;
    label(engine, open, { dice: this.dice, bias, failures: 20 }, () => {
      found = new Map(slots.flatMap((here, v) => here.map((slot) => [slot, engine.domain(v)] as const)));
      return true;
    });
    return found;
  }
}
