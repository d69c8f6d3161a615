/** What a model may use of its solver's own library, and the embedded compiler lacks. None of it prunes a domain. */
import { isForeign, translate } from "../../catalogue/foreign/index.js";
import type { Constraint } from "../../model/model.js";
import type { Item } from "../syntax/tree.js";
import { words } from "../syntax/walk.js";

export const CHUFFED = "chuffed.mzn";

/** By the name that it declares. */
type Declarations = Readonly<Record<string, string>>;

const plain = (...names: string[]): Declarations =>
  Object.fromEntries(names.map((name) => [name, `annotation ${name};`]));

const OF_CHUFFED: Declarations = {
  ...plain("random_order", "smallest_largest", "largest_smallest"),
  priority_search:
    "annotation priority_search(array [int] of var int: keys, array [int] of ann: searches, ann: choice, ann: strategy);",
  assume: "annotation assume(array [int] of var bool: assumptions);",
  // The width of a domain changes as the search goes on, so it has no meaning as a constraint and stays unmodelled.
  range_size: `predicate range_size_fzn(var int: x, var int: width);
function var int: range_size(var int: x) =
  let { var 1..(1 + ub(x) - lb(x)): width; constraint range_size_fzn(x, width) } in width;`,
  chuffed_minimal_spanning_tree: `predicate chuffed_minimal_spanning_tree(int: nodes, int: edges,
  array [int] of int: tails, array [int] of int: heads, array [int] of int: weights,
  array [int] of var bool: has_node, array [int] of var bool: has_edge, var int: weight);`,
};

/** The gecode.mzn of the embedded library has the rest of Gecode's search annotations. */
const OF_GECODE: Declarations = {
  ...plain("action_min", "action_max", "action_size_min", "action_size_max"),
  int_assign: "annotation int_assign(array [int] of var int: variables, ann: value_choice);",
};

/** Those that the model mentions and does not declare. Any other could clash with a name of the modeller's. */
function needed(declarations: Declarations, items: readonly Item[]): string {
  const own = new Set(items.flatMap((item) => ("name" in item ? item.name : [])));
  const mentioned = items.map((item) => words(item));
  return Object.entries(declarations)
    .filter(([name]) => !own.has(name) && mentioned.some((found) => found.has(name)))
    .map(([, text]) => `${text}\n`)
    .join("");
}

export function chuffedFile(items: readonly Item[]): string {
  return needed(OF_CHUFFED, items);
}

export function gecodeAnnotations(items: readonly Item[]): string {
  if (!items.some((item) => item.kind === "include" && item.path === "gecode.mzn")) return "";
  // The embedded gecode.mzn calls sliding_among without including it.
  return `include "sliding_among.mzn";\n${needed(OF_GECODE, items)}`;
}

export const CHUFFED_NOTE: string =
  "The model includes chuffed.mzn, but the verdicts are not about Chuffed. Chuffed learns from the constraints that " +
  "prune, so there deleting a redundant item can change the search tree, though not the solutions.";

/** If FlatZinc has a predicate that Gecode does not take, a note on what its verdicts are worth. */
export function noteOnOtherSolver(statements: readonly { readonly constraint: Constraint }[]): string | undefined {
  const isOthers = (constraint: Constraint): boolean =>
    /^(chuffed|ortools)_/.test(constraint.predicate) ||
    isForeign(constraint.predicate) ||
    translate(constraint) !== constraint;
  const found = statements.find(({ constraint }) => isOthers(constraint));
  return (
    found &&
    `This FlatZinc was written for another solver than Gecode, as ${found.constraint.predicate} shows. The verdicts are about the same constraints with the propagators of the profile: on that solver a deletion keeps the solutions, but may change the search.`
  );
}
