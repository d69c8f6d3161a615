// The last paragraph of docs/all-data.md: a side condition as linear arithmetic with uninterpreted functions.
import { demand } from "../refusal.js";
import { and, apply, data, eq, implies, isIn, ite, le, leftOut, not, or } from "./terms.js";

// A polynomial maps each monomial, which is the names of its factors in order with spaces between, to its coefficient.
const constant = (n) => new Map(n === 0 ? [] : [["", BigInt(n)]]);
const single = (name) => new Map([[name, 1n]]);

function collect(monomials) {
  const sum = new Map();
  for (const [monomial, c] of monomials) sum.set(monomial, (sum.get(monomial) ?? 0n) + c);
  return new Map([...sum].filter(([, c]) => c !== 0n).sort(([a], [b]) => (a < b ? -1 : 1)));
}

const joined = (a, b) => `${a} ${b}`.split(" ").filter(Boolean).sort().join(" ");
const multiply = (p, q) => collect([...p].flatMap(([a, c]) => [...q].map(([b, d]) => [joined(a, b), c * d])));
const negative = (p) => multiply(p, constant(-1));

const TRUTHS = ["eq", "ne", "le", "lt", "not", "and", "or", "implies", "iff", "xor", "in", "forall", "exists"];

class Script {
  /** From the text of a term to its name. A term under a generator gets one too, but is left out of the commands. */
  #names = new Map();
  #commands = new Map();
  #written = new Set();
  #known = new Set();
  #facts = [];

  constructor(reader) {
    this.reader = reader;
  }

  #name(key, command, scope) {
    if (!this.#names.has(key)) this.#names.set(key, `t${this.#names.size}`);
    const name = this.#names.get(key);
    if (scope.length === 0 && !this.#commands.has(name)) this.#commands.set(name, command(name));
    return name;
  }

  #define(sort, text, scope) {
    return this.#name(text, (name) => `(define-fun ${name} () ${sort} ${text})`, scope);
  }

  #call(key, sort, args, scope) {
    const declare = (name) => `(declare-fun ${name} (${args.map(() => "Int").join(" ")}) ${sort})`;
    const name = this.#name(`${sort} ${args.length} ${key}`, declare, scope);
    return args.length === 0 ? name : this.#define(sort, `(${name} ${args.join(" ")})`, scope);
  }

  /** Notes, once, what is known about the term with this name. */
  #know(name, scope, facts) {
    if (scope.length > 0 || this.#known.has(name)) return;
    this.#known.add(name);
    this.#facts.push(...facts());
  }

  #monomial(monomial, scope) {
    const factors = monomial.split(" ");
    if (factors.length === 1) return monomial;
    const [product, swapped] = [factors, factors.toReversed()].map((args) => this.#call("product", "Int", args, scope));
    if (scope.length === 0) this.#written.add(`(assert (= ${product} ${swapped}))`);
    return product;
  }

  #write(polynomial, scope) {
    const terms = [...polynomial].map(([monomial, c]) => {
      const numeral = c < 0n ? `(- ${-c})` : `${c}`;
      if (monomial === "") return numeral;
      return c === 1n ? this.#monomial(monomial, scope) : `(* ${numeral} ${this.#monomial(monomial, scope)})`;
    });
    return terms.length > 1 ? `(+ ${terms.join(" ")})` : (terms[0] ?? "0");
  }

  #integer(term, scope) {
    return this.#write(this.#polynomial(term, scope), scope);
  }

  /** A generator is known by its depth, so loops that differ only in those names are one constant. */
  #loop({ op, generators, body }, sort, scope) {
    const inside = [...scope];
    const guards = generators.map(({ name, set, where = 1 }) => {
      const element = { op: "index", name: "\0element" };
      const member = this.truth(isIn(element, set), [...inside, element.name]);
      inside.push(name);
      return `${member} ${this.truth(where, inside)}`;
    });
    const value = sort === "Bool" ? this.truth(body, inside) : this.#integer(body, inside);
    return this.#call(`loop ${scope.length} ${op} ${guards} ${value}`, sort, [], scope);
  }

  #polynomial(term, scope) {
    if (typeof term === "number") return constant(term);
    const { op, args = [] } = term;
    const [a, b] = args;
    const of = (other) => this.#polynomial(other, scope);
    if (TRUTHS.includes(op)) return of(ite(term, 1, 0));
    if (op === "index" && scope.includes(term.name)) return single(`bound${scope.lastIndexOf(term.name)}`);
    if (op === "index") return single(this.#call(`index ${term.name}`, "Int", [], scope));
    if (op === "sum") return single(this.#loop(term, "Int", scope));
    if (op === "data") return single(this.#cell(term, "Int", [], scope));
    if (op === "add") return collect(args.flatMap((x) => [...of(x)]));
    if (op === "times") return args.map(of).reduce(multiply, constant(1));
    if (op === "negate") return negative(of(a));
    if (op === "subtract") return of(apply("add", a, apply("negate", b)));
    if (op === "abs") return of(apply("max", a, apply("negate", a)));
    if (op === "min" || op === "max") return of(args.reduce((x, y) => ite(op === "min" ? le(x, y) : le(y, x), x, y)));
    demand(op !== "variable", "all-data-variable");
    if (op !== "ite") leftOut(op);
    const condition = this.truth(a, scope);
    if (condition === "true") return of(b);
    return single(
      this.#define("Int", `(ite ${condition} ${this.#integer(b, scope)} ${this.#integer(args[2], scope)})`, scope),
    );
  }

  /** A cell of a parameter, or with `element` whether that cell has it. */
  #cell(term, sort, element, scope) {
    const args = [...term.args, ...element].map((x) => this.#integer(x, scope));
    const name = this.#call(`data ${term.name}`, sort, args, scope);
    this.#know(name, scope, () => this.#factsAbout(term, element[0]));
    return name;
  }

  #factsAbout(term, element) {
    const [, role, array] = /^(domain|least|greatest|pick)#(.*)$/.exec(term.name) ?? [];
    const declared = this.reader.declared.get(array ?? term.name);
    if (declared === undefined) return [];
    const { type, indexSets, domain } = declared;
    const isFlag = type === "bool" || (role !== undefined && type === "set");
    const sets = (role !== undefined && type === "set" ? [...indexSets, domain] : indexSets).map((set) =>
      this.reader.plain(set),
    );
    const cell = term.args.slice(0, sets.length);
    if (term.args.length !== sets.length + Number(role === "pick")) return [];
    const values = isFlag ? apply("range", 0, 1) : domain && this.reader.plain(domain);
    const isDeclared = (x) => implies(and(...sets.map((set, i) => isIn(cell[i], set))), values ? isIn(x, values) : 1);
    if (role === undefined)
      return [element === undefined ? isDeclared(term) : implies(isIn(element, term), isDeclared(element))];
    const [set, least, greatest] = ["domain", "least", "greatest"].map((own) => data(`${own}#${array}`, ...cell));
    if (role === "domain")
      return element === undefined
        ? []
        : [implies(isIn(element, set), and(le(least, element), le(element, greatest), isDeclared(element)))];
    const wanted = term.args.at(-1);
    return [isIn(term, set), role === "pick" ? implies(isIn(wanted, set), eq(term, wanted)) : 1];
  }

  #member(element, set, scope) {
    if (set.op === "data") return this.#cell(set, "Bool", [element], scope);
    if (set.op === "range") return this.truth(and(le(set.args[0], element), le(element, set.args[1])), scope);
    if (set.op === "set") return this.truth(or(...set.args.map((x) => eq(element, x))), scope);
    const [a, b] = (set.args ?? []).map((side) => isIn(element, side));
    if (b === undefined) leftOut(set.op);
    return this.truth(
      { union: or(a, b), intersect: and(a, b), diff: and(a, not(b)), symdiff: apply("xor", a, b) }[set.op] ??
        leftOut(set.op),
      scope,
    );
  }

  truth(term, scope = []) {
    if (typeof term === "number") return `${term !== 0}`;
    const { op, args = [] } = term;
    const [a, b] = args;
    const of = (other) => this.truth(other, scope);
    const define = (text) => this.#define("Bool", text, scope);
    if (op === "forall" || op === "exists") return this.#loop(term, "Bool", scope);
    if (op === "in") return this.#member(a, b, scope);
    if (op === "ne") return of(not(eq(a, b)));
    if (op === "lt") return of(not(le(b, a)));
    if (op === "eq" || op === "le")
      return define(`(${op === "eq" ? "=" : "<="} ${this.#integer(a, scope)} ${this.#integer(b, scope)})`);
    if (op === "and" || op === "or") {
      const neutral = `${op === "and"}`;
      const all = [
        ...new Set((op === "and" ? [and(...args)].flatMap((x) => (x.op === "and" ? x.args : [x])) : args).map(of)),
      ].filter((x) => x !== neutral);
      return all.length > 1 ? define(`(${op} ${all.join(" ")})`) : (all[0] ?? neutral);
    }
    const symbol = { not: "not", implies: "=>", iff: "=", xor: "xor" }[op];
    return symbol ? define(`(${symbol} ${args.map(of).join(" ")})`) : of(not(eq(term, 0)));
  }

  commands(assertions) {
    this.#facts.push(...assertions);
    for (const fact of this.#facts) this.#written.add(`(assert ${this.truth(fact)})`);
    return [...this.#commands.values(), ...this.#written].join("\n");
  }
}

/** Commands that are satisfiable if the assertions can all be true. `reader` has the model's declarations. */
export const script = (assertions, reader) => new Script(reader).commands(assertions);
