import { checkArguments } from "../../catalogue/index.js";
import type { Budget } from "../../model/budget.js";
import { isInteger } from "../../model/domain.js";
import { InputError } from "../../model/errors.js";
import { isRef, type Model } from "../../model/model.js";
import { Network } from "../posting/network.js";
import { Disjunction } from "../propagators/disjunction.js";
import { EQ, literal } from "../store/literal.js";
import { Objective } from "./objective.js";
import { Search } from "./search.js";
import { findShifts } from "./shifts.js";
import { planSearch, type StrategyOptions } from "./strategy.js";
import { findViews } from "./views.js";

/** Each constraint to domain consistency (dsb), or by its quickest propagators, which honour `:: domain`. */
export type Propagating = "domain" | "native";

export interface ProblemOptions extends StrategyOptions {
  readonly propagation: Propagating;
  readonly budget: Budget;
  /** Gives every constraint propagators of its own, so that it can be switched off. Otherwise some become aliases. */
  readonly separable?: boolean;
}

/** A model that is ready to be searched. The origins of its network are the indices of the model's constraints. */
export interface Problem {
  readonly network: Network;
  readonly search: Search;
  readonly warnings: readonly string[];
}

/** Throws `InputError` if the model has something that the engine cannot solve. */
export async function prepare(model: Model, options: ProblemOptions): Promise<Problem> {
  const { propagation, budget, separable } = options;
  for (const { domain, names } of model.variables) {
    if (domain.type !== "opaque") continue;
    throw new InputError(
      `the built-in solver has no variables of type ${domain.text}${names[0] ? `, such as ${names[0]}` : ""}`,
    );
  }
  const merged = separable ? [] : model.constraints;
  const declared = model.variables.map(({ domain }) => domain);
  const { shifts, absorbed, domains } = findShifts(merged, declared, budget);
  const views = findViews(merged, domains, budget);
  const network = new Network(domains, budget, { views: views.atoms, shifts });
  for (const [index, constraint] of model.constraints.entries()) {
    if (index % 64 === 0) await budget.pause();
    const isAbsorbed = absorbed.has(index) || views.absorbed.has(index);
    if (network.post(constraint, isAbsorbed ? [] : propagation === "domain" ? ["domain"] : "native")) continue;
    throw new InputError(
      checkArguments(constraint, (v) => domains[v]) ?? `the built-in solver does not support ${constraint.predicate}`,
    );
  }
  if (!network.layout.empty) return sealed(model, network, options);
  const { store } = network;
  new Disjunction(store, [], literal(store, store.constant(0), EQ, 0));
  return sealed(
    { ...model, goal: { kind: "satisfy", search: [] }, outputs: [], variables: [], constraints: [] },
    network,
    {},
  );
}

function sealed(model: Model, network: Network, options: StrategyOptions): Problem {
  const { store, layout } = network;
  const { kind, objective = 0 } = model.goal;
  if (isRef(objective) ? !isInteger(layout.domains[objective.v]) : typeof objective === "object") {
    throw new InputError("the built-in solver needs an integer objective");
  }
  const cell = isRef(objective) ? layout.cellsOf(objective.v)[0] : store.constant(Number(objective));
  const strategy = planSearch(model, network, options);
  store.seal();
  store.spendsBudget = true;
  const bound = kind === "satisfy" ? undefined : new Objective(store, cell, kind === "minimize" ? 1 : -1);
  return { network, search: new Search(store, strategy, bound), warnings: strategy.warnings };
}
