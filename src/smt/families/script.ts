import { and, eq, isIn, ite, le, lt, not, or, TRUTHS } from "../../model/families/logic.js";
import { bind, substitute, termKey } from "../../model/families/substitute.js";
import { type Access, type Application, apply, data, index, loop, type Term } from "../../model/families/term.js";
import { cached } from "../../model/partition.js";
import { join } from "../script.js";

/** The coefficient of each product. A product is its factors' SMT-LIB names, sorted, with spaces between. */
type Polynomial = ReadonlyMap<string, bigint>;

export interface Axioms {
  /** What is known of a parameter's cell, or of `element` being in it. It is asserted where the cell first occurs. */
  of(cell: Access, element?: Term): Term;
  /** A simpler term that the cell equals `when` a condition holds, in which case the cell needs no axioms. */
  simpler(cell: Access): { readonly when: Term; readonly value: Term } | undefined;
}

export class IllTyped extends Error {}

const ARITHMETIC: readonly string[] = ["add", "subtract", "negate", "times"];
const isCell = (term: Term): term is Access => typeof term !== "number" && term.op === "data";
const negation = (text: string): string => (text === "true" ? "false" : text === "false" ? "true" : `(not ${text})`);

function junction(op: "and" | "or", operands: readonly string[]): string {
  const [neutral, decisive] = op === "and" ? ["true", "false"] : ["false", "true"];
  const open = operands.filter((text, i) => text !== neutral && operands.indexOf(text) === i);
  return open.includes(decisive) ? decisive : join(op, neutral, open);
}

const numeral = (value: bigint): string => (value < 0n ? `(- ${-value})` : `${value}`);

function sumOf(terms: readonly (readonly [string, bigint])[]): Polynomial {
  const total = new Map<string, bigint>();
  for (const [product, coefficient] of terms) total.set(product, (total.get(product) ?? 0n) + coefficient);
  return new Map([...total].filter(([, coefficient]) => coefficient !== 0n).sort(([a], [b]) => (a < b ? -1 : 1)));
}

function productOf(a: Polynomial, b: Polynomial): Polynomial {
  if (a.size * b.size > 10_000) throw new IllTyped("a product is too large to multiply out");
  const merge = (p: string, q: string): string => `${p} ${q}`.split(" ").sort().join(" ").trim();
  return sumOf([...a].flatMap(([p, c]) => [...b].map(([q, d]) => [merge(p, q), c * d] as const)));
}

/** `element in set`, for a set that is not a parameter's cell. */
function membership(element: Term, set: Term): Term {
  if (typeof set !== "number" && set.op === "setOf") {
    const some = loop("exists", set.generators, eq(set.body, index("")));
    return substitute(some, bind([""], [element]));
  }
  if (typeof set === "number" || !("args" in set)) throw new IllTyped("a set is expected");
  const [a, b, c] = set.args;
  const [inA, inB] = [isIn(element, a), isIn(element, b)];
  if (set.op === "range") return and(le(a, element), le(element, b));
  if (set.op === "set") return or(...set.args.map((member) => eq(element, member)));
  if (set.op === "union") return or(inA, inB);
  if (set.op === "intersect") return and(inA, inB);
  if (set.op === "diff") return and(inA, not(inB));
  if (set.op === "symdiff") return apply("xor", inA, inB);
  if (set.op === "ite") return ite(a, inB, isIn(element, c));
  throw new IllTyped("a set is expected");
}

/** What defines the quotient and the remainder, where the divisor is not a number. */
function division([a = 0, b = 0]: readonly Term[]): Term {
  const [quotient, remainder] = [data("div#", a, b), data("mod#", a, b)];
  const isExact = eq(a, apply("add", apply("times", b, quotient), remainder));
  const isSmall = and(lt(apply("abs", remainder), apply("abs", b)), ite(le(0, a), le(0, remainder), le(remainder, 0)));
  return ite(eq(b, 0), and(eq(quotient, 0), eq(remainder, 0)), and(isExact, isSmall));
}

/** Each order of the factors. A product of more than four is rare, and keeps its one order. */
function orders(factors: readonly string[]): string[] {
  if (factors.length === 1 || factors.length > 4) return [factors.join(" ")];
  return [...new Set(factors.flatMap((first, i) => orders(factors.toSpliced(i, 1)).map((rest) => `${first} ${rest}`)))];
}

/**
 * Writes terms that have no decision variables as quantifier-free SMT-LIB. Every operator is total here: a parameter is
 * an uninterpreted function, an index a constant, and `div` and `mod` by 0 are 0. A loop is a constant of which nothing
 * is known. Names are given in order of occurrence, so no user's text is in the script.
 *
 * A formula that an earlier line asserts or denies is written as `true` or `false`, and constants are folded. Most of a
 * side condition repeats its guards, so this leaves the solver a fraction of it.
 */
export class FamilyScript {
  readonly lines: string[] = [];
  readonly #names: Map<string, string> = new Map();
  /** The names of the integers that stand for truth values. */
  readonly #flags: Set<string> = new Set();
  /** The cells and products whose axioms are asserted. */
  readonly #introduced: Set<string> = new Set();
  /** `true` or `false`, for each formula that a line so far asserts or denies. */
  readonly #decided: Map<string, string> = new Map();
  readonly #integers: Map<Term, string> = new Map();
  readonly #truths: Map<Term, string> = new Map();
  readonly #polynomials: Map<Term, Polynomial> = new Map();

  /** With `isLinear`, nothing is known of a product of unknowns but that equal factors give equal products. */
  constructor(
    private readonly axioms: Axioms,
    private readonly isLinear = false,
  ) {}

  /** Asserts the term, or with `holds` false its negation. */
  assert(term: Term, holds = true): void {
    const [evident, absurd] = [`${holds}`, `${!holds}`];
    const { op, args = [] } = term as Partial<Application>;
    const open = op === (holds ? "or" : "and") ? args.filter((arg) => this.truth(arg) !== absurd) : [];
    if (op === "not") this.assert(args[0], !holds);
    else if (op === (holds ? "and" : "or")) for (const arg of args) this.assert(arg, holds);
    else if (open.length === 1) this.assert(open[0], holds);
    else if (op === "in" && !isCell(args[1])) this.assert(membership(args[0], args[1]), holds);
    else {
      const text = this.truth(term);
      if (text !== evident) this.lines.push(`(assert ${holds ? text : negation(text)})`);
      if (text !== absurd) this.#decided.set(text, evident);
    }
  }

  truth(term: Term): string {
    if (typeof term === "number") return `${term !== 0}`;
    let text = this.#truths.get(term);
    if (text === undefined) {
      text = this.#writeTruth(term);
      if (text.length > 60) text = this.#define("Bool", text);
      this.#truths.set(term, text);
    }
    return this.#decided.get(text) ?? text;
  }

  integer(term: Term): string {
    return this.#integers.get(term) ?? cached(this.#integers, term, () => this.#writeInteger(term));
  }

  #writeInteger(term: Term): string {
    if (typeof term === "number") return numeral(BigInt(term));
    if (!ARITHMETIC.includes(term.op)) return this.#factor(term);
    const products = Array.from(this.#polynomial(term), ([product, coefficient]) => {
      const factors = product === "" ? [] : [this.#product(product.split(" "))];
      return join("*", "1", coefficient === 1n ? factors : [numeral(coefficient), ...factors]);
    });
    return join("+", "0", products);
  }

  #product(factors: readonly string[]): string {
    if (factors.length === 1) return factors[0];
    const flag = factors.find((factor) => this.#flags.has(factor));
    if (flag) return `(ite (= ${flag} 1) ${this.#product(factors.toSpliced(factors.indexOf(flag), 1))} 0)`;
    const symbol = this.isLinear ? this.#declare("Int", "product", factors.length) : "*";
    const text = `(${symbol} ${factors.join(" ")})`;
    // Without this, what follows from a script would depend on the order in which it names the factors.
    if (this.isLinear && this.#isFirst(text)) {
      const others = orders(factors).slice(1);
      if (others.length > 0) this.lines.push(`(assert (= ${text} ${others.map((o) => `(${symbol} ${o})`).join(" ")}))`);
    }
    return text;
  }

  #isFirst(text: string): boolean {
    return this.#introduced.size < this.#introduced.add(text).size;
  }

  #name(key: string, command: string, rest: string): string {
    const name = `t${this.#names.size}`;
    this.#names.set(key, name);
    this.lines.push(`(${command} ${name} ${rest})`);
    return name;
  }

  #define(sort: string, text: string): string {
    return text[0] === "(" ? (this.#names.get(text) ?? this.#name(text, "define-fun", `() ${sort} ${text}`)) : text;
  }

  #declare(sort: string, label: string, arity = 0): string {
    const key = `${sort} ${arity} ${label}`;
    return this.#names.get(key) ?? this.#name(key, "declare-fun", `(${Array(arity).fill("Int").join(" ")}) ${sort}`);
  }

  #cell(cell: Access, element?: Term): string {
    const sort = element === undefined ? "Int" : "Bool";
    const args = (element === undefined ? cell.args : [...cell.args, element]).map((arg) => this.integer(arg));
    const shortcut = element === undefined ? this.axioms.simpler(cell) : undefined;
    if (shortcut && this.truth(shortcut.when) === "true") return this.#define(sort, this.integer(shortcut.value));
    const symbol = this.#declare(sort, `data ${cell.name}`, args.length);
    const name = args.length > 0 ? this.#define(sort, `(${symbol} ${args.join(" ")})`) : symbol;
    if (this.#isFirst(name)) {
      this.assert(cell.name === "div#" || cell.name === "mod#" ? division(cell.args) : this.axioms.of(cell, element));
    }
    return name;
  }

  #writeTruth(term: Exclude<Term, number>): string {
    if (!TRUTHS.includes(term.op)) return `(distinct ${this.integer(term)} 0)`;
    if (!("args" in term)) return this.#declare("Bool", termKey(term));
    const { op, args } = term;
    if (op === "in") return isCell(args[1]) ? this.#cell(args[1], args[0]) : this.truth(membership(args[0], args[1]));
    if (op === "eq" || op === "ne" || op === "le" || op === "lt") {
      const [a, b] = [this.integer(args[0]), this.integer(args[1])];
      if (op === "le" || op === "lt") return a === b ? `${op === "le"}` : `(${op === "le" ? "<=" : "<"} ${a} ${b})`;
      const equal = a === b ? "true" : a < b ? `(= ${a} ${b})` : `(= ${b} ${a})`;
      return op === "eq" ? equal : negation(this.#decided.get(equal) ?? equal);
    }
    const operands = args.map((arg) => this.truth(arg));
    if (op === "and" || op === "or") return junction(op, operands);
    if (op === "not") return negation(operands[0]);
    if (op === "implies") return junction("or", [negation(operands[0]), operands[1]]);
    return `(${op === "iff" ? "=" : op} ${operands.join(" ")})`;
  }

  /** Products are multiplied out, so that a solver sees the same product wherever it occurs. */
  #polynomial(term: Term): Polynomial {
    if (typeof term === "number") return sumOf([["", BigInt(term)]]);
    return cached(this.#polynomials, term, () => {
      if (!("args" in term) || !ARITHMETIC.includes(term.op)) return new Map([[this.integer(term), 1n]]);
      if (term.op === "times") return term.args.map((arg) => this.#polynomial(arg)).reduce(productOf);
      const sign = (place: number): bigint => (term.op === "add" || (term.op === "subtract" && place === 0) ? 1n : -1n);
      return sumOf(
        term.args.flatMap((arg, i) => [...this.#polynomial(arg)].map(([p, c]) => [p, sign(i) * c] as const)),
      );
    });
  }

  /** A name or a numeral, with no space in it. */
  #factor(term: Exclude<Term, number>): string {
    if (TRUTHS.includes(term.op)) {
      const flag = this.#define("Int", `(ite ${this.truth(term)} 1 0)`);
      this.#flags.add(flag);
      return flag;
    }
    if (term.op === "data") return this.#cell(term);
    if (!("args" in term)) return this.#declare("Int", termKey(term));
    const args = term.args.map((arg, i) => (term.op === "ite" && i === 0 ? this.truth(arg) : this.integer(arg)));
    const [a, b, c] = args;
    const named = (text: string): string => this.#define("Int", text);
    if (term.op === "ite") return named(a === "true" || b === c ? b : a === "false" ? c : `(ite ${a} ${b} ${c})`);
    if (term.op === "abs") return named(`(abs ${a})`);
    if ((term.op === "div" || term.op === "mod") && typeof term.args[1] !== "number")
      return this.#cell({ op: "data", name: `${term.op}#`, args: term.args });
    if (term.op === "div" || term.op === "mod") {
      // SMT-LIB's division agrees with rounding towards zero when the dividend is not negative.
      return named(`(ite (= ${b} 0) 0 (ite (>= ${a} 0) (${term.op} ${a} ${b}) (- (${term.op} (- ${a}) ${b}))))`);
    }
    if (term.op !== "min" && term.op !== "max") throw new IllTyped(`an integer is expected in place of ${term.op}`);
    return args.map(named).reduce((p, q) => named(`(ite (${term.op === "min" ? "<=" : ">="} ${p} ${q}) ${p} ${q})`));
  }
}
