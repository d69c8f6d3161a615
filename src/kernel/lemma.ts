import type { Budget } from "../model/budget.js";
import { isEmpty, isWithin } from "../model/domain.js";
import { Knowledge } from "./chain.js";
import { checkImplication } from "./implication.js";
import { Network } from "./network.js";
import { type Piece, piecesOf } from "./piece.js";
import { demand, type Lemma, type RuleSet, type SideCondition } from "./proof.js";
import { checkComplete, checkRules } from "./rules.js";
import { checkSame } from "./same.js";

/** The lemma is true if these are all unsatisfiable. `complete` may remember what `checkComplete` answers. */
export function sideConditions(
  lemma: Lemma,
  budget: Budget,
  complete: (piece: Piece, set: RuleSet) => SideCondition = checkComplete,
): SideCondition[] {
  const network = new Network(lemma, budget);
  const { proof } = lemma;
  if (proof.kind === "pieces") {
    const pieces = piecesOf(network);
    demand(
      pieces.length === proof.arguments.length,
      `the goal has ${pieces.length} pieces, and each needs an argument`,
    );
    return proof.arguments.flatMap((argument, i) =>
      argument.kind === "implication"
        ? checkImplication(network, pieces[i], argument)
        : [complete(pieces[i], argument.set), ...checkRules(network, pieces[i], argument)],
    );
  }
  const known = new Knowledge(network);
  const conditions = known.run(proof.chain);
  if (proof.kind === "same") {
    checkSame(network, known, proof.image);
    return conditions;
  }
  demand(lemma.goal.length === 0 && lemma.hidden.length === 0, "a lemma about domains has a goal");
  for (const [v, domain] of proof.reaches) {
    demand(v in lemma.variables && !isEmpty(domain), "a lemma about domains is ill-formed");
    demand(known.failed || isWithin(known.domainOf(v), domain), "the chain does not narrow a domain far enough");
  }
  return conditions;
}
