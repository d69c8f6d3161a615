/** What a MiniZinc expression is read as, before the data is known. */
import type { Generator, Term } from "../../model/families/term.js";

export type BaseType = "int" | "bool" | "set";

interface Common {
  /** Of the value, or of the elements of an array. */
  readonly type: BaseType;
  /**
   * Truth values without which it is undefined, besides what its terms show. The argument of a call is evaluated even
   * if the body does not use it, for one. A truth value has none, as it is false in place of undefined.
   */
  readonly needs: readonly Term[];
  /** The enum that it belongs to, where that is known. */
  readonly enumName?: string;
}

export interface Scalar extends Common {
  readonly kind: "scalar";
  readonly term: Term;
}

/** Consecutive elements of an array: `term` for each choice of the generators. */
export interface Run {
  readonly generators: readonly Generator[];
  readonly term: Term;
  /** A condition on decision variables, without which the element is absent. */
  readonly present?: Term;
}

export interface ArrayValue extends Common {
  readonly kind: "array";
  readonly indexSets: readonly Term[];
  /** All its elements, in order. */
  readonly runs: readonly Run[];
  /** The element at indices within the index sets, if a term can say which that is. */
  readonly at?: (indices: readonly Term[]) => Term;
  /** The same for indices that hold decision variables. Only a declared array, whole, has it. */
  readonly atVariables?: (indices: readonly Term[]) => Term;
  /** The set of one of its generators may be undefined. */
  readonly partialGenerator?: boolean;
}

export type Value = Scalar | ArrayValue;

/** The local names. Any other name is declared at the top level. */
export type Scope = ReadonlyMap<string, Value>;
export const TOP_LEVEL: Scope = new Map();

/** The source is outside the fragment. It is no `Error`, as it is thrown often and is no fault. */
export class Obstacle {
  /** `construct` is a noun phrase, such as "the call of `regular`". */
  constructor(readonly construct: string) {}
}

export function refuse(construct: string): never {
  throw new Obstacle(construct);
}

export function attempt<T>(read: () => T): T | Obstacle {
  try {
    return read();
  } catch (error) {
    if (error instanceof Obstacle) return error;
    throw error;
  }
}

export function scalar(type: BaseType, term: Term, needs: readonly Term[] = [], enumName?: string): Scalar {
  return { kind: "scalar", type, term, needs, enumName };
}

/** A truth value serves as an integer. */
export function expectScalar(value: Value, type: BaseType): Scalar {
  if (value.kind === "scalar" && (value.type === type || (type === "int" && value.type === "bool"))) return value;
  return refuse(value.kind === "array" ? "an operation on whole arrays" : "an operation on values of these types");
}

/** The enum of a value that is made of these. Where an enum meets an integer, the result is an integer. */
export function commonEnum(values: readonly Value[]): string | undefined {
  return values.every(({ enumName }) => enumName === values[0].enumName) ? values[0]?.enumName : undefined;
}
