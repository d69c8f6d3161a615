import type { Link } from "../../model/atom.js";
import { type Domain, isEmpty } from "../../model/domain.js";
import { Trie } from "../../model/trie.js";
import type { Conditions } from "../conditions.js";
import { Links } from "../links.js";
import { type Cluster, checkStated, type DomainOf, type Network, type Part, type Variable } from "../network.js";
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

  constructor(
    network: Network<number>,
    readonly conditions: Conditions,
  ) {
    checkStated(network);
    this.variables = [...network.variables];
    this.uses = network.variables.map(() => 0);
    network.constraints.forEach((constraint, number) => void this.put(number, constraint));
  }

  readonly domainOf: DomainOf = (v) => this.variables[v].domain;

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
    this.constraints[number] = constraint;
    for (const v of constraint.ports) this.uses[v] = (this.uses[v] ?? 0) + 1;
  }

  narrow(v: number, domain: Domain): void {
    demand(!isEmpty(domain), "rewrite-failure");
    this.variables[v] = { ...this.variables[v], domain };
  }

  /** Whether it is introduced, and in no link and no constraint that is still there. */
  isFree(v: number): boolean {
    const isLinked = this.links.atomsOn(v).length > 0;
    return v in this.variables && this.variables[v].name === undefined && !this.uses[v] && !isLinked;
  }
}

/** The parts of a constraint with no locals, on the variables of the network. */
export function partsOf({ shape, ports }: Cluster<number>): Part[] {
  return shape.parts.map(({ propagator, scope }) => ({ propagator, scope: scope.map((v) => ports[v]) }));
}
