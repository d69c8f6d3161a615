/** Reads a model's search annotations as branchers. */
import { Dice } from "../../model/dice.js";
import { isInteger } from "../../model/domain.js";
import { type Annotation, isCall, isRef, type Model, occurrences, searchVariables } from "../../model/model.js";
import type { Network } from "../posting/network.js";
import {
  type Brancher,
  type Guides,
  IntBrancher,
  VALUE_ORDERS,
  VARIABLE_ORDERS,
  type ValueOrder,
  type VariableOrder,
} from "./branchers.js";
import { MixedBrancher, SetBrancher } from "./set-branchers.js";
import { Weights } from "./weights.js";

export interface StrategyOptions {
  /** For `indomain_random`. */
  readonly seed?: number;
  /** Ignores the annotations, and branches by `dom_w_deg` on their variables and the output's. */
  readonly freeSearch?: boolean;
}

export interface Strategy {
  /** They tell one solution from another. */
  readonly branchers: readonly Brancher[];
  /** It only completes a solution, so one way to do that is enough. */
  readonly completion: Brancher;
  /** If a brancher reads them, they must hear of each failure. */
  readonly weights: Weights | undefined;
  /** The annotations that are not followed as written. */
  readonly warnings: readonly string[];
}

const SYNONYMS: ReadonlyMap<string, ValueOrder> = new Map([["indomain", "indomain_min"]]);

function nameOf(term: Annotation | undefined): string {
  return term !== undefined && isCall(term) ? term.name : "";
}

export function planSearch(model: Model, network: Network, { seed, freeSearch }: StrategyOptions): Strategy {
  const { store, layout } = network;
  const dice = new Dice(seed);
  let weights: Weights | undefined;
  const guidesOf = (variables: readonly number[]): Guides => ({
    dice,
    weightAt: (position) => weights?.of(variables[position]) ?? 1,
  });
  const branchers: Brancher[] = [];
  const warnings = new Set<string>();
  const branchOn = (variables: readonly number[], order: VariableOrder, values: ValueOrder): void => {
    if (order === "dom_w_deg") weights ??= new Weights(model, network);
    const integers = variables.filter((v) => isInteger(layout.domains[v]));
    const sets = variables.filter((v) => layout.domains[v].type === "set");
    // Only these two orders can tell a variable from one that it is a shift of.
    const readsValues = order === "smallest" || order === "largest";
    const cells = integers.map((v) => layout.integerCell(readsValues ? v : (layout.shiftOf(v)?.base ?? v)));
    const elements = sets.map((v) => ({ elements: layout.elementsOf(v), cells: layout.cellsOf(v) }));
    const ofCells = new IntBrancher(store, cells, order, values, guidesOf(integers));
    const ofSets = new SetBrancher(store, elements, order, values, guidesOf(sets));
    branchers.push(sets.length === 0 ? ofCells : cells.length === 0 ? ofSets : new MixedBrancher(ofCells, ofSets));
  };
  const known = <T extends string>(term: Annotation | undefined, options: readonly T[], fallback: T): T => {
    const name = SYNONYMS.get(nameOf(term)) ?? nameOf(term);
    const found = options.find((option) => option === name);
    if (!found) warnings.add(`${name || "a search option"} is not supported, so ${fallback} is used`);
    return found ?? fallback;
  };
  const follow = (term: Annotation): void => {
    if (Array.isArray(term)) for (const each of term) follow(each);
    if (!isCall(term)) return;
    const [variables = [], order, values] = term.args;
    if (term.name === "seq_search") follow(term.args);
    else if (/^(int|bool|set)_search$/.test(term.name)) {
      branchOn(
        searchVariables([variables]),
        known(order, VARIABLE_ORDERS, "first_fail"),
        known(values, VALUE_ORDERS, "indomain_min"),
      );
    } else warnings.add(`the search annotation ${term.name} is ignored`);
  };
  if (!freeSearch) follow(model.goal.search);

  const { kind, objective } = model.goal;
  const goal = kind !== "satisfy" && objective !== undefined && isRef(objective) ? [objective.v] : [];
  const shown = new Set(
    searchVariables([freeSearch ? model.goal.search : [], model.outputs.map(({ values }) => values)]),
  );
  for (const [v, { names }] of model.variables.entries())
    if (names.length > 0 && model.outputs.length === 0) shown.add(v);
  branchOn(
    [...shown].filter((v) => v !== goal[0]),
    freeSearch ? "dom_w_deg" : "first_fail",
    "indomain_min",
  );
  branchOn(goal, "input_order", kind === "maximize" ? "indomain_reverse_split" : "indomain_split");
  // Pruning leaves introduced variables that nothing constrains. Branching on them would add nodes to every solution.
  const constrained = new Set(model.constraints.flatMap(occurrences));
  const matters = (v: number): boolean => v < 0 || (constrained.has(v) && !shown.has(v));
  const cells: number[] = [];
  for (let cell = 0; cell < store.count; cell++) if (matters(layout.variableOf[cell] ?? -1)) cells.push(cell);
  return {
    branchers,
    completion: new IntBrancher(store, cells, "input_order", "indomain_min", guidesOf([])),
    weights,
    warnings: [...warnings],
  };
}
