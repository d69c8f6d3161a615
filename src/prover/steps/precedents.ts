/**
 * The constraints of one item are mostly alike, and so are their proofs. A lemma that was found for one goal is tried on
 * the later ones of its shape, as it is or with other values in its atoms. That is far cheaper than a search.
 */
import type { Argument, Chain } from "../../kernel/proof.js";
import { type Atom, isSetAtom, type Link } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import { type Domain, isWithin, sameDomain } from "../../model/domain.js";
import { Trie } from "../../model/trie.js";
import { type Lemma, portDomain, variableOf } from "../normal/cluster.js";
import type { Checker } from "./checker.js";
import type { Instance, LemmaGoal } from "./draft.js";
import { Embedding, type Route, routeOf } from "./embedding.js";
import type { PremiseIndex } from "./premise-index.js";

const MOST_PRECEDENTS = 64;
const MOST_VARIABLES = 1000;
/** A lemma is no longer adapted once the kernel has refused this many more of its adaptations than it has accepted. */
const MOST_REFUSALS = 2;
/** How many parts of a lemma are looked for, or how many of its chains are checked, in a unit of the budget's work. */
const [TRIES_PER_WORK, CHAINS_PER_WORK] = [500, 30];

interface Precedent {
  readonly route: Route;
  /** By their values and domains. `false` stands for one that is no lemma. */
  readonly adaptations: Trie<Lemma | false>;
  /** Its chains with other values, by the chain and those values. Most are the same in many adaptations. */
  readonly chains: Trie<Chain>;
  refusals: number;
}

function renamed(argument: Argument, rename: (atom: Atom) => Atom, known: Trie<Chain>): Argument {
  if (argument.kind === "implication") {
    return { ...argument, derived: argument.derived.map(([v, atoms]) => [v, atoms.map(rename)]) };
  }
  const chains = argument.chains.map((chain) => {
    let entry = known.at(chain);
    for (const { gives } of chain) if (gives !== "fail") for (const atom of gives) entry = entry.at(rename(atom)[2]);
    entry.value ??= chain.map(({ by, gives }) => ({ by, gives: gives === "fail" ? gives : gives.map(rename) }));
    return entry.value;
  });
  return { ...argument, chains };
}

/** A permutation of elements that takes those of the old links to those of the new. It serves the sets that have no link. */
function elementsRenamed(old: readonly Link[], links: readonly Link[]): Map<number, number> {
  const images = new Map<number, number>();
  for (const [i, link] of links.entries()) {
    for (const end of [0, 1]) if (isSetAtom(link[end])) images.set(old[i][end][2], link[end][2]);
  }
  const taken = new Set(images.values());
  const vacant = [...images.keys()].filter((element) => !taken.has(element));
  for (const element of taken) if (!images.has(element)) images.set(element, vacant.pop() ?? element);
  return images;
}

/** The lemma's domains, with the model's in place of any that are too narrow. Undefined if the goal's own do not fit. */
function domainsFor(
  { lemma, stages }: Route,
  { ports }: Embedding,
  goal: LemmaGoal,
  available: PremiseIndex,
): Domain[] | undefined {
  const hidden = new Set(lemma.hidden);
  const domains = [...lemma.variables];
  for (const [v, port] of ports.entries()) {
    const own = portDomain(available.domains, port);
    if (!own || hidden.has(v) !== goal.hidden.has(variableOf(port))) return undefined;
    if ((hidden.has(v) ? sameDomain : isWithin)(own, domains[v])) continue;
    if (stages[0].fresh.includes(v)) return undefined;
    domains[v] = own;
  }
  return hidden.size === goal.hidden.size ? domains : undefined;
}

export class Precedents {
  /** By the shapes of their goals, the latest to be of use first. */
  private readonly known: Trie<Precedent[]> = new Trie();

  constructor(private readonly checker: Checker) {}

  add(goal: LemmaGoal, { lemma, ports }: Instance): void {
    const precedents = this.listFor(goal);
    const isNew = ports.length <= MOST_VARIABLES && !precedents.some(({ route }) => route.lemma === lemma);
    const route = isNew ? routeOf(lemma, ports) : undefined;
    if (
      route &&
      precedents.unshift({ route, adaptations: new Trie(), chains: new Trie(), refusals: 0 }) > MOST_PRECEDENTS
    )
      precedents.pop();
  }

  async prove(goal: LemmaGoal, available: PremiseIndex, budget: Budget): Promise<Instance | undefined> {
    const precedents = this.listFor(goal);
    for (const precedent of [...precedents]) {
      const embedding = new Embedding(precedent.route, available);
      const isFound = embedding.find(goal);
      budget.spend((embedding.tries + embedding.lookUps + 1) / TRIES_PER_WORK);
      const domains = isFound ? domainsFor(precedent.route, embedding, goal, available) : undefined;
      const lemma = domains && (await this.adapted(precedent, embedding, domains, budget));
      if (!lemma) continue;
      const place = precedents.indexOf(precedent);
      if (place > 0) precedents.unshift(...precedents.splice(place, 1));
      return { lemma, ports: embedding.ports };
    }
    return undefined;
  }

  private listFor({ clusters }: LemmaGoal): Precedent[] {
    const entry = this.known.atList(clusters.map(({ shape }) => shape));
    entry.value ??= [];
    return entry.value;
  }

  /** The precedent's lemma with these links and domains, if that is true too. */
  private async adapted(
    precedent: Precedent,
    { links, values }: Embedding,
    variables: readonly Domain[],
    budget: Budget,
  ): Promise<Lemma | false> {
    const { lemma } = precedent.route;
    const hasItsValues = links.every((link, i) => link.every((atom, end) => atom[2] === lemma.links[i][end][2]));
    if (hasItsValues && variables.every((domain, v) => domain === lemma.variables[v])) return lemma;
    let entry = precedent.adaptations;
    for (const link of links) entry = entry.at(link[0][2]).at(link[1][2]);
    for (const domain of variables) entry = entry.atDomain(domain);
    if (entry.value !== undefined) return entry.value;
    if (precedent.refusals >= MOST_REFUSALS || lemma.proof.kind !== "pieces") return false;

    const elements = elementsRenamed(lemma.links, links);
    const rename = (atom: Atom): Atom => {
      const value = values.at(atom[0]).at(atom[2]).value ?? (isSetAtom(atom) ? elements.get(atom[2]) : undefined);
      return value === undefined || value === atom[2] ? atom : [atom[0], atom[1], value];
    };
    const list = lemma.proof.arguments.map((argument) => renamed(argument, rename, precedent.chains));
    const guess: Lemma = { ...lemma, variables, links, proof: { kind: "pieces", arguments: list } };
    const chains = list.reduce(
      (total, argument) => total + (argument.kind === "rules" ? argument.chains.length : 5),
      0,
    );
    budget.spend(chains / CHAINS_PER_WORK);
    entry.value = (await this.checker.accepts(guess, budget)) && guess;
    precedent.refusals += entry.value ? -1 : 1;
    return entry.value;
  }
}
