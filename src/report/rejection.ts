import type { Objection } from "../audit/assumptions.js";
import type { Mismatch } from "../audit/coverage.js";
import type { Refusal } from "../audit/verify.js";
import type { Guard, Rejection } from "../kernel/rejection.js";
import type { Verification } from "../prover/results.js";

/** `%` stands for the subject of the rejection. */
const GUARDS: Readonly<Record<Guard, string>> = {
  "entry-missing": "it refers to %, which the certificate does not have",
  "model-empty-domain": "a model has an empty domain",
  "model-name-repeated": "two variables have the same name",
  "model-ports": "the ports of a constraint are not distinct variables of its model",
  "shape-ports": "a shape is given the wrong number of ports",
  "shape-scope": "the scope of a part is not a list of distinct variables of its shape",
  "meaning-missing": "it relies on a propagator whose meaning is not stated",
  "meaning-type": "a meaning uses a variable that is missing or of the wrong type",
  "meaning-differs": "a meaning is not the catalogue's",
  "rewrite-constraint": "constraint % is not in the model at this point",
  "rewrite-locals": "constraint % has been given locals already",
  "rewrite-failure": "the model fails before any search",
  "absorb-floor": "what it absorbs is not one domain consistent propagator",
  "absorb-restriction": "it limits a port that is missing or of another type",
  "absorb-atom": "a link has an ill-formed atom",
  "absorb-implied": "the constraint does not imply the domains and links",
  "absorb-ceiling": "no limit is known to what the absorbed constraint prunes",
  "absorb-one-link": "a constraint can give way only to one link between two variables",
  "absorb-implies": "the constraint says more than the domains and links",
  "split-floor": "what it splits is not one linear equation that is propagated on bounds",
  "split-halves": "the shape does not start with the equation's two inequalities",
  "split-equation": "the equation may prune more than its inequalities, or the shape has another part",
  "copy-takers": "nothing takes a copy of the definition",
  "copy-private": "what it copies is not a Boolean and variables that only its definition has",
  "copy-exact": "a constraint that takes a copy is not known to be just domain consistent",
  "copy-monotone": "the helpful value of the Boolean can harm a constraint that takes a copy",
  "group-variables": "a group needs constraints, and distinct variables for its shape",
  "group-domain": "variable % does not have the domain of its local",
  "group-private": "variable % is made a local, yet the rest of the model has it",
  "group-parts": "the parts of the shape are not those of the constraints",
  "view-atom": "a view or a link has an ill-formed atom",
  "view-joined": "variable % is not a Boolean that is linked to its view",
  "view-open": "variable % is fixed, and so cannot be eliminated",
  "view-eliminated": "the view of variable % is on a variable that is eliminated",
  "view-new-link": "a link joins atoms that no constraint joins",
  "view-lost-link": "an absorbed link is lost",
  "lemma-ports": "the ports of a cluster are not distinct variables of its lemma",
  "lemma-hidden": "a premise has a hidden variable",
  "lemma-empty-domain": "a domain is empty",
  "lemma-link": "a link has an ill-formed atom",
  "lemma-premise": "it cites a premise that the lemma does not have",
  "lemma-arguments": "the goal has % pieces, and each needs an argument",
  "root-goal": "a lemma about domains has a goal",
  "root-variable": "a lemma about domains is ill-formed",
  "root-reaches": "the chain does not narrow a domain far enough",
  "tree-floor": "a premise is not known to be domain consistent",
  "tree-cycle": "the premises form no tree (Theorem 4)",
  "chain-atom": "an inference has an ill-formed atom",
  "chain-floor": "a premise is too weak for an inference",
  "chain-follows": "an inference does not follow from the constraints that it cites (Lemma 1)",
  "same-image": "a part of the goal has no copy",
  "same-covers": "a premise does not cover the part of the goal that it is said to copy",
  "same-inner": "an inner variable of the goal stands for two variables",
  "same-inner-domain": "an inner variable of the goal lacks values that its copy has",
  "same-port": "the two copies of a constraint are on different variables",
  "piece-ceiling": "no limit is known to what a part of the goal prunes",
  "piece-atom": "an atom is not on a variable of the goal",
  "piece-set-atom": "an atom on an element of a set is not = 0 or = 1",
  "piece-undefined": "an inner variable of the goal is used before it is defined",
  "piece-definition": "a definition is not of a new inner variable",
  "implication-variable": "a derived variable is not one of the goal",
  "implication-atoms": "a derived variable lacks an atom for a value",
  "implication-link": "the channel lacks an equivalence",
  "implication-restrictive": "the channel is restrictive (Definition 10)",
  "implication-follows": "the premises do not imply the constraint",
  "rules-chains": "the rules and their chains differ in number",
  "rules-conclusion": "rule % does not reach its conclusion",
  "rules-complete": "the rules are not complete",
  "support-values": "% does not give each variable some of its values",
  "support-repeats": "the support % lists a value twice",
  "support-closed": "% is no support of the constraint",
  "support-solution": "% fixes the outer variables, and is no solution",
  "step-ports": "it does not give a port for each variable of its lemma",
  "step-kind": "its lemma is of the wrong kind",
  "step-absent": "it removes a constraint that the model does not have",
  "step-narrows": "the domain of % lacks values that the lemma narrows it to",
  "step-covers": "% has values that the lemma does not start from",
  "step-twice": "it changes one domain twice",
  "step-domain": "% is missing, or has values that the lemma does not cover",
  "step-premise": "premise % is not in the model at this point",
  "step-link": "it uses an equivalence that no channel of the model gives",
  "hidden-once": "a hidden variable is not a variable of its own",
  "hidden-private": "% is hidden, yet the rest of the model has it",
  "hidden-domain": "% does not have the lemma's domain",
  "match-one-to-one": "the variables of the two models are not matched one to one",
  "match-name": "% is matched with a variable of another name",
  "match-domain": "after the last step the domain of % is not the one in the second model",
  "match-unmatched": "the two models do not declare the same variables: % is not matched",
  "match-missing": "the second model has a constraint that no step accounts for",
  "match-surplus": "the second model lacks a constraint that no step removes",
  "theorem-compose": "one theorem does not start where the other ends",
  "theorem-symmetric": "only an equivalence can be reversed",
};

const ASPECTS: Readonly<Record<Extract<Objection, { kind: "withdrawn" }>["aspect"], string>> = {
  floor: "% is not known to prune as much as the proof assumes",
  ceiling: "% may prune more than the proof assumes",
  meaning: "% does not mean what the proof assumes",
  identity: "two constraints of % that the proof takes for one may be propagated differently",
  subsumed: "% is not known to prune all that the disequalities stated with it do",
};

const filled = (text: string, subject: string | number | undefined): string => text.replace("%", () => `${subject}`);

/** `step` counts the steps of a derivation, so a step of a normalisation is told in the reason. */
function wordRejection({ guard, subject, derivation, normalising, step }: Rejection): {
  step?: number;
  reason: string;
} {
  const model = normalising === "before" ? "first" : "second";
  const places = [
    derivation !== undefined && `in derivation ${derivation}`,
    normalising && `${step === undefined ? "in" : `at step ${step} of`} the normalisation of the ${model} model`,
  ].filter(Boolean);
  const reason = [...places, filled(GUARDS[guard], subject)].join(", ");
  return normalising || step === undefined ? { reason } : { step, reason };
}

function reasonOf(refusal: Exclude<Refusal | Mismatch, { kind: "kernel" }>): string {
  const notAbout = "the certificate is not about this model";
  const on = "instance" in refusal && refusal.instance ? ` than ${refusal.instance}` : "";
  switch (refusal.kind) {
    case "withdrawn":
      return `the proof is valid; assumption ${refusal.assumption} has been withdrawn: ${filled(ASPECTS[refusal.aspect], refusal.predicate)}`;
    case "misstated":
      return `the proof is valid, but the ${refusal.what} that it states are not those of its flat model`;
    case "removes-without-equivalence":
      return "items can be removed only under a claim of equivalence";
    case "goal-differs":
      return "without the items, the objective or the search differs";
    case "unproved":
      return "it removes an item for which it has no proof";
    case "all-data":
      return `in the proof for all data of ${refusal.item}, at ${refusal.step}: ${refusal.reason}`;
    case "all-data-withdrawn":
      return `the proof for all data of ${refusal.item} is valid; an assumption has been withdrawn: ${refusal.reason}`;
    case "rests-on-removed":
      return `the proof for all data of ${refusal.item} rests on ${refusal.premise}, which goes only for the given data`;
    case "rests-on-marked":
      return `the proof for all data of ${refusal.item} rests on ${refusal.premise}, which can be switched off without it`;
    case "not-removed":
      return `it has a proof for all data of ${refusal.item}, which it does not remove`;
    case "other-families":
      return `${notAbout}: ${refusal.message}`;
    case "no-such-item":
      return `${notAbout}: it removes ${refusal.name}, and the model has no such constraint`;
    case "other-item":
      return `${notAbout}: it removes ${refusal.name}, and the model has ${refusal.found} in that place`;
    case "invalid-without":
      return `${notAbout}: without what it removes, the model is not valid: ${refusal.message}`;
    case "other-model":
      return `the certificate is about another model, or other data${on}`;
    case "other-second-model":
      return "its second model is not the first without the items";
    case "not-a-comparison":
      return "it removes items, so it is about one model and not two";
    case "nothing-in-common":
      return "the models have no variable in common";
  }
}

export function wordRefusal(refusal: Refusal | Mismatch): Verification {
  return {
    accepted: false,
    ...(refusal.kind === "kernel" ? wordRejection(refusal.rejection) : { reason: reasonOf(refusal) }),
  };
}
