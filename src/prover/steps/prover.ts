import { Kernel } from "../../kernel/kernel.js";
import { type Lemma, Rejected } from "../../kernel/proof.js";
import { APART, keptApart } from "../../kernel/state.js";
import { type Atom, isSetAtom } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import { BOOLEAN, type Domain, isBoolean } from "../../model/domain.js";
import { cached } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { type Cluster, type Port, shapeKey, variableOf } from "../normal/cluster.js";
import type { Links } from "../normal/links.js";
import { RuleBook } from "../rules/book.js";
import { Base, unsignedKey } from "./base.js";
import { proveByCopy } from "./by-copy.js";
import { planByImplication, planByTree, strongParts } from "./by-implication.js";
import { type Miss, planByRules } from "./by-rules.js";
import { type Goal, type Instance, Lemmas, type PartOf } from "./draft.js";
import { Reasoner } from "./reasoner.js";
import { neighbourhood, outerPorts, type Stage, wholeStage } from "./stage.js";
import { type Plan, Task } from "./task.js";

/** Why a goal has no proof. A `hint` is a domain from which it seems to prune more than the rest. */
export interface Gap {
  readonly cause: "unsupported" | "strength" | "size" | "prunes";
  readonly reason: string;
  readonly hint?: readonly Atom<string>[];
}

const MOST_SINGLES = 8;
const MOST_TREE_PARTS = 120;

/** Whether the goal lies on one side of a permutation channel, which is restrictive, so that the paper goes by rules. */
function isPermuted(goal: Goal, { links, domains }: Base): boolean {
  const isWide = (atom: Atom<string>): boolean => !isSetAtom(atom) && !isBoolean(domains.get(atom[0]) ?? BOOLEAN);
  return outerPorts(goal).some((port) => {
    const [atom] = typeof port === "string" ? links.atomsOn(port) : [port];
    return atom !== undefined && links.classOf(atom).filter(isWide).length > 1;
  });
}

/** Its rules are too many, and a permutation channel is no restriction beside an all-different on the other side. */
function isAllDifferent({ clusters }: Goal): boolean {
  return clusters.some(({ shape }) => shape.parts.some(({ predicate }) => predicate === "all_different_int"));
}

/** The clusters, each as a tree, that see all of the goal's variables. The smallest come first. */
function singlePremises(goal: Goal, base: Base, stage: Stage): PartOf[][] {
  const tests = outerPorts(goal).map((own): ((port: Port) => boolean) => {
    const names = new Set(base.reach(own));
    const keys = new Set(typeof own === "string" ? [] : base.links.classOf(own).map(unsignedKey));
    return (port) => {
      if (typeof port === "string") return names.has(port);
      return typeof own === "string" ? base.reach(port).includes(own) : keys.has(unsignedKey(port));
    };
  });
  const sees = ({ ports }: Cluster): boolean => tests.every((test) => ports.some(test));
  const clusters = stage.premises.map(({ cluster }) => cluster).filter(sees);
  return clusters
    .sort((a, b) => a.ports.length - b.ports.length)
    .flatMap((cluster) =>
      cluster.shape.locals.length > 0 ? [strongParts(cluster)] : strongParts(cluster).map((part) => [part]),
    )
    .slice(0, MOST_SINGLES);
}

/** The parts nearest to the goal, nearest first. */
function partsAround(goal: Goal, base: Base): PartOf[] {
  const names = new Set(outerPorts(goal).flatMap((port) => base.reach(port)));
  const clusters = new Set<Cluster>();
  const parts: PartOf[] = [];
  for (const name of names) {
    for (const cluster of base.touching(name)) {
      if (clusters.size === clusters.add(cluster).size) continue;
      if (parts.length + cluster.shape.parts.length > MOST_TREE_PARTS) continue;
      parts.push(...strongParts(cluster));
      for (const port of cluster.ports) names.add(variableOf(port));
    }
  }
  return parts;
}

/** Finds lemmas, cheapest argument first. It is not trusted: what it finds goes to `kernel`. */
export class Prover {
  readonly kernel: Kernel = new Kernel();
  readonly lemmas: Lemmas = new Lemmas();
  private readonly rules: RuleBook = new RuleBook();
  private readonly reasoners: WeakMap<Base, Reasoner> = new WeakMap();
  /** Lemmas by the neighbourhood that they were found in, with the numbers that their variables had there. */
  private readonly local: Map<string, { lemma: Lemma; numbers: number[] }> = new Map();
  private readonly tookRules: Set<string> = new Set();
  private readonly disequalities: Map<string, Lemma | undefined> = new Map();

  /** Proves the goal from the base. A copy may also go through `links`, which include those of the base. */
  async prove(goal: Goal, base: Base, links: Links<string>, budget: Budget): Promise<Instance | Gap> {
    const quick = (await this.byPermutation(goal, base, budget)) ?? proveByCopy(goal, base, links, this.lemmas, budget);
    if (quick) return quick;
    const parts = goal.clusters.flatMap(({ shape }) => shape.parts);
    const wild = parts.find(({ ceiling }) => ceiling === "none");
    if (wild?.floor.length === 0) return { cause: "unsupported", reason: `${wild.predicate} is not modelled` };
    if (wild) return { cause: "strength", reason: `no limit is known to what the solver's ${wild.predicate} prunes` };

    const stage = neighbourhood(base, goal);
    const key = stage && goalKey(goal, base, stage) + stage.key;
    const known = key === undefined ? undefined : this.local.get(key);
    if (stage && known) return { lemma: known.lemma, ports: known.numbers.map((v) => stage.ports[v]) };
    const task = this.taskOf(goal, base, budget);
    if (!task) return { cause: "size", reason: "its meaning is too large to write out" };
    if (stage) await this.planNearby(task, stage);
    const nearby = task.open.length === 0;
    const miss = nearby ? undefined : await this.planAfar(task);
    if (miss?.kind === "rule")
      return { cause: "prunes", reason: "the rest may not imply one of its rules", hint: miss.when };
    if (miss) return { cause: "size", reason: "it has too many rules to list, and no tree of constraints implies it" };
    const instance = this.write(task);
    const numbers = instance.ports.map((port) => stage?.numberOf(port) ?? -1);
    if (nearby && key !== undefined && !numbers.includes(-1)) this.local.set(key, { lemma: instance.lemma, numbers });
    return instance;
  }

  private taskOf(goal: Goal, base: Base, budget: Budget): Task | undefined {
    try {
      return new Task(goal, base, { z3: this.kernel.z3, rules: this.rules, budget });
    } catch (error) {
      if (error instanceof Rejected) return undefined;
      throw error;
    }
  }

  private write({ goal, base, plans }: Task): Instance {
    return this.lemmas.instance(base.domains, goal, (draft) => ({
      kind: "pieces",
      arguments: (plans as Plan[]).map((plan) => plan.write(draft)),
    }));
  }

  /** Theorem 10, and Theorem 2 from there. The domains are ignored, so that one lemma serves all pairs. */
  private async byPermutation(goal: Goal, base: Base, budget: Budget): Promise<Instance | undefined> {
    const [{ shape, ports }] = goal.clusters;
    if (goal.clusters.length > 1 || goal.hidden.size > 0 || ports.length !== 2) return undefined;
    if (!keptApart(base.domains, base.links, ports[0], ports[1])) return undefined;
    if (!this.disequalities.has(shapeKey(shape))) {
      const domains = new Map(
        ports.map((port): [string, Domain] => [variableOf(port), { type: "int", values: R.ALL }]),
      );
      const task = this.taskOf(goal, new Base([], domains), budget);
      if (task) await planByImplication(task, [[{ shape: APART, ports }, 0]], false);
      this.disequalities.set(shapeKey(shape), task?.open.length === 0 ? this.write(task).lemma : undefined);
    }
    const lemma = this.disequalities.get(shapeKey(shape));
    return lemma && { lemma, ports };
  }

  /** One implication makes the shortest proof, so it is tried first, unless the last goal of this shape had none. */
  private async planNearby(task: Task, stage: Stage): Promise<void> {
    const { goal, base } = task;
    const shape = goal.clusters.map(({ shape }) => shapeKey(shape)).join();
    const ways = this.tookRules.has(shape) ? (["rules", "implication"] as const) : (["implication", "rules"] as const);
    for (const way of ways) {
      if (way === "rules") await this.planRules(task, new Reasoner(stage, task.tools.budget), false);
      else if (!isPermuted(goal, base) || isAllDifferent(goal)) await this.planSingly(task, stage);
      if (task.open.length > 0) continue;
      if (way === "rules") this.tookRules.add(shape);
      else this.tookRules.delete(shape);
      return;
    }
  }

  private async planSingly(task: Task, stage: Stage): Promise<void> {
    for (const by of [[], ...singlePremises(task.goal, task.base, stage)]) {
      if (task.open.length > 0) await planByImplication(task, by, true);
    }
  }

  private async planAfar(task: Task): Promise<Miss | undefined> {
    const { base, tools } = task;
    const whole = cached(this.reasoners, base, () => new Reasoner(wholeStage(base), tools.budget));
    const miss = await this.planRules(task, whole, true);
    if (miss?.kind !== "unlisted") return miss;
    await planByTree(task, partsAround(task.goal, task.base));
    return task.open.length > 0 ? miss : undefined;
  }

  /** Goes rule by rule. Where the constraints that this cites form a tree, one implication says the same. */
  private async planRules(task: Task, reasoner: Reasoner, exact: boolean): Promise<Miss | undefined> {
    const open = task.open;
    const miss = await planByRules(task, reasoner, exact);
    const crossing = !isPermuted(task.goal, task.base);
    for (const i of miss?.kind === "rule" || open.length > MOST_SINGLES ? [] : open) {
      const clusters = new Map<Cluster, Set<number>>();
      for (const [cluster, part] of task.plans[i]?.cites ?? []) cached(clusters, cluster, () => new Set()).add(part);
      const by = [...clusters].flatMap(([cluster, parts]) => Array.from(parts, (part): PartOf => [cluster, part]));
      if (task.plans[i] && by.length <= MOST_TREE_PARTS) await planByImplication(task, by, crossing, [i]);
    }
    return miss;
  }
}

function goalKey({ clusters, hidden }: Goal, base: Base, stage: Stage): string {
  const inner = [...hidden];
  const place = (port: Port): string => `${stage.numberOf(port) ?? `h${inner.indexOf(variableOf(port))}`}`;
  const domains = JSON.stringify(inner.map((name) => base.domains.get(name)));
  return domains + clusters.map(({ shape, ports }) => shapeKey(shape) + ports.map(place)).join(" ");
}
