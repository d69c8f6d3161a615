/** A proof is about what constraints mean. Where Gecode is known to get one wrong, a plain run need not follow it. */
import type { Budget } from "../model/budget.js";
import type { Source } from "../model/source.js";
import { knownSolverFaults, plainRunFaults } from "../solvers/index.js";
import { withLibraries } from "../solvers/libraries.js";

/** The known faults that a model meets in some instance, with some setting of the switches, or with some library. */
export async function faultsMet(source: Source, budget: Budget): Promise<Set<string>> {
  const { scenarios, flatten } = await withLibraries(source, "gecode", budget);
  const faults = new Set<string>();
  for (const scenario of scenarios) {
    const model = await flatten({ scenario }, budget);
    for (const fault of knownSolverFaults(model, "gecode").values()) faults.add(fault);
    for (const fault of plainRunFaults(model, "gecode").values()) faults.add(fault);
  }
  return faults;
}
