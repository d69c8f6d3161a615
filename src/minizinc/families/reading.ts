import { type Generator, hasVariables, type Term } from "../../model/families/term.js";
import type { Expression, FunctionItem } from "../syntax/tree.js";
import { bare } from "../syntax/walk.js";
import { indexed, isPlainValue, termsOf } from "./arrays.js";
import { Declarations } from "./declarations.js";
import { everywhere, Facts } from "./facts.js";
import type { ModelIndex } from "./model-index.js";
import type { Strength } from "./parts.js";
import { sizeOf } from "./terms.js";
import { type ArrayValue, type BaseType, expectScalar, refuse, type Scalar, type Scope, type Value } from "./values.js";

const STRENGTHS: ReadonlyMap<string, Strength> = new Map([
  ["domain", "domain"],
  ["domain_propagation", "domain"],
  ["bounds", "bounds"],
  ["bounds_propagation", "bounds"],
]);

/** Annotations that say nothing to a propagator. */
const NEUTRAL: ReadonlySet<string> = new Set(
  `output add_to_output no_output doc_comment mzn_constraint_name mzn_expression_name constraint_name expression_name
   maybe_partial is_defined_var defines_var var_is_introduced`.split(/\s+/),
);

/** Limits on one item or declaration. Within them the reader neither overflows the stack nor runs for long. */
const DEEPEST = 250;
const MOST_STEPS = 100_000;

/** Two annotations on one constraint. Which of them wins is the solver's affair. */
export function together(a: Strength, b: Strength): Strength {
  return a === undefined || a === b ? b : b === undefined ? a : "other";
}

/** What bears on how the compiler treats a constraint, and does not show in its term. */
export interface Met {
  /** An annotation on a part of it. */
  innerAnnotation: boolean;
  /** A call that is read as a sum, and that the compiler makes into a global with a variable for the count. */
  countingGlobal: boolean;
  /**
   * What keeps the indices of its variables defined, as in `x[order[i + 1]]`. Where such an index is itself undefined,
   * the compiler stops, or makes some context false that need not be the nearest.
   */
  readonly indices: { readonly path: readonly Generator[]; readonly conditions: readonly Term[] }[];
  /** That each set whose `min` or `max` is taken has a member. For an empty one MiniZinc 2.6 gives an infinity. */
  readonly ends: Term[];
}

const nothingMet = (): Met => ({ innerAnnotation: false, countingGlobal: false, indices: [], ends: [] });

/** The conditions on the indices and the sets, as truth values over the parameters. */
export function requirementsOf({ indices, ends }: Pick<Met, "indices" | "ends">): Term[] {
  return [...indices.flatMap(({ path, conditions }) => everywhere(path, conditions)), ...ends];
}

/** The two rules that all others come back to. They are passed in, so no module imports itself. */
export interface Rules {
  valueOfNode(reading: Reading, node: Expression, scope: Scope): Value;
  /** Reads the declaration of a name at the top level. */
  declare(reading: Reading, name: string): Value;
}

/** The state of reading one model. */
export class Reading {
  readonly facts: Facts = new Facts();
  readonly declarations: Declarations = new Declarations(this.facts, {
    declare: (name) => this.apart(() => [this.rules.declare(this, name), this.facts.open(this.met.ends)]),
    presume: (conditions) => this.presume(conditions),
    presumed: () => this.met.ends,
  });
  /** What was met in the conjunct or the declaration that is being read. */
  met: Met = nothingMet();
  /** The loops, and the conditions on the data, around what is being read. */
  private path: readonly Generator[] = [];
  private depth = 0;
  private steps = 0;
  private readonly active = new Set<FunctionItem>();

  constructor(
    readonly index: ModelIndex,
    readonly rules: Rules,
    /** The source text of an expression at the top level. */
    readonly textOf: (node: Expression) => string,
  ) {}

  /** Reads an item or a declaration, which may be met in the middle of another. */
  apart<T>(read: () => T): T {
    const { steps } = this;
    this.steps = 0;
    try {
      return this.watching([], read)[0];
    } finally {
      this.steps = steps;
    }
  }

  /** Reads something that these generators enclose, and tells what was met in it. */
  watching<T>(generators: readonly Generator[], read: () => T): [T, Met] {
    const { met, path } = this;
    Object.assign(this, { met: nothingMet(), path: generators });
    try {
      return [read(), this.met];
    } finally {
      Object.assign(this, { met, path });
    }
  }

  /** Reads something that the compiler evaluates for each choice of the generators, if the condition holds. */
  under<T>(generators: readonly Generator[], condition: Term | undefined, read: () => T): T {
    const { path } = this;
    const inner = generators.length > 0 ? [...path, ...generators] : path;
    this.path = condition === undefined || hasVariables(condition) ? inner : this.facts.restricted(inner, condition);
    try {
      return read();
    } finally {
      this.path = path;
    }
  }

  /** Notes conditions without which releases of the compiler differ on what is being read. */
  presume(conditions: readonly Term[]): void {
    this.met.ends.push(...everywhere(this.path, this.facts.open(conditions)));
  }

  /** `array[indices]`. */
  indexed(array: ArrayValue, indices: readonly Scalar[]): Value {
    const value = indexed(this.facts, array, indices);
    const fixed = indices.filter(({ term }) => !hasVariables(term));
    const conditions = fixed.flatMap((subscript) => this.facts.definedness(subscript));
    if (conditions.length > 0 && termsOf(value).some(hasVariables))
      this.met.indices.push({ path: this.path, conditions });
    return value;
  }

  deeper<T>(read: () => T): T {
    if (this.depth >= DEEPEST || ++this.steps > MOST_STEPS) refuse("an expression of this size");
    this.depth++;
    try {
      return read();
    } finally {
      this.depth--;
    }
  }

  within<T>(callee: FunctionItem, read: () => T): T {
    if (this.active.has(callee)) refuse(`the recursive call of \`${callee.name}\``);
    this.active.add(callee);
    try {
      return read();
    } finally {
      this.active.delete(callee);
    }
  }

  strengthOf(annotations: readonly Expression[], scope: Scope): Strength {
    const strengths = annotations.map(bare).map((annotation): Strength => {
      if (annotation.kind === "string") return undefined;
      if (annotation.kind !== "identifier" && annotation.kind !== "call") return "other";
      const { name } = annotation;
      if (scope.has(name) || this.index.declarations.has(name) || this.index.functions.has(name)) return "other";
      return NEUTRAL.has(name) ? undefined : (STRENGTHS.get(name) ?? "other");
    });
    return strengths.reduce(together, undefined);
  }

  /** Notes the annotations on a part of a constraint. In `x = y :: domain` they are on `y`, and do nothing. */
  annotated(value: Value, annotations: readonly Expression[], scope: Scope): Value {
    if (this.strengthOf(annotations, scope) && !isPlainValue(value)) this.met.innerAnnotation = true;
    return value;
  }
}

/** A term with more nodes than this, once all calls and names are replaced by their bodies, is not read. */
const LARGEST_TERM = 3000;

export function read(reading: Reading, node: Expression, scope: Scope): Value {
  const value = reading.deeper(() => reading.rules.valueOfNode(reading, node, scope));
  const size = termsOf(value).reduce((count: number, term) => count + sizeOf(term), 0);
  return size <= LARGEST_TERM ? value : refuse("an expression of this size");
}

export function readScalar(reading: Reading, node: Expression, scope: Scope, type: BaseType): Scalar {
  return expectScalar(read(reading, node, scope), type);
}
