/** The paper's names for the steps that the kernel accepts. Nothing rests on them. */
import { asLink, atomAt, isAtom } from "../kernel/network.js";
import type { Argument, Chain, Lemma, Step } from "../kernel/proof.js";
import { instantiate, type Observation } from "../kernel/state.js";
import { type Atom, isSetAtom, type Link } from "../model/atom.js";
import { isBoolean } from "../model/domain.js";
import { cached } from "../model/partition.js";

const partOwners: WeakMap<Lemma, readonly number[]> = new WeakMap();

/** The numbers of the premises that some parts belong to. */
function premisesOf(lemma: Lemma): (by: readonly number[]) => number[] {
  const owners = cached(partOwners, lemma, () =>
    lemma.premises.flatMap(({ shape }, premise) => shape.parts.map(() => premise)),
  );
  return (by) => [...new Set(by.map((part) => owners[part]))];
}

const citations: WeakMap<readonly Chain[], { varied: boolean; joint: boolean }> = new WeakMap();

function ofChains(lemma: Lemma, chains: readonly Chain[], crosses: boolean): string[] {
  if (chains.some(({ length }) => length > 1)) return ["replay"];
  const { varied, joint } = cached(citations, chains, () => {
    const owners = premisesOf(lemma);
    const cited = chains.flat().map(({ by }) => owners(by));
    return { varied: new Set(cited.map(String)).size > 1, joint: cited.some(({ length }) => length > 1) };
  });
  const theorem = !crosses ? "Lemma 5" : varied ? "Theorem 9" : "Corollary 8";
  return joint ? [theorem, "Theorem 4"] : [theorem];
}

function ofArgument({ lemma }: Step, argument: Argument, links: readonly Link[], seen: Observation): string[] {
  if (argument.kind === "rules") return ofChains(lemma, argument.chains, links.length > 0);
  const tree = premisesOf(lemma)(argument.by).length > 1 ? ["Theorem 4"] : [];
  if (argument.derived.length === 0 || links.length === 0) return ["Theorem 2", ...tree];
  const isFlag = ([v]: Atom): boolean => {
    const domain = seen.domainOf(v);
    return domain !== undefined && isBoolean(domain);
  };
  if (links.every((link) => link.some(isSetAtom) && link.some(isFlag))) return ["Theorem 15", ...tree];
  if (argument.by.length > 0) return ["Theorem 14", ...tree];
  return [links.some((link) => link.some(isSetAtom)) ? "Theorem 12" : "Theorem 11"];
}

/** The equivalences between different atoms that the step uses. */
function crossedLinks({ lemma, ports }: Step, seen: Observation): Link[] {
  return lemma.links.flatMap((link): Link[] => {
    const [a, b] = link.map((atom) => atomAt(ports[atom[0]], atom) as Atom);
    if (a.some((field, i) => field !== b[i])) return [[a, b]];
    // The normal form puts a constraint on the set side of a channel, so that even one atom may stand for two.
    const other = isSetAtom(a) && seen.classOf(a).find((atom) => !isSetAtom(atom));
    return other ? [[a, other]] : [];
  });
}

/** None if the step only writes the model another way. */
export function cite(step: Step, seen: Observation): string[] {
  if (seen.permutation) return ["Theorem 10"];
  const links = crossedLinks(step, seen);
  const { lemma, ports } = step;
  const { proof } = lemma;
  if (proof.kind === "root") return ofChains(lemma, [proof.chain], links.length > 0);
  if (proof.kind === "same") {
    return [ports.some((port) => isAtom(port) && seen.classOf(port).length > 1) ? "Corollary 8" : "Theorem 2"];
  }
  if (lemma.premises.length === 0 && lemma.goal.every((cluster) => asLink(instantiate(ports, cluster)))) return [];
  return [...new Set(proof.arguments.flatMap((argument) => ofArgument(step, argument, links, seen)))];
}
