import { type Expr, eq, le } from "../model/expr.js";
import type { Ranges } from "../model/ranges.js";
import type { Traits } from "./traits.js";

export type Scalar = "int" | "bool" | "set" | "var int" | "var bool" | "var set";
export type Parameter = Scalar | `${Scalar}[]`;

/** A set argument, variable or constant. `has` is 0 outside `upper`. */
export interface SetTerm {
  readonly upper: Ranges;
  readonly constant: boolean;
  has(element: number): Expr;
}

interface Scalars {
  int: number;
  bool: number;
  set: Ranges;
  "var int": Expr;
  "var bool": Expr;
  "var set": SetTerm;
}

/** What a definition receives for a parameter. */
export type Term<P extends Parameter = Parameter> = P extends `${infer S extends Scalar}[]`
  ? readonly Scalars[S][]
  : Scalars[P & Scalar];

type Terms<P extends readonly Parameter[]> = { -readonly [I in keyof P]: Term<P[I]> };

/** The least and the greatest value of an integer argument. */
export type BoundsOf = (term: Expr) => readonly [number, number];

export interface Definition {
  readonly name: string;
  readonly parameters: readonly Parameter[];
  /** False for a predicate whose last argument is already the truth of a condition. */
  readonly reifiable: boolean;
  readonly traits: Traits;
  /** Undefined where the predicate has no agreed meaning. */
  meaning(terms: readonly Term[], boundsOf: BoundsOf): Expr | undefined;
  /** What is wrong with arguments of the right types. */
  problem(terms: readonly Term[]): string | undefined;
}

interface Extras<P extends readonly Parameter[]> extends Traits {
  readonly problem?: (...terms: Terms<P>) => string | undefined;
}

export function define<const P extends readonly Parameter[]>(
  name: string,
  parameters: P,
  meaning: (...terms: [...Terms<P>, BoundsOf]) => Expr | undefined,
  { problem, ...traits }: Extras<P> = {},
): Definition {
  return {
    name,
    parameters,
    reifiable: true,
    traits,
    meaning: (terms, boundsOf) => meaning(...(terms as unknown as Terms<P>), boundsOf),
    problem: (terms) => problem?.(...(terms as unknown as Terms<P>)),
  };
}

/** `base` with one more argument, a Boolean that equals its truth (`reif`) or implies it (`imp`). */
export function reify(base: Definition, mode: "reif" | "imp", name: string = `${base.name}_${mode}`): Definition {
  return {
    name,
    parameters: [...base.parameters, "var bool"],
    reifiable: false,
    traits: { symmetry: base.traits.symmetry, reified: { mode, name: base.name, traits: base.traits } },
    meaning: (terms, boundsOf) => {
      const condition = base.meaning(terms.slice(0, -1), boundsOf);
      return condition === undefined ? undefined : (mode === "reif" ? eq : le)(terms.at(-1) as Expr, condition);
    },
    problem: (terms) => base.problem(terms.slice(0, -1)),
  };
}

export function unequalLengths(...arrays: readonly (readonly unknown[])[]): string | undefined {
  if (arrays.every((array) => array.length === arrays[0].length)) return undefined;
  return `its arrays must have one length, but have ${arrays.map((array) => array.length).join(" and ")} elements`;
}

export function emptyArray(array: readonly unknown[]): string | undefined {
  return array.length === 0 ? "its array must not be empty" : undefined;
}
