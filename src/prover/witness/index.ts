export type { EffortLevel } from "./effort.js";
export { findWitness, type WitnessOptions } from "./find.js";
export { isImplied } from "./implied.js";
export { confirmWitness } from "./replay.js";
export { failsAtRoot, screen } from "./screen.js";
