import type { Piece } from "../../kernel/piece.js";
import { type Atom, entails, type Rule, restrict } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import { type Domain, isEmpty } from "../../model/domain.js";
import { groupBy } from "../../model/partition.js";

/** Whether the rules, applied from the premise of `rule` until nothing changes, reach its conclusion or fail. */
function implement(rules: Iterable<Rule>, rule: Rule, initial: readonly Domain[]): boolean {
  const domains = [...initial];
  const holds = (atom: Atom): boolean => entails(domains[atom[0]], atom);
  const fails = (atom: Atom): boolean => {
    domains[atom[0]] = restrict(domains[atom[0]], atom);
    return isEmpty(domains[atom[0]]);
  };
  if (rule.when.some(fails)) return true;
  for (let changed = true; changed; ) {
    changed = false;
    for (const { when, gives } of rules) {
      if ((gives !== "fail" && gives.every(holds)) || !when.every(holds)) continue;
      if (gives === "fail" || gives.some(fails)) return true;
      changed = true;
    }
  }
  return rule.gives !== "fail" && rule.gives.every(holds);
}

/** Definition 6: as few of the rules' conclusions as reach the same fixpoints. Those with long premises go first. */
export async function irredundant(piece: Piece, rules: readonly Rule[], budget: Budget): Promise<Rule[]> {
  const initial = piece.values.map((values): Domain => ({ type: "int", values }));
  const singles = rules.flatMap(({ when, gives }): Rule[] =>
    gives === "fail" ? [{ when, gives }] : gives.map((atom) => ({ when, gives: [atom] })),
  );
  const kept = new Set(singles);
  for (const rule of singles.toReversed().sort((a, b) => b.when.length - a.when.length)) {
    await budget.pause();
    kept.delete(rule);
    if (!implement(kept, rule, initial)) kept.add(rule);
  }
  const groups = groupBy(
    singles.filter((rule) => kept.has(rule)),
    ({ when }) => when,
  );
  return Array.from(groups, ([when, [first, ...others]]) => ({
    when,
    gives: first.gives === "fail" ? "fail" : [first, ...others].flatMap(({ gives }) => gives as readonly Atom[]),
  }));
}
