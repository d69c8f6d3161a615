/** Strings, and everything between brackets. A rule that takes `start` begins after the opening bracket there. */
import type { Cursor, Rule } from "./cursor.js";
import type { Expression, Generator } from "./tree.js";

const expression = (cursor: Cursor): Rule<Expression> => cursor.grammar.expression(cursor);

export function* string(cursor: Cursor): Rule<Expression> {
  const { start } = cursor.token;
  const texts: string[] = [];
  const interpolated: Expression[] = [];
  for (let opening = '"'; ; opening = ")") {
    if (cursor.token.kind !== "string" || cursor.token.text[0] !== opening) cursor.fail();
    const { text } = cursor.advance();
    const closed = text.endsWith('"');
    texts.push(withoutEscapes(text.slice(1, closed ? -1 : -2)));
    if (closed) return cursor.node(start, { kind: "string", texts, interpolated });
    do interpolated.push(yield* expression(cursor));
    while (cursor.take(","));
  }
}

/** An escape by number gives one byte, and a run of them is UTF-8. */
function withoutEscapes(text: string): string {
  return text.replace(/(?:\\x[\da-fA-F]{1,2}|\\[0-7]{1,3})+|\\./g, (found) => {
    if (!/^\\(?:x.|[0-7])/.test(found)) return found === "\\n" ? "\n" : found === "\\t" ? "\t" : found[1];
    const codes = found.slice(1).split("\\");
    return Buffer.from(codes.map((code) => Number(code[0] === "x" ? `0${code}` : `0o${code}`))).toString("utf8");
  });
}

/** `(a)`, the tuples `(a,)` and `(a, b)`, or the record `(name: a)`. */
export function* parenthesised(cursor: Cursor, start: number): Rule<Expression> {
  if (cursor.seesNameThen(":")) {
    const fields = yield* cursor.list(")", function* (): Rule<{ name: string; value: Expression }> {
      return { name: cursor.takeNameThen(":") ?? cursor.fail(), value: yield* expression(cursor) };
    });
    return cursor.node(start, { kind: "record", fields });
  }
  const inner = yield* expression(cursor);
  if (cursor.take(")")) return cursor.node(start, { kind: "parenthesised", inner });
  cursor.expect(",");
  const rest = yield* cursor.list(")", () => expression(cursor));
  return cursor.node(start, { kind: "tuple", elements: [inner, ...rest] });
}

export function* set(cursor: Cursor, start: number): Rule<Expression> {
  if (cursor.take("}")) return cursor.node(start, { kind: "set", elements: [] });
  const body = yield* expression(cursor);
  if (cursor.take("|")) {
    const generators = yield* generatorList(cursor, "}");
    return cursor.node(start, { kind: "comprehension", collection: "set", index: undefined, body, generators });
  }
  if (!cursor.sees("}")) cursor.expect(",");
  const rest = yield* cursor.list("}", () => expression(cursor));
  return cursor.node(start, { kind: "set", elements: [body, ...rest] });
}

export function* array(cursor: Cursor, start: number): Rule<Expression> {
  const indices: Expression[] = [];
  const elements: Expression[] = [];
  while (!cursor.take("]")) {
    let body = yield* expression(cursor);
    if (cursor.take(":")) {
      indices.push(body);
      body = yield* expression(cursor);
    }
    if (elements.length === 0 && cursor.take("|")) {
      const generators = yield* generatorList(cursor, "]");
      return cursor.node(start, { kind: "comprehension", collection: "array", index: indices[0], body, generators });
    }
    elements.push(body);
    if (!cursor.sees("]")) cursor.expect(",");
  }
  return cursor.node(start, { kind: "array", elements, indices });
}

function* generatorList(cursor: Cursor, closing: string): Rule<Generator[]> {
  if (cursor.sees(closing)) cursor.fail();
  return yield* cursor.list(closing, function* (): Rule<Generator> {
    const { start } = cursor.token;
    const assigned = cursor.takeNameThen("=");
    const names = assigned === undefined ? [] : [assigned];
    if (assigned === undefined) {
      do names.push(cursor.take("_") ? "_" : cursor.name());
      while (cursor.take(",") && !cursor.sees("in"));
      cursor.expect("in");
    }
    const source = yield* expression(cursor);
    const where = cursor.take("where") ? yield* expression(cursor) : undefined;
    return cursor.node(start, { names, binding: assigned === undefined ? "in" : "=", source, where });
  });
}

/** The entries of one row of a matrix. Those before a colon are `indices`. */
function* row(cursor: Cursor): Rule<{ indices: Expression[]; values: Expression[] }> {
  const indices: Expression[] = [];
  const values: Expression[] = [];
  do {
    const entry = yield* expression(cursor);
    if (cursor.take(":")) indices.push(entry);
    else {
      values.push(entry);
      if (!cursor.take(",")) break;
    }
  } while (!cursor.sees("|") && !cursor.sees("|]"));
  return { indices, values };
}

export function* matrix(cursor: Cursor, start: number): Rule<Expression> {
  const rows: Expression[][] = [];
  const rowIndices: Expression[] = [];
  let columnIndices: Expression[] = [];
  let layers = 0;
  if (cursor.sees("|")) {
    // Three dimensions: `[| |a, b|c, d|, |e, f|g, h| |]`.
    do {
      cursor.expect("|");
      if (cursor.take("|")) break;
      layers++;
      do {
        rows.push((yield* row(cursor)).values);
        cursor.expect("|");
      } while (!cursor.sees(",") && !cursor.sees("|]"));
    } while (cursor.take(","));
    cursor.expect("|]");
    const sizes = [layers, layers && rows.length / layers, rows[0]?.length ?? 0];
    return cursor.node(start, { kind: "matrix", sizes, elements: rows.flat(), rowIndices, columnIndices });
  }
  while (!cursor.take("|]")) {
    const { indices, values } = yield* row(cursor);
    if (values.length === 0) columnIndices = indices;
    else {
      rows.push(values);
      if (indices.length > 0) rowIndices.push(indices[0]);
    }
    if (!cursor.sees("|]")) cursor.expect("|");
  }
  const sizes = [rows.length, rows[0]?.length ?? columnIndices.length];
  return cursor.node(start, { kind: "matrix", sizes, elements: rows.flat(), rowIndices, columnIndices });
}
