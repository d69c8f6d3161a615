export {
  type AnalyzeOptions,
  analyze,
  compare,
  type RulesOptions,
  rules,
  type SimulateOptions,
  type SolveOptions,
  simulate,
  solve,
  type VerifyOptions,
  verify,
} from "./api/calls.js";
export type { EarlyVerdict } from "./api/early-verdict.js";
export { type LoadedModel, type LoadOptions, load, type ModelInput } from "./api/input.js";
export type { CallOptions, ProfileOptions } from "./api/options.js";
export type { PruneOptions } from "./api/pruned.js";
export type { Analysis, Comparison, ItemRules, Verification } from "./api/results.js";
export { type TuneOptions, type Tuning, tune } from "./api/tune.js";
export {
  allDifferent,
  allDifferentOver,
  and,
  type BoolLike,
  type BoolTerm,
  booleanChannel,
  type Conditions,
  channel,
  element,
  exists,
  forall,
  type IntLike,
  type IntTerm,
  type Matrix,
  ModelBuilder,
  max,
  min,
  or,
  pairs,
  permutationChannel,
  range,
  type SetLike,
  type SetTerm,
  setBooleanChannel,
  setChannel,
  sum,
  sumOver,
  table,
  type ValueChoice,
  type Values,
  type VariableChoice,
  type Vector,
  type Where,
} from "./builder/index.js";
export type { Solution, SolveResult } from "./engine/solve.js";
export type { Atom, Rule } from "./model/atom.js";
export { InputError, Unfinished } from "./model/errors.js";
export type { Profile } from "./model/strength.js";
export type { Judged, Progress, RedundantConjunct, Report, Verdict, Witness } from "./prover/verdict.js";
export type { Simulation } from "./simulator/index.js";
export type { TunedChange, TunedItem, TuningReport, Worth } from "./tuning/result.js";
