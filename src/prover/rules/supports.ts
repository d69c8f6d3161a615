import { Propagation } from "../../engine/propagation.js";
import type { Piece } from "../../kernel/piece.js";
import type { Atom } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import type { Domain, IntDomain } from "../../model/domain.js";
import { Unfinished } from "../../model/errors.js";
import { leaves, substitute, variable } from "../../model/expr.js";
import { type Constraint, FORMULA } from "../../model/model.js";
import * as R from "../../model/ranges.js";

/** Some values for each variable of a piece. */
export type Box = readonly (readonly number[])[];

const MOST_SUPPORTS = 30_000;
const WIDEST_INNER = 64;
/** The budget's work for a node of a search, and for each value of a solution. */
const [NODE_WORK, VALUE_WORK] = [0.003, 0.0002];

function engineOf(piece: Piece, levels: "native" | ["domain"], budget: Budget): Propagation {
  const posted = piece.units.map((unit) => {
    const variables = leaves(unit).map(({ v }) => v);
    const numbers = new Map(variables.map((v, number) => [v, variable(number)]));
    const formula = substitute(unit, ({ v }) => numbers.get(v) ?? 0);
    const constraint: Constraint = { predicate: FORMULA, args: [variables.map((v) => ({ v }))], formula };
    return { constraint, levels };
  });
  return new Propagation(
    piece.values.map((values): Domain => ({ type: "int", values })),
    posted,
    { budget, spends: true },
  );
}

function valuesIn(engine: Propagation, v: number): R.Ranges {
  return (engine.domain(v) as IntDomain).values;
}

/** One solution of the piece for each assignment of its outer variables that has any, within the engine's domains. */
export function solutionsOf(
  piece: Piece,
  budget: Budget,
  engine: Propagation = engineOf(piece, "native", budget),
  enough: number = Number.POSITIVE_INFINITY,
): Box[] {
  const found: Box[] = [];
  const chosen: number[] = [];
  let nodes = 0;
  const extend = (v: number): boolean => {
    if (++nodes > 20 * MOST_SUPPORTS || found.length > MOST_SUPPORTS) throw new Unfinished("there are too many rules");
    budget.spend(NODE_WORK);
    if (nodes % 1024 === 0) budget.check();
    if (!engine.propagate()) return false;
    if (v === piece.values.length) {
      budget.spend(v * VALUE_WORK);
      return found.push(chosen.map((value) => [value])) > 0;
    }
    for (const [low, high] of valuesIn(engine, v)) {
      for (let value = low; value <= high; value++) {
        chosen[v] = value;
        engine.push();
        const solved = engine.assume([v, "=", value]) && extend(v + 1);
        engine.pop();
        if (solved && (v >= piece.outer || found.length >= enough)) return true;
      }
    }
    return false;
  };
  extend(0);
  return found;
}

/** Returns a search for one solution of the piece in which some atoms hold. */
export function solverOf(piece: Piece, budget: Budget): (atoms: readonly Atom[]) => number[] | undefined {
  const engine = engineOf(piece, "native", budget);
  engine.propagate();
  return (atoms) => {
    engine.push();
    const found = atoms.every((atom) => engine.assume(atom)) ? solutionsOf(piece, budget, engine, 1) : [];
    engine.pop();
    return found.at(0)?.flat();
  };
}

/**
 * The closed domains of the piece that are no union of smaller ones. Where its units form a cycle, some are more than
 * a solution, and the piece prunes less than their conjunction would. One that fixes the outer variables counts only
 * if it holds a solution.
 */
export function closedBoxesOf(piece: Piece, budget: Budget): Box[] {
  const sizes = piece.values.map(R.size);
  const domains = sizes.slice(0, piece.outer).reduce((product, size) => product * (2 ** size - 1), 1);
  if (domains > 10 * MOST_SUPPORTS || sizes.some((size) => size > WIDEST_INNER)) {
    throw new Unfinished("there are too many rules");
  }
  const engine = engineOf(piece, ["domain"], budget);
  const places = piece.values
    .slice(0, piece.outer)
    .flatMap((values, v) => R.toValues(values).map((value) => ({ v, value })));
  const closed: { box: Box; mask: number }[] = [];
  const visit = (at: number, mask: number): void => {
    budget.spend(NODE_WORK);
    budget.check();
    const isLeft = ({ v, value }: (typeof places)[number]): boolean => !engine.entails([v, "!=", value]);
    if (!engine.propagate() || places.some((place, i) => (mask >> i) & 1 && !isLeft(place))) return;
    if (at === places.length) {
      const box = piece.values.map((_, v) => R.toValues(valuesIn(engine, v)));
      const isAssignment = box.slice(0, piece.outer).every(({ length }) => length === 1);
      for (const support of isAssignment ? solutionsOf(piece, budget, engine) : [box])
        closed.push({ box: support, mask });
      return;
    }
    engine.push();
    if (engine.assume([places[at].v, "!=", places[at].value])) visit(at + 1, mask);
    engine.pop();
    if (isLeft(places[at])) visit(at + 1, mask | (1 << at));
  };
  visit(0, 0);
  // The visit meets the parts of a domain before the domain itself.
  const least: typeof closed = [];
  for (const entry of closed) {
    const covered = least.reduce((union, { mask }) => (mask & ~entry.mask ? union : union | mask), 0);
    if (covered !== entry.mask || least.length === 0) least.push(entry);
  }
  return least.map(({ box }) => box);
}
