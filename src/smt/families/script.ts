import { and, eq, isIn, ite, le, lt, not, or, TRUTHS } from "../../model/families/logic.js";
import { bind, substitute, termKey } from "../../model/families/substitute.js";
import { type Access, apply, data, index, loop, type Term } from "../../model/families/term.js";
import { cached } from "../../model/partition.js";
import { join } from "../script.js";

/** The coefficient of each product. A product is its factors' SMT-LIB names, sorted, with spaces between. */
type Polynomial = ReadonlyMap<string, bigint>;

/** What is known of a parameter's cell, or of `element` being in it. It is asserted where the cell first occurs. */
export type Axioms = (cell: Access, element?: Term) => Term;

export class IllTyped extends Error {}

const SYMBOLS: Readonly<Record<string, string>> = {
  eq: "=",
  ne: "distinct",
  le: "<=",
  lt: "<",
  implies: "=>",
  iff: "=",
};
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

/**
 * Writes terms that have no decision variables as quantifier-free SMT-LIB. Every operator is total here: a parameter is
 * an uninterpreted function, an index a constant, and `div` and `mod` by 0 are 0. A loop is a constant of which nothing
 * is known. Names are given in order of occurrence, so no user's text is in the script.
 */
export class FamilyScript {
  readonly lines: string[] = [];
  readonly #names: Map<string, string> = new Map();
  /** The names of the integers that stand for truth values. */
  readonly #flags: Set<string> = new Set();
  readonly #integers: Map<Term, string> = new Map();
  readonly #truths: Map<Term, string> = new Map();
  readonly #polynomials: Map<Term, Polynomial> = new Map();

  /** With `isLinear`, nothing is known of a product of unknowns but that equal factors give equal products. */
  constructor(
    private readonly axioms: Axioms,
    private readonly isLinear = false,
  ) {}

  assert(term: Term): void {
    if (term !== 1) this.lines.push(`(assert ${this.truth(term)})`);
  }

  truth(term: Term): string {
    if (typeof term === "number") return `${term !== 0}`;
    return cached(this.#truths, term, () => {
      const text = this.#writeTruth(term);
      return text.length > 60 ? this.#define("Bool", text) : text;
    });
  }

  integer(term: Term): string {
    return cached(this.#integers, term, () => this.#writeInteger(term));
  }

  #writeInteger(term: Term): string {
    const products = [...this.#polynomial(term)].map(([product, coefficient]) => {
      const factors = product === "" ? [] : [this.#product(product.split(" "))];
      return join("*", "1", coefficient === 1n ? factors : [numeral(coefficient), ...factors]);
    });
    return join("+", "0", products);
  }

  #product(factors: readonly string[]): string {
    const flag = factors.find((factor) => this.#flags.has(factor));
    if (factors.length === 1) return factors[0];
    if (flag) return `(ite (= ${flag} 1) ${this.#product(factors.toSpliced(factors.indexOf(flag), 1))} 0)`;
    return `(${this.isLinear ? this.#declare("Int", "product", factors.length) : "*"} ${factors.join(" ")})`;
  }

  #name(key: string, line: (name: string) => string): string {
    return cached(this.#names, key, () => {
      const name = `t${this.#names.size}`;
      this.lines.push(line(name));
      return name;
    });
  }

  #define(sort: string, text: string): string {
    return text.includes(" ") ? this.#name(text, (name) => `(define-fun ${name} () ${sort} ${text})`) : text;
  }

  #declare(sort: string, key: string, arity = 0): string {
    const parameters = Array(arity).fill("Int").join(" ");
    return this.#name(`${sort} ${arity} ${key}`, (name) => `(declare-fun ${name} (${parameters}) ${sort})`);
  }

  #cell(cell: Access, element?: Term): string {
    const sort = element === undefined ? "Int" : "Bool";
    const args = (element === undefined ? cell.args : [...cell.args, element]).map((arg) => this.integer(arg));
    const symbol = this.#declare(sort, `data ${cell.name}`, args.length);
    const text = args.length > 0 ? `(${symbol} ${args.join(" ")})` : symbol;
    const name = this.#define(sort, text);
    if (!this.#names.has(`axioms ${name}`)) {
      this.#names.set(`axioms ${name}`, name);
      this.assert(/^(div|mod)#$/.test(cell.name) ? division(cell.args) : this.axioms(cell, element));
    }
    return name;
  }

  #writeTruth(term: Exclude<Term, number>): string {
    if (!TRUTHS.includes(term.op)) return `(distinct ${this.integer(term)} 0)`;
    if (!("args" in term)) return this.#declare("Bool", termKey(term));
    const [a, b] = term.args;
    if (term.op === "in")
      return typeof b !== "number" && b.op === "data" ? this.#cell(b, a) : this.truth(membership(a, b));
    const compares = ["eq", "ne", "le", "lt"].includes(term.op);
    const args = term.args.map((arg) => (compares ? this.integer(arg) : this.truth(arg)));
    if (term.op === "and" || term.op === "or") return join(term.op, `${term.op === "and"}`, args);
    return `(${SYMBOLS[term.op] ?? term.op} ${args.join(" ")})`;
  }

  /** Products are multiplied out, so that a solver sees the same product wherever it occurs. */
  #polynomial(term: Term): Polynomial {
    if (typeof term === "number") return sumOf([["", BigInt(term)]]);
    return cached(this.#polynomials, term, () => {
      if (term.op === "times") return term.args.map((arg) => this.#polynomial(arg)).reduce(productOf);
      if (term.op !== "add" && term.op !== "subtract" && term.op !== "negate")
        return new Map([[this.#factor(term), 1n]]);
      const sign = (place: number): bigint => (term.op === "add" || (term.op === "subtract" && place === 0) ? 1n : -1n);
      return sumOf(
        term.args.flatMap((arg, i) => [...this.#polynomial(arg)].map(([p, c]) => [p, sign(i) * c] as const)),
      );
    });
  }

  #factor(term: Exclude<Term, number>): string {
    if (TRUTHS.includes(term.op)) {
      const flag = this.#define("Int", `(ite ${this.truth(term)} 1 0)`);
      this.#flags.add(flag);
      return flag;
    }
    if (term.op === "data") return this.#cell(term);
    if (!("args" in term)) return this.#declare("Int", termKey(term));
    const args = term.args.map((arg, i) => (term.op === "ite" && i === 0 ? this.truth(arg) : this.integer(arg)));
    const [a, b] = args;
    const named = (text: string): string => this.#define("Int", text);
    if (term.op === "ite" || term.op === "abs") return named(`(${term.op} ${args.join(" ")})`);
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
