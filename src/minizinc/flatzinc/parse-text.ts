import { BOOLEAN, type Domain } from "../../model/domain.js";
import { type Annotation, type Argument, isArray, type Operand, type Output } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import { isPause, type Steps } from "../steps.js";
import { Assembly, isRaw, type Marks } from "./assembly.js";
import { Scanner } from "./scanner.js";

const INTEGER: Domain = { type: "int", values: R.ALL };
const NONE: readonly Annotation[] = [];

/** The domain of a variable whose type is this constant set. */
export function domainFrom(set: { readonly set: R.Ranges } | { readonly raw: string }, ofSets: boolean): Domain {
  if (isRaw(set)) return { type: "opaque", text: ofSets ? `set of ${set.raw}` : set.raw };
  if (!ofSets) return { type: "int", values: set.set };
  const finite = set.set.every(([low, high]) => low > -R.UNBOUNDED && high < R.UNBOUNDED);
  return finite ? { type: "set", lower: [], upper: set.set } : { type: "opaque", text: "set of int" };
}

/** The set with these intervals. It is raw if a bound is a float or huge. */
export function setFrom(intervals: readonly (readonly [Bound, Bound])[]): { set: R.Ranges } | { raw: string } {
  const numeric = intervals.map((bounds) => bounds.map(boundValue));
  // Infinity can end a range, but it is no member of a set of integers.
  const isInteger = ([low, high]: (number | undefined)[]): boolean =>
    low !== undefined && high !== undefined && (low !== high || Math.abs(low) < R.UNBOUNDED);
  if (numeric.every(isInteger)) {
    return { set: R.fromIntervals(numeric as [number, number][]) };
  }
  const text = (bound: Bound): string => (typeof bound === "number" ? `${bound}` : bound.raw);
  if (intervals.every(([low, high]) => low === high)) return { raw: `{${intervals.map(([low]) => text(low))}}` };
  return { raw: intervals.map(([low, high]) => `${text(low)}..${text(high)}`).join(" union ") };
}

export type Bound = number | { readonly raw: string };

function boundValue(bound: Bound): number | undefined {
  if (typeof bound === "number") return bound;
  if (!bound.raw.endsWith("infinity")) return undefined;
  return bound.raw.startsWith("-") ? -R.UNBOUNDED : R.UNBOUNDED;
}

/** Passes a number, if one comes next. */
export function acceptNumber(scanner: Scanner): Bound | undefined {
  const { kind, token, value } = scanner;
  const infinite = kind === "word" && token.length <= 9 && /^[-+]?infinity$/.test(token);
  if (kind !== "int" && kind !== "float" && kind !== "huge" && !infinite) return undefined;
  scanner.advance();
  return kind === "int" ? value : { raw: token };
}

export function parseText(text: string, file: string): Steps<Assembly> {
  return new Parser(new Scanner(text, file)).parse();
}

class Parser {
  private itemStart = 0;
  private readonly assembly: Assembly = new Assembly((reason) => this.scanner.error(reason, this.itemStart));
  /** Equal domains and predicate names are shared, which halves the memory of a large model. */
  private readonly domains = new Map<string, Domain>();
  private readonly predicates = new Map<string, string>();

  constructor(private readonly scanner: Scanner) {}

  *parse(): Steps<Assembly> {
    const { scanner } = this;
    for (let count = 0; scanner.kind !== "end"; count++) {
      if (isPause(count)) yield;
      this.itemStart = scanner.start;
      if (scanner.accept("constraint")) this.constraint();
      else if (scanner.accept("solve")) this.solve();
      else if (scanner.accept("predicate")) this.predicate();
      else this.declaration();
    }
    if (!this.assembly.goal) throw scanner.expected("a solve item");
    return this.assembly;
  }

  private predicate(): void {
    const { scanner } = this;
    while (!scanner.accept(";")) {
      if (scanner.kind === "end" || scanner.token === "constraint") throw scanner.expected("';'");
      scanner.advance();
    }
  }

  private constraint(): void {
    const { scanner } = this;
    const written = scanner.take("word", "the name of a predicate");
    if (!this.predicates.has(written)) this.predicates.set(written, written);
    scanner.expect("(");
    const args = scanner.list(")", this.argument);
    const annotations = this.annotations();
    scanner.expect(";");
    const span = { start: this.itemStart, end: scanner.previousEnd };
    this.assembly.post(this.predicates.get(written) as string, args, annotations, span);
  }

  private solve(): void {
    const { scanner } = this;
    const search = this.annotations();
    const kind = (["satisfy", "minimize", "maximize"] as const).find((word) => scanner.accept(word));
    if (!kind) throw scanner.expected("'satisfy', 'minimize' or 'maximize'");
    this.assembly.solve(kind, kind === "satisfy" ? undefined : this.argument(), search);
    if (scanner.kind !== "end") scanner.expect(";");
  }

  private declaration(): void {
    const { scanner, assembly } = this;
    const length = scanner.accept("array") ? this.arrayLength() : undefined;
    const isVariable = scanner.accept("var");
    const domain = this.type();
    scanner.expect(":");
    const id = scanner.take("word", "a name");
    const marks = this.marks(length !== undefined);
    const value = scanner.accept("=") ? this.argument() : undefined;
    const fail = (reason: string): Error => scanner.error(`'${id}' ${reason}`, this.itemStart);
    scanner.expect(";");
    if (value === undefined && !isVariable) throw fail("has no value");
    if (value !== undefined && isArray(value)) {
      if (length === undefined) throw fail("is not declared as an array");
      if (length !== value.length) throw fail(`is declared with ${length} elements, but has ${value.length}`);
      assembly.array(id, isVariable ? domain : undefined, value, marks);
    } else if (length !== undefined) {
      if (value !== undefined) throw fail("is declared as an array");
      assembly.array(id, domain, length, marks);
    } else if (isVariable) assembly.variable(id, domain, value, marks);
    else assembly.define(id, value as Operand);
  }

  private arrayLength(): number {
    const { scanner } = this;
    scanner.expect("[");
    if (scanner.kind !== "int" || scanner.value !== 1) throw scanner.expected("an index set that starts at 1");
    scanner.advance();
    scanner.expect("..");
    const { value } = scanner;
    scanner.take("int", "the length of the array");
    scanner.expect("]");
    scanner.expect("of");
    return Math.max(0, value);
  }

  private type(): Domain {
    const { scanner } = this;
    const { start } = scanner;
    if (scanner.accept("bool")) return BOOLEAN;
    if (scanner.accept("int")) return INTEGER;
    if (scanner.accept("string")) return { type: "opaque", text: "string" };
    const ofSets = scanner.accept("set");
    if (ofSets) scanner.expect("of");
    if (scanner.accept("float")) return { type: "opaque", text: ofSets ? "set of float" : "float" };
    if (scanner.accept("int")) return domainFrom({ set: R.ALL }, ofSets);
    const known = scanner.kind !== "word" || this.assembly.lookup(scanner.token) !== undefined;
    const set = known || scanner.token.endsWith("infinity") ? this.argument() : undefined;
    if (typeof set !== "object" || !("set" in set || (isRaw(set) && /\.\.|^\{/.test(set.raw)))) {
      throw set === undefined ? scanner.expected("a FlatZinc item") : scanner.error("expected a type", start);
    }
    const written = scanner.text.slice(start, scanner.previousEnd);
    if (!this.domains.has(written)) this.domains.set(written, domainFrom(set, ofSets));
    return this.domains.get(written) as Domain;
  }

  private marks(isArray: boolean): Marks {
    let introduced = false;
    let output: Output["dimensions"] | undefined;
    while (this.scanner.accept("::")) {
      if (isArray && this.scanner.accept("output_array")) output = this.dimensions();
      else if (!isArray && this.scanner.accept("output_var")) output = [];
      else if (this.scanner.accept("var_is_introduced")) introduced = true;
      else this.annotation();
    }
    return { introduced, output };
  }

  private dimensions(): Output["dimensions"] {
    const { scanner } = this;
    scanner.expect("(");
    scanner.expect("[");
    const dimensions = scanner.list("]", (): R.Range => {
      const { start } = scanner;
      const set = this.operand();
      if (typeof set === "object" && "set" in set && set.set.length <= 1) return set.set[0] ?? [1, 0];
      throw scanner.error("expected a range of indices", start);
    });
    if (dimensions.length === 0) throw scanner.error("output_array has no range of indices");
    scanner.expect(")");
    return dimensions;
  }

  private annotations(): readonly Annotation[] {
    if (this.scanner.token !== "::") return NONE;
    const found: Annotation[] = [];
    while (this.scanner.accept("::")) {
      // A variable may be called `domain`, and that does not hide the annotation.
      found.push(this.call(this.scanner.take("word", "an annotation")));
    }
    return found;
  }

  private call(name: string): Annotation {
    return { name, args: this.scanner.accept("(") ? this.scanner.list(")", this.annotation) : NONE };
  }

  private readonly annotation = (): Annotation => {
    const { scanner } = this;
    if (scanner.accept("[")) return scanner.list("]", this.annotation);
    const { kind, token } = scanner;
    const isValue = kind !== "word" || this.assembly.lookup(token) !== undefined || /^(true|false)$/.test(token);
    return isValue ? this.argument() : this.call(scanner.take("word", "an annotation"));
  };

  private readonly operand = (): Operand => {
    const { start } = this.scanner;
    const value = this.argument();
    if (isArray(value)) throw this.scanner.error("an array cannot hold an array", start);
    return value;
  };

  private readonly argument = (): Argument => {
    const { scanner } = this;
    if (scanner.kind === "word") {
      const value = this.assembly.lookup(scanner.token);
      if (value !== undefined) {
        scanner.advance();
        return scanner.accept("[") ? this.element(value) : value;
      }
      if (scanner.accept("true")) return true;
      if (scanner.accept("false")) return false;
    }
    const low = acceptNumber(scanner);
    if (low !== undefined) return scanner.token === ".." ? this.ranges(low) : low;
    if (scanner.accept("[")) return scanner.list("]", this.operand);
    if (scanner.accept("{")) return setFrom(scanner.list("}", () => this.number()).map((value) => [value, value]));
    if (scanner.kind === "word") throw scanner.error(`'${scanner.token}' is not declared`);
    return { raw: scanner.take("string", "a value") };
  };

  private number(): Bound {
    const value = acceptNumber(this.scanner);
    if (value === undefined) throw this.scanner.expected("a number");
    return value;
  }

  private ranges(first: Bound): Operand {
    const intervals: [Bound, Bound][] = [];
    for (let low = first; ; low = this.number()) {
      this.scanner.expect("..");
      intervals.push([low, this.number()]);
      if (!this.scanner.accept("union")) return setFrom(intervals);
    }
  }

  private element(array: Argument): Operand {
    const { scanner } = this;
    const element = isArray(array) && scanner.kind === "int" ? array[scanner.value - 1] : undefined;
    if (element === undefined) throw scanner.expected("an index within the array");
    scanner.advance();
    scanner.expect("]");
    return element;
  }
}
