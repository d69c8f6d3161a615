import type { ItemRef } from "../prover/verdict.js";

/**
 * A verdict as soon as it is known. The report will have the same one, with its reasons. `redundant` here is about the
 * given data: only the report says whether the item can go for all data, or is merely inactive.
 */
export interface EarlyVerdict extends ItemRef {
  /** Its place among the source's items. */
  readonly index: number;
  readonly verdict: "redundant" | "needed";
}
