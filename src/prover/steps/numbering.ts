import type { Port } from "../../kernel/network.js";
import type { Claim } from "../../kernel/proof.js";
import type { Derivation } from "../../kernel/theorem.js";
import type { Budget } from "../../model/budget.js";
import type { Step } from "../normal/cluster.js";
import type { NormalModel } from "../normal/normalise.js";
import { ticker } from "../normal/ticker.js";

/** The prover goes by names, and the kernel by numbers. A variable that a step brings in gets the next number. */
export function numbered(
  from: NormalModel,
  steps: readonly Step[],
  to: NormalModel,
  claim: Claim,
  budget?: Budget,
): Derivation {
  const tick = ticker(budget);
  const added = new Map<string, number>();
  const find = (name: string): number | undefined => from.numbers.get(name) ?? added.get(name);
  const numberOf = (name: string): number => find(name) ?? from.variableCount + added.size;
  const port = (own: Port<string>): Port =>
    typeof own === "string" ? numberOf(own) : [numberOf(own[0]), own[1], own[2]];
  const written = steps.map(({ action, lemma, ports }) => {
    tick();
    for (const place of action === "add" ? lemma.hidden : []) {
      const name = ports[place];
      if (typeof name === "string" && find(name) === undefined) added.set(name, numberOf(name));
    }
    return { action, lemma, ports: ports.map(port) };
  });
  const match: [number, number][] = [];
  to.numbers.forEach((v, name) => {
    tick();
    const own = find(name);
    if (own !== undefined) match.push([own, v]);
  });
  return { steps: written, match, claim };
}
