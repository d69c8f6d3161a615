import type { Link } from "../../model/atom.js";
import { type Domain, isEmpty } from "../../model/domain.js";
import { Trie } from "../../model/trie.js";
import type { Conditions } from "../conditions.js";
import { Links } from "../links.js";
import { areDistinct, type Cluster, checkCluster, type Network, type Part, type Variable } from "../network.js";
import { demand } from "../rejection.js";

/** A network while it is normalised: numbered constraints on variables, and the links absorbed so far. */
export class Workspace {
  readonly variables: Variable[];
  readonly constraints: (Cluster<number> | undefined)[] = [];
  readonly absorbed: Link[] = [];
  readonly links: Links<number> = new Links();
  /** Whether one propagator's meaning is another's, with its variables in some order. */
  readonly reorderings: Trie<boolean> = new Trie();
  /** The parts that are known to be monotone in a Boolean that is copied. */
  readonly monotone: Trie<true> = new Trie();
  private readonly uses: number[];

  /** The network is as it was first stated: the ports of each constraint are distinct variables. */
  constructor(
    { variables, constraints }: Network<number>,
    readonly conditions: Conditions,
  ) {
    this.variables = [...variables];
    this.uses = variables.map(() => 0);
    const hasEmptyLocal = constraints.some(({ shape }) => shape.locals.some(isEmpty));
    demand(!hasEmptyLocal && !variables.some(({ domain }) => isEmpty(domain)), "model-empty-domain");
    const names = new Set<string>();
    for (const { name } of variables) {
      conditions.tick();
      demand(name === undefined || names.size < names.add(name).size, "model-name-repeated");
    }
    constraints.forEach((constraint, number) => {
      checkCluster(constraint);
      demand(areDistinct(constraint.ports) && constraint.ports.every(this.exists), "model-ports");
      this.put(number, constraint);
    });
  }

  readonly exists = (v: number): boolean => v in this.variables;
  readonly domainOf = (v: number): Domain => this.variables[v].domain;

  /** Takes a constraint out, so that no step can count it twice. It must not have been given locals. */
  take(number: number): Cluster<number> {
    this.conditions.tick();
    const constraint = this.constraints[number];
    demand(constraint, "rewrite-constraint", number);
    demand(constraint.shape.locals.length === 0, "rewrite-locals", number);
    this.constraints[number] = undefined;
    for (const v of constraint.ports) this.uses[v]--;
    return constraint;
  }

  put(number: number, constraint: Cluster<number>): void {
    this.conditions.tick();
    this.constraints[number] = constraint;
    for (const v of constraint.ports) this.uses[v] = (this.uses[v] ?? 0) + 1;
  }

  link(link: Link): void {
    this.absorbed.push(link);
    this.links.add(link);
  }

  narrow(v: number, domain: Domain): void {
    demand(!isEmpty(domain), "rewrite-failure");
    this.variables[v] = { ...this.variables[v], domain };
  }

  /** Whether it is introduced, and in no link and no constraint that is still there. */
  isFree(v: number): boolean {
    const isLinked = this.links.atomsOn(v).length > 0;
    return this.exists(v) && this.variables[v].name === undefined && !this.uses[v] && !isLinked;
  }
}

/** The parts of a constraint with no locals, on the variables of the network. */
export function partsOf({ shape, ports }: Cluster<number>): Part[] {
  return shape.parts.map(({ propagator, scope }) => ({ propagator, scope: scope.map((v) => ports[v]) }));
}
