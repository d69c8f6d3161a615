import { isExact } from "../../audit/parts.js";
import type { Links } from "../../kernel/links.js";
import type { Claim } from "../../kernel/proof.js";
import { negate } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import { type Domain, isEmpty, isWithin, meet, sameDomain } from "../../model/domain.js";
import { connected } from "../../model/partition.js";
import { asLink, type Cluster, LINK, type Shape, type Step, variableOf } from "../normal/cluster.js";
import { surplus } from "../normal/copies.js";
import type { NormalModel, Placed } from "../normal/normalise.js";
import { ticker } from "../normal/ticker.js";
import { narrowing, proveByCopy } from "./by-copy.js";
import type { Derived } from "./checker.js";
import type { Fact, Instance, LemmaGoal } from "./draft.js";
import { isFailure, type ProofFailure } from "./failure.js";
import { linksAmong, PremiseIndex } from "./premise-index.js";
import type { Prover } from "./prover.js";
import { Reasoner } from "./reasoner.js";
import { relink } from "./relink.js";
import { wholeProblem } from "./subproblem.js";

const LARGEST_JOINT_GOAL = 40;
/** How many clusters are indexed in a unit of the budget's work. */
const CLUSTERS_PER_WORK = 300;

/**
 * An order in which a proof that will fail does so soon: first one group of each shape, and of those first the ones whose
 * propagators are not known exactly, which are the hardest to cover.
 */
function doubtfulFirst(groups: readonly Placed[][]): Placed[][] {
  const shapes = new Set<Shape>();
  const ranks: Placed[][][] = [[], [], []];
  for (const group of groups) {
    const [{ shape }] = group;
    ranks[shapes.has(shape) ? 2 : +shape.parts.every(isExact)].push(group);
    shapes.add(shape);
  }
  return ranks.flat();
}

/** Takes the clusters that one model has and the other lacks away from their union, using what is left. */
class Reduction {
  readonly steps: Step[] = [];
  private readonly available: PremiseIndex;
  private readonly links: Links<string>;

  constructor(
    private readonly extra: readonly Placed[],
    private readonly target: NormalModel,
    domains: ReadonlyMap<string, Domain>,
    private readonly prover: Prover,
    private readonly budget: Budget,
  ) {
    this.available = PremiseIndex.of(target, domains, budget);
    this.links = extra.some(asLink) ? linksAmong(target.clusters.concat(extra), budget) : this.available.links;
  }

  async run(): Promise<ProofFailure | undefined> {
    const tick = ticker(this.budget);
    const own = (cluster: Cluster): string[] => {
      tick();
      return this.privateNames([cluster]);
    };
    const plain = this.extra.filter((cluster) => !asLink(cluster));
    for (const clusters of doubtfulFirst(connected(plain, own))) {
      const failure = await this.removeGroup(clusters);
      if (failure) return { ...failure, origins: clusters.flatMap(({ origins }) => origins) };
    }
    const { steps, bridges } = relink(
      this.extra.map(asLink).filter((link) => link !== undefined),
      this.links,
      this.available.links,
      tick,
    );
    for (const step of steps) this.steps.push(step);
    for (const ports of bridges) {
      const failure = this.take(
        await this.prove(
          { clusters: [{ shape: LINK, ports }], hidden: new Set() },
          this.available,
          this.available.links,
        ),
      );
      if (!failure) continue;
      const isBridged = (cluster: Cluster): boolean =>
        asLink(cluster)?.some((atom) => [atom, negate(atom)].some((own) => this.links.joins(own, ports[0]))) ?? false;
      return { ...failure, origins: [...new Set(this.extra.filter(isBridged).map(({ origins }) => origins))].flat() };
    }
    return undefined;
  }

  private privateNames(clusters: readonly Cluster[]): string[] {
    const names: string[] = [];
    for (const { ports } of clusters) {
      for (const port of ports) if (!this.target.domains.has(variableOf(port))) names.push(variableOf(port));
    }
    return names;
  }

  private async prove(
    goal: LemmaGoal,
    available: PremiseIndex,
    links: Links<string> = this.links,
  ): Promise<Instance | ProofFailure> {
    await this.budget.pause();
    return this.prover.prove(goal, available, links, this.budget);
  }

  private take(outcome: Instance | ProofFailure): ProofFailure | undefined {
    if (isFailure(outcome)) return outcome;
    const { lemma, ports, helpers = [] } = outcome;
    const step: Step = { action: "remove", lemma, ports };
    for (const helper of helpers) this.steps.push({ action: "add", ...helper, serves: step });
    this.steps.push(step);
    for (const helper of helpers) this.steps.push({ action: "remove", ...helper, serves: step });
    return undefined;
  }

  /** Clusters that share variables which the target lacks go together, or else one at a time. */
  private async removeGroup(clusters: readonly Cluster[]): Promise<ProofFailure | undefined> {
    const whole = { clusters, hidden: new Set(this.privateNames(clusters)) };
    const copy = clusters.length > 1 && proveByCopy(whole, this.available, this.links, this.prover.lemmas, this.budget);
    const joint = copy || (clusters.length <= LARGEST_JOINT_GOAL && (await this.prove(whole, this.available)));
    if (joint && (!isFailure(joint) || clusters.length === 1)) return this.take(joint);

    const left = new Set(clusters);
    let failure = joint || undefined;
    // The last clusters are the likeliest to define nothing that the others use.
    for (const cluster of clusters.toReversed()) {
      this.budget.spend(left.size / CLUSTERS_PER_WORK);
      left.delete(cluster);
      const shared = new Set(this.privateNames([...left]));
      const hidden = new Set(this.privateNames([cluster]).filter((name) => !shared.has(name)));
      const outcome = await this.prove(
        { clusters: [cluster], hidden },
        new PremiseIndex([...left], this.available.domains, this.available),
      );
      const miss = this.take(outcome);
      if (miss) left.add(cluster);
      failure ??= miss;
      if (left.size === clusters.length && clusters.length > LARGEST_JOINT_GOAL && miss?.cause === "prunes") {
        if (clusters.indexOf(cluster) < clusters.length - LARGEST_JOINT_GOAL) return failure;
      }
    }
    if (left.size === clusters.length) return failure;
    for (const group of connected([...left], (cluster) => this.privateNames([cluster]))) {
      const miss = await this.removeGroup(group);
      if (miss) return miss;
    }
    return undefined;
  }
}

/** The lemma that the model, from its own domains, narrows them to within `domains`. Undefined if they are already. */
function tighten(
  model: NormalModel,
  domains: ReadonlyMap<string, Domain>,
  prover: Prover,
  budget: Budget,
): Instance | ProofFailure | undefined {
  if (domains === model.domains) return undefined;
  const changes: { name: string; narrow: Domain; facts: Fact[] | undefined }[] = [];
  const tick = ticker(budget);
  model.domains.forEach((wide, name) => {
    tick();
    const narrow = domains.get(name) ?? wide;
    if (!isWithin(wide, narrow)) changes.push({ name, narrow, facts: narrowing({ port: name }, wide, narrow) });
  });
  if (changes.length === 0) return undefined;
  if (changes.some(({ facts }) => !facts)) return { cause: "size", reason: "it takes too many values from a domain" };
  const targets = changes.flatMap(({ facts }): Fact[] => facts ?? []);
  const reasoning = new Reasoner(wholeProblem(PremiseIndex.of(model, model.domains, budget), budget), budget).derive(
    [],
    targets,
  );
  if (!reasoning) return { cause: "prunes", reason: "it may narrow a domain before any search", hint: [] };
  return prover.lemmas.instance(model.domains, { clusters: [], hidden: new Set() }, (draft) => ({
    kind: "root",
    chain: draft.chain(reasoning),
    reaches: changes.map(({ name, narrow }) => [draft.variable(name), narrow]),
  }));
}

/** The domains of the union of two models. */
function commonDomains(from: NormalModel, to: NormalModel, budget: Budget): ReadonlyMap<string, Domain> | ProofFailure {
  const tick = ticker(budget);
  for (const [own, other] of [
    [from, to],
    [to, from],
  ]) {
    for (const name of own.declared) {
      tick();
      if (!other.declared.has(name))
        return { cause: "unsupported", reason: `only one of the two flat models has ${name}` };
    }
  }
  const changed = new Map<string, Domain>();
  for (const { 0: name, 1: domain } of to.domains) {
    tick();
    const first = from.domains.get(name);
    if (first && sameDomain(first, domain)) continue;
    if (domain.type === "opaque" && first)
      return { cause: "unsupported", reason: "it changes the domain of a float variable" };
    const common = meet(first ?? domain, domain);
    if (isEmpty(common) || !isWithin(common, domain))
      return { cause: "prunes", reason: `it changes the domain of ${name}`, hint: [] };
    if (!first || !sameDomain(first, common)) changed.set(name, common);
  }
  if (changed.size === 0) return from.domains;
  const domains = new Map<string, Domain>();
  from.domains.forEach((domain, name) => {
    tick();
    domains.set(name, domain);
  });
  for (const [name, domain] of changed) domains.set(name, domain);
  return domains;
}

/**
 * Derives one model from another by way of their union: narrow the domains to those of both, add what the second has,
 * remove what only the first has, and widen the domains again. Only the kernel can make the theorem that it returns.
 */
export async function derive(
  from: NormalModel,
  to: NormalModel,
  claim: Claim,
  prover: Prover,
  budget: Budget,
): Promise<Derived | ProofFailure> {
  const domains = commonDomains(from, to, budget);
  if (isFailure(domains)) return domains;
  const parts: Step[][] = [];
  for (const [source, target] of claim === "equivalent"
    ? [
        [from, to],
        [to, from],
      ]
    : [[to, from]]) {
    const root = tighten(target, domains, prover, budget);
    if (root && isFailure(root)) return root;
    await budget.pause();
    const extra = surplus(source, target, budget);
    await budget.pause();
    const reduction = extra.length > 0 ? new Reduction(extra, target, domains, prover, budget) : undefined;
    const failure = await reduction?.run();
    if (failure) return source === from ? failure : { ...failure, origins: undefined };
    parts.push([...(reduction?.steps ?? []), ...(root ? [{ action: "widen" as const, ...root }] : [])]);
  }
  const opposite = { add: "remove", remove: "add", widen: "narrow", narrow: "widen" } as const;
  const backwards = (parts.pop() ?? []).reverse().map((step): Step => ({ ...step, action: opposite[step.action] }));
  return prover.checker.check(from, [...backwards, ...parts.flat()], to, claim, budget);
}
