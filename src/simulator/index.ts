/** The paper's definitions by plain enumeration. It shares nothing with the prover or the engine but the model. */
export type { Difference } from "./difference.js";
export { fixpoint, propagate, solutions } from "./fixpoint.js";
export { type SimulateOptions, type Simulation, simulate } from "./simulate.js";
