export type Comparison = "eq" | "ne" | "le" | "lt";

/**
 * What other parts of the project may assume of a predicate without knowing its name. A trait that is absent promises
 * nothing. A reified form has only `symmetry` and `reified`: the other traits hold of its condition, not of itself.
 */
export interface Traits {
  /**
   * Which reordering keeps the meaning: swapping the first two arguments, shuffling each array by itself, or
   * shuffling the coefficients and the variables of a sum alike. It need not keep what a solver prunes.
   */
  readonly symmetry?: "first two" | "arrays" | "terms";
  /** Its last argument is a Boolean that equals (`reif`) or implies (`imp`) this condition on the other arguments. */
  readonly reified?: { readonly mode: "reif" | "imp"; readonly name: string; readonly traits: Traits };
  /** It compares its first argument with its second. */
  readonly comparison?: { readonly type: "int" | "bool" | "set"; readonly relation: Comparison };
  /**
   * It compares a weighted sum with its third argument. The first two are the array of coefficients and the array of
   * terms or, if `coefficients` is given, the two terms.
   */
  readonly linear?: {
    readonly type: "int" | "bool";
    readonly relation: Comparison | "ge" | "gt";
    readonly coefficients?: readonly [number, number];
  };
  /** One of not, and, or, xor and implication, or a clause. All its arguments are Booleans. */
  readonly connective?: true;
  /** A Boolean of its first array is true, or one of its second array, if it has one, is false. */
  readonly clause?: true;
  /** It ties two viewpoints together: a conjunction of equivalences between atoms, and of limits on single variables. */
  readonly channel?: true;
  /** A conjunction of one condition for each element of its sets, which holds if no set has the element. */
  readonly elementwise?: true;
  /** It implies that the cells of each of its arrays differ. */
  readonly allDifferent?: true;
  /** Its third argument is the integer or Boolean that its first, counting from 1, picks from its second. */
  readonly element?: true;
  /** Its first argument equals one of the rows that its second lists, one after another. */
  readonly table?: true;
}

export function comparing(type: "int" | "bool" | "set", relation: Comparison): Traits {
  const comparison = { type, relation };
  return relation === "eq" || relation === "ne" ? { comparison, symmetry: "first two" } : { comparison };
}
