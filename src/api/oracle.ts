import type { Oracle } from "../model/oracle.js";
import type { Profile } from "../model/strength.js";

/** The real solver that confirms witnesses under this profile, if there is one. */
export async function oracleFor(profile: Profile): Promise<Oracle | undefined> {
  if (profile !== "gecode") return undefined;
  const { gecodeOracle, oracleOn } = await import("../solvers/gecode/oracle.js");
  // The profile covers both. The native one answers far sooner, and is passed over where it is not installed.
  return { ...oracleOn("fzn-gecode"), next: gecodeOracle };
}
