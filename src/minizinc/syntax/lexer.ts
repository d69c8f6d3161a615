import { heapGuard, LIMITS } from "../limits.js";
import { errorAt, type Span } from "../text.js";

export interface Token extends Span {
  /** A `symbol` is a keyword, an operator or punctuation. An `infix` is a name between backquotes. */
  readonly kind: "symbol" | "name" | "infix" | "field" | "typeVariable" | "int" | "float" | "string" | "table" | "end";
  /** The usual spelling of a symbol; a name without its quotes; a piece of a string with its delimiters. */
  readonly text: string;
}

const KEYWORDS: ReadonlySet<string> = new Set(
  `ann annotation any array bool case constraint default diff div else elseif endif enum false float function if in
   include infinity int intersect let list maximize minimize mod not of opt output par predicate record satisfy set
   solve string subset superset symdiff test then true tuple type union var variant_record where xor _`.split(/\s+/),
);

const OTHER_SPELLINGS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    ...{ "==": "=", "≠": "!=", "≤": "<=", "≥": ">=", "∞": "infinity", "⁻¹": "^-1" },
    ...{ "¬": "not", "←": "<-", "→": "->", "↔": "<->", "⟷": "<->", "∧": "/\\", "∨": "\\/", "⊻": "xor" },
    ...{ "∈": "in", "⊆": "subset", "⊇": "superset", "∪": "union", "∩": "intersect", "∖": "diff" },
    ...{ "∀": "forall", "∃": "exists" },
  }),
);

/** The compiler ends a `%` comment only at a line feed, whatever carriage returns come first. */
const BLANK = /[ \t\f\r\n]+|%[^\n]*/y;
const WORD = /_?[A-Za-z]\w*|_/y;
const QUOTED_NAME = /'[^'\r\n]+'/y;
const INFIX_NAME = /`[A-Za-z]\w*`/y;
const FIELD = /\.[ \t\f\r]*(?:\d+|_?[A-Za-z]\w*|'[^'\r\n]+')/y;
const TYPE_VARIABLE = /\$\$?[A-Za-z]\w*/y;
const FLOAT = /0[xX](?:[\da-fA-F]*\.[\da-fA-F]+|[\da-fA-F]+\.?)[pP][+-]?\d+|\d+\.\d+(?:[eE][+-]?\d+)?|\d+[eE][+-]?\d+/y;
const INT = /0[xX][\da-fA-F]+|0o[0-7]+|\d+/y;
const SYMBOL = /<->|<?\.\.<?|\^-1|~(?:!=|div|[-+*/=])|->|<[->=]|[>=!]=|\\\/|\/\\|\+\+|::|\[\||\|\]|⁻¹|./sy;
const STRING_TEXT = /[^"\\\r\n]*/y;
const TABLE_TEXT = /[-\d.,| \t\r\n]+|true|false|%[^\n]*/y;
/** A literal with this many commas is a `table`. */
const TABLE_COMMAS = 1000;

/** Splits MiniZinc source into tokens, one at a time. A character that starts no token is a symbol that fits nowhere. */
export class Lexer {
  /** The brackets that are open after the last token. `\(` stands for an interpolation. */
  readonly open: string[] = [];
  /** Every `%` comment so far that holds a carriage return before its end. */
  readonly brokenComments: Span[] = [];
  private at = 0;
  private count = 0;
  private readonly checkHeap: () => void;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {
    this.checkHeap = heapGuard(file);
  }

  next(): Token {
    if (++this.count % 100_000 === 0) this.checkHeap();
    this.skipBlanks();
    const start = this.at;
    const [kind, text] = this.scan(start);
    return { kind, text, start, end: this.at };
  }

  private match(pattern: RegExp): string | undefined {
    const start = this.at;
    pattern.lastIndex = start;
    if (!pattern.test(this.text)) return undefined;
    this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }

  private blank(pattern: RegExp): string | undefined {
    const start = this.at;
    const found = this.match(pattern);
    if (found?.[0] === "%" && /\r./s.test(found)) this.brokenComments.push({ start, end: this.at });
    return found;
  }

  private skipBlanks(): void {
    for (;;) {
      if (this.blank(BLANK)) continue;
      if (!this.text.startsWith("/*", this.at)) return;
      // The compiler takes `/**` and `/***` whole, as the start of a documentation comment. So `/**/` closes nothing.
      const opening = ["/***", "/**", "/*"].find((start) => this.text.startsWith(start, this.at)) as string;
      const close = this.text.indexOf("*/", this.at + opening.length);
      this.at = close < 0 ? this.text.length : close + 2;
    }
  }

  private scan(start: number): [Token["kind"], string] {
    const char = this.text[start];
    if (char === undefined) return ["end", ""];
    if (char === '"' || (char === ")" && this.open.at(-1) === "\\(")) return this.stringPiece(start);
    if ((char === "[" || char === "{") && this.skipTable(start)) return ["table", char];
    let text = this.match(WORD);
    if (text) return [KEYWORDS.has(text) ? "symbol" : "name", text];
    if (char >= "0" && char <= "9") {
      text = this.match(FLOAT);
      return text ? ["float", text] : ["int", this.match(INT) as string];
    }
    text = this.match(QUOTED_NAME) ?? this.match(INFIX_NAME);
    if (text) return [char === "`" ? "infix" : "name", text.slice(1, -1)];
    text = this.match(FIELD) ?? this.match(TYPE_VARIABLE);
    if (text) return char === "." ? ["field", text.replace(/^\.\s*'?|'$/g, "")] : ["typeVariable", text];
    text = this.match(SYMBOL) as string;
    if ("([{".includes(char)) this.enter(text, start);
    else if (/^\|?[)\]}]/.test(text)) this.open.pop();
    return [char === "∀" || char === "∃" ? "name" : "symbol", OTHER_SPELLINGS.get(text) ?? text];
  }

  private enter(bracket: string, start: number): void {
    if (this.open.push(bracket) <= LIMITS.sourceNesting) return;
    throw errorAt(`brackets are nested deeper than the limit of ${LIMITS.sourceNesting}`, this.file, this.text, start);
  }

  /** From `"` or the `)` of an interpolation, to `"` or the next `\(`. */
  private stringPiece(start: number): [Token["kind"], string] {
    if (this.text[this.at++] === ")") this.open.pop();
    for (this.match(STRING_TEXT); this.text[this.at] === "\\"; this.match(STRING_TEXT)) {
      this.at = Math.min(this.at + 2, this.text.length);
      if (this.text[this.at - 1] !== "(") continue;
      this.enter("\\(", this.at - 1);
      return ["string", this.text.slice(start, this.at)];
    }
    return this.text[this.at] === '"' ? ["string", this.text.slice(start, ++this.at)] : ["symbol", '"'];
  }

  /** Passes over the literal at `start` if it is a long table of numbers, of truth values or of sets of numbers. */
  private skipTable(start: number): boolean {
    const isArray = this.text[start] === "[";
    const comments = this.brokenComments.length;
    let commas = 0;
    let inSet = false;
    for (this.at++; ; ) {
      const run = this.blank(TABLE_TEXT);
      if (run) {
        if (run[0] !== "%" && commas < TABLE_COMMAS) commas += run.split(",", TABLE_COMMAS + 1).length - 1;
      } else if (isArray && this.text[this.at] === (inSet ? "}" : "{")) {
        inSet = !inSet;
        this.at++;
      } else break;
    }
    if (commas >= TABLE_COMMAS && !inSet && this.text[this.at++] === (isArray ? "]" : "}")) return true;
    this.at = start;
    this.brokenComments.length = comments;
    return false;
  }
}

/**
 * The same source with a line feed for each lone carriage return, so that the compiler counts lines as an editor does.
 * A `%` comment runs on over a lone carriage return, so there it is opened again on the new line.
 */
export function withLineFeeds(text: string, file = ""): string {
  const lone = /\r(?!\n)/g;
  if (text.search(lone) < 0) return text;
  const lexer = new Lexer(text, file);
  while (lexer.next().kind !== "end");
  const pieces: string[] = [];
  let done = 0;
  for (const { start, end } of lexer.brokenComments) {
    pieces.push(text.slice(done, start), text.slice(start, end).replace(/\r(?=.)/gs, "\n%"));
    done = end;
  }
  return (pieces.join("") + text.slice(done)).replace(lone, "\n");
}
