import type { Query } from "../../kernel/implied/query.js";
import { textOf } from "../../kernel/implied/terms.js";
import { isWithin } from "../../model/domain.js";
import { Unfinished } from "../../model/errors.js";
import { conjuncts } from "../../model/expr.js";
import type { Model } from "../../model/model.js";
import { type Counterparts, conditionsOf, obligations } from "./obligations.js";

/** A query, with what ties it to the flat models with an item and without it. */
export interface ImpliedProof {
  readonly query: Query;
  /** The constraints of the model without the item from which the premises come. */
  readonly constraints: readonly number[];
  readonly counterparts: Counterparts;
}

function mismatch({ query, constraints, counterparts }: ImpliedProof, whole: Model, rest: Model): string | undefined {
  if (!query.domains.every(([v, domain]) => v in rest.variables && isWithin(rest.variables[v].domain, domain))) {
    return "it assumes a domain that the model does not have";
  }
  const given = constraints.flatMap((i) => (i in rest.constraints && conditionsOf(rest, rest.constraints[i])) || []);
  const texts = new Set(given.map(textOf));
  if (!query.premises.every((premise) => texts.has(textOf(premise)))) {
    return "it assumes a constraint that the model does not have";
  }
  const shown = new Set(query.steps.flatMap(({ shows }) => conjuncts(shows)).map(textOf));
  const isComplete = obligations(whole, rest, counterparts).every((condition) => shown.has(textOf(condition)));
  return isComplete ? undefined : "it does not show all that the item asks";
}

/** Why the query, even if it is valid, does not show that `rest` implies `whole`. Undefined if it does. */
export function auditImplied(proof: ImpliedProof, whole: Model, rest: Model): string | undefined {
  try {
    return mismatch(proof, whole, rest);
  } catch (error) {
    if (error instanceof Unfinished) return error.message;
    throw error;
  }
}
