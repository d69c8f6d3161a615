/** Chooses the propagators of a linear relation. */
import { Addition, Difference } from "../propagators/difference.js";
import { Equal, ReifiedEqual } from "../propagators/equality.js";
import { LargeLinear } from "../propagators/large-linear.js";
import { LINEAR_LIMIT, Linear } from "../propagators/linear.js";
import { LinearDifferent } from "../propagators/linear-different.js";
import { LinearDomain } from "../propagators/linear-domain.js";
import { ShiftedSum } from "../propagators/shifted-sum.js";
import { reach, type Sum } from "../propagators/sum.js";
import { magnitude } from "../store/intervals.js";
import { isFalse, isTrue, type Literal, negation } from "../store/literal.js";
import type { Store } from "../store/store.js";

/**
 * How hard each part of a decomposition works: to domain consistency, as is quickest, or to boundsR and no further.
 * `real and forward`, which is only for a linear comparison, adds forward checking to boundsR.
 */
export type Effort = "domain" | "quick" | "real" | "real and forward";

export function isReal(effort: Effort): boolean {
  return effort === "real" || effort === "real and forward";
}

/** Keeps `value + offset` exact for every finite value of a cell. */
const SHIFTABLE: number = 2 ** 50;

function hasUnitCoefficients({ coefficients }: Pick<Sum, "coefficients">): boolean {
  return coefficients.every((coefficient) => Math.abs(coefficient) === 1);
}

/** Posts `truth → sum = constant` for an equation, and otherwise `truth ↔ sum ≤ constant`, on bounds. */
export function postBounds(store: Store, sum: Sum, isEquation: boolean, constant: number, truth: Literal): void {
  if (reach(store, sum, constant) >= LINEAR_LIMIT) {
    new LargeLinear(store, sum, isEquation ? constant : -Infinity, constant, truth);
    return;
  }
  const isShort = sum.cells.length === (isEquation ? 3 : 2) && hasUnitCoefficients(sum);
  const plus = isShort ? sum.cells.filter((_, i) => sum.coefficients[i] === 1) : [];
  const minus = isShort ? sum.cells.filter((_, i) => sum.coefficients[i] === -1) : [];
  const adds = isEquation && isTrue(store, truth);
  if (!isEquation && plus.length === 1) new Difference(store, plus[0], minus[0], constant | 0, truth);
  else if (adds && plus.length === 2) new Addition(store, plus[0], plus[1], minus[0], constant | 0);
  else if (adds && minus.length === 2) new Addition(store, minus[0], minus[1], plus[0], -constant | 0);
  else new Linear(store, sum, isEquation, constant, truth);
}

/** Posts an equation of two or three terms as a `ShiftedSum`, if it has that form. */
function postShifted(store: Store, sum: Sum, constant: number): boolean {
  const { cells, coefficients } = sum;
  if (cells.length > 3 || cells.some((cell) => store.isWide(cell)) || reach(store, sum, constant) >= LINEAR_LIMIT)
    return false;
  for (const y of [...cells.keys()].sort((i, j) => store.size(cells[i]) - store.size(cells[j]))) {
    const [z, x] = [...cells.keys()].filter((i) => i !== y).sort((i, j) => store.size(cells[j]) - store.size(cells[i]));
    const sign = coefficients[z];
    if (Math.abs(sign) !== 1 || (x !== undefined && coefficients[x] !== -sign)) continue;
    const addend = x === undefined ? store.constant(0) : cells[x];
    new ShiftedSum(store, cells[z], addend, (-sign * coefficients[y]) | 0, cells[y], (sign * constant) | 0);
    return true;
  }
  return false;
}

/** Posts `truth ↔ sum = constant`. */
export function postEquation(store: Store, sum: Sum, constant: number, truth: Literal, effort: Effort): void {
  const { cells, coefficients } = sum;
  const pair = cells.length === 2 && !isReal(effort);
  const offset = constant / coefficients[0];
  const small = (cell: number): boolean => magnitude(store.initial[cell]) + Math.abs(offset) < SHIFTABLE;
  if (pair && coefficients[0] === -coefficients[1] && Number.isInteger(offset) && cells.every(small)) {
    if (isTrue(store, truth)) new Equal(store, cells[0], cells[1], offset + 0);
    else new ReifiedEqual(store, cells[0], cells[1], offset + 0, truth);
    return;
  }
  if (!isTrue(store, truth)) new LinearDifferent(store, sum, constant, negation(store, truth), effort === "real");
  if (isFalse(store, truth)) return;
  // A count takes every value between its bounds, so bounds reasoning finds all that there is.
  const manyValued = cells.filter((cell) => store.max(cell) - store.min(cell) > 1).length;
  const counts = hasUnitCoefficients(sum) && manyValued <= (isTrue(store, truth) ? 1 : 0);
  const cheap = pair && isTrue(store, truth) && !cells.some((cell) => store.isWide(cell));
  const mindsHoles = (effort === "domain" || cheap) && !counts;
  if (mindsHoles && isTrue(store, truth) && postShifted(store, sum, constant)) return;
  postBounds(store, sum, true, constant, truth);
  if (mindsHoles) new LinearDomain(store, sum, constant, truth);
}
