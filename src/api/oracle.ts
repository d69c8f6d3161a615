import type { Oracle } from "../model/oracle.js";
import type { Profile } from "../model/strength.js";

/** The real solver that confirms witnesses under this profile, if there is one. */
export async function oracleFor(profile: Profile): Promise<Oracle | undefined> {
  return (await import("../solvers/index.js")).solverOf(profile).oracle();
}
