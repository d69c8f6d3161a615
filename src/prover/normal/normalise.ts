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
import { groupParts } from "./group.js";
import type { TraitsOf } from "./rewrite.js";
import { Script } from "./script.js";
import { type Member, Shaper } from "./shaping.js";
import { ticker } from "./ticker.js";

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
  /** What the introduced variables go by, if not by their `id`s. */
  readonly ids?: (model: Model) => (v: number) => string;
}

class Normaliser {
  private readonly script: Script;
  private readonly channels: Channels;
  private idOf: ((v: number) => string) | undefined;
  private readonly domains: Domain[];
  private readonly ports: (Port | undefined)[];
  private readonly numbers: Map<string, number> = new Map();
  private readonly clusters: Placed[] = [];
  private readonly links: Link[] = [];

  constructor(
    private readonly hypotheses: Hypotheses,
    private readonly conventions: Conventions,
    private readonly maker: PartMaker,
    private readonly tick: () => void,
  ) {
    this.script = new Script(hypotheses);
    this.channels = findChannels(hypotheses, conventions.traits, this.script, tick);
    this.domains = [...this.channels.domains];
    this.ports = hypotheses.variables.map(() => undefined);
  }

  run(): NormalModel {
    const { hypotheses, script, numbers, clusters, channels } = this;
    for (const { link, origins } of channels.links) this.link(link, origins);
    const declared = new Set<string>();
    hypotheses.variables.forEach(({ name }, v) => {
      if (name === undefined) return;
      this.number(name, v);
      declared.add(name);
    });
    for (let number = hypotheses.flat.constraints.length; number < hypotheses.constraints.length; number++)
      this.alias(number);
    this.gather();
    const normalisation = { steps: script.steps, views: [...channels.views], links: this.links };
    const domains = new Map<string, Domain>();
    numbers.forEach((v, name) => {
      this.tick();
      domains.set(name, this.domains[v]);
    });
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

  private nameOf(v: number): string {
    const { flat, variables } = this.hypotheses;
    if (variables[v].name !== undefined) return variables[v].name;
    this.idOf ??= this.conventions.ids?.(flat) ?? ((u) => flat.variables[u].id);
    return `#${this.idOf(v)}`;
  }

  private number(name: string, v: number): void {
    this.tick();
    if ((this.numbers.get(name) ?? v) !== v) throw new Unfinished("two variables have the same name");
    this.numbers.set(name, v);
  }

  private readonly named = (atom: Atom): Atom<string> => [this.nameOf(atom[0]), atom[1], atom[2]];

  private readonly portOf = (v: number): Port => {
    const view = this.ports[v] === undefined ? this.channels.views.get(v) : undefined;
    this.ports[v] ??= view ? this.named(view) : this.nameOf(v);
    return this.ports[v];
  };

  private link(link: Link, origins: readonly number[]): void {
    this.tick();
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
    if (!goes) this.clusters.push({ shape, ports: ports.map((v) => this.nameOf(v)), origins: [] });
  }

  /** Makes clusters of the flat constraints that are not absorbed. */
  private gather(): void {
    const { hypotheses, script, channels, conventions } = this;
    const labels: (string | undefined)[] = this.ports.map(() => undefined);
    const label = (v: number): string => {
      labels[v] ??= portKey(this.portOf(v));
      return labels[v];
    };
    const shaper = new Shaper(hypotheses, conventions.traits, this.maker, script, label);
    const members = hypotheses.flat.constraints.map((_, origin) => {
      this.tick();
      return channels.absorbed[origin] ? undefined : shaper.member(origin);
    });
    const isIntroduced = hypotheses.variables.map(({ name }, v) => name === undefined && !channels.views.has(v));
    const isConstant = isIntroduced.map((introduced, v) => introduced && isFixed(this.domains[v]));
    const isOpen = isIntroduced.map((introduced, v) => introduced && !isConstant[v]);
    const { groups, definitions, isLocal } = groupParts(members, isOpen, conventions.traits, this.tick);
    const roles = { domains: this.domains, isLocal, isConstant: (v: number) => isConstant[v] };
    const firstCopies = new Map(definitions.map((definition) => [definition, script.copy(definition)]));
    // The kernel's numbers for the constraints and variables of a definition, in the copy that was last used.
    const constraintCopies = members.map((_, origin) => origin);
    const variableCopies = isOpen.map((_, v) => v);
    const memberAt = (origin: number): Member => members[origin] as Member;
    for (const group of groups) {
      this.tick();
      const origins = group.members.slice();
      for (const { definition, taker } of group.copies) {
        const first = firstCopies.get(definition) ?? { variable: -1, constraint: -1 };
        const { variables, constraints } = definition;
        for (let i = 0; i < variables.length; i++)
          variableCopies[variables[i]] = first.variable + taker * variables.length + i;
        for (let i = 0; i < constraints.length; i++) {
          constraintCopies[constraints[i]] = first.constraint + taker * constraints.length + i;
          origins.push(constraints[i]);
        }
      }
      const { shape, origins: ordered, variables } = shaper.arrange(origins.map(memberAt), roles);
      if (group.copies.length === 0) script.group(ordered, shape, variables);
      else
        script.group(
          ordered.map((origin) => constraintCopies[origin]),
          shape,
          variables.map((v) => variableCopies[v]),
        );
      const outer = shape.locals.length > 0 ? variables.slice(0, shape.ports) : variables;
      for (const v of outer) if (isIntroduced[v]) this.number(this.portOf(v) as string, v);
      const ports = outer.map(this.portOf);
      this.clusters.push({
        shape,
        ports,
        origins: group.copies.length > 0 ? origins.slice() : group.members,
        variables: outer,
      });
    }
  }
}

/** The variants of a model have most kinds of constraint in common, so they share a maker while any of them is in use. */
let latestMaker: WeakRef<PartMaker> | undefined;
const makers: WeakMap<NormalModel, PartMaker> = new WeakMap();

/** Throws `Unfinished` if the model is seen to fail at the root, or if two of its variables have one name. */
export function normaliseBy(model: Model, conventions: Conventions, budget: Budget = Budget.of()): NormalModel {
  const tick = ticker(budget);
  const maker = latestMaker?.deref() ?? new PartMaker();
  latestMaker = new WeakRef(maker);
  const hypotheses = hypothesesOf(model, conventions.facts, maker, conventions.meaningDomains, tick);
  const normal = new Normaliser(hypotheses, conventions, maker, tick).run();
  makers.set(normal, maker);
  return normal;
}

/** The normal form under today's tables. Nothing is believed of it until the kernel has checked its steps. */
export function normalise(model: Model, profile: Profile, budget?: Budget, ids?: Conventions["ids"]): NormalModel {
  return normaliseBy(model, { facts: factsOf(profile), traits: traitsOf, ids }, budget);
}
