import type { Atom } from "../model/atom.js";
import type { Domain } from "../model/domain.js";
import { evaluator } from "../model/evaluate.js";
import {
  and,
  type Expr,
  expressionText,
  type Leaf,
  leafKey,
  not,
  substitute,
  variable,
  within,
} from "../model/expr.js";
import { connected } from "../model/partition.js";
import * as R from "../model/ranges.js";
import { leafValues } from "../smt/script.js";
import { type LemmaLayout, unitsOf } from "./layout.js";
import type { Definition } from "./proof.js";
import { demand } from "./rejection.js";

/**
 * A part of a goal that shares no inner unknown with the rest, over integer variables of its own: the outer ones first.
 * Its propagators prune no more than domain consistency on each unit does, and that no more than on their conjunction.
 */
export interface Piece {
  /** What each variable is in the lemma. */
  readonly leaves: readonly Leaf[];
  readonly values: readonly R.Ranges[];
  readonly outer: number;
  readonly units: readonly Expr[];
}

/** Treating each element of a set as a 0..1 variable changes no propagation (Theorem 15). */
export function piecesOf(layout: LemmaLayout): Piece[] {
  const domainOf = (v: number): Domain => layout.domains[v];
  const valuesOf = (leaf: Leaf): R.Ranges => leafValues(leaf, domainOf(leaf.v));
  const isInner = (leaf: Leaf): boolean => layout.isInner(leaf.v);
  const units = layout.goal.flatMap((part) => {
    demand(part.propagator.ceiling !== "none", "piece-ceiling");
    return unitsOf(layout.meaning(part), domainOf);
  });
  const pieces = connected(units, ({ open }) => open.filter(isInner).map(leafKey)).map((group): Piece => {
    const open = [...new Map(group.flatMap((unit) => unit.open).map((leaf) => [leafKey(leaf), leaf])).values()];
    const outer = open.filter((leaf) => !isInner(leaf));
    const leaves = [...outer, ...open.filter(isInner)];
    const numbers = new Map(leaves.map((leaf, number) => [leafKey(leaf), variable(number)]));
    const rename = (leaf: Leaf): Expr => numbers.get(leafKey(leaf)) ?? R.min(valuesOf(leaf));
    const units = group.map(({ expr }) => substitute(expr, rename));
    return { leaves, values: leaves.map(valuesOf), outer: outer.length, units };
  });
  return pieces.filter(({ leaves, units }) => leaves.length > 0 || evaluator(and(units))([]) === 0);
}

/** Equal for pieces that are the same but for what their variables are in their lemmas. */
export function pieceKey({ values, outer, units }: Piece): string {
  return JSON.stringify([outer, values]) + expressionText(units);
}

/** The atom of the lemma that an atom on an outer variable stands for. */
export function lemmaAtom(piece: Piece, { 0: v, 1: relation, 2: value }: Atom): Atom {
  demand(v < piece.outer && relation !== "in" && relation !== "notin", "piece-atom");
  const leaf = piece.leaves[v];
  if (leaf.op === "var") return [leaf.v, relation, value];
  demand(relation === "=" && (value === 0 || value === 1), "piece-set-atom");
  return [leaf.v, value === 1 ? "in" : "notin", leaf.element];
}

/** That the piece is false when its outer variables are these terms and its inner ones are as defined. */
export function violation(piece: Piece, outer: readonly Expr[], definitions: readonly Definition[]): Expr {
  const terms = new Map(outer.entries());
  const replace = (leaf: Leaf): Expr => {
    const term = leaf.op === "var" ? terms.get(leaf.v) : undefined;
    demand(term !== undefined, "piece-undefined");
    return term;
  };
  const inDomain = definitions.map(([v, definition]) => {
    demand(v in piece.values && !terms.has(v), "piece-definition");
    const term = substitute(definition, replace);
    terms.set(v, term);
    return within(term, piece.values[v]);
  });
  return not(and([...inDomain, ...piece.units.map((unit) => substitute(unit, replace))]));
}
