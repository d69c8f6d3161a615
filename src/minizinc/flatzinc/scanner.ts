import type { InputError } from "../../model/errors.js";
import { UNBOUNDED } from "../../model/ranges.js";
import { heapGuard, LIMITS } from "../limits.js";
import { errorAt } from "../text.js";

/** An `int` is exact. A `huge` is an integer that a JavaScript number cannot hold with room to spare. */
export type TokenKind = "word" | "int" | "huge" | "float" | "string" | "symbol" | "end";

const NUMBER = /[-+]?(?:0x[\da-f]+|0o[0-7]+|\d+(\.\d+)?(e[-+]?\d+)?|(infinity))/iy;

const HEAP_CHECK_INTERVAL = 250_000;

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isLetter = (code: number): boolean => ((code | 32) >= 97 && (code | 32) <= 122) || code === 95;

/** The tokens of FlatZinc, which include those of JSON. It looks one token ahead. */
export class Scanner {
  kind: TokenKind = "end";
  /** The token as written, except for an `int`. */
  token = "";
  /** The value of an `int`. */
  value = 0;
  start = 0;
  /** Where the token before this one ended. */
  previousEnd = 0;
  private end = 0;
  private depth = 0;
  private nextHeapCheck: number = HEAP_CHECK_INTERVAL;
  private readonly checkHeap: () => void;

  constructor(
    readonly text: string,
    readonly file: string,
  ) {
    this.checkHeap = heapGuard(file);
    this.advance();
  }

  error(reason: string, offset: number = this.start): InputError {
    return errorAt(reason, this.file, this.text, offset);
  }

  expected(what: string): InputError {
    const found = this.text.slice(this.start, Math.min(this.end, this.start + 40));
    if (this.kind === "end") return this.error(`expected ${what}, but the file ends`, this.previousEnd);
    return this.error(`expected ${what}, but found '${found}'`);
  }

  /** Passes the token if it is this word or symbol. */
  accept(token: string): boolean {
    if (this.token !== token) return false;
    this.advance();
    return true;
  }

  expect(token: string): void {
    if (!this.accept(token)) throw this.expected(`'${token}'`);
  }

  /** Passes a token of this kind, and returns it as written. */
  take(kind: TokenKind, what: string): string {
    if (this.kind !== kind) throw this.expected(what);
    const { token } = this;
    this.advance();
    return token;
  }

  /** Reads elements with commas between them, up to and including `close`. */
  list<T>(close: string, element: () => T): T[] {
    if (++this.depth > LIMITS.flatNesting) {
      throw this.error(`brackets are nested deeper than the limit of ${LIMITS.flatNesting}`);
    }
    const elements: T[] = [];
    while (!this.accept(close)) {
      elements.push(element());
      if (!this.accept(",") && this.token !== close) throw this.expected(`',' or '${close}'`);
    }
    this.depth--;
    // An array that grew by pushing has spare room, which adds up over millions of constraints.
    return elements.slice();
  }

  advance(): void {
    const { text } = this;
    this.previousEnd = this.end;
    let at = this.skipBlanks(this.end);
    this.start = at;
    if (at > this.nextHeapCheck) {
      this.nextHeapCheck = at + HEAP_CHECK_INTERVAL;
      this.checkHeap();
    }
    const code = text.charCodeAt(at);
    if (isLetter(code)) {
      let next: number;
      do next = text.charCodeAt(++at);
      while (isLetter(next) || isDigit(next));
      this.emit("word", at);
    } else if (isDigit(code) || code === 45 || code === 43) this.number(code);
    else if (code === 34 || code === 39) this.quoted(code);
    else if (at >= text.length) this.emit("end", at);
    else this.emit("symbol", at + ((code === 58 || code === 46) && text.charCodeAt(at + 1) === code ? 2 : 1));
  }

  private emit(kind: TokenKind, end: number): void {
    this.kind = kind;
    this.end = end;
    this.token = kind === "int" ? "" : this.text.slice(this.start, end);
  }

  private skipBlanks(from: number): number {
    const { text } = this;
    for (let at = from; ; at++) {
      const code = text.charCodeAt(at);
      if (code === 37) {
        while (at < text.length && text.charCodeAt(at) !== 10 && text.charCodeAt(at) !== 13) at++;
      } else if (code === 47 && text.charCodeAt(at + 1) === 42) {
        const close = text.indexOf("*/", at + 2);
        if (close < 0) throw this.error("this comment is never closed", at);
        at = close + 1;
      } else if (!(code <= 32 || code === 0xa0)) return Math.min(at, text.length);
    }
  }

  private number(first: number): void {
    const { text, start } = this;
    const digits = isDigit(first) ? start : start + 1;
    let at = digits;
    let magnitude = 0;
    for (; isDigit(text.charCodeAt(at)); at++) magnitude = magnitude * 10 + (text.charCodeAt(at) - 48);
    const next = text.charCodeAt(at);
    if (at === digits || isLetter(next) || (next === 46 && isDigit(text.charCodeAt(at + 1)))) {
      NUMBER.lastIndex = start;
      const match = NUMBER.exec(text);
      if (!match) throw this.error("expected a number after the sign");
      at = NUMBER.lastIndex;
      if (match[1] || match[2] || match[3]) {
        this.emit(match[3] ? "word" : "float", at);
        return;
      }
      magnitude = Number(text.slice(digits, at));
    }
    this.value = first === 45 ? 0 - magnitude : magnitude;
    this.emit(magnitude < UNBOUNDED ? "int" : "huge", at);
  }

  /** A string, or an identifier in single quotes. */
  private quoted(mark: number): void {
    const { text } = this;
    let at = this.start + 1;
    for (let code = text.charCodeAt(at); code !== mark; code = text.charCodeAt(at)) {
      if (at >= text.length || code === 10) throw this.error("this quotation mark is never closed");
      at += code === 92 ? 2 : 1;
    }
    this.emit(mark === 34 ? "string" : "word", at + 1);
  }
}
