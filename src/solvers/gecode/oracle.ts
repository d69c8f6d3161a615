import { InputError } from "../../model/errors.js";
import type { Oracle } from "../../model/oracle.js";
import { EMBEDDED } from "./launch.js";
import { probe } from "./probe.js";

/** An oracle that runs `solver`: `gecode` for the embedded Gecode, or the command or path of fzn-gecode. */
export function oracleOn(solver: string): Oracle {
  return {
    name: solver === EMBEDDED ? "embedded Gecode" : "fzn-gecode",
    async fixpoint(model, start, watch, budget) {
      try {
        return (await probe(model, [{ narrow: start, watch }], solver, budget))?.[0];
      } catch (error) {
        if (error instanceof InputError) return undefined;
        throw error;
      }
    },
  };
}

export const gecodeOracle: Oracle = oracleOn(EMBEDDED);
