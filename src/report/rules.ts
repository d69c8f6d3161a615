import type { Atom, Rule } from "../model/atom.js";
import type { ItemRules } from "../prover/results.js";
import { isNamed } from "./explain.js";
import { paint, printable, type Style } from "./style.js";
import { count } from "./words.js";

export function formatRules(
  items: readonly ItemRules[],
  formatAtom: (atom: Atom<string>) => string,
  style: Style,
): string {
  const ruleLine = ({ when, gives }: Rule<string>): string =>
    `    ${when.map(formatAtom).join(" /\\ ") || "true"}  ->  ${gives === "fail" ? "false" : gives.map(formatAtom).join(", ")}`;
  const blocks = items.map((item) => {
    const name = isNamed(item) && item.line !== undefined ? `${item.name} (line ${item.line})` : item.name;
    const total = item.constraints.reduce((sum, { rules }) => sum + rules.length, 0);
    const lines = item.constraints.flatMap(({ constraint, rules, complete }) => [
      `  ${paint(style, "blue", printable(constraint))}`,
      ...rules.map((rule) => printable(ruleLine(rule))),
      ...(complete ? [] : [paint(style, "yellow", "    ... incomplete: the rules could not all be listed")]),
    ]);
    const heading = `${paint(style, "bold", printable(name))}: ${count(total, "rule")} in ${count(item.constraints.length, "flat constraint")}`;
    return [heading, ...lines].join("\n");
  });
  return blocks.join("\n\n") || "The model has no constraints.";
}
