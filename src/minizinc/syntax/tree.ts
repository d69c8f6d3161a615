/** The syntax tree of a MiniZinc file. Every node is a `Span` of the file's text. Names are without their quotes. */
import type { Span } from "../text.js";

/** Each operator has one spelling here: `==` is `=`, and `∧` is `/\`. */
export type BinaryOperator =
  | ("<->" | "->" | "<-" | "\\/" | "xor" | "/\\")
  | ("<" | ">" | "<=" | ">=" | "=" | "!=" | "~=" | "~!=")
  | ("in" | "subset" | "superset" | "union" | "diff" | "symdiff" | "intersect")
  | ("+" | "-" | "~+" | "~-" | "*" | "/" | "div" | "mod" | "~*" | "~/" | "~div" | "^" | "++" | "default");

export type RangeOperator = ".." | "..<" | "<.." | "<..<";

/** `i, j in source where condition`, or `k = source where condition`. The name `_` binds nothing. */
export interface Generator extends Span {
  readonly names: readonly string[];
  readonly binding: "in" | "=";
  readonly source: Expression;
  readonly where: Expression | undefined;
}

export type ExpressionShape =
  /** An integer beyond 2^53 is rounded. Its span has the digits. */
  | { readonly kind: "int" | "float"; readonly value: number }
  | { readonly kind: "bool"; readonly value: boolean }
  /** `"a\(x)b"` has the texts `a` and `b`, and `x` between them. */
  | { readonly kind: "string"; readonly texts: readonly string[]; readonly interpolated: readonly Expression[] }
  | { readonly kind: "identifier"; readonly name: string }
  /** `_`, `<>` and `infinity`. */
  | { readonly kind: "anonymous" | "absent" | "infinity" }
  /** A long array or set of nothing but numbers and truth values. It is left unread, as it may hold millions. */
  | { readonly kind: "table" }
  | { readonly kind: "parenthesised"; readonly inner: Expression }
  | { readonly kind: "annotated"; readonly inner: Expression; readonly annotations: readonly Expression[] }
  | { readonly kind: "unary"; readonly operator: "not" | "-" | "+" | "^-1"; readonly operand: Expression }
  /** Also what a quoted operator, `'+'(a, b)`, becomes. */
  | {
      readonly kind: "binary";
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: "range"; readonly operator: RangeOperator; readonly low?: Expression; readonly high?: Expression }
  /**
   * `forall(i in S)(p)` is a call with a comprehension as its one argument, and ``a `max` b`` is `max(a, b)`.
   * `labels[i]` is the name of the i-th argument, if it is given by name. `F^-1(x)` calls `F⁻¹`.
   */
  | {
      readonly kind: "call";
      readonly name: string;
      readonly args: readonly Expression[];
      readonly labels?: readonly (string | undefined)[];
    }
  | { readonly kind: "access"; readonly array: Expression; readonly indices: readonly Expression[] }
  /** `r.name`, or `t.1`. */
  | { readonly kind: "field"; readonly owner: Expression; readonly name: string }
  | { readonly kind: "set" | "tuple"; readonly elements: readonly Expression[] }
  /** `[a, b]`, `[i: a, j: b]`, or `[i: a, b]` with only the first index. */
  | { readonly kind: "array"; readonly elements: readonly Expression[]; readonly indices: readonly Expression[] }
  /** `[| … |]`, with two or three dimensions of these `sizes`. The elements are in row order. */
  | {
      readonly kind: "matrix";
      readonly sizes: readonly number[];
      readonly elements: readonly Expression[];
      readonly rowIndices: readonly Expression[];
      readonly columnIndices: readonly Expression[];
    }
  | { readonly kind: "record"; readonly fields: readonly { readonly name: string; readonly value: Expression }[] }
  | {
      readonly kind: "comprehension";
      readonly collection: "array" | "set";
      readonly index: Expression | undefined;
      readonly body: Expression;
      readonly generators: readonly Generator[];
    }
  | {
      readonly kind: "if";
      readonly branches: readonly { readonly condition: Expression; readonly result: Expression }[];
      readonly otherwise: Expression | undefined;
    }
  | { readonly kind: "let"; readonly items: readonly (Declaration | ConstraintItem)[]; readonly body: Expression };

export type Expression = Span & ExpressionShape;
export type ExpressionOf<Kind extends Expression["kind"]> = Expression & { readonly kind: Kind };

export type TypeShape =
  | { readonly kind: "basicType"; readonly name: "int" | "bool" | "float" | "string" | "ann" | "any" }
  /** `$T` or `$$E`, with its dollars. */
  | { readonly kind: "typeVariable"; readonly name: string }
  /** A set of values, or the name of an enum or of a type synonym. */
  | { readonly kind: "domainType"; readonly domain: Expression }
  | { readonly kind: "setType"; readonly element: Type; readonly cardinality: Expression | undefined }
  /** `array[i in S] of var 1..i` has the binder `i`. `list of T` is `array[int] of T`, with `list` true. */
  | {
      readonly kind: "arrayType";
      readonly indices: readonly Type[];
      readonly binders: readonly (string | undefined)[];
      readonly element: Type;
      readonly list: boolean;
    }
  | { readonly kind: "tupleType"; readonly fields: readonly Type[] }
  | { readonly kind: "recordType"; readonly fields: readonly Declaration[] }
  /** `A ++ B` */
  | { readonly kind: "joinedType"; readonly left: Type; readonly right: Type };

/** `inst` and `optional` are as written before this part of the type: in `var set of int` they belong to the set. */
export type Type = Span & TypeShape & { readonly inst: "var" | "par" | "any" | undefined; readonly optional: boolean };

/** Of a variable, a parameter, a field or a function's argument. An argument with no name is called `_`. */
export interface Declaration extends Span {
  readonly kind: "declaration";
  readonly type: Type;
  readonly name: string;
  readonly annotations: readonly Expression[];
  readonly value: Expression | undefined;
}

export interface ConstraintItem extends Span {
  readonly kind: "constraint";
  /** The string of `constraint :: "name"`. */
  readonly label: Expression | undefined;
  readonly expression: Expression;
}

export interface FunctionItem extends Span {
  readonly kind: "function";
  readonly keyword: "function" | "predicate" | "test" | "annotation";
  /** A quoted operator is named by its spelling, such as `+`. */
  readonly name: string;
  /** Only a `function` has one. */
  readonly result: Type | undefined;
  readonly parameters: readonly Declaration[];
  /** The name in `ann: name`, by which the body gets the annotations of the call. */
  readonly capturedAnnotations: string | undefined;
  readonly annotations: readonly Expression[];
  readonly body: Expression | undefined;
}

export type ItemShape =
  | { readonly kind: "include"; readonly path: string; readonly literal: Span }
  | { readonly kind: "assignment"; readonly name: string; readonly value: Expression }
  /** The value is as an expression: `{a, b} ++ F(1..n) ++ _(S)`. */
  | {
      readonly kind: "enum";
      readonly name: string;
      readonly annotations: readonly Expression[];
      readonly value: Expression | undefined;
    }
  | {
      readonly kind: "synonym";
      readonly name: string;
      readonly annotations: readonly Expression[];
      readonly type: Type;
    }
  | {
      readonly kind: "solve";
      readonly annotations: readonly Expression[];
      readonly goal: "satisfy" | "minimize" | "maximize";
      readonly objective: Expression | undefined;
    }
  | { readonly kind: "output"; readonly section: Expression | undefined; readonly expression: Expression }
  /** Text up to the next semicolon that is no item. `at` is the offset of the first token that does not fit. */
  | { readonly kind: "unreadable"; readonly at: number };

/** The span of an item at the top level includes its semicolon, if it has one. */
export type Item = Declaration | ConstraintItem | FunctionItem | (Span & ItemShape);

export type SyntaxNode = Item | Expression | Type;
