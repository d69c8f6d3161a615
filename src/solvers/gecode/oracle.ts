import { InputError } from "../../model/errors.js";
import type { Oracle } from "../../model/oracle.js";
import { EMBEDDED } from "./launch.js";
import { probe } from "./probe.js";
import type { Release } from "./strength/row.js";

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

/** The native solver answers far sooner, and is passed over where it is not installed. */
export function oracleFor(releases: readonly Release[]): Oracle {
  if (!releases.includes("6.2")) return gecodeOracle;
  return { ...oracleOn("fzn-gecode"), next: releases.includes("6.4") ? gecodeOracle : undefined };
}
