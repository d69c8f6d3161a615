export type { Matrix, Vector } from "./arrays.js";
export { isBuiltModel, ModelBuilder, toSource } from "./builder.js";
export { booleanChannel, channel, permutationChannel, setBooleanChannel, setChannel } from "./channels.js";
export { allDifferent, and, element, max, min, or, pairs, range, sum, table } from "./functions.js";
export { allDifferentOver, type Conditions, exists, forall, sumOver, type Where } from "./loops.js";
export type { ValueChoice, VariableChoice } from "./search.js";
export type { BoolLike, BoolTerm, IntLike, IntTerm, SetLike, SetTerm, Values } from "./terms.js";
