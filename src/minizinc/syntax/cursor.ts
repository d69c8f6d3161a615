import type { Span } from "../text.js";
import { Lexer, type Token } from "./lexer.js";
import type { ConstraintItem, Declaration, Expression } from "./tree.js";

/**
 * A rule of the grammar at work. Rules call each other with `yield*`, and wherever the grammar is recursive they go
 * through `nested`, which moves the call from JavaScript's stack to the one in `complete`.
 */
export type Rule<T> = Generator<Rule<unknown>, T, unknown>;

export function* nested<T>(rule: Rule<T>): Rule<T> {
  return (yield rule) as T;
}

export function complete<T>(rule: Rule<T>): T {
  const stack: Rule<unknown>[] = [rule];
  let result: unknown;
  while (stack.length > 0) {
    const step = stack[stack.length - 1].next(result);
    if (step.done) stack.pop();
    else stack.push(step.value);
    result = step.done ? step.value : undefined;
  }
  return result as T;
}

/** The text is no MiniZinc from this offset on. It is no `Error`, as a trace of the stack would only cost time. */
export class Mismatch {
  constructor(readonly at: number) {}
}

/** The rules that the grammar comes back to from within brackets. They are passed in, so no module imports itself. */
export interface Grammar {
  expression(cursor: Cursor): Rule<Expression>;
  letItem(cursor: Cursor): Rule<Declaration | ConstraintItem>;
}

/** The place of the parser in the tokens. */
export class Cursor {
  token: Token;
  /** The end of the token before `token`. */
  end = 0;
  /** How many brackets are open after `token`. */
  private depth = 0;
  private ahead: Token | undefined;
  private readonly lexer: Lexer;

  constructor(
    text: string,
    file: string,
    readonly grammar: Grammar,
  ) {
    this.lexer = new Lexer(text, file);
    this.token = this.lexer.next();
    this.depth = this.lexer.open.length;
  }

  advance(): Token {
    const passed = this.token;
    this.end = passed.end;
    this.token = this.ahead ?? this.lexer.next();
    this.depth = this.lexer.open.length;
    this.ahead = undefined;
    return passed;
  }

  sees(symbol: string): boolean {
    return this.token.kind === "symbol" && this.token.text === symbol;
  }

  /** Whether a name comes next, and then this symbol. */
  seesNameThen(symbol: string): boolean {
    if (this.token.kind !== "name") return false;
    this.ahead ??= this.lexer.next();
    return this.ahead.kind === "symbol" && this.ahead.text === symbol;
  }

  take(symbol: string): boolean {
    if (!this.sees(symbol)) return false;
    this.advance();
    return true;
  }

  /** Takes `name symbol` if that comes next, and returns the name. */
  takeNameThen(symbol: string): string | undefined {
    if (!this.seesNameThen(symbol)) return undefined;
    const { text } = this.advance();
    this.advance();
    return text;
  }

  expect(symbol: string): void {
    if (!this.take(symbol)) this.fail();
  }

  name(): string {
    return this.token.kind === "name" ? this.advance().text : this.fail();
  }

  fail(at: number = this.token.start): never {
    throw new Mismatch(at);
  }

  /** A node that reaches from `start` to the last token taken. */
  node<const Shape extends object>(start: number, shape: Shape): Shape & Span {
    return Object.assign(shape, { start, end: this.end });
  }

  /** Elements with commas between them and perhaps after them, and then `closing`. */
  *list<T>(closing: string, element: () => Rule<T>): Rule<T[]> {
    const elements: T[] = [];
    while (!this.take(closing)) {
      elements.push(yield* element());
      if (!this.sees(closing)) this.expect(",");
    }
    return elements;
  }

  /** Passes over the next semicolon that is outside all brackets. */
  skipItem(): void {
    while (this.token.kind !== "end" && !(this.sees(";") && this.depth === 0)) this.advance();
    this.take(";");
  }
}
