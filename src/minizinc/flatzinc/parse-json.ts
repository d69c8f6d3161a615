import { BOOLEAN, type Domain } from "../../model/domain.js";
import type { InputError } from "../../model/errors.js";
import { type Annotation, type Argument, isArray, type Operand } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import { isPause, type Steps } from "../steps.js";
import { quote, type Span } from "../text.js";
import { Assembly } from "./assembly.js";
import { acceptNumber, type Bound, domainFrom, setFrom } from "./parse-text.js";
import { Scanner } from "./scanner.js";

/** `JSON.parse` would round huge integers, turn `1.0` into `1` and forget the lines. */
type Json = Bound | boolean | string | null | Json[] | JsonObject;

interface JsonObject extends Span {
  readonly fields: ReadonlyMap<string, Json>;
}

const isObject = (json: Json | undefined): json is JsonObject =>
  typeof json === "object" && json !== null && "fields" in json;
const isBound = (json: Json | undefined): json is Bound =>
  typeof json === "number" || (typeof json === "object" && json !== null && "raw" in json);

function parseString(scanner: Scanner): string {
  const { start } = scanner;
  const literal = scanner.take("string", "a JSON value");
  try {
    return literal.includes("\\") ? JSON.parse(literal) : literal.slice(1, -1);
  } catch {
    throw scanner.error("this string has an escape that JSON does not allow", start);
  }
}

function parseValue(scanner: Scanner): Json {
  const { start } = scanner;
  if (scanner.accept("[")) return scanner.list("]", () => parseValue(scanner));
  if (scanner.accept("{")) {
    const fields = new Map<string, Json>();
    scanner.list("}", () => {
      const keyStart = scanner.start;
      const key = parseString(scanner);
      if (fields.has(key)) throw scanner.error(`"${key}" is given twice`, keyStart);
      scanner.expect(":");
      fields.set(key, parseValue(scanner));
    });
    return { fields, start, end: scanner.previousEnd };
  }
  if (scanner.accept("true")) return true;
  if (scanner.accept("false")) return false;
  if (scanner.accept("null")) return null;
  return acceptNumber(scanner) ?? parseString(scanner);
}

/** Whether a JSON file holds a flat model, and not data. One that is given `alone` may be a damaged model. */
export function isFlatZincJson(text: string, alone: boolean): boolean {
  const marks = [/"variables"\s*:\s*\{/, /"constraints"\s*:\s*\[\s*[\]{]/, /"solve"\s*:\s*\{/];
  return alone ? marks.some((mark) => mark.test(text)) : marks.every((mark) => mark.test(text));
}

export function parseJson(text: string, file: string): Steps<Assembly> {
  const scanner = new Scanner(text, file);
  const root = parseValue(scanner);
  if (scanner.kind !== "end") throw scanner.expected("the end of the file");
  return new Reader(scanner).read(root);
}

class Reader {
  /** The start of the object that is being read. */
  private place = 0;
  private readonly assembly: Assembly = new Assembly((reason) => this.error(reason));

  constructor(private readonly scanner: Scanner) {}

  *read(json: Json): Steps<Assembly> {
    const root = this.object(json, "the model").fields;
    const printed = new Set(this.list(root.get("output") ?? [], '"output"'));
    for (const [id, entry] of this.object(root.get("variables"), '"variables"').fields) {
      const { fields } = this.object(entry, `variable "${id}"`);
      const value = fields.has("rhs") ? this.operand(fields.get("rhs")) : undefined;
      const marks = { introduced: fields.get("introduced") === true, output: printed.has(id) ? [] : undefined };
      this.assembly.variable(id, this.domain(fields), value, marks);
    }
    for (const [id, entry] of root.has("arrays") ? this.object(root.get("arrays"), '"arrays"').fields : []) {
      const { fields } = this.object(entry, `array "${id}"`);
      const values = this.list(fields.get("a"), '"a"').map(this.operand);
      const output = printed.has(id) ? (this.dimensions(fields) ?? [[1, values.length] as const]) : undefined;
      const introduced = fields.get("introduced") === true || id.startsWith("X_INTRODUCED_");
      this.assembly.array(id, undefined, values, { introduced, output });
    }
    for (const [count, entry] of this.list(root.get("constraints"), '"constraints"').entries()) {
      if (isPause(count)) yield;
      this.constraint(entry);
    }
    this.solve(this.object(root.get("solve"), '"solve"').fields);
    return this.assembly;
  }

  private error(reason: string): InputError {
    return this.scanner.error(reason, this.place);
  }

  private object(json: Json | undefined, what: string): JsonObject {
    if (!isObject(json)) throw this.error(`${what} must be a JSON object`);
    this.place = json.start;
    return json;
  }

  private list(json: Json | undefined, what: string): Json[] {
    if (!Array.isArray(json)) throw this.error(`${what} must be a JSON array`);
    return json;
  }

  private name(json: Json | undefined): string {
    if (typeof json === "string" && /^[A-Za-z_]\w*$/.test(json)) return json;
    throw this.error('"id" must be an identifier');
  }

  private set(json: Json | undefined): ReturnType<typeof setFrom> {
    const intervals = this.list(json, "a set").map((range): [Bound, Bound] => {
      const [low, high, extra] = Array.isArray(range) ? range : [range, range];
      if (isBound(low) && isBound(high) && extra === undefined) return [low, high];
      throw this.error("a set must be a list of ranges such as [[1, 3]]");
    });
    return setFrom(intervals);
  }

  private domain(fields: JsonObject["fields"]): Domain {
    const type = fields.get("type");
    if (type === "bool") return BOOLEAN;
    const set = fields.has("domain") ? this.set(fields.get("domain")) : undefined;
    if (type === "int" || type === "set of int") return domainFrom(set ?? { set: R.ALL }, type !== "int");
    if (type !== "float") throw this.error('"type" must be "int", "bool", "float" or "set of int"');
    if (!set || "raw" in set) return { type: "opaque", text: set?.raw ?? "float" };
    return { type: "opaque", text: set.set.map(([low, high]) => `${low}.0..${high}.0`).join(" union ") || "1.0..0.0" };
  }

  private dimensions(fields: JsonObject["fields"]): R.Range[] | undefined {
    const given = this.list(fields.get("ann") ?? [], '"ann"').find(
      (term) => isObject(term) && term.fields.get("id") === "output_array",
    );
    if (!isObject(given)) return undefined;
    const ranges = this.list(this.list(given.fields.get("args"), '"args"')[0], "the argument of output_array");
    if (ranges.length === 0) return undefined;
    return ranges.map(this.operand).map((set) => {
      if (typeof set === "object" && "set" in set && set.set.length <= 1) return set.set[0] ?? [1, 0];
      throw this.error("output_array must list ranges of indices");
    });
  }

  private constraint(json: Json): void {
    const entry = this.object(json, "a constraint");
    const { fields } = entry;
    const annotations = this.annotations(fields);
    if (fields.has("defines")) annotations.push({ name: "defines_var", args: [this.argument(fields.get("defines"))] });
    const args = this.list(fields.get("args"), '"args"').map(this.argument);
    this.assembly.post(this.name(fields.get("id")), args, annotations, entry);
  }

  private solve(fields: JsonObject["fields"]): void {
    const kind = fields.get("method");
    if (kind !== "satisfy" && kind !== "minimize" && kind !== "maximize") {
      throw this.error('"method" must be "satisfy", "minimize" or "maximize"');
    }
    const objective = kind === "satisfy" ? undefined : this.argument(fields.get("objective"));
    this.assembly.solve(kind, objective, this.annotations(fields));
  }

  private annotations(fields: JsonObject["fields"]): Annotation[] {
    const terms = this.list(fields.get("ann") ?? [], '"ann"');
    return terms.map((term) =>
      typeof term === "string" ? { name: this.name(term), args: [] } : this.annotation(term),
    );
  }

  private readonly annotation = (json: Json): Annotation => {
    if (Array.isArray(json)) return json.map(this.annotation);
    if (typeof json === "string") return this.assembly.lookup(json) ?? { name: this.name(json), args: [] };
    if (!isObject(json) || !json.fields.has("id")) return this.argument(json);
    const args = this.list(json.fields.get("args") ?? [], '"args"').map(this.annotation);
    return { name: this.name(json.fields.get("id")), args };
  };

  private readonly operand = (json: Json | undefined): Operand => {
    const value = this.argument(json);
    if (isArray(value)) throw this.error("an array stands where a single value is needed");
    return value;
  };

  private readonly argument = (json: Json | undefined): Argument => {
    if (Array.isArray(json)) return json.map(this.operand);
    if (typeof json === "boolean" || isBound(json)) return json;
    if (typeof json === "string") {
      const value = this.assembly.lookup(json);
      if (value === undefined) throw this.error(`'${json}' is not declared`);
      return value;
    }
    if (isObject(json) && json.fields.has("set")) return this.set(json.fields.get("set"));
    const text = isObject(json) ? json.fields.get("string") : undefined;
    if (typeof text === "string") return { raw: quote(text) };
    throw this.error("expected a number, a Boolean, a name, a set or an array");
  };
}
