import type { Expression, FunctionItem } from "../syntax/tree.js";
import { bare } from "../syntax/walk.js";
import { isPlainValue, termsOf } from "./arrays.js";
import { Declarations } from "./declarations.js";
import { Facts } from "./facts.js";
import type { ModelIndex } from "./model-index.js";
import type { Strength } from "./parts.js";
import { sizeOf } from "./terms.js";
import { type BaseType, expectScalar, refuse, type Scalar, type Scope, type Value } from "./values.js";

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

/** The two rules that all others come back to. They are passed in, so no module imports itself. */
export interface Rules {
  valueOfNode(reading: Reading, node: Expression, scope: Scope): Value;
  /** Reads the declaration of a name at the top level. */
  declare(reading: Reading, name: string): Value;
}

/** The state of reading one model. */
export class Reading {
  readonly facts: Facts = new Facts();
  readonly declarations: Declarations = new Declarations(this.facts, (name) =>
    this.apart(() => this.rules.declare(this, name)),
  );
  /** How many annotations were met on parts of a constraint. */
  innerAnnotations = 0;
  /** How many calls were read as sums that the compiler makes into a global with a variable for the count. */
  countingGlobals = 0;
  private depth = 0;
  private steps = 0;
  private readonly active = new Set<FunctionItem>();

  constructor(
    readonly index: ModelIndex,
    readonly rules: Rules,
    /** The source text of an expression at the top level. */
    readonly textOf: (node: Expression) => string,
  ) {}

  /** Reads an item or a declaration, which may be met in the middle of another, with counters of its own. */
  apart<T>(read: () => T): T {
    const { innerAnnotations, countingGlobals, steps } = this;
    Object.assign(this, { innerAnnotations: 0, countingGlobals: 0, steps: 0 });
    try {
      return read();
    } finally {
      Object.assign(this, { innerAnnotations, countingGlobals, steps });
    }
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
    if (this.strengthOf(annotations, scope) && !isPlainValue(value)) this.innerAnnotations++;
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
