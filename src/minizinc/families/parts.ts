/** The conjuncts of a constraint, while their indices still have the reader's own names. */
import type { Family } from "../../model/families/model.js";
import { type Generator, hasVariables, type Term } from "../../model/families/term.js";
import type { SyntaxNode } from "../syntax/tree.js";
import type { Facts } from "./facts.js";
import { not, some } from "./terms.js";

export type Strength = Family["annotation"];

export interface FamilyPart {
  readonly kind: "family";
  readonly generators: readonly Generator[];
  readonly body: Term;
  readonly annotation?: Strength;
  /** Its sum stands for a call of `count`. */
  readonly counts?: boolean;
  /** As in `Family`, as a list of conditions. */
  readonly requires?: readonly Term[];
}

export interface OutsidePart {
  readonly kind: "outside";
  readonly construct: string;
  /** The source through which it can reach variables. */
  readonly sources: readonly SyntaxNode[];
  readonly global?: string;
  readonly call?: FamilyPart;
}

export type Part = FamilyPart | OutsidePart;

/** Splits a truth value at conjunctions, and at conditions on the data, which the compiler decides before it posts. */
export function split(facts: Facts, term: Term, generators: readonly Generator[], annotation?: Strength): FamilyPart[] {
  const where = (condition: Term, body: Term): FamilyPart[] =>
    split(facts, body, facts.restricted(generators, condition), annotation);
  if (typeof term !== "number" && term.op !== "index") {
    if (term.op === "and") return term.args.flatMap((part) => split(facts, part, generators, annotation));
    if (term.op === "forall") return split(facts, term.body, [...generators, ...term.generators], annotation);
    if (term.op === "ite") return [...where(term.args[0], term.args[1]), ...where(not(term.args[0]), term.args[2])];
    if (term.op === "implies" && !hasVariables(term.args[0]) && hasVariables(term))
      return where(term.args[0], term.args[1]);
    if (term.op === "or") {
      const [open, decided] = [term.args.filter(hasVariables), term.args.filter((part) => !hasVariables(part))];
      if (open.length > 0 && decided.length > 0) return where(not(some(decided)), some(open));
    }
  }
  return [{ kind: "family", generators, body: term, annotation }];
}
