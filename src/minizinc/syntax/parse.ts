/**
 * A parser for MiniZinc 2.10. It evaluates nothing, and leaves it to the compiler to say what is wrong with a text.
 *
 * It is written by hand because no parser library meets its needs. None comes with a grammar for MiniZinc on npm.
 * Peggy and Chevrotain recurse on JavaScript's stack, which the nesting that the compiler accepts overflows. Lezer needs
 * generated tables, and a second pass as long as this parser to turn its untyped tree into a typed one.
 */
import { string } from "./collections.js";
import { Cursor, complete, Mismatch, type Rule } from "./cursor.js";
import { constraint, declarationTail, letItem, type } from "./declarations.js";
import { annotations, atom, expression } from "./expressions.js";
import type { Declaration, Expression, FunctionItem, Item, Type } from "./tree.js";

/**
 * The items of a model or of a data file. Text that is no item becomes an `unreadable` one, and the rest is still read.
 * Throws `InputError` only where brackets are nested beyond the limit, or the tree would fill the heap.
 */
export function parse(text: string, file: string): Item[] {
  const cursor = new Cursor(text, file, { expression, letItem });
  const items: Item[] = [];
  while (cursor.token.kind !== "end") {
    const { start } = cursor.token;
    try {
      const found = complete(item(cursor));
      if (!cursor.take(";") && !atEnd(cursor)) cursor.fail();
      items.push(cursor.node(start, found));
    } catch (error) {
      if (!(error instanceof Mismatch)) throw error;
      cursor.skipItem();
      items.push(cursor.node(start, { kind: "unreadable", at: error.at }));
    }
  }
  return items;
}

const atEnd = (cursor: Cursor): boolean => cursor.token.kind === "end";

function* item(cursor: Cursor): Rule<Item> {
  const { start } = cursor.token;
  if (cursor.sees("constraint")) return yield* constraint(cursor);
  if (cursor.take("include")) {
    const literal = yield* string(cursor);
    if (literal.kind !== "string" || literal.interpolated.length > 0) return cursor.fail(literal.start);
    return cursor.node(start, { kind: "include", path: literal.texts[0], literal });
  }
  if (cursor.take("solve")) {
    const notes = yield* annotations(cursor);
    const goal = (["satisfy", "minimize", "maximize"] as const).find((word) => cursor.take(word)) ?? cursor.fail();
    const objective = goal === "satisfy" ? undefined : yield* expression(cursor);
    return cursor.node(start, { kind: "solve", annotations: notes, goal, objective });
  }
  if (cursor.take("output")) {
    const section = cursor.take("::") ? yield* atom(cursor, false) : undefined;
    return cursor.node(start, { kind: "output", section, expression: yield* expression(cursor) });
  }
  if (cursor.take("enum")) {
    const [name, notes] = [cursor.name(), yield* annotations(cursor)];
    return cursor.node(start, { kind: "enum", name, annotations: notes, value: yield* definition(cursor) });
  }
  if (cursor.take("type")) {
    const [name, notes] = [cursor.name(), yield* annotations(cursor)];
    cursor.expect("=");
    return cursor.node(start, { kind: "synonym", name, annotations: notes, type: yield* type(cursor) });
  }
  const assigned = cursor.takeNameThen("=");
  if (assigned !== undefined) {
    return cursor.node(start, { kind: "assignment", name: assigned, value: yield* expression(cursor) });
  }
  const keyword = (["predicate", "test", "annotation", "function"] as const).find((word) => cursor.take(word));
  if (keyword && keyword !== "function") return yield* functionTail(cursor, start, keyword, undefined);
  const declared = yield* type(cursor);
  cursor.expect(":");
  if (keyword || cursor.seesNameThen("(")) return yield* functionTail(cursor, start, "function", declared);
  return yield* declarationTail(cursor, declared, cursor.name());
}

function* definition(cursor: Cursor): Rule<Expression | undefined> {
  return cursor.take("=") ? yield* expression(cursor) : undefined;
}

function* functionTail(
  cursor: Cursor,
  start: number,
  keyword: FunctionItem["keyword"],
  result: Type | undefined,
): Rule<FunctionItem> {
  const written = cursor.name() + (cursor.take("^-1") ? "⁻¹" : "");
  const name = written === "==" ? "=" : written;
  const parameters = cursor.take("(") ? yield* cursor.list(")", () => parameter(cursor)) : [];
  let capturedAnnotations: string | undefined;
  if (cursor.take("ann")) {
    cursor.expect(":");
    capturedAnnotations = cursor.name();
  }
  const head = { keyword, name, result, parameters, capturedAnnotations, annotations: yield* annotations(cursor) };
  return cursor.node(start, { kind: "function", ...head, body: yield* definition(cursor) });
}

function* parameter(cursor: Cursor): Rule<Declaration> {
  const declared = yield* type(cursor);
  return yield* declarationTail(cursor, declared, cursor.take(":") ? cursor.name() : "_");
}
