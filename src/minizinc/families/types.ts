/** Declared types: what they are made of, and what they demand of a value. */
import { apply, hasVariables, type Term } from "../../model/families/term.js";
import type { Expression, Type } from "../syntax/tree.js";
import { asArray, defined, reshaped, runsOf } from "./arrays.js";
import { everywhere } from "./facts.js";
import { type Reading, readScalar } from "./reading.js";
import { type BaseType, refuse, type Scalar, type Scope, TOP_LEVEL, type Value } from "./values.js";

/** An expression in a type, with the names that it sees. */
export interface Placed {
  readonly expression: Expression;
  readonly scope: Scope;
}

/** A type with its synonyms replaced. */
export interface Shape {
  /** Undefined for `any` and `$T`. */
  readonly type: BaseType | undefined;
  readonly isVariable: boolean;
  /** It is written with `int`, so a member of an enum becomes its number. */
  readonly isInteger?: boolean;
  /** For an array: each index set, or undefined where it is left open. */
  readonly indices?: readonly (Placed | undefined)[];
  /** It is `array[$T]`, which has any number of dimensions. */
  readonly anyDimensions?: boolean;
  readonly domain?: Placed;
  readonly cardinality?: Placed;
}

export function shapeOf(reading: Reading, type: Type, scope: Scope): Shape {
  if (type.optional) refuse("an optional value");
  const shape = reading.deeper(() => plainShape(reading, type, scope));
  return { ...shape, isVariable: type.inst === "var" || (type.inst !== "par" && shape.isVariable) };
}

function plainShape(reading: Reading, type: Type, scope: Scope): Shape {
  switch (type.kind) {
    case "basicType":
      if (type.name === "any") return { type: undefined, isVariable: false };
      if (type.name === "int" || type.name === "bool") return { type: type.name, isVariable: false, isInteger: true };
      return refuse(type.name === "ann" ? "an annotation as a value" : `a ${type.name}`);
    case "typeVariable":
      return { type: type.name.startsWith("$$") ? "int" : undefined, isVariable: false };
    case "domainType": {
      const { domain } = type;
      const synonym =
        domain.kind === "identifier" && !scope.has(domain.name) && reading.index.synonyms.get(domain.name);
      return synonym
        ? shapeOf(reading, synonym, TOP_LEVEL)
        : { type: "int", isVariable: false, domain: { expression: domain, scope } };
    }
    case "setType": {
      const element = shapeOf(reading, type.element, scope);
      if (element.type === "bool") refuse("a set of truth values");
      return { ...element, type: "set", cardinality: type.cardinality && { expression: type.cardinality, scope } };
    }
    case "arrayType": {
      const element = shapeOf(reading, type.element, scope);
      if (element.indices) refuse("an array of arrays");
      if (type.binders.some((name) => name !== undefined)) refuse("an array whose type depends on the index");
      const open = (set: Type): boolean => set.kind === "domainType" && set.domain.kind === "anonymous";
      const indices = type.indices.map((set) => (open(set) ? undefined : shapeOf(reading, set, scope).domain));
      const [first] = type.indices;
      const anyDimensions = first?.kind === "typeVariable" && !first.name.startsWith("$$");
      return { ...element, indices, anyDimensions };
    }
    default:
      return refuse("a tuple or a record");
  }
}

/** Whether a value may be passed for this type, as far as its kind and its base type tell. */
export function fits({ type, indices, anyDimensions }: Shape, value: Value): boolean {
  if (type === undefined && !indices) return true;
  const coerced = value.kind === "scalar" && value.type === "set" && indices?.length === 1;
  const dimensions = value.kind === "array" ? value.indexSets.length : +coerced;
  if (anyDimensions ? dimensions === 0 : dimensions !== (indices?.length ?? 0)) return false;
  const own = coerced ? "int" : value.type;
  const isEmpty = value.kind === "array" && value.runs.length === 0;
  return type === undefined || isEmpty || own === type || (type === "int" && own === "bool");
}

/** The value under a declared type: with its index sets, and undefined outside its domain. */
export function conformed(reading: Reading, shape: Shape, given: Value): Value {
  const { facts } = reading;
  if (!fits(shape, given) || shape.cardinality) refuse("an operation on values of these types");
  const set = ({ expression, scope }: Placed): Scalar => {
    const value = readScalar(reading, expression, scope, "set");
    if (hasVariables(value.term) || facts.definedness(value).length > 0) refuse("a type that may be undefined");
    return value;
  };
  let value: Value = { ...(shape.indices ? asArray(facts, given) : given), ...(shape.type && { type: shape.type }) };
  if (value.kind === "array" && shape.indices?.some((declared) => declared !== undefined)) {
    const own = value.indexSets;
    value = reshaped(
      facts,
      value,
      shape.indices.map((declared, k) => (declared ? set(declared).term : own[k])),
    );
  }
  if (!shape.domain) return shape.isInteger ? { ...value, enumName: undefined } : value;
  const { term: domain, enumName } = set(shape.domain);
  value = { ...value, enumName };
  const inDomain = (term: Term): Term[] => facts.open([apply(value.type === "set" ? "subset" : "in", term, domain)]);
  if (value.kind === "scalar") return defined(facts, value, inDomain(value.term));
  return defined(
    facts,
    value,
    runsOf(facts, value).flatMap(({ generators, term }) => everywhere(generators, inDomain(term))),
  );
}
