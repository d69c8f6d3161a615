/** Types, and the items that may also stand inside a `let`. */
import { string } from "./collections.js";
import { type Cursor, nested, type Rule } from "./cursor.js";
import { annotations, domain, expression } from "./expressions.js";
import type { ConstraintItem, Declaration, Type, TypeShape } from "./tree.js";

export function* constraint(cursor: Cursor): Rule<ConstraintItem> {
  const { start } = cursor.advance();
  const label = cursor.take("::") ? yield* string(cursor) : undefined;
  return cursor.node(start, { kind: "constraint", label, expression: yield* expression(cursor) });
}

export function letItem(cursor: Cursor): Rule<Declaration | ConstraintItem> {
  return cursor.sees("constraint") ? constraint(cursor) : declaration(cursor);
}

function* declaration(cursor: Cursor): Rule<Declaration> {
  const declared = yield* type(cursor);
  cursor.expect(":");
  return yield* declarationTail(cursor, declared, cursor.name());
}

export function* declarationTail(cursor: Cursor, declared: Type, name: string): Rule<Declaration> {
  const notes = yield* annotations(cursor);
  const value = cursor.take("=") ? yield* expression(cursor) : undefined;
  return cursor.node(declared.start, { kind: "declaration", type: declared, name, annotations: notes, value });
}

export function* type(cursor: Cursor): Rule<Type> {
  let left = yield* nested(singleType(cursor));
  while (cursor.take("++")) {
    const right = yield* nested(singleType(cursor));
    left = cursor.node(left.start, { kind: "joinedType", left, right, inst: undefined, optional: false });
  }
  return left;
}

function* singleType(cursor: Cursor): Rule<Type> {
  const { start } = cursor.token;
  const inst = (["var", "par", "any"] as const).find((word) => cursor.take(word));
  const optional = cursor.take("opt");
  const inferred = inst === "any" && cursor.token.kind !== "typeVariable" && !cursor.sees("set");
  const shape: TypeShape = inferred ? { kind: "basicType", name: "any" } : yield* typeShape(cursor);
  return cursor.node(start, { ...shape, inst, optional });
}

function* typeShape(cursor: Cursor): Rule<TypeShape> {
  const { start } = cursor.token;
  const basic = (["int", "bool", "float", "string", "ann"] as const).find((word) => cursor.take(word));
  if (basic) return { kind: "basicType", name: basic };
  if (cursor.token.kind === "typeVariable") return { kind: "typeVariable", name: cursor.advance().text };
  if (cursor.take("set")) {
    const cardinality = cursor.sees("(") ? yield* domain(cursor) : undefined;
    return { kind: "setType", cardinality, element: yield* elementType(cursor) };
  }
  if (cursor.take("list")) {
    const index = cursor.node(start, { kind: "basicType", name: "int", inst: undefined, optional: false });
    return {
      kind: "arrayType",
      indices: [index],
      binders: [undefined],
      element: yield* elementType(cursor),
      list: true,
    };
  }
  if (cursor.take("array")) {
    const binders: (string | undefined)[] = [];
    cursor.expect("[");
    const indices = yield* cursor.list("]", () => {
      binders.push(cursor.takeNameThen("in"));
      return type(cursor);
    });
    return { kind: "arrayType", indices, binders, element: yield* elementType(cursor), list: false };
  }
  if (cursor.take("tuple")) {
    cursor.expect("(");
    return { kind: "tupleType", fields: yield* cursor.list(")", () => type(cursor)) };
  }
  if (cursor.take("record")) {
    cursor.expect("(");
    return { kind: "recordType", fields: yield* cursor.list(")", () => declaration(cursor)) };
  }
  return { kind: "domainType", domain: yield* domain(cursor) };
}

function elementType(cursor: Cursor): Rule<Type> {
  cursor.expect("of");
  return nested(singleType(cursor));
}
