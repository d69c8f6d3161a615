import { IDEAL, UNMODELLED } from "../model/strength.js";
import type { Solver } from "./solver.js";

/** The paper's solver: every constraint with a meaning is domain consistent. */
export const IDEAL_SOLVER: Solver = {
  name: "ideal propagators",
  members: [],
  setsCarryCardinality: false,
  assess: (model, isModelled) =>
    model.constraints.map((constraint) => ({ strength: isModelled(constraint) ? IDEAL : UNMODELLED })),
  subsumedBy: () => [],
  simplified: (model) => model,
  plainRunFault: () => undefined,
  libraries: [],
  weakerElsewhere: () => undefined,
  oracle: async () => undefined,
};
