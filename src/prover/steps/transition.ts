import type { Proved } from "../../kernel/kernel.js";
import { connected } from "../../kernel/network.js";
import { type Claim, Rejected, type Step } from "../../kernel/proof.js";
import type { Budget } from "../../model/budget.js";
import { type Domain, isEmpty, isWithin, meet } from "../../model/domain.js";
import { cached, groupBy } from "../../model/partition.js";
import { asLink, type Cluster, clusterKey, LINK, variableOf } from "../normal/cluster.js";
import { Links } from "../normal/links.js";
import type { NormalModel, Placed } from "../normal/normalise.js";
import { Base } from "./base.js";
import { narrowing, proveByCopy } from "./by-copy.js";
import type { Fact, Goal, Instance } from "./draft.js";
import type { Gap, Prover } from "./prover.js";
import { Reasoner } from "./reasoner.js";
import { relink } from "./relink.js";
import { wholeStage } from "./stage.js";

const LARGEST_JOINT_GOAL = 40;

export function isGap(outcome: object): outcome is Gap {
  return "cause" in outcome;
}

const keyed: WeakMap<NormalModel, Map<string, Placed[]>> = new WeakMap();

export function clustersByKey(model: NormalModel): ReadonlyMap<string, readonly Placed[]> {
  return cached(keyed, model, () => groupBy(model.clusters, clusterKey));
}

/** The clusters of `a` that `b` has not, or has fewer times. */
export function surplus(a: NormalModel, b: NormalModel): Placed[] {
  const other = clustersByKey(b);
  return [...clustersByKey(a)].flatMap(([key, list]) => list.slice(other.get(key)?.length ?? 0));
}

/** Takes the clusters that one model has and the other lacks away from their union, using what is left. */
class Reduction {
  readonly steps: Step[] = [];
  private readonly base: Base;
  private readonly links: Links<string>;

  constructor(
    private readonly extra: readonly Cluster[],
    private readonly target: NormalModel,
    domains: ReadonlyMap<string, Domain>,
    private readonly prover: Prover,
    private readonly budget: Budget,
  ) {
    this.base = new Base(target.clusters, domains);
    const links = extra.flatMap((cluster) => (asLink(cluster) ? [cluster] : []));
    const all = [...target.clusters, ...links].map(asLink).filter((link) => link !== undefined);
    this.links = links.length > 0 ? new Links(all) : this.base.links;
  }

  async run(): Promise<Gap | undefined> {
    const own = (cluster: Cluster): string[] => this.privateNames([cluster]);
    const plain = this.extra.filter((cluster) => !asLink(cluster));
    for (const clusters of connected(plain, own)) {
      const gap = await this.removeGroup(clusters);
      if (gap) return gap;
    }
    const { steps, bridges } = relink(
      this.extra.map(asLink).filter((link) => link !== undefined),
      this.links,
      this.base.links,
    );
    for (const step of steps) this.steps.push(step);
    for (const ports of bridges) {
      const gap = this.take(
        await this.prove({ clusters: [{ shape: LINK, ports }], hidden: new Set() }, this.base, this.base.links),
      );
      if (gap) return gap;
    }
    return undefined;
  }

  private privateNames(clusters: readonly Cluster[]): string[] {
    return clusters.flatMap(({ ports }) => ports.map(variableOf)).filter((name) => !this.target.domains.has(name));
  }

  private async prove(goal: Goal, base: Base, links: Links<string> = this.links): Promise<Instance | Gap> {
    await this.budget.pause();
    return this.prover.prove(goal, base, links, this.budget);
  }

  private take(outcome: Instance | Gap): Gap | undefined {
    if (isGap(outcome)) return outcome;
    this.steps.push({ action: "remove", ...outcome });
    return undefined;
  }

  /** Clusters that share variables which the target lacks go together, or else one at a time. */
  private async removeGroup(clusters: readonly Cluster[]): Promise<Gap | undefined> {
    const whole = { clusters, hidden: new Set(this.privateNames(clusters)) };
    const copy = clusters.length > 1 && proveByCopy(whole, this.base, this.links, this.prover.lemmas, this.budget);
    const joint = copy || (clusters.length <= LARGEST_JOINT_GOAL && (await this.prove(whole, this.base)));
    if (joint && (!isGap(joint) || clusters.length === 1)) return this.take(joint);

    const left = new Set(clusters);
    let gap = joint || undefined;
    // The last clusters are the likeliest to define nothing that the others use.
    for (const cluster of clusters.toReversed()) {
      left.delete(cluster);
      const shared = new Set(this.privateNames([...left]));
      const hidden = new Set(this.privateNames([cluster]).filter((name) => !shared.has(name)));
      const outcome = await this.prove(
        { clusters: [cluster], hidden },
        new Base([...left], this.base.domains, this.base),
      );
      const miss = this.take(outcome);
      if (miss) left.add(cluster);
      gap ??= miss;
      if (left.size === clusters.length && clusters.length > LARGEST_JOINT_GOAL && miss?.cause === "prunes") {
        if (clusters.indexOf(cluster) < clusters.length - LARGEST_JOINT_GOAL) return gap;
      }
    }
    if (left.size === clusters.length) return gap;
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
): Instance | Gap | undefined {
  const changes = [...model.domains].flatMap(([name, wide]) => {
    const narrow = domains.get(name) ?? wide;
    return isWithin(wide, narrow) ? [] : [{ name, narrow, facts: narrowing({ port: name }, wide, narrow) }];
  });
  if (changes.length === 0) return undefined;
  if (changes.some(({ facts }) => !facts)) return { cause: "size", reason: "it takes too many values from a domain" };
  const targets = changes.flatMap(({ facts }): Fact[] => facts ?? []);
  const reasoning = new Reasoner(wholeStage(new Base(model.clusters, model.domains)), budget).derive([], targets);
  if (!reasoning) return { cause: "prunes", reason: "it may narrow a domain before any search", hint: [] };
  return prover.lemmas.instance(model.domains, { clusters: [], hidden: new Set() }, (draft) => ({
    kind: "root",
    chain: draft.chain(reasoning),
    reaches: changes.map(({ name, narrow }) => [draft.variable(name), narrow]),
  }));
}

/**
 * Derives one model from another by way of their union: narrow the domains to those of both, add what the second has,
 * remove what only the first has, and widen the domains again. The kernel has checked the steps that it returns.
 */
export async function derive(
  from: NormalModel,
  to: NormalModel,
  claim: Claim,
  prover: Prover,
  budget: Budget,
): Promise<Proved[] | Gap> {
  const stray = [...from.declared, ...to.declared].find((name) => !from.declared.has(name) || !to.declared.has(name));
  if (stray) return { cause: "unsupported", reason: `only one of the two flat models has ${stray}` };
  const domains = new Map(from.domains);
  for (const [name, domain] of to.domains) {
    if (domain.type === "opaque" && !isWithin(domains.get(name) ?? domain, domain)) {
      return { cause: "unsupported", reason: "it changes the domain of a float variable" };
    }
    const common = meet(domains.get(name) ?? domain, domain);
    if (isEmpty(common) || !isWithin(common, domain))
      return { cause: "prunes", reason: `it changes the domain of ${name}`, hint: [] };
    domains.set(name, common);
  }

  const parts: Step[][] = [];
  for (const [source, target] of claim === "equivalent"
    ? [
        [from, to],
        [to, from],
      ]
    : [[to, from]]) {
    const root = tighten(target, domains, prover, budget);
    if (root && isGap(root)) return root;
    const extra = surplus(source, target);
    const reduction = extra.length > 0 ? new Reduction(extra, target, domains, prover, budget) : undefined;
    const gap = await reduction?.run();
    if (gap) return gap;
    parts.push([...(reduction?.steps ?? []), ...(root ? [{ action: "widen" as const, ...root }] : [])]);
  }
  const opposite = { add: "remove", remove: "add", widen: "narrow", narrow: "widen" } as const;
  const backwards = (parts.pop() ?? []).reverse().map((step): Step => ({ ...step, action: opposite[step.action] }));
  try {
    return await prover.kernel.check(from, [...backwards, ...parts.flat()], to, claim, budget);
  } catch (error) {
    if (error instanceof Rejected) return { cause: "size", reason: `the kernel refused the proof: ${error.message}` };
    throw error;
  }
}
