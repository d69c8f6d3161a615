/** What a report says of the redundant conjuncts of items that stay. */
import type { Judged, RedundantConjunct, Report } from "../prover/verdict.js";
import type { Remark } from "./context.js";
import { mention } from "./labels.js";

export type ConjunctOf = RedundantConjunct & { readonly within: Judged };

/** In source order. */
export function redundantConjuncts({ constraints }: Pick<Report, "constraints">): ConjunctOf[] {
  return constraints.flatMap((within) => within.redundantConjuncts?.map((own) => ({ ...own, within })) ?? []);
}

/** The conjunct's text on one line. */
export function conjunctText({ text = "" }: RedundantConjunct): string {
  const line = text.replace(/\s+/g, " ");
  return line.length > 80 ? `${line.slice(0, 77)}...` : line;
}

export function whereItStands(conjunct: ConjunctOf): Remark {
  const item = mention(conjunct.within, conjunct);
  const owner = /^line \d/.test(item) ? `the constraint on ${item}` : item;
  return { kind: "note", text: `\`${conjunctText(conjunct)}\` is one conjunct of ${owner}, which stays` };
}
