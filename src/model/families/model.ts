import type { Generator, Term } from "./term.js";

/**
 * A model before it meets its data, as plain JSON. It stands for one instance for each choice of the parameters that
 * meets their declarations and the assumptions. Leaving out an assumption or a definition only allows more data.
 * Parameters and variables share one space of names.
 */
export interface FamilyModel {
  /** In an order in which each declaration mentions only earlier ones. */
  readonly parameters: readonly Parameter[];
  /** Truth values over the parameters, from `assert`s that the compiler always evaluates and that are never deleted. */
  readonly assumptions: readonly Term[];
  readonly variables: readonly VariableArray[];
  /** Every constraint of the model is in `families` or in `outside`, whether or not it may be deleted. */
  readonly families: readonly Family[];
  readonly outside: readonly Outside[];
  readonly items: readonly FamilyItem[];
  /** What is minimised or maximised. An objective that is no term is listed in `outside`. */
  readonly objective?: Term;
  /**
   * A call, such as `lb(x)`, `dom(x)` or `is_fixed(x)`, by which the model's own text reads the domain of a variable
   * while it is compiled. Deleting an item can then change what the rest means, so nothing is proved.
   */
  readonly reflection?: string;
}

/** A scalar has no index sets. Index sets and domains are set terms over the parameters. */
export interface Declaration {
  readonly name: string;
  readonly type: "int" | "bool" | "set";
  readonly indexSets: readonly Term[];
  /** Holds each value, or for a set each element. Absent for a Boolean, and where any integer is allowed. */
  readonly domain?: Term;
}

/**
 * An enum `E` is a set defined as `1..size`, and each member that the model names is an integer defined as its place.
 * A size that the data decides is a parameter of its own, as are the two ends of an index set written `int`.
 */
export interface Parameter extends Declaration {
  /** For a scalar: the value that the model gives it. */
  readonly definition?: Term;
  /** The model gives it a value that is no term here. Proofs hold for any value, and data files cannot set it. */
  readonly computed?: boolean;
  /** For a parameter that the model does not declare: a MiniZinc expression for it, such as `card(NURSE)`. */
  readonly text?: string;
  /** It is an enum. */
  readonly isEnum?: boolean;
  /** The enum that its values, or its elements, belong to. */
  readonly enumName?: string;
}

/**
 * Each cell is a variable of its own. A set variable has a domain, and any subset of that is a value.
 * A declaration with a right-hand side is either replaced by it wherever it is used, or is listed here with its
 * definition as a family, or as an `Outside`, that has no item.
 */
export type VariableArray = Declaration;

/**
 * `forall(generators)(body)`. Each choice of indices is one constraint, and strengths are stated of that constraint.
 * An item is split into families at every `forall`, `/\` and `if` on parameters that only others of these enclose, after
 * calls and `let`s have been replaced by their bodies. The condition of such an `if` becomes a `where`; with no
 * generator at hand, that of a generator over `1..1`. The family is false if a generator's set is undefined.
 */
export interface Family {
  /** The name of its item. Absent for a constraint that is always there, such as the definition of a variable. */
  readonly item?: string;
  readonly generators: readonly Generator[];
  /** A truth value. */
  readonly body: Term;
  /**
   * The strength annotation on the body, or on a loop or a call around it. It is `other` for one that asks for neither
   * of these or stands on a part of the body, and `count` where a sum stands for a call of `count` that has none.
   */
  readonly annotation?: "domain" | "bounds" | "other" | "count";
  /**
   * A condition on the parameters, outside which the compiler may give the constraints another meaning. A proof that
   * uses the family, as a premise or as its goal, must prove it.
   */
  readonly requires?: Term;
}

/** A conjunct that is no family. It is never used in a proof, and its item has no proof. */
export interface Outside {
  readonly item?: string;
  /** What stood in the way, as a noun phrase: "the call of `regular`". */
  readonly construct: string;
  /** Every variable array that it can reach, through calls and definitions too. */
  readonly mentions: readonly string[];
  /**
   * Set if the conjunct is only a call of this predicate of the standard library, perhaps under `forall`, and its
   * arguments are data and plain variables, or arrays of those. A `global_cardinality` that counts every value has the
   * name of its closed form.
   */
  readonly global?: string;
  /**
   * Comes with `global`. The body adds up the variables of the arguments, and `requires` says that no lower bound of a
   * `global_cardinality` is negative. Certificates of the last release lack it.
   */
  readonly call?: Omit<Family, "item">;
}

export interface FamilyItem {
  /** As in reports. No two items have the same. */
  readonly name: string;
  /** The wrappers around any part of it. A switch of the compiler turns such a part off. */
  readonly marks: readonly ("redundant" | "symmetry")[];
  /** All of it is inside `redundant_constraint`. A certificate does not state this. */
  readonly claimedImplied?: true;
}

/** An integer, a truth value as 0 or 1, or the elements of a set in ascending order. */
export type Value = number | readonly number[];

/** The value of each parameter, defined ones too: its cells in row-major order, so one cell for a scalar. */
export type Data = Readonly<Record<string, readonly Value[]>>;
