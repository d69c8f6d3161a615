/** The part of a certificate that is about conjuncts, held against the user's model. */
import type { Certificate, OldCertificate } from "../audit/certificate.js";
import { compilationsOf } from "../minizinc/load.js";
import { type SplitSource, splitSource } from "../minizinc/source/split.js";
import type { Source } from "../model/source.js";
import type { Verification } from "../prover/results.js";
import { list } from "../report/words.js";

export type ConjunctSection = NonNullable<Certificate["conjuncts"]>;

export function conjunctsIn(certificate: Certificate | OldCertificate): ConjunctSection | undefined {
  return certificate.version === 1 ? undefined : certificate.conjuncts;
}

/** The source that the section's proof must be about. Undefined if the model is not MiniZinc. */
export function sourceFor(section: ConjunctSection, source: Source): SplitSource | undefined {
  const compilations = compilationsOf(source);
  return compilations && splitSource(source, compilations, section, false);
}

/** Why the section does not continue the rest of its certificate, if it does not. */
export function misfit(certificate: Certificate | OldCertificate, section: ConjunctSection): string | undefined {
  const { proof, without, split } = section;
  const removed = new Set(certificate.removed.map(({ index }) => index));
  if (proof.profile !== certificate.profile) return "it is for another profile than the rest";
  if (certificate.claim !== "equivalent" || proof.claim !== "equivalent") return "it needs the claim `equivalent`";
  if (proof.removed.length === 0) return "it removes no conjunct";
  if (!without.every((item) => removed.has(item))) return "it leaves out an item that the certificate does not remove";
  return split.some((item) => removed.has(item)) ? "it splits an item that the certificate removes" : undefined;
}

type Accepted = Extract<Verification, { accepted: true }>;

/** The acceptance of the whole items, with that of the conjuncts. `removed` names the items, by index. */
export function acceptedTogether(
  items: Accepted,
  conjuncts: Accepted,
  removed: ReadonlyMap<number, string>,
  { without }: ConjunctSection,
): Accepted {
  const [leftOut, kept] = [true, false].map((is) =>
    [...removed].flatMap(([item, name]) => (without.includes(item) === is ? name : [])),
  );
  const lacking = leftOut.length > 0 ? ` without ${list(leftOut)}` : "";
  const heading =
    kept.length > 0
      ? `Conjuncts can go if the model keeps ${list(kept)}, on which their proof may rest`
      : "Conjuncts go too";
  const opening = `${heading}. What follows is about the model${lacking}, in which a conjunct that goes is replaced by true.`;
  const theorems = { ...items.theorems };
  for (const [name, uses] of Object.entries(conjuncts.theorems)) theorems[name] = (theorems[name] ?? 0) + uses;
  const further = conjuncts.assumed.filter((sentence) => !items.assumed.includes(sentence));
  return {
    accepted: true,
    proved: [...items.proved, opening, ...conjuncts.proved],
    assumed: [...items.assumed, ...further.map((sentence) => `For the conjuncts: ${sentence}`)],
    steps: items.steps + conjuncts.steps,
    theorems,
  };
}
