import type { Port } from "../../kernel/network.js";
import type { Claim } from "../../kernel/proof.js";
import type { Derivation } from "../../kernel/theorem.js";
import type { Step } from "../normal/cluster.js";
import type { NormalModel } from "../normal/normalise.js";

/** The prover goes by names, and the kernel by numbers. A variable that a step brings in gets the next number. */
export function numbered(from: NormalModel, steps: readonly Step[], to: NormalModel, claim: Claim): Derivation {
  const numbers = new Map(from.numbers);
  let count = from.variableCount;
  const numberOf = (name: string): number => numbers.get(name) ?? count;
  const written = steps.map(({ action, lemma, ports }) => {
    for (const place of action === "add" ? lemma.hidden : []) {
      const name = ports[place];
      if (typeof name === "string" && !numbers.has(name)) numbers.set(name, count++);
    }
    const port = (own: Port<string>): Port =>
      typeof own === "string" ? numberOf(own) : [numberOf(own[0]), own[1], own[2]];
    return { action, lemma, ports: ports.map(port) };
  });
  const match = [...to.numbers].flatMap(([name, v]) => (numbers.has(name) ? [[numberOf(name), v] as const] : []));
  return { steps: written, match, claim };
}
