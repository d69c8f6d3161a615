import { checkArguments } from "../../catalogue/index.js";
import type { Budget } from "../../model/budget.js";
import { isInteger } from "../../model/domain.js";
import { InputError } from "../../model/errors.js";
import { isRef, type Model } from "../../model/model.js";
import type { Profile } from "../../model/strength.js";
import { Layout } from "../posting/layout.js";
import { Poster } from "../posting/post.js";
import { Disjunction } from "../propagators/disjunction.js";
import { EQ, literal } from "../store/literal.js";
import { Store } from "../store/store.js";
import { Search } from "./search.js";
import { planSearch } from "./strategy.js";
import { findViews } from "./views.js";

/** A model that is ready to be searched. */
export interface Problem {
  readonly store: Store;
  readonly layout: Layout;
  readonly search: Search;
  readonly warnings: readonly string[];
}

/** Throws `InputError` if the model has something that the engine cannot solve. */
export async function prepare(model: Model, profile: Profile, budget: Budget): Promise<Problem> {
  const domains = model.variables.map(({ domain }) => domain);
  for (const { domain, names } of model.variables) {
    if (domain.type !== "opaque") continue;
    throw new InputError(
      `the built-in solver has no variables of type ${domain.text}${names[0] ? `, such as ${names[0]}` : ""}`,
    );
  }
  const store = new Store();
  const views = findViews(model.constraints, domains);
  const layout = new Layout(store, domains, views.atoms);
  if (layout.empty) {
    new Disjunction(store, [], literal(store, store.constant(0), EQ, 0));
    return sealed({ ...model, goal: { kind: "satisfy", search: [] }, outputs: [], variables: [] }, store, layout);
  }
  const poster = new Poster(store, layout);
  for (const [index, constraint] of model.constraints.entries()) {
    if (index % 64 === 0) await budget.pause();
    if (views.absorbed.has(index) || poster.post(constraint, profile === "ideal" ? ["domain"] : "native")) continue;
    throw new InputError(
      checkArguments(constraint, (v) => domains[v]) ?? `the built-in solver does not support ${constraint.predicate}`,
    );
  }
  return sealed(model, store, layout);
}

function sealed(model: Model, store: Store, layout: Layout): Problem {
  const { kind, objective = 0 } = model.goal;
  if (isRef(objective) ? !isInteger(layout.domains[objective.v]) : typeof objective === "object") {
    throw new InputError("the built-in solver needs an integer objective");
  }
  const cell = isRef(objective) ? layout.cellsOf(objective.v)[0] : store.constant(Number(objective));
  const strategy = planSearch(model, store, layout);
  store.seal();
  const search = new Search(
    store,
    strategy,
    kind === "satisfy" ? undefined : { cell, sign: kind === "minimize" ? 1 : -1 },
  );
  return { store, layout, search, warnings: strategy.warnings };
}
