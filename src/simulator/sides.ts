import type { Budget } from "../model/budget.js";
import { type Domain, isInteger } from "../model/domain.js";
import { InputError } from "../model/errors.js";
import { type Expr, substitute } from "../model/expr.js";
import { type Constraint, type Model, renameArgs, scope } from "../model/model.js";
import { groupBy } from "../model/partition.js";
import * as R from "../model/ranges.js";
import { IDEAL, type Strength } from "../model/strength.js";
import { isSingle, Layout, type State } from "./cells.js";
import { conditionOf } from "./fixpoint.js";
import { Network, type Propagator, propagatorsOf, type Space } from "./propagators.js";
import { cellsIn, independentParts, shapeOf } from "./tuples.js";

/** A constraint, or an independent part of one, with the limits of its propagator. */
export interface Unit {
  readonly predicate: string;
  readonly cells: readonly number[];
  /** Units of one shape are the same propagator on their cells, taken in order. */
  readonly shape: string;
  /** The condition, if the propagator is exactly its `dsb`. */
  readonly exact?: Expr;
  readonly floor: readonly Propagator[];
  /** Undefined if no limit is known. */
  readonly ceiling: readonly Propagator[] | undefined;
}

/** One of two models. The cells below `declared` stand for the same things in both. */
export interface Side extends Space {
  readonly declared: number;
  readonly units: readonly Unit[];
  /** Propagates at least this much. */
  readonly floor: Network;
  /** Propagates at most this much. It is `floor` itself if the strengths are known exactly. */
  readonly ceiling: Network | undefined;
}

/** Two models over the declared variables that they share, which come first in both layouts. */
export interface Pair {
  readonly names: readonly string[];
  /** The cells of what either model allows those variables at first. */
  readonly widest: State;
  readonly full: Side;
  readonly reduced: Side;
}

function join(name: string, a: Domain, b: Domain): Domain {
  if (isInteger(a) && isInteger(b)) return { type: a.type, values: R.union(a.values, b.values) };
  if (a.type !== b.type) throw new InputError(`${name} has different types in the two models`);
  if (a.type !== "set" || b.type !== "set") return a;
  return { type: "set", lower: R.intersect(a.lower, b.lower), upper: R.union(a.upper, b.upper) };
}

function exactUnit(predicate: string, expr: Expr, space: Space): Unit {
  const cells = cellsIn(expr);
  const floor = propagatorsOf({ expr, variables: [] }, "domain", space);
  return { predicate, cells, shape: shapeOf(expr, cells), exact: expr, floor, ceiling: floor };
}

function unitsOf(constraint: Constraint, strength: Strength, space: Space): Unit[] {
  const { layout, initial } = space;
  const { predicate } = constraint;
  if (strength.ceiling === "domain" && strength.floor.includes("domain")) {
    // A cell that is fixed from the start ties nothing together.
    const expr = substitute(conditionOf(constraint, layout).expr, (leaf) =>
      isSingle(initial[leaf.v]) ? (layout.valuesIn(leaf.v, initial[leaf.v])[0] ?? leaf) : leaf,
    );
    return independentParts(expr).map((part) => exactUnit(predicate, part, space));
  }
  const variables = scope(constraint);
  const at = (level: Strength["floor"][number]): Propagator[] =>
    propagatorsOf(conditionOf(constraint, layout), level, space);
  const args = renameArgs(constraint.args, (v) => variables.indexOf(v));
  const types = variables.map((v) => (isInteger(layout.domains[v]) ? layout.domains[v].type : layout.domains[v]));
  const unit = {
    predicate,
    cells: variables.flatMap((v) => layout.cellsOf(v)),
    shape: JSON.stringify([predicate, args, constraint.formula, constraint.annotation, strength, types]),
    floor: strength.floor.flatMap(at),
    ceiling: strength.ceiling === "none" ? undefined : at(strength.ceiling),
  };
  return [unit];
}

/** `shared` gives the model's variable for each shared one. Where the compiler merged two, an equality joins them. */
function sideOf(
  model: Model,
  shared: readonly number[],
  wide: readonly Domain[],
  known: readonly Strength[],
  budget: Budget,
): Side {
  const firstPlace = (order: readonly number[]): Map<number, number> =>
    new Map(order.map((v, place) => [v, place] as const).reverse());
  const isShared = firstPlace(shared);
  const order = [...shared, ...[...model.variables.keys()].filter((v) => !isShared.has(v))];
  const places = firstPlace(order);
  const placeOf = (v: number): number => places.get(v) as number;
  const own = order.map((v) => model.variables[v].domain);
  const layout = new Layout(own.map((domain, place) => wide[place] ?? domain));
  const space = { layout, initial: layout.encode(own), relations: new Map(), budget };

  const units = model.constraints.flatMap((constraint, index) => {
    budget.check();
    return unitsOf({ ...constraint, args: renameArgs(constraint.args, placeOf) }, known[index], space);
  });
  for (const [place, v] of shared.entries()) {
    if (placeOf(v) === place || own[place].type === "opaque") continue;
    const predicate = own[place].type === "set" ? "set_eq" : "int_eq";
    units.push(...unitsOf({ predicate, args: [{ v: placeOf(v) }, { v: place }] }, IDEAL, space));
  }

  const floor = new Network(units.flatMap((unit) => unit.floor));
  const limited = units.every((unit) => unit.ceiling)
    ? new Network(units.flatMap((unit) => unit.ceiling ?? []))
    : undefined;
  const declared = shared.reduce((count, _, place) => count + layout.cellsOf(place).length, 0);
  return {
    ...space,
    declared,
    units,
    floor,
    ceiling: units.every((unit) => unit.exact !== undefined) ? floor : limited,
  };
}

/** A variable that only one of the models names counts as introduced. */
export function pair(
  full: Model,
  reduced: Model,
  strengths: (model: Model) => readonly Strength[],
  budget: Budget,
): Pair {
  const inReduced = new Map(reduced.variables.flatMap(({ names }, v) => names.map((name) => [name, v] as const)));
  const matches = full.variables.flatMap(({ names }, a) =>
    names.flatMap((name) => {
      const b = inReduced.get(name);
      return b === undefined ? [] : [{ name, a, b }];
    }),
  );
  const shared = [...groupBy(matches, ({ a, b }) => `${a} ${b}`).values()].map(([first]) => first);
  const wide = shared.map(({ name, a, b }) => join(name, full.variables[a].domain, reduced.variables[b].domain));
  const side = (model: Model, which: "a" | "b"): Side =>
    sideOf(
      model,
      shared.map((match) => match[which]),
      wide,
      strengths(model),
      budget,
    );
  return {
    names: shared.map(({ name }) => name),
    widest: new Layout(wide).encode(wide),
    full: side(full, "a"),
    reduced: side(reduced, "b"),
  };
}
