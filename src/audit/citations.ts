/** The paper's names for the steps that the kernel accepts. Nothing rests on them. */
import { isSamePort } from "../kernel/cluster-map.js";
import { asLink, atomAt, isAtom } from "../kernel/network.js";
import type { Argument, Chain, Lemma, Step } from "../kernel/proof.js";
import { instantiate, type Observation } from "../kernel/state.js";
import { type Atom, isSetAtom } from "../model/atom.js";
import { isBoolean } from "../model/domain.js";
import { cached } from "../model/partition.js";

const partOwners: WeakMap<Lemma["premises"], readonly number[]> = new WeakMap();

/** For each part of the premises, the number of its premise. */
function ownersOf(lemma: Lemma): readonly number[] {
  return cached(partOwners, lemma.premises, () =>
    lemma.premises.flatMap(({ shape }, premise) => shape.parts.map(() => premise)),
  );
}

function premisesOf(lemma: Lemma, by: readonly number[]): number[] {
  const owners = ownersOf(lemma);
  return [...new Set(by.map((part) => owners[part]))];
}

function ofChains(lemma: Lemma, chains: readonly Chain[], crosses: boolean): string[] {
  if (chains.some(({ length }) => length > 1)) return ["replay"];
  const owners = ownersOf(lemma);
  let [first, varied, joint]: [string | undefined, boolean, boolean] = [undefined, false, false];
  for (const chain of chains) {
    if (chain.length === 0 || (varied && chain[0].by.every((part) => owners[part] === owners[chain[0].by[0]])))
      continue;
    const cited = premisesOf(lemma, chain[0].by);
    first ??= String(cited);
    varied ||= String(cited) !== first;
    joint ||= cited.length > 1;
  }
  const theorem = !crosses ? "Lemma 5" : varied ? "Theorem 9" : "Corollary 8";
  return joint ? [theorem, "Theorem 4"] : [theorem];
}

/** The channels that a step crosses: none, some, some with a set, or only such as tie a set to Booleans. */
type Crossing = "none" | "some" | "sets" | "sets to Booleans";

function ofArgument(lemma: Lemma, argument: Argument, crossing: Crossing): string[] {
  if (argument.kind === "rules") return ofChains(lemma, argument.chains, crossing !== "none");
  const tree = premisesOf(lemma, argument.by).length > 1 ? ["Theorem 4"] : [];
  if (argument.derived.length === 0 || crossing === "none") return ["Theorem 2", ...tree];
  if (crossing === "sets to Booleans") return ["Theorem 15", ...tree];
  if (argument.by.length > 0) return ["Theorem 14", ...tree];
  return [crossing === "sets" ? "Theorem 12" : "Theorem 11"];
}

function crossingOf({ lemma, ports }: Step, seen: Observation): Crossing {
  const isFlag = (atom: Atom): boolean => {
    const domain = seen.domainOf(atom[0]);
    return domain !== undefined && isBoolean(domain);
  };
  let [crosses, hasSet, tiesBooleans] = [false, false, true];
  for (let i = 0; i < lemma.links.length && (tiesBooleans || !hasSet); i++) {
    const { 0: near, 1: far } = lemma.links[i];
    const a = atomAt(ports[near[0]], near) as Atom;
    let b = atomAt(ports[far[0]], far);
    // The normal form puts a constraint on the set side of a channel, so that even one atom may stand for two.
    if (b && isSamePort(a, b)) b = isSetAtom(a) ? seen.classOf(a).find((atom) => !isSetAtom(atom)) : undefined;
    if (!b) continue;
    crosses = true;
    hasSet ||= isSetAtom(a) || isSetAtom(b);
    tiesBooleans &&= (isSetAtom(a) || isSetAtom(b)) && (isFlag(a) || isFlag(b));
  }
  return !crosses ? "none" : tiesBooleans ? "sets to Booleans" : hasSet ? "sets" : "some";
}

const citations: WeakMap<Lemma, Partial<Record<Crossing, readonly string[]>>> = new WeakMap();
const PERMUTATION: readonly string[] = ["Theorem 10"];

/** None if the step only writes the model another way. */
export function cite(step: Step, seen: Observation): readonly string[] {
  if (seen.permutation) return PERMUTATION;
  const { lemma, ports } = step;
  const { proof } = lemma;
  if (proof.kind === "root") return ofChains(lemma, [proof.chain], crossingOf(step, seen) !== "none");
  if (proof.kind === "same") {
    return [ports.some((port) => isAtom(port) && seen.classOf(port).length > 1) ? "Corollary 8" : "Theorem 2"];
  }
  if (lemma.premises.length === 0 && lemma.goal.every((cluster) => asLink(instantiate(ports, cluster)))) return [];
  const crossing = crossingOf(step, seen);
  const known = cached(citations, lemma, (): Partial<Record<Crossing, readonly string[]>> => ({}));
  known[crossing] ??= [...new Set(proof.arguments.flatMap((argument) => ofArgument(lemma, argument, crossing)))];
  return known[crossing];
}
