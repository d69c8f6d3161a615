/**
 * Predicates of FlatZinc that was written for another solver than Gecode. As in any FlatZinc, arrays count from 1
 * unless an argument says otherwise, and a matrix is given row by row.
 */
import type { Definition } from "../definition.js";
import { AUTOMATA } from "./automata.js";
import { COUNTING } from "./counting.js";
import { GEOST } from "./geost.js";
import { GRAPHS } from "./graphs.js";
import { ORDERS } from "./orders.js";
import { PACKING } from "./packing.js";
import { SEQUENCES } from "./sequences.js";
import { SETS } from "./sets.js";

export { translate } from "./translations.js";

/** Those that Gecode has no propagator for. They have a meaning, but no solver's table gives them a strength. */
export const FOREIGN: readonly Definition[] = [
  COUNTING,
  SEQUENCES,
  AUTOMATA,
  PACKING,
  GEOST,
  GRAPHS,
  SETS,
  ORDERS,
].flat();

const NAMES: ReadonlySet<string> = new Set(FOREIGN.map(({ name }) => name));

export function isForeign(predicate: string): boolean {
  return NAMES.has(predicate.replace(/_(reif|imp)$/, ""));
}
