/**
 * An `element` with a constant result has a solution for almost every assignment of its cells, far too many to list. But
 * it says only that where the index picks a cell, that cell has the result. Those small constraints share just the index,
 * so they form a tree. They can be added to the model one by one, imply the `element` together, and go again.
 */
import { PartMaker, shapeOf } from "../../audit/parts.js";
import { traitsOf } from "../../catalogue/index.js";
import { type Domain, isInteger } from "../../model/domain.js";
import { type Expr, eq, implies, variable, within } from "../../model/expr.js";
import { FORMULA, isArray, isRef } from "../../model/model.js";
import { append } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { IDEAL } from "../../model/strength.js";
import { type Cluster, portDomain } from "../normal/cluster.js";
import type { LemmaGoal } from "./draft.js";

/** With fewer cells than this its own rules are soon listed, and make a shorter proof. */
const FEW_CELLS = 8;
const MOST_CELLS = 1000;

/** A constraint for each cell that the index can pick, and one that keeps it from the others. None for any other goal. */
export function casesOf({ clusters, hidden }: LemmaGoal, domains: ReadonlyMap<string, Domain>): Cluster[] {
  const [{ shape, ports }] = clusters;
  const [part] = shape.parts;
  const [index, cells, result] = part.args;
  const isAlone = clusters.length === 1 && hidden.size === 0 && shape.parts.length === 1 && shape.locals.length === 0;
  if (!isAlone || !traitsOf(part).element || part.args.length !== 3) return [];
  if (!isRef(index) || !isArray(cells) || typeof result === "object") return [];
  const domain = portDomain(domains, ports[index.v]);
  if (!domain || !isInteger(domain) || cells.some((cell) => isRef(cell) && cell.v === index.v)) return [];

  const picks = new Map<number, number[]>();
  const possible = R.toValues(R.intersect(domain.values, R.interval(1, cells.length))).filter((value) => {
    const cell = cells[value - 1];
    if (isRef(cell)) append(picks, cell.v, value);
    return isRef(cell) || Number(cell) === Number(result);
  });
  if (cells.filter(isRef).length < FEW_CELLS || picks.size > MOST_CELLS) return [];
  const maker = new PartMaker();
  const stating = (formula: Expr, places: readonly number[]): Cluster => {
    const own = places.map((place) => ports[place]);
    const call = { predicate: FORMULA, args: [own.map((_, v) => ({ v }))], formula };
    const made = maker.part(call, IDEAL, (v) => portDomain(domains, own[v]) as Domain);
    return { shape: shapeOf(own.length, [], [made]), ports: own };
  };
  const isAmong = (values: readonly number[]): Expr =>
    values.length === 1 ? eq(variable(0), values[0]) : within(variable(0), R.fromValues(values));
  const cases = Array.from(picks, ([cell, values]) =>
    stating(implies(isAmong(values), eq(variable(1), Number(result))), [index.v, cell]),
  );
  return possible.length < R.size(domain.values) ? [stating(isAmong(possible), [index.v]), ...cases] : cases;
}
