export { type ArgumentList, type ArgumentListOptions, argumentLists, intDomains, setDomains } from "./arbitraries.js";
export { type CheckOptions, type Coverage, checkPropagator, checkPropagatorFamily } from "./propagator/check.js";
export { PropagatorFailure, type Property } from "./propagator/failure.js";
export type {
  Consistency,
  Family,
  Propagate,
  Propagator,
  Result,
  Rule,
  Spec,
  StatefulPropagator,
} from "./propagator/spec.js";
export {
  type Assignment,
  bool,
  type Domains,
  type IntValues,
  type IntVariable,
  int,
  type SetBounds,
  type SetVariable,
  set,
  type Variables,
} from "./variables.js";
