import { factsOf, type Hypotheses, hypothesesOf, type SolverFacts } from "../../audit/hypotheses.js";
import { isExact, PartMaker, type Propagator } from "../../audit/parts.js";
import { traitsOf } from "../../catalogue/index.js";
import type { Normalisation } from "../../kernel/normalisation/steps.js";
import type { Atom, Link } from "../../model/atom.js";
import { Budget } from "../../model/budget.js";
import { type Domain, isBoolean, isFixed, sameDomain } from "../../model/domain.js";
import { Unfinished } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import type { Profile } from "../../model/strength.js";
import { type Channels, findChannels } from "./channels.js";
import { type Cluster, LINK, type Port, portKey } from "./cluster.js";
import { type Definition, groupParts } from "./group.js";
import type { TraitsOf } from "./rewrite.js";
import { Script } from "./script.js";
import { type Member, Shaper } from "./shaping.js";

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

class Normaliser {
  private readonly script: Script;
  private readonly channels: Channels;
  private readonly names: readonly string[];
  private readonly domains: Domain[];
  private readonly ports: readonly Port[];
  private readonly numbers: Map<string, number> = new Map();
  private readonly clusters: Placed[] = [];
  private readonly links: Link[] = [];

  constructor(
    private readonly hypotheses: Hypotheses,
    private readonly conventions: Conventions,
    private readonly maker: PartMaker,
    private readonly tick: () => void,
  ) {
    const { variables, flat } = hypotheses;
    this.script = new Script(hypotheses);
    this.channels = findChannels(hypotheses, conventions.traits, this.script, tick);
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

  private readonly named = (atom: Atom): Atom<string> => [this.names[atom[0]], atom[1], atom[2]];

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
    const labels: (string | undefined)[] = this.ports.map(() => undefined);
    const label = (v: number): string => {
      labels[v] ??= portKey(this.ports[v]);
      return labels[v];
    };
    const shaper = new Shaper(hypotheses, conventions.traits, this.maker, script, label);
    const members = new Map<number, Member>();
    for (const origin of hypotheses.flat.constraints.keys()) {
      this.tick();
      if (!channels.absorbed.has(origin)) members.set(origin, shaper.member(origin));
    }
    const isIntroduced = (v: number): boolean => hypotheses.variables[v].name === undefined && !channels.views.has(v);
    const isConstant = (v: number): boolean => isIntroduced(v) && isFixed(this.domains[v]);
    const { groups, definitions, isLocal } = groupParts(
      members,
      (v) => isIntroduced(v) && !isConstant(v),
      conventions.traits,
    );
    const firstCopies = new Map<Definition, ReturnType<Script["copy"]>>();
    for (const definition of definitions) firstCopies.set(definition, script.copy(definition));
    // The kernel's numbers for the constraints and variables of a definition, in the copy that was last used.
    const [constraintCopies, variableCopies] = [new Map<number, number>(), new Map<number, number>()];
    for (const group of groups) {
      this.tick();
      const origins = group.members.slice();
      for (const [definition, taker] of group.copies) {
        const first = firstCopies.get(definition)?.[taker] ?? { variable: -1, constraint: -1 };
        definition.variables.forEach((v, i) => void variableCopies.set(v, first.variable + i));
        definition.constraints.forEach((origin, i) => void constraintCopies.set(origin, first.constraint + i));
        origins.push(...definition.constraints);
      }
      const ordered = shaper.traverse(
        origins.map((origin) => members.get(origin) as Member),
        isLocal,
      );
      const [outer, inner]: number[][] = [[], []];
      for (const v of scopeOf(ordered)) (isLocal(v) || isConstant(v) ? inner : outer).push(v);
      const variables = outer.concat(inner);
      const shape = shaper.shapeOf(
        ordered,
        variables,
        inner.map((v) => this.domains[v]),
      );
      script.group(
        ordered.map(({ origin }) => constraintCopies.get(origin) ?? origin),
        shape,
        variables.map((v) => variableCopies.get(v) ?? v),
      );
      for (const v of outer) if (isIntroduced(v)) this.numbers.set(this.names[v], v);
      this.clusters.push({ shape, ports: outer.map((v) => this.ports[v]), origins, variables: outer });
    }
  }
}

function scopeOf(members: readonly Member[]): Iterable<number> {
  if (members.length === 1) return members[0].scope;
  const variables = new Set<number>();
  for (const { scope } of members) for (const v of scope) variables.add(v);
  return variables;
}

/** The variants of a model have most kinds of constraint in common, so they share a maker while any of them is in use. */
let latestMaker: WeakRef<PartMaker> | undefined;
const makers: WeakMap<NormalModel, PartMaker> = new WeakMap();

/** Throws `Unfinished` if the model is seen to fail at the root, or if two of its variables have one name. */
export function normaliseBy(model: Model, conventions: Conventions, budget: Budget = Budget.of()): NormalModel {
  let ticks = 0;
  const tick = (): void => {
    if (++ticks % 256 === 0) budget.check();
  };
  const maker = latestMaker?.deref() ?? new PartMaker();
  latestMaker = new WeakRef(maker);
  const hypotheses = hypothesesOf(model, conventions.facts, maker, conventions.meaningDomains, tick);
  const normal = new Normaliser(hypotheses, conventions, maker, tick).run();
  makers.set(normal, maker);
  return normal;
}

/** The normal form under today's tables. Nothing is believed of it until the kernel has checked its steps. */
export function normalise(model: Model, profile: Profile, budget?: Budget): NormalModel {
  return normaliseBy(model, { facts: factsOf(profile), traits: traitsOf }, budget);
}
