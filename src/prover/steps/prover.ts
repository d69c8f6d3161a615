import type { Links } from "../../kernel/links.js";
import { Rejected } from "../../kernel/rejection.js";
import { keptApart } from "../../kernel/state.js";
import { type Atom, isSetAtom } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import { BOOLEAN, type Domain, isBoolean } from "../../model/domain.js";
import { cached } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { APART, type Cluster, type Lemma, type Port, shapeKey, variableOf } from "../normal/cluster.js";
import { RuleBook } from "../rules/book.js";
import { casesOf } from "./by-cases.js";
import { proveByCopy } from "./by-copy.js";
import { isPlainAllDifferent, planByImplication, planByTree, strongParts } from "./by-implication.js";
import { type Miss, planByRules } from "./by-rules.js";
import { Checker } from "./checker.js";
import { type Instance, type LemmaGoal, Lemmas, type PartOf } from "./draft.js";
import { isFailure, type ProofFailure } from "./failure.js";
import { formulasOfGlobals } from "./global-parts.js";
import { Precedents } from "./precedents.js";
import { PremiseIndex, unsignedKey } from "./premise-index.js";
import { Reasoner } from "./reasoner.js";
import { neighbourhood, outerPorts, type Subproblem, surroundings, wholeProblem } from "./subproblem.js";
import { type Plan, Task } from "./task.js";
import { Trials } from "./trials.js";

const MOST_SINGLES = 8;
const MOST_TREE_PARTS = 120;
/** Each element of a set makes a piece of the goal, with an argument of its own. */
const MOST_ELEMENTS = 20_000;
/** The budget's work for each goal, and how many premises and links near it make a unit more. */
const [GOAL_WORK, NEIGHBOURS_PER_WORK] = [0.05, 500];

/** Whether the goal lies on one side of a permutation channel, which is restrictive, so that the paper goes by rules. */
function isPermuted(goal: LemmaGoal, { links, domains }: PremiseIndex): boolean {
  const isWide = (atom: Atom<string>): boolean => !isSetAtom(atom) && !isBoolean(domains.get(atom[0]) ?? BOOLEAN);
  return outerPorts(goal).some((port) => {
    const atom = typeof port === "string" ? links.atomsOn(port).at(0)?.atom : port;
    return atom !== undefined && links.classOf(atom).filter(isWide).length > 1;
  });
}

/** The most elements that a set of the goal may hold or lack. */
function elementsIn({ clusters }: LemmaGoal, { domains }: PremiseIndex): number {
  let most = 0;
  for (const { ports } of clusters) {
    for (const port of ports) {
      const domain = typeof port === "string" ? domains.get(port) : undefined;
      if (domain?.type === "set") most = Math.max(most, R.size(domain.upper) - R.size(domain.lower));
    }
  }
  return most;
}

/** Its rules are too many, and a permutation channel is no restriction beside an all-different on the other side. */
function isAllDifferent({ clusters }: LemmaGoal): boolean {
  return clusters.some(({ shape }) => shape.parts.some(isPlainAllDifferent));
}

/** The clusters, each as a tree, that see all of the goal's variables. The smallest come first. */
function singlePremises(goal: LemmaGoal, available: PremiseIndex, subproblem: Subproblem): PartOf[][] {
  const tests = outerPorts(goal).map((own): ((port: Port) => boolean) => {
    const names = new Set(available.reach(own));
    const keys = new Set(typeof own === "string" ? [] : available.links.classOf(own).map(unsignedKey));
    return (port) => {
      if (typeof port === "string") return names.has(port);
      return typeof own === "string" ? available.reach(port).includes(own) : keys.has(unsignedKey(port));
    };
  });
  const sees = ({ ports }: Cluster): boolean => tests.every((test) => ports.some(test));
  const clusters = subproblem.premises.map(({ cluster }) => cluster).filter(sees);
  return clusters
    .sort((a, b) => a.ports.length - b.ports.length)
    .flatMap((cluster) =>
      cluster.shape.locals.length > 0 ? [strongParts(cluster)] : strongParts(cluster).map((part) => [part]),
    )
    .slice(0, MOST_SINGLES);
}

/** The parts nearest to the goal, nearest first. */
function partsAround(goal: LemmaGoal, available: PremiseIndex): PartOf[] {
  const names = new Set(outerPorts(goal).flatMap((port) => available.reach(port)));
  const clusters = new Set<Cluster>();
  const parts: PartOf[] = [];
  for (const name of names) {
    for (const cluster of available.touching(name)) {
      if (clusters.size === clusters.add(cluster).size) continue;
      if (parts.length + cluster.shape.parts.length > MOST_TREE_PARTS) continue;
      parts.push(...strongParts(cluster));
      for (const port of cluster.ports) names.add(variableOf(port));
    }
  }
  return parts;
}

/** Finds lemmas, cheapest argument first. It is not trusted: what it finds goes to the kernel, through `checker`. */
export class Prover {
  readonly checker: Checker = new Checker();
  readonly lemmas: Lemmas = new Lemmas();
  private readonly trials: Trials = new Trials(this.checker.kernel.z3);
  private readonly rules: RuleBook = new RuleBook();
  private readonly reasoners: WeakMap<PremiseIndex, Reasoner> = new WeakMap();
  private readonly precedents: Precedents = new Precedents(this.checker);
  private readonly tookRules: Set<string> = new Set();
  private readonly disequalities: Map<string, Lemma | undefined> = new Map();

  /** Proves the goal from the index. A copy may also go through `links`, which include those of the index. */
  async prove(
    goal: LemmaGoal,
    available: PremiseIndex,
    links: Links<string>,
    budget: Budget,
  ): Promise<Instance | ProofFailure> {
    budget.spend(GOAL_WORK);
    const quick =
      (await this.byPermutation(goal, available, budget)) ?? proveByCopy(goal, available, links, this.lemmas, budget);
    if (quick) return quick;
    const parts = goal.clusters.flatMap(({ shape }) => shape.parts);
    const wild = parts.find(({ ceiling }) => ceiling === "none");
    if (wild?.floor.length === 0) return { cause: "unsupported", reason: `${wild.predicate} is not modelled` };
    if (wild) return { cause: "strength", reason: `no limit is known to what the solver's ${wild.predicate} prunes` };

    if (elementsIn(goal, available) > MOST_ELEMENTS)
      return { cause: "size", reason: "its sets have too many elements" };
    const known = await this.precedents.prove(goal, available, budget);
    if (known) return known;
    const subproblem = neighbourhood(available, goal);
    budget.spend((subproblem ? subproblem.premises.length + subproblem.links.length : 0) / NEIGHBOURS_PER_WORK);
    const task = this.taskOf(goal, available, budget);
    if (!task) return { cause: "size", reason: "its meaning is too large to write out" };
    for (const part of formulasOfGlobals(goal, available)) await planByImplication(task, [part], true);
    const cases = casesOf(goal, available.domains);
    if (subproblem) await (cases.length > 0 ? this.planSingly(task, subproblem) : this.planNearby(task, subproblem));
    const byCases = cases.length > 0 && task.open.length > 0 ? await this.byCases(task, cases) : undefined;
    if (byCases) return byCases;
    const miss = task.open.length === 0 ? undefined : await this.planAfar(task);
    if (miss?.kind === "rule")
      return { cause: "prunes", reason: "the rest may not imply one of its rules", hint: miss.when };
    if (miss) return { cause: "size", reason: "it has too many rules to list, and no tree of constraints implies it" };
    const instance = this.write(task);
    this.precedents.add(goal, instance);
    return instance;
  }

  private taskOf(goal: LemmaGoal, available: PremiseIndex, budget: Budget): Task | undefined {
    try {
      return new Task(goal, available, { trials: this.trials, rules: this.rules, budget });
    } catch (error) {
      if (error instanceof Rejected) return undefined;
      throw error;
    }
  }

  private write({ goal, available, plans }: Task): Instance {
    return this.lemmas.instance(available.domains, goal, (draft) => ({
      kind: "pieces",
      arguments: (plans as Plan[]).map((plan) => plan.write(draft)),
    }));
  }

  /** Theorem 10, and Theorem 2 from there. The domains are ignored, so that one lemma serves all pairs. */
  private async byPermutation(goal: LemmaGoal, available: PremiseIndex, budget: Budget): Promise<Instance | undefined> {
    const [{ shape, ports }] = goal.clusters;
    if (goal.clusters.length > 1 || goal.hidden.size > 0 || ports.length !== 2) return undefined;
    if (!keptApart((name) => available.domains.get(name), available.links, ports)) return undefined;
    if (!this.disequalities.has(shapeKey(shape))) {
      const domains = new Map(
        ports.map((port): [string, Domain] => [variableOf(port), { type: "int", values: R.ALL }]),
      );
      const task = this.taskOf(goal, new PremiseIndex([], domains), budget);
      if (task) await planByImplication(task, [[{ shape: APART, ports }, 0]], false);
      this.disequalities.set(shapeKey(shape), task?.open.length === 0 ? this.write(task).lemma : undefined);
    }
    const lemma = this.disequalities.get(shapeKey(shape));
    return lemma && { lemma, ports };
  }

  /** The goal implies each of the cases, so the rest must cover those if it covers the goal. */
  private async byCases(task: Task, cases: readonly Cluster[]): Promise<Instance | ProofFailure | undefined> {
    const { available, tools } = task;
    const helpers: Instance[] = [];
    for (const cluster of cases) {
      await tools.budget.pause();
      const outcome = await this.prove(
        { clusters: [cluster], hidden: new Set() },
        available,
        available.links,
        tools.budget,
      );
      if (isFailure(outcome)) return outcome.cause === "prunes" ? outcome : undefined;
      helpers.push(outcome);
    }
    await planByImplication(
      task,
      cases.map((cluster): PartOf => [cluster, 0]),
      false,
    );
    return task.open.length === 0 ? { ...this.write(task), helpers } : undefined;
  }

  /** One implication makes the shortest proof, so it is tried first, unless the last goal of this shape had none. */
  private async planNearby(task: Task, subproblem: Subproblem): Promise<void> {
    const { goal, available } = task;
    const shape = goal.clusters.map(({ shape }) => shapeKey(shape)).join();
    const ways = this.tookRules.has(shape) ? (["rules", "implication"] as const) : (["implication", "rules"] as const);
    for (const way of ways) {
      if (way === "rules") await this.planRules(task, new Reasoner(subproblem, task.tools.budget), false);
      else if (!isPermuted(goal, available) || isAllDifferent(goal)) await this.planSingly(task, subproblem);
      if (task.open.length > 0) continue;
      if (way === "rules") this.tookRules.add(shape);
      else this.tookRules.delete(shape);
      return;
    }
  }

  private async planSingly(task: Task, subproblem: Subproblem): Promise<void> {
    for (const by of [[], ...singlePremises(task.goal, task.available, subproblem)]) {
      if (task.open.length > 0) await planByImplication(task, by, true);
    }
  }

  private async planAfar(task: Task): Promise<Miss | undefined> {
    const { available, tools } = task;
    const around = this.reasoners.has(available) ? undefined : surroundings(available, task.goal);
    if (around && !(await this.planRules(task, new Reasoner(around, tools.budget), false))) return undefined;
    const whole = cached(
      this.reasoners,
      available,
      () => new Reasoner(wholeProblem(available, tools.budget), tools.budget),
    );
    const miss = await this.planRules(task, whole, true);
    if (miss?.kind !== "unlisted") return miss;
    await planByTree(task, partsAround(task.goal, task.available));
    return task.open.length > 0 ? miss : undefined;
  }

  /** Goes rule by rule. Where the constraints that this cites form a tree, one implication says the same. */
  private async planRules(task: Task, reasoner: Reasoner, exact: boolean): Promise<Miss | undefined> {
    const crossing = !isPermuted(task.goal, task.available);
    const byTree = async (planned: number, pieces: readonly number[]): Promise<void> => {
      const clusters = new Map<Cluster, Set<number>>();
      for (const [cluster, part] of task.plans[planned]?.cites ?? [])
        cached(clusters, cluster, () => new Set()).add(part);
      const by = [...clusters].flatMap(([cluster, parts]) => Array.from(parts, (part): PartOf => [cluster, part]));
      if (task.plans[planned] && by.length <= MOST_TREE_PARTS) await planByImplication(task, by, crossing, pieces);
    };
    const open = task.open;
    // Many pieces are the elements of a set, and what serves the first mostly serves them all.
    if (open.length > MOST_SINGLES && task.pieces[open[0]].leaves.some(({ op }) => op === "member")) {
      const miss = await planByRules(task, reasoner, exact, [open[0]]);
      if (miss?.kind === "rule") return miss;
      await byTree(open[0], open);
    }
    const miss = await planByRules(task, reasoner, exact, task.open);
    for (const i of miss?.kind === "rule" || open.length > MOST_SINGLES ? [] : open) await byTree(i, [i]);
    return miss;
  }
}
