/** Operators and their precedence, names, calls, `if` and `let`. */
import { array, matrix, parenthesised, set, string } from "./collections.js";
import { type Cursor, nested, type Rule } from "./cursor.js";
import type { BinaryOperator, ConstraintItem, Declaration, Expression, Generator, RangeOperator } from "./tree.js";

/** From the loosest to the tightest. A row that starts with `!` does not chain; all others group to the left. */
const LEVELS: readonly string[] = [
  "<->",
  "-> <-",
  "\\/ xor",
  "/\\",
  "! < > <= >= = != ~= ~!=",
  "! in subset superset",
  "union diff symdiff",
  "intersect",
  "! .. ..< <.. <..<",
  "+ - ~+ ~-",
  "* / div mod ~* ~/ ~div",
  "sign",
  "^",
  "not",
  "++",
  "default",
  "infix",
];

const LEVEL_OF: ReadonlyMap<string, number> = new Map(
  LEVELS.flatMap((row, level) => row.split(" ").map((operator): [string, number] => [operator, level])),
);
const levelOf = (operator: string): number => LEVEL_OF.get(operator) as number;
const isRange = (operator: string): operator is RangeOperator => LEVEL_OF.get(operator) === levelOf("..");
const isBinary = (operator: string): operator is BinaryOperator =>
  LEVEL_OF.has(operator) && !isRange(operator) && !["!", "sign", "not", "infix"].includes(operator);
const OPENERS: ReadonlySet<string> = new Set("( [ [| { if let not + - _ <> infinity true false".split(" "));

export function expression(cursor: Cursor): Rule<Expression> {
  return nested(operation(cursor, 0, false));
}

/** The set of values in a type. It stops at `++`, which there joins types. */
export function domain(cursor: Cursor): Rule<Expression> {
  return nested(operation(cursor, levelOf("union"), true));
}

/** An expression whose operators are all of level `loosest` or tighter. */
function* operation(cursor: Cursor, loosest: number, inType: boolean): Rule<Expression> {
  const { start, kind, text: prefix } = cursor.token;
  const above = (level: number): Rule<Expression> => nested(operation(cursor, level + 1, inType));
  function* range(operator: RangeOperator, low: Expression | undefined): Rule<Expression> {
    const { kind, text } = cursor.token;
    const goesOn = kind === "symbol" ? OPENERS.has(text) : kind === "string" ? text[0] === '"' : kind !== "end";
    const high = goesOn && kind !== "infix" ? yield* above(levelOf("..")) : undefined;
    return cursor.node(start, { kind: "range", operator, low, high });
  }

  let left: Expression;
  if (kind === "symbol" && (prefix === "not" || prefix === "-" || prefix === "+")) {
    cursor.advance();
    const operand = yield* above(levelOf(prefix === "not" ? "not" : "sign"));
    left = cursor.node(start, { kind: "unary", operator: prefix, operand });
  } else if (kind === "symbol" && isRange(prefix)) {
    cursor.advance();
    left = yield* range(prefix, undefined);
  } else left = yield* withAccesses(cursor);

  for (let unchained = -1; ; ) {
    if (cursor.sees("::")) {
      left = cursor.node(start, { kind: "annotated", inner: left, annotations: yield* annotations(cursor) });
    }
    const { kind, text: operator } = cursor.token;
    const isOperator = kind === "infix" || (kind === "symbol" && (isBinary(operator) || isRange(operator)));
    if (!isOperator || (inType && operator === "++")) return left;
    const level = levelOf(kind === "infix" ? kind : operator);
    if (level < loosest) return left;
    if (level === unchained) cursor.fail();
    unchained = LEVELS[level].startsWith("!") ? level : -1;
    cursor.advance();
    if (isRange(operator)) {
      left = yield* range(operator, left);
      continue;
    }
    const right = yield* above(level);
    if (kind === "symbol" && isBinary(operator)) left = cursor.node(start, { kind: "binary", operator, left, right });
    else left = cursor.node(start, { kind: "call", name: operator, args: [left, right] });
  }
}

export function* annotations(cursor: Cursor): Rule<Expression[]> {
  const found: Expression[] = [];
  while (cursor.take("::")) {
    const { start } = cursor.token;
    if (cursor.take("output")) found.push(cursor.node(start, { kind: "identifier", name: "output" }));
    else found.push(yield* nested(withAccesses(cursor)));
  }
  return found;
}

function* withAccesses(cursor: Cursor): Rule<Expression> {
  const { start } = cursor.token;
  let result = yield* atom(cursor, true);
  while (result.kind !== "string") {
    if (cursor.token.kind === "field") {
      result = cursor.node(start, { kind: "field", owner: result, name: cursor.advance().text });
    } else if (cursor.take("[")) {
      const indices = yield* cursor.list("]", () => expression(cursor));
      result = cursor.node(start, { kind: "access", array: result, indices });
    } else if (cursor.take("^-1")) result = cursor.node(start, { kind: "unary", operator: "^-1", operand: result });
    else break;
  }
  return result;
}

/** After `output ::` a call takes no second pair of brackets, since those would hold the output itself. */
export function* atom(cursor: Cursor, generatorCalls: boolean): Rule<Expression> {
  const { kind, text, start } = cursor.token;
  if (kind === "string") return yield* string(cursor);
  if (kind === "name") return yield* named(cursor, generatorCalls);
  if (kind === "int" || kind === "float" || kind === "table") {
    cursor.advance();
    return cursor.node(start, kind === "table" ? { kind } : { kind, value: numberOf(text) });
  }
  if (kind !== "symbol" || !OPENERS.has(text)) return cursor.fail();
  cursor.advance();
  switch (text) {
    case "(":
      return yield* parenthesised(cursor, start);
    case "[":
      return yield* array(cursor, start);
    case "[|":
      return yield* matrix(cursor, start);
    case "{":
      return yield* set(cursor, start);
    case "if":
      return yield* conditional(cursor, start);
    case "let":
      return yield* letExpression(cursor, start);
    case "true":
    case "false":
      return cursor.node(start, { kind: "bool", value: text === "true" });
    case "_":
      return cursor.take("(") ? yield* call(cursor, start, "_", false) : cursor.node(start, { kind: "anonymous" });
    case "<>":
      return cursor.node(start, { kind: "absent" });
    case "infinity":
      return cursor.node(start, { kind: "infinity" });
    default:
      return cursor.fail(start);
  }
}

function numberOf(text: string): number {
  const hexadecimal = /^0x(\w*)\.?(\w*)p(.+)/i.exec(text);
  if (!hexadecimal) return Number(text);
  const [, whole, fraction, exponent] = hexadecimal;
  return Number.parseInt(whole + fraction, 16) * 2 ** (Number(exponent) - 4 * fraction.length);
}

function* named(cursor: Cursor, generatorCalls: boolean): Rule<Expression> {
  const { start, text: name } = cursor.advance();
  const identifier = cursor.node(start, { kind: "identifier", name });
  const inverted = cursor.take("^-1");
  if (cursor.take("(")) return yield* call(cursor, start, inverted ? `${name}⁻¹` : name, generatorCalls);
  return inverted ? cursor.node(start, { kind: "unary", operator: "^-1", operand: identifier }) : identifier;
}

interface Argument {
  readonly label: string | undefined;
  readonly value: Expression;
  readonly where: Expression | undefined;
}

function* call(cursor: Cursor, start: number, name: string, generatorCalls: boolean): Rule<Expression> {
  const opening = cursor.end - 1;
  const given = yield* cursor.list(")", function* (): Rule<Argument> {
    const label = cursor.takeNameThen(":");
    const value = yield* expression(cursor);
    return { label, value, where: cursor.take("where") ? yield* expression(cursor) : undefined };
  });
  if (generatorCalls && given.length > 0 && cursor.take("(")) {
    const generators = asGenerators(cursor, given);
    const body = yield* expression(cursor);
    cursor.expect(")");
    const list = cursor.node(opening, {
      kind: "comprehension",
      collection: "array",
      index: undefined,
      body,
      generators,
    });
    return cursor.node(start, { kind: "call", name, args: [list] });
  }
  for (const { where } of given) if (where) cursor.fail(where.start);
  const args = given.map(({ value }) => value);
  if (given.some(({ label }) => label !== undefined)) {
    return cursor.node(start, { kind: "call", name, args, labels: given.map(({ label }) => label) });
  }
  const [left, right] = args;
  const operator = name === "==" ? "=" : name;
  if (args.length === 2 && isBinary(operator)) return cursor.node(start, { kind: "binary", operator, left, right });
  if (args.length === 2 && isRange(operator))
    return cursor.node(start, { kind: "range", operator, low: left, high: right });
  if (args.length === 1 && (operator === "not" || operator === "-" || operator === "+")) {
    return cursor.node(start, { kind: "unary", operator, operand: left });
  }
  return cursor.node(start, { kind: "call", name, args });
}

/** `f(i, j in S)` is a call with two arguments until a second pair of brackets shows that they are a generator. */
function asGenerators(cursor: Cursor, given: readonly Argument[]): Generator[] {
  const nameOf = (node: Expression): string =>
    node.kind === "identifier" ? node.name : node.kind === "anonymous" ? "_" : cursor.fail(node.start);
  const generators: Generator[] = [];
  let waiting: Expression[] = [];
  for (const { label, value, where } of given) {
    if (label !== undefined) cursor.fail(value.start);
    if (value.kind === "binary" && (value.operator === "in" || (value.operator === "=" && waiting.length === 0))) {
      const variables = [...waiting, value.left];
      const span = { start: variables[0].start, end: (where ?? value).end };
      generators.push({ ...span, names: variables.map(nameOf), binding: value.operator, source: value.right, where });
      waiting = [];
    } else if (where) cursor.fail(where.start);
    else waiting.push(value);
  }
  return waiting.length === 0 ? generators : cursor.fail(waiting[0].start);
}

function* conditional(cursor: Cursor, start: number): Rule<Expression> {
  const branches: { condition: Expression; result: Expression }[] = [];
  do {
    const condition = yield* expression(cursor);
    cursor.expect("then");
    branches.push({ condition, result: yield* expression(cursor) });
  } while (cursor.take("elseif"));
  const otherwise = cursor.take("else") ? yield* expression(cursor) : undefined;
  cursor.expect("endif");
  return cursor.node(start, { kind: "if", branches, otherwise });
}

function* letExpression(cursor: Cursor, start: number): Rule<Expression> {
  const items: (Declaration | ConstraintItem)[] = [];
  cursor.expect("{");
  while (!cursor.take("}")) {
    items.push(yield* cursor.grammar.letItem(cursor));
    if (!cursor.sees("}") && !cursor.take(",")) cursor.expect(";");
  }
  cursor.expect("in");
  return cursor.node(start, { kind: "let", items, body: yield* expression(cursor) });
}
