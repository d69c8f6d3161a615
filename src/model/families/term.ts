/**
 * An expression over parameters, indices and decision variables. It stands for an integer, a truth value or a finite
 * set of integers. A truth value is 0 or 1, so `bool2int` is not written, and the members of an enum are 1, 2, ...
 *
 * Partiality is MiniZinc's. An array access outside the index sets is undefined, and so is `div` or `mod` by 0 and the
 * `least` or `greatest` of nothing. An undefined integer or set makes the nearest enclosing truth value false.
 * An access to a Boolean array is itself a truth value. `ite` is undefined only through the branch that it takes.
 */
export type Term = number | Index | Access | Application | Loop;

/** The name that an enclosing generator binds. */
export interface Index {
  readonly op: "index";
  readonly name: string;
}

/**
 * A parameter (`data`) or a decision variable, with one argument for each of its index sets: none for a scalar.
 * Two accesses whose arguments have equal values are the same variable. An argument may hold decision variables.
 */
export interface Access {
  readonly op: "data" | "variable";
  readonly name: string;
  readonly args: readonly Term[];
}

export interface Application {
  readonly op: Operator;
  readonly args: readonly Term[];
}

/**
 * | Operators | Arguments | Meaning |
 * |---|---|---|
 * | `add`, `times`, `min`, `max` | one or more integers | |
 * | `subtract`, `div`, `mod` | two integers | `div` rounds towards zero, and `mod` has the sign of the dividend |
 * | `negate`, `abs` | an integer | |
 * | `eq`, `ne`, `le`, `lt` | two integers | `a >= b` is written `b <= a` |
 * | `not` | a truth value | |
 * | `and`, `or` | any number of truth values | `true` is `and` of none, and `false` is `or` of none |
 * | `implies`, `iff`, `xor` | two truth values | `=` between truth values is written `iff` |
 * | `ite` | a condition free of decision variables, and two branches of one type | |
 * | `range` | two integers free of decision variables | Empty if the second is smaller |
 * | `set` | any number of integers free of decision variables | A set literal |
 * | `union`, `intersect`, `diff`, `symdiff` | two sets | |
 * | `in` | an integer and a set | |
 * | `subset`, `sameSet` | two sets | |
 * | `card` | a set | |
 * | `inverse` | two `array`s `f`, `g` | `f[i]` is an index of `g`, `g[j]` is one of `f`, and `f[i] = j <-> g[j] = i` |
 * | `intSetChannel` | two `array`s `x`, `s` | `x[i]` is an index of `s`, `s[j]` holds only indices of `x`, and `x[i] = j <-> i in s[j]` |
 * | `linkSetToBooleans` | a set `s` and an `array` `b` | `s` holds only indices of `b`, and `b[i] <-> i in s` |
 */
export const OPERATORS = [
  "add",
  "times",
  "min",
  "max",
  "subtract",
  "div",
  "mod",
  "negate",
  "abs",
  "eq",
  "ne",
  "le",
  "lt",
  "not",
  "and",
  "or",
  "implies",
  "iff",
  "xor",
  "ite",
  "range",
  "set",
  "union",
  "intersect",
  "diff",
  "symdiff",
  "in",
  "subset",
  "sameSet",
  "card",
  "inverse",
  "intSetChannel",
  "linkSetToBooleans",
] as const;
export type Operator = (typeof OPERATORS)[number];

/**
 * The body, for each choice of indices that the generators allow.
 * - With no choice, `forall` and `allDifferent` are true, `exists` is false and `sum` is 0.
 * - `least` and `greatest` are `min` and `max` of the bodies, and `setOf` is the set of them.
 * - `array` is only an argument of a global. It has one generator, with no `where`, whose set is its index set.
 *
 * The loop is undefined if a generator's set is, or an integer body, at a choice that is reached.
 */
export interface Loop {
  readonly op: LoopOperator;
  readonly generators: readonly Generator[];
  readonly body: Term;
}

export const LOOP_OPERATORS = [
  "forall",
  "exists",
  "allDifferent",
  "sum",
  "least",
  "greatest",
  "setOf",
  "array",
] as const;
export type LoopOperator = (typeof LOOP_OPERATORS)[number];

/** `name in set where ...`. Both are free of decision variables. The set sees earlier names, and `where` this one too. */
export interface Generator {
  readonly name: string;
  readonly set: Term;
  readonly where?: Term;
}

export const index = (name: string): Index => ({ op: "index", name });
export const data = (name: string, ...args: Term[]): Access => ({ op: "data", name, args });
export const variable = (name: string, ...args: Term[]): Access => ({ op: "variable", name, args });
export const apply = (op: Operator, ...args: Term[]): Application => ({ op, args });
export const loop = (op: LoopOperator, generators: readonly Generator[], body: Term): Loop => ({
  op,
  generators,
  body,
});

/** The terms directly inside a term, with the sets and conditions of its generators. */
export function children(term: Term): readonly Term[] {
  if (typeof term === "number" || term.op === "index") return [];
  if (!("generators" in term)) return term.args;
  return [...term.generators.flatMap(({ set, where }) => (where === undefined ? [set] : [set, where])), term.body];
}

/** The term and all terms inside it, outermost first. */
export function subterms(term: Term): Term[] {
  return [term, ...children(term).flatMap(subterms)];
}

export function hasVariables(term: Term): boolean {
  return typeof term !== "number" && (term.op === "variable" || children(term).some(hasVariables));
}
