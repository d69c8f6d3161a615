import type { Domain } from "./domain.js";
import type { Expr } from "./expr.js";
import type { Ranges } from "./ranges.js";

/** A flat model: what FlatZinc describes, and what the builder and the MiniZinc compiler produce. */
export interface Model {
  readonly variables: readonly Variable[];
  readonly constraints: readonly Constraint[];
  readonly goal: Goal;
  /** What a solver prints for a solution. */
  readonly outputs: readonly Output[];
}

export interface Variable {
  /** A FlatZinc identifier, unique in the model. It is never shown in a report. */
  readonly id: string;
  /**
   * What the modeller calls it, such as `x[2,3]`. Variables of two models are matched by these.
   * There are several if the compiler merged variables, and none if it introduced this one.
   */
  readonly names: readonly string[];
  readonly domain: Domain;
  /** What the modeller calls its values or elements, if they are of an enumerated type. Only reports use it. */
  readonly members?: ReadonlyMap<number, string>;
}

/** The variable with this index. */
export interface Ref {
  readonly v: number;
}

/** A scalar argument. `raw` is the FlatZinc text of a constant that is not reasoned about, such as a float. */
export type Operand = number | boolean | Ref | { readonly set: Ranges } | { readonly raw: string };
export type Argument = Operand | readonly Operand[];

/** The predicate of a constraint given by an expression. Its one argument is an array of distinct variables. */
export const FORMULA = "formula";

export interface Constraint {
  readonly predicate: string;
  readonly args: readonly Argument[];
  /** For `FORMULA`: what must be true. Its variable `i` is `args[0][i]`. */
  readonly formula?: Expr;
  /** The annotation that asks for a strength, as it was spelt: `domain`, `bounds`, `domain_propagation` and so on. */
  readonly annotation?: string;
  /** The variable of a `defines_var` annotation. A hint that nothing relies on for soundness. */
  readonly defines?: number;
  /** The index of the source item that it came from, where that is known. */
  readonly item?: number;
}

/** A search annotation, or one of its arguments. A bare name such as `first_fail` has no arguments. */
export type Annotation =
  Operand | readonly Annotation[] | { readonly name: string; readonly args: readonly Annotation[] };

export interface Goal {
  readonly kind: "satisfy" | "minimize" | "maximize";
  readonly objective?: Operand;
  readonly search: readonly Annotation[];
}

/** A scalar if there are no `dimensions`; otherwise an array with these index ranges, in row-major order. */
export interface Output {
  readonly name: string;
  readonly dimensions: readonly (readonly [number, number])[];
  readonly values: readonly Operand[];
}

export function isRef(arg: Argument | Annotation): arg is Ref {
  return typeof arg === "object" && "v" in arg;
}

export function isCall(term: Annotation): term is { readonly name: string; readonly args: readonly Annotation[] } {
  return typeof term === "object" && "name" in term;
}

export function isArray(arg: Argument): arg is readonly Operand[] {
  return Array.isArray(arg);
}

/** The variables in the arguments, in order, with repeats. */
export function occurrences(constraint: Pick<Constraint, "args">): number[] {
  const found: number[] = [];
  const { args } = constraint;
  for (let i = 0; i < args.length; i++) {
    const arg = args[i];
    if (typeof arg !== "object") continue;
    if (!isArray(arg)) {
      if (isRef(arg)) found.push(arg.v);
    } else for (let j = 0; j < arg.length; j++) if (isRef(arg[j])) found.push((arg[j] as Ref).v);
  }
  return found;
}

/** In a list no longer than this, a repeat is found sooner without a set. */
const SHORT_SCOPE = 12;

/** The distinct variables in the arguments, in order of first occurrence. */
export function scope(constraint: Pick<Constraint, "args">): number[] {
  const found = occurrences(constraint);
  if (found.length > SHORT_SCOPE) return [...new Set(found)];
  for (let i = 1; i < found.length; i++) if (found.indexOf(found[i]) < i) return [...new Set(found)];
  // An array that has grown keeps room to spare, and a copy does not.
  return found.slice();
}

export function renameArgs(args: readonly Argument[], rename: (v: number) => number): Argument[] {
  const operand = (arg: Operand): Operand => (isRef(arg) ? { v: rename(arg.v) } : arg);
  return args.map((arg) => (isArray(arg) ? arg.map(operand) : operand(arg)));
}

/** The variables that search annotations mention, in order, with repeats. */
export function searchVariables(search: readonly Annotation[]): number[] {
  return search.flatMap((term): number[] => {
    if (typeof term !== "object") return [];
    if (Array.isArray(term)) return searchVariables(term);
    if (isRef(term)) return [term.v];
    return isCall(term) ? searchVariables(term.args) : [];
  });
}
