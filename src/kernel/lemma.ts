import { isEmpty, isWithin } from "../model/domain.js";
import { DerivedDomains } from "./chain.js";
import type { Conditions, SideCondition } from "./conditions.js";
import { checkImplication } from "./implication.js";
import { LemmaLayout } from "./layout.js";
import { type Piece, piecesOf } from "./piece.js";
import type { Lemma, RuleSet } from "./proof.js";
import { demand } from "./rejection.js";
import { checkRules } from "./rules.js";
import { checkSame } from "./same.js";

/** The lemma is true if the conditions that this adds are discharged. `complete` is `checkComplete`, with a memory. */
export function checkLemma(
  lemma: Lemma,
  conditions: Conditions,
  complete: (piece: Piece, set: RuleSet) => SideCondition,
): void {
  const layout = new LemmaLayout(lemma, conditions.budget);
  const { proof } = lemma;
  const known = new DerivedDomains(layout);
  if (proof.kind === "pieces") {
    const pieces = piecesOf(layout);
    demand(pieces.length === proof.arguments.length, "lemma-arguments", pieces.length);
    for (const [i, argument] of proof.arguments.entries()) {
      if (argument.kind === "implication") checkImplication(layout, pieces[i], argument, conditions);
      else {
        conditions.ask(complete(pieces[i], argument.set));
        checkRules(known, pieces[i], argument, conditions);
      }
    }
    return;
  }
  known.run(proof.chain, conditions);
  if (proof.kind === "same") checkSame(layout, known, proof.image);
  else {
    demand(lemma.goal.length === 0 && lemma.hidden.length === 0, "root-goal");
    for (const [v, domain] of proof.reaches) {
      demand(v in lemma.variables && !isEmpty(domain), "root-variable");
      demand(known.failed || isWithin(known.domains[v], domain), "root-reaches");
    }
  }
}
