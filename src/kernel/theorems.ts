import { isSetAtom } from "../model/atom.js";
import { cached } from "../model/partition.js";
import { asLink } from "../prover/normal/cluster.js";
import type { Argument, Chain, Lemma, Step } from "./proof.js";
import type { Crossing, State } from "./state.js";

/** The numbers of the premises that some parts belong to. */
function premisesOf({ premises }: Lemma): (by: readonly number[]) => number[] {
  const owners = premises.flatMap(({ shape }, premise) => shape.parts.map(() => premise));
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

function ofArgument(step: Step, argument: Argument, { links }: Crossing, state: State): string[] {
  const setsToBooleans = links.every((link) => link.some(isSetAtom) && link.some(([name]) => state.isBoolean(name)));
  if (argument.kind === "rules") return ofChains(step.lemma, argument.chains, links.length > 0);
  const tree = premisesOf(step.lemma)(argument.by).length > 1 ? ["Theorem 4"] : [];
  if (argument.derived.length === 0 || links.length === 0) return ["Theorem 2", ...tree];
  if (setsToBooleans) return ["Theorem 15", ...tree];
  if (argument.by.length > 0) return ["Theorem 14", ...tree];
  return [links.flat().some(isSetAtom) ? "Theorem 12" : "Theorem 11"];
}

/** The paper's names for an accepted step; none if it only writes the model another way. Nothing rests on them. */
export function theoremsOf(step: Step, crossing: Crossing, state: State): string[] {
  const { lemma, ports } = step;
  const { proof } = lemma;
  if (crossing.permutation) return ["Theorem 10"];
  if (proof.kind === "root") return ofChains(lemma, [proof.chain], crossing.links.length > 0);
  if (proof.kind === "same") {
    return [ports.some((port) => typeof port !== "string" && state.isLinked(port)) ? "Corollary 8" : "Theorem 2"];
  }
  const relinks = lemma.goal.every(({ shape, ports: numbers }) =>
    asLink({ shape, ports: numbers.map((v) => ports[v]) }),
  );
  if (relinks && lemma.premises.length === 0) return [];
  return [...new Set(proof.arguments.flatMap((argument) => ofArgument(step, argument, crossing, state)))];
}
