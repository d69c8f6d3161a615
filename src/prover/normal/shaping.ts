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

export class Shaper {
  private readonly splits: Map<Shape, Shape | undefined> = new Map();
  /** By the stated shape and the order of its ports' labels. Their scopes are places among those ports. */
  private readonly orderings: Trie<PatternInUse> = new Trie();
  private readonly commuting: Map<Propagator, boolean> = new Map();
  private readonly shapes: Trie<Shape> = new Trie();

  constructor(
    private readonly hypotheses: Hypotheses,
    private readonly traits: TraitsOf,
    private readonly maker: PartMaker,
    private readonly script: Script,
    private readonly label: (v: number) => string,
  ) {}

  /** If the constraint is an equation to split, this writes that step. */
  member(origin: number): Member {
    const { shape, ports } = this.hypotheses.constraints[origin];
    const stated = shape.parts[0];
    const domainOf = (place: number): Domain => this.hypotheses.meaningDomains[ports[place]];
    const split = cached(this.splits, shape, () => {
      const halves = this.halves(stated, domainOf);
      return halves.length > 1 ? shapeOf(ports.length, [], halves) : undefined;
    });
    if (split) this.script.split(origin, split);
    // A propagator that is not known exactly may depend on the order of its arguments.
    if (!isExact(stated) || shape.parts.length > 1 || !this.traits(stated).symmetry) {
      return { origin, pattern: stated, scope: ports };
    }
    const labels = ports.map(this.label);
    const order = stated.scope.toSorted((i, j) => byText(labels[i], labels[j]));
    let known = this.orderings.at(shape);
    for (let i = 0; i < order.length; i++) {
      known = known.at(i > 0 && labels[order[i]] === labels[order[i - 1]] ? -1 - order[i] : order[i]);
    }
    known.value ??= this.reordered(shape, labels, domainOf);
    return { origin, pattern: known.value.pattern, scope: known.value.scope.map((place) => ports[place]) };
  }

  /** Orders the members of a group outwards from its largest, so that groups of one structure get one shape. */
  traverse(members: readonly Member[], isLocal: (v: number) => boolean): readonly Member[] {
    if (members.length === 1) return members;
    const sorted = members.toSorted(this.compare);
    const users = new Map<number, Member[]>();
    for (const member of sorted) for (const v of member.scope) if (isLocal(v)) append(users, v, member);
    const reached = new Set([sorted[0]]);
    for (const { scope } of reached) for (const v of scope) for (const next of users.get(v) ?? []) reached.add(next);
    return [...reached];
  }

  /** `variables` are the ports and then the `locals`. */
  shapeOf(members: readonly Member[], variables: readonly number[], locals: readonly Domain[]): Shape {
    const { constraints, meaningDomains } = this.hypotheses;
    const places = new Map<number, number>();
    for (const v of variables) places.set(v, places.size);
    const placeOf = (v: number): number => places.get(v) ?? -1;
    let known = this.shapes.at(members.length).at(locals.length);
    for (const domain of locals) known = known.atDomain(domain);
    for (const { origin, pattern, scope } of members) {
      known = known.at(constraints[origin].shape).at(pattern);
      for (const v of scope) known = known.at(placeOf(v));
    }
    if (known.value) return known.value;
    const parts = members.flatMap(({ origin, pattern, scope }) => {
      const own = this.halves(pattern, (place) => meaningDomains[scope[place]]);
      // A constraint that subsumes others keeps the order of its ports.
      const subsumed = constraints[origin].shape.parts.slice(1);
      return [...own, ...subsumed].map((part) => renamePart(part, (place) => placeOf(scope[place])));
    });
    known.value = shapeOf(variables.length - locals.length, locals, parts);
    return known.value;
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
