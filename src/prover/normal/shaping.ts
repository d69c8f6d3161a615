/** Gives a group of flat constraints its normal shape. Each kind of constraint, and of group, is worked out once. */
import { byText, type Hypotheses } from "../../audit/hypotheses.js";
import { isExact, type PartMaker, type PatternInUse, type Propagator, renamePart, shapeOf } from "../../audit/parts.js";
import { meaningOf, sameExpression } from "../../kernel/meaning.js";
import type { DomainOf } from "../../kernel/network.js";
import type { Domain } from "../../model/domain.js";
import { append, cached } from "../../model/partition.js";
import { Trie } from "../../model/trie.js";
import type { Part, Shape } from "./cluster.js";
import { orderedArgs, splitEquation, type TraitsOf } from "./rewrite.js";
import type { Script } from "./script.js";

/** A flat constraint that is not absorbed, with its arguments in the normal order. */
export interface Member extends PatternInUse {
  readonly origin: number;
}

/** A group as a cluster. */
export interface Arranged {
  readonly shape: Shape;
  /** The origin of each member, in the order of the shape's parts. */
  readonly origins: readonly number[];
  /** The shape's ports, and then its locals. */
  readonly variables: readonly number[];
}

/** How the variables of the groups are told apart. */
export interface Roles {
  readonly domains: readonly Domain[];
  /** Whether the variable belongs to one cluster alone, or is copied. */
  isLocal(v: number): boolean;
  isConstant(v: number): boolean;
}

/** Sorts a few items much sooner than the library does, and keeps the order of equal ones as it does. */
function sorted<T>(items: readonly T[], compare: (a: T, b: T) => number): readonly T[] {
  if (items.length > 8) return items.toSorted(compare);
  const result = items.slice();
  for (let i = 1; i < items.length; i++) {
    let place = i;
    for (; place > 0 && compare(result[place - 1], items[i]) > 0; place--) result[place] = result[place - 1];
    result[place] = items[i];
  }
  return result;
}

/** Orders the members of a group outwards from its first, so that groups of one structure get one shape. */
function traverse(members: readonly Member[], { isLocal }: Roles): Member[] {
  const users = new Map<number, Member[]>();
  for (const member of members) for (const v of member.scope) if (isLocal(v)) append(users, v, member);
  const reached = new Set([members[0]]);
  for (const { scope } of reached) for (const v of scope) for (const next of users.get(v) ?? []) reached.add(next);
  return [...reached];
}

export class Shaper {
  private readonly kinds: Map<Shape, { split: Shape | undefined; isSymmetric: boolean }> = new Map();
  /** By the stated shape and the order of its ports' labels. Their scopes are places among those ports. */
  private readonly orderings: Trie<PatternInUse> = new Trie();
  private readonly commuting: Map<Propagator, boolean> = new Map();
  /** By the structure of a group. Their origins and variables are places among those of the sorted members. */
  private readonly arrangements: Trie<Arranged> = new Trie();
  /** Where each variable stood in the last group that had it. */
  private readonly places: Int32Array;

  constructor(
    private readonly hypotheses: Hypotheses,
    private readonly traits: TraitsOf,
    private readonly maker: PartMaker,
    private readonly script: Script,
    private readonly label: (v: number) => string,
  ) {
    this.places = new Int32Array(hypotheses.variables.length);
  }

  /** If the constraint is an equation to split, this writes that step. */
  member(origin: number): Member {
    const { shape, ports } = this.hypotheses.constraints[origin];
    const stated = shape.parts[0];
    const domainOf = (place: number): Domain => this.hypotheses.meaningDomains[ports[place]];
    const { split, isSymmetric } = cached(this.kinds, shape, () => {
      const halves = this.halves(stated, domainOf);
      return {
        split: halves.length > 1 ? shapeOf(ports.length, [], halves) : undefined,
        // A propagator that is not known exactly may depend on the order of its arguments.
        isSymmetric: isExact(stated) && shape.parts.length === 1 && this.traits(stated).symmetry !== undefined,
      };
    });
    if (split) this.script.split(origin, split);
    if (!isSymmetric) return { origin, pattern: stated, scope: ports };
    const labels = ports.map(this.label);
    const order = sorted(stated.scope, (i, j) => byText(labels[i], labels[j]));
    let known = this.orderings.at(shape);
    for (let i = 0; i < order.length; i++) {
      known = known.at(i > 0 && labels[order[i]] === labels[order[i - 1]] ? -1 - order[i] : order[i]);
    }
    known.value ??= this.reordered(shape, labels, domainOf);
    return { origin, pattern: known.value.pattern, scope: known.value.scope.map((place) => ports[place]) };
  }

  arrange(group: readonly Member[], roles: Roles): Arranged {
    const { places } = this;
    const members = sorted(group, this.compare);
    const met: number[] = [];
    let known = this.arrangements.at(members.length);
    for (const { origin, pattern, scope } of members) {
      known = known.at(this.hypotheses.constraints[origin].shape).at(pattern);
      for (let i = 0; i < scope.length; i++) {
        const v = scope[i];
        if (met[places[v]] === v) known = known.at(places[v]);
        else {
          places[v] = met.push(v) - 1;
          const role = roles.isLocal(v) ? "local" : roles.isConstant(v) ? "constant" : "port";
          known = role === "port" ? known.at(role) : known.at(role).atDomain(roles.domains[v]);
        }
      }
    }
    known.value ??= this.arrangement(members, roles);
    return {
      shape: known.value.shape,
      origins: known.value.origins.map((place) => members[place].origin),
      variables: known.value.variables.map((place) => met[place]),
    };
  }

  private arrangement(members: readonly Member[], roles: Roles): Arranged {
    const ordered = traverse(members, roles);
    const [outer, inner]: number[][] = [[], []];
    for (const v of new Set(ordered.flatMap(({ scope }) => scope))) {
      (roles.isLocal(v) || roles.isConstant(v) ? inner : outer).push(v);
    }
    const variables = outer.concat(inner);
    const numbers = new Map(members.map((member, place) => [member, place]));
    return {
      shape: this.shapeOf(
        ordered,
        variables,
        inner.map((v) => roles.domains[v]),
      ),
      origins: ordered.map((member) => numbers.get(member) ?? -1),
      variables: variables.map((v) => this.places[v]),
    };
  }

  /** `variables` are the ports and then the `locals`. */
  private shapeOf(members: readonly Member[], variables: readonly number[], locals: readonly Domain[]): Shape {
    const { constraints, meaningDomains } = this.hypotheses;
    const places = new Map(variables.map((v, place) => [v, place]));
    const placeOf = (v: number): number => places.get(v) ?? -1;
    const parts = members.flatMap(({ origin, pattern, scope }) => {
      const own = this.halves(pattern, (place) => meaningDomains[scope[place]]);
      // A constraint that subsumes others keeps the order of its ports.
      const subsumed = constraints[origin].shape.parts.slice(1);
      return [...own, ...subsumed].map((part) => renamePart(part, (place) => placeOf(scope[place])));
    });
    return shapeOf(variables.length - locals.length, locals, parts);
  }

  private readonly compare = (a: Member, b: Member): number => {
    let order = b.scope.length - a.scope.length || byText(a.pattern.predicate, b.pattern.predicate);
    for (let i = 0; order === 0 && i < a.scope.length; i++)
      order = byText(this.label(a.scope[i]), this.label(b.scope[i]));
    return order;
  };

  private reordered(shape: Shape, labels: readonly string[], domainOf: DomainOf): PatternInUse {
    const [stated] = shape.parts;
    const args = orderedArgs(stated, (place) => labels[place], this.traits);
    const ordered = this.maker.pattern({ ...stated, args }, stated, domainOf);
    if (this.traits(stated).symmetry === "first two" && !this.commutes(stated, ordered, domainOf)) {
      return { pattern: stated, scope: stated.scope };
    }
    // With one propagator on its variables in another order, the step that groups it relies on its meaning too.
    if (ordered.scope.some((place, i) => place !== i)) this.script.consult(shape);
    return ordered;
  }

  /** Whether the kernel sees that the two say the same. It does not for `a = ¬b` and `b = ¬a`. */
  private commutes(stated: Part, { pattern: { propagator }, scope }: PatternInUse, domainOf: DomainOf): boolean {
    const isSame = (): boolean =>
      sameExpression(meaningOf(stated, domainOf), meaningOf({ propagator, scope }, domainOf));
    if (scope.every((place, i) => place === i)) return stated.propagator === propagator || isSame();
    return cached(this.commuting, stated.propagator, isSame);
  }

  private halves(part: Part, domainOf: DomainOf): Part[] {
    return splitEquation(part).map((half) => (half === part ? part : this.maker.part(half, half, domainOf)));
  }
}
