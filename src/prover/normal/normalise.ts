import { byText, factsOf, type Hypotheses, hypothesesOf, type SolverFacts } from "../../audit/hypotheses.js";
import { isExact, PartMaker, type Propagator, renamePart, shapeOf } from "../../audit/parts.js";
import { traitsOf } from "../../catalogue/index.js";
import { meaningOf, sameExpression } from "../../kernel/meaning.js";
import type { Normalisation } from "../../kernel/normalisation/steps.js";
import type { Atom, Link } from "../../model/atom.js";
import { type Domain, isBoolean, isFixed, sameDomain } from "../../model/domain.js";
import { Unfinished } from "../../model/errors.js";
import type { Expr } from "../../model/expr.js";
import type { Model } from "../../model/model.js";
import { append, cached } from "../../model/partition.js";
import type { Profile } from "../../model/strength.js";
import { type Channels, findChannels } from "./channels.js";
import { type Cluster, LINK, type Part, type Port, portKey, type Shape } from "./cluster.js";
import { groupParts } from "./group.js";
import { orderedArgs, splitEquation, type TraitsOf } from "./rewrite.js";
import { Script } from "./script.js";

/** A cluster with the indices of the flat constraints that it came from. */
export interface Placed extends Cluster {
  readonly origins: readonly number[];
  /** The variables of the flat model that its ports stand for. */
  readonly variables?: readonly number[];
}

/** A model with the same fixpoints as a flat one, written so that what two compiles have in common looks the same. */
export interface NormalModel {
  /** The declared variables, and the introduced ones that several clusters share. */
  readonly domains: ReadonlyMap<string, Domain>;
  /** The variables that a verdict is about: those with names, and those that search or the objective looks at. */
  readonly declared: ReadonlySet<string>;
  readonly clusters: readonly Placed[];
  readonly equivalences: Channels["equivalences"];
  /** The flat model as the kernel is given it, and the steps that lead from there to here. */
  readonly hypotheses: Hypotheses;
  readonly normalisation: Normalisation;
  /** The propagators whose meaning or strength those steps rely on. */
  readonly consulted: ReadonlySet<Propagator>;
  /** The kernel's number for each variable of `domains`, and how many variables it has after those steps. */
  readonly numbers: ReadonlyMap<string, number>;
  readonly variableCount: number;
}

/** What a normal form depends on besides the model. */
export interface Conventions {
  readonly facts: SolverFacts;
  readonly traits: TraitsOf;
  /** For each set variable, a wider domain on which to write out the meanings, so that two models agree on them. */
  readonly meaningDomains?: readonly Domain[];
}

/** A flat constraint that is not absorbed, with its arguments in the normal order. */
interface Member {
  readonly origin: number;
  readonly part: Part;
}

/** Orders the members of a group outwards from its largest, so that groups of one structure get one shape. */
function traverse(members: readonly Member[], isLocal: (v: number) => boolean, label: (v: number) => string): Member[] {
  if (members.length === 1) return [...members];
  const described = members.map((member) => {
    const { predicate, scope: variables } = member.part;
    return { member, variables, text: `${predicate}(${variables.map(label)})` };
  });
  described.sort((a, b) => b.variables.length - a.variables.length || byText(a.text, b.text));
  const users = new Map<number, typeof described>();
  for (const entry of described) for (const v of entry.variables) if (isLocal(v)) append(users, v, entry);
  const reached = new Set(described.slice(0, 1));
  for (const { variables } of reached)
    for (const v of variables) for (const next of users.get(v) ?? []) reached.add(next);
  return Array.from(reached, ({ member }) => member);
}

class Normaliser {
  private readonly script: Script;
  private readonly channels: Channels;
  private readonly names: readonly string[];
  private readonly domains: Domain[];
  private readonly ports: readonly Port[];
  private readonly numbers: Map<string, number> = new Map();
  private readonly clusters: Placed[] = [];
  private readonly links: Link[] = [];
  private readonly commuting: Map<Propagator, boolean> = new Map();

  constructor(
    private readonly hypotheses: Hypotheses,
    private readonly conventions: Conventions,
    private readonly maker: PartMaker,
  ) {
    const { variables, flat } = hypotheses;
    this.script = new Script(hypotheses);
    this.channels = findChannels(hypotheses, conventions.traits, this.script);
    this.domains = [...this.channels.domains];
    this.names = variables.map(({ name }, v) => name ?? `#${flat.variables[v].id}`);
    if (new Set(this.names).size < this.names.length) throw new Unfinished("two variables have the same name");
    this.ports = this.names.map((name, v) => {
      const view = this.channels.views.get(v);
      return view ? this.named(view) : name;
    });
  }

  run(): NormalModel {
    const { hypotheses, script, numbers, clusters, channels } = this;
    for (const { link, origins } of channels.links) this.link(link, origins);
    for (const [v, { name }] of hypotheses.variables.entries()) if (name !== undefined) numbers.set(name, v);
    const declared = new Set(numbers.keys());
    for (const number of [...hypotheses.constraints.keys()].slice(hypotheses.flat.constraints.length))
      this.alias(number);
    this.gather();
    const normalisation = { steps: script.steps, views: [...channels.views], links: this.links };
    const domains = new Map(Array.from(numbers, ([name, v]) => [name, this.domains[v]]));
    const { consulted, variableCount } = script;
    return {
      domains,
      declared,
      clusters,
      equivalences: channels.equivalences,
      hypotheses,
      normalisation,
      consulted,
      numbers,
      variableCount,
    };
  }

  private readonly named = ([v, relation, value]: Atom): Atom<string> => [this.names[v], relation, value];

  private link(link: Link, origins: readonly number[]): void {
    this.links.push(link);
    this.clusters.push({ shape: LINK, ports: link.map(this.named), origins });
  }

  /** A further name of a variable gets its domain. For a Boolean, the equality of the two is a link. */
  private alias(number: number): void {
    const { shape, ports } = this.hypotheses.constraints[number];
    const [first, other] = ports;
    const domain = this.domains[first];
    const limits = sameDomain(domain, this.domains[other]) ? [] : [[other, domain] as const];
    this.domains[other] = domain;
    const goes = isExact(shape.parts[0]) && (isFixed(domain) || isBoolean(domain));
    const links: Link[] =
      goes && !isFixed(domain)
        ? [
            [
              [first, "=", 1],
              [other, "=", 1],
            ],
          ]
        : [];
    if (goes || limits.length > 0) this.script.absorb(number, limits, links, !goes);
    for (const link of links) this.link(link, []);
    if (!goes) this.clusters.push({ shape, ports: ports.map((v) => this.names[v]), origins: [] });
  }

  /** Makes clusters of the flat constraints that are not absorbed. */
  private gather(): void {
    const { hypotheses, script, channels, conventions } = this;
    const labels = this.ports.map(portKey);
    const label = (v: number): string => labels[v];
    const parts = new Map<number, Part>();
    for (const origin of hypotheses.flat.constraints.keys()) {
      if (!channels.absorbed.has(origin)) parts.set(origin, this.rewritten(origin, label));
    }
    const isIntroduced = (v: number): boolean => hypotheses.variables[v].name === undefined && !channels.views.has(v);
    const isConstant = (v: number): boolean => isIntroduced(v) && isFixed(this.domains[v]);
    const { groups, definitions, isLocal } = groupParts(
      parts,
      (v) => isIntroduced(v) && !isConstant(v),
      conventions.traits,
    );
    const renumberings = new Map(definitions.map((definition) => [definition, script.copy(definition)]));
    for (const { members, copies } of groups) {
      const origins = [...members, ...copies.flatMap(([{ constraints }]) => constraints)];
      const ordered = traverse(
        origins.map((origin) => ({ origin, part: parts.get(origin) as Part })),
        isLocal,
        label,
      );
      const variables = [...new Set(ordered.flatMap(({ part }) => part.scope))];
      const outer = variables.filter((v) => !isLocal(v) && !isConstant(v));
      const inner = variables.filter((v) => isLocal(v) || isConstant(v));
      const shape = this.shapeOf(ordered, outer, inner);
      const own = copies.flatMap(([definition, taker]) => renumberings.get(definition)?.[taker] ?? []);
      const [constraintCopies, variableCopies] = (["constraints", "variables"] as const).map(
        (kind) => new Map(own.flatMap((renumbering) => [...renumbering[kind]])),
      );
      script.group(
        ordered.map(({ origin }) => constraintCopies.get(origin) ?? origin),
        shape,
        [...outer, ...inner].map((v) => variableCopies.get(v) ?? v),
      );
      for (const v of outer) if (isIntroduced(v)) this.numbers.set(this.names[v], v);
      this.clusters.push({ shape, ports: outer.map((v) => this.ports[v]), origins, variables: outer });
    }
  }

  /** The part of a flat constraint, on the model's variables. If it is an equation to split, this writes that step. */
  private rewritten(origin: number, label: (v: number) => string): Part {
    const { shape, ports } = this.hypotheses.constraints[origin];
    const [stated] = shape.parts;
    const halves = this.split(stated, (place) => this.meaningDomain(ports[place]));
    if (halves.length > 1) this.script.split(origin, shapeOf(ports.length, [], halves));
    const part = renamePart(stated, (place) => ports[place]);
    // A propagator that is not known exactly may depend on the order of its arguments.
    if (!isExact(stated) || shape.parts.length > 1) return part;
    const args = orderedArgs(part, label, this.conventions.traits);
    if (args === part.args) return part;
    const ordered = this.maker.part({ ...part, args }, part, this.meaningDomain);
    if (this.conventions.traits(part).symmetry === "first two" && !this.commutes(part, ordered)) return part;
    // With one propagator on its variables in another order, the step that groups it relies on its meaning too.
    if (ordered.scope.some((v, place) => v !== ports[place])) this.script.consult(shape);
    return ordered;
  }

  private readonly meaningDomain = (v: number): Domain => this.hypotheses.meaningDomains[v];

  /** Whether the kernel sees that the two say the same. It does not for `a = ¬b` and `b = ¬a`. */
  private commutes(part: Part, swapped: Part): boolean {
    const meanings = (): (Expr | undefined)[] => [part, swapped].map((own) => meaningOf(own, this.meaningDomain));
    const isSame = ([a, b]: (Expr | undefined)[]): boolean => sameExpression(a, b);
    if (part.scope.every((v, place) => v === swapped.scope[place])) {
      return part.propagator === swapped.propagator || isSame(meanings());
    }
    return cached(this.commuting, part.propagator, () => isSame(meanings()));
  }

  private split(part: Part, domainOf: (v: number) => Domain): Part[] {
    return splitEquation(part).map((half) => (half === part ? part : this.maker.part(half, half, domainOf)));
  }

  private shapeOf(members: readonly Member[], outer: readonly number[], inner: readonly number[]): Shape {
    const places = new Map([...outer, ...inner].map((v, place) => [v, place]));
    const parts = members.flatMap(({ origin, part }) => {
      const { shape, ports } = this.hypotheses.constraints[origin];
      const subsumed = shape.parts.slice(1).map((other) => renamePart(other, (place) => ports[place]));
      return [...this.split(part, this.meaningDomain), ...subsumed];
    });
    const placed = parts.map((part) => renamePart(part, (v) => places.get(v) ?? -1));
    return shapeOf(
      outer.length,
      inner.map((v) => this.domains[v]),
      placed,
    );
  }
}

/** Throws `Unfinished` if the model is seen to fail at the root, or if two of its variables have one name. */
export function normaliseBy(model: Model, conventions: Conventions): NormalModel {
  const maker = new PartMaker();
  const hypotheses = hypothesesOf(model, conventions.facts, maker, conventions.meaningDomains);
  return new Normaliser(hypotheses, conventions, maker).run();
}

/** The normal form under today's tables. Nothing is believed of it until the kernel has checked its steps. */
export function normalise(model: Model, profile: Profile): NormalModel {
  return normaliseBy(model, { facts: factsOf(profile), traits: traitsOf });
}
