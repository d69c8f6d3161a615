import { allEqual, and, eq, forall, implies, isIn, ite, minus, not, or } from "../../model/families/logic.js";
import type { Declaration, FamilyModel, Parameter } from "../../model/families/model.js";
import { bind, freeIndices, mapChildren, substitute, termKey } from "../../model/families/substitute.js";
import {
  type Access,
  type Application,
  apply,
  type Generator,
  hasVariables,
  index,
  type Loop,
  loop,
  type Term,
} from "../../model/families/term.js";
import { demand, Refusal } from "./refusal.js";

/** The new name of each index in scope. */
type Scope = ReadonlyMap<string, string>;

/** A set, by a fixed set that holds it and a test for each element. A set with no variables is its own universe. */
interface SetMeaning {
  readonly universe: Term;
  has(element: Term): Term;
}

const ARITHMETIC = ["add", "times", "min", "max", "subtract", "div", "mod", "negate", "abs"];

/**
 * Rewrites terms so that every operator is total and every decision variable an integer:
 * - each condition for being defined is written out, beside the nearest truth value;
 * - a Boolean variable is 0 or 1, and a set variable has one such variable for each element, as a last argument;
 * - globals become their definitions, and defined parameters their values;
 * - each generator gets a name of its own, `name#number`.
 *
 * The methods add to `defined` what must hold for the result to be the term's value.
 */
export class Meaning {
  #generators = 0;

  constructor(private readonly model: FamilyModel) {}

  truth(term: Term, scope: Scope = new Map()): Term {
    if (typeof term === "number") return +(term !== 0);
    const defined: Term[] = [];
    const value = this.#truth(term, scope, defined);
    return and(...defined, value);
  }

  generators(list: readonly Generator[], outer: Scope, defined: Term[]): [Generator[], Scope] {
    const scope = new Map(outer);
    const generators: Generator[] = [];
    for (const generator of list) {
      demand(!hasVariables(generator.set) && !hasVariables(generator.where ?? 1), "a loop that depends on a variable");
      const needed: Term[] = [];
      const set = this.set(generator.set, scope, needed).universe;
      defined.push(forall([...generators], and(...needed)));
      const name = this.#fresh(generator.name);
      scope.set(generator.name, name);
      generators.push({ name, set, where: this.truth(generator.where ?? 1, scope) });
    }
    return [generators, scope];
  }

  integer(term: Term, scope: Scope, defined: Term[]): Term {
    if (typeof term === "number") return term;
    if (term.op === "index") {
      const name = scope.get(term.name);
      demand(name, `the unbound index ${term.name}`);
      return index(name);
    }
    if ("name" in term && this.#declaration(term).type === "int") {
      const { definition } = this.#declaration(term);
      return definition === undefined ? this.#cell(term, scope, defined) : this.integer(definition, new Map(), defined);
    }
    if (term.op === "sum" || term.op === "least" || term.op === "greatest") {
      const [generators, inner] = this.generators(term.generators, scope, defined);
      const needed: Term[] = [];
      const body = this.integer(term.body, inner, needed);
      defined.push(forall(generators, and(...needed)), term.op === "sum" ? 1 : loop("exists", generators, 1));
      return loop(term.op, generators, body);
    }
    if (term.op === "ite") {
      return ite(...this.#branches(term, scope, defined, (branch, needed) => this.integer(branch, scope, needed)));
    }
    if (term.op === "card") {
      const { universe, has } = this.set(term.args[0], scope, defined);
      if (hasVariables(term) || typeof universe === "number" || universe.op !== "range")
        return this.#over("sum", universe, has);
      return apply("max", 0, apply("add", minus(universe.args[1], universe.args[0]), 1));
    }
    if (!ARITHMETIC.includes(term.op)) return this.truth(term, scope);
    const result = mapChildren(term, (arg) => this.integer(arg, scope, defined)) as Application;
    if (term.op === "div" || term.op === "mod") defined.push(not(eq(result.args[1], 0)));
    return result;
  }

  set(term: Term, scope: Scope, defined: Term[]): SetMeaning {
    demand(typeof term !== "number", "a number in place of a set");
    const fixed = (universe: Term): SetMeaning => {
      demand(!hasVariables(universe), "a set whose elements are variables");
      const listed = typeof universe !== "number" && universe.op === "set" ? universe.args : [];
      return { universe, has: (element) => (listed.includes(element) ? 1 : isIn(element, universe)) };
    };
    if (term.op === "data" || term.op === "variable") {
      const { type, definition, domain } = this.#declaration(term);
      demand(type === "set", `${term.name} in place of a set`);
      if (definition !== undefined) return this.set(definition, new Map(), defined);
      const cell = this.#cell(term, scope, defined);
      if (term.op === "data") return fixed(cell);
      demand(domain !== undefined, "a set variable with no domain");
      const { universe } = this.set(domain, new Map(), []);
      return { universe, has: (e) => and(isIn(e, universe), eq({ ...cell, args: [...cell.args, e] }, 1)) };
    }
    if (term.op === "range" || term.op === "set")
      return fixed(mapChildren(term, (a) => this.integer(a, scope, defined)));
    if (term.op === "setOf") {
      return fixed({ ...(this.integer({ ...term, op: "sum" }, scope, defined) as Loop), op: "setOf" });
    }
    if (term.op === "ite") {
      const [condition, a, b] = this.#branches(term, scope, defined, (set, needed) => this.set(set, scope, needed));
      return { universe: ite(condition, a.universe, b.universe), has: (e) => ite(condition, a.has(e), b.has(e)) };
    }
    const { op } = term;
    demand(op === "union" || op === "intersect" || op === "diff" || op === "symdiff", `${op} in place of a set`);
    const [a, b] = (term as Application).args.map((arg) => this.set(arg, scope, defined));
    if (!hasVariables(term)) return fixed(apply(op, a.universe, b.universe));
    if (op === "intersect") return { universe: a.universe, has: (e) => and(a.has(e), b.has(e)) };
    if (op === "diff") return { universe: a.universe, has: (e) => and(a.has(e), not(b.has(e))) };
    const has = (e: Term): Term => (op === "union" ? or(a.has(e), b.has(e)) : apply("xor", a.has(e), b.has(e)));
    return { universe: union(a.universe, b.universe), has };
  }

  /** A comparison with `y[x]` as a side holds if `x` is an index, and it holds of `y[e]` for the `e` that `x` is. */
  #atEachIndex({ op, args }: Application, scope: Scope): Term | undefined {
    const cell = args.find(
      (arg): arg is Access => typeof arg !== "number" && arg.op === "variable" && arg.args.some(hasVariables),
    );
    if (!cell || this.#declaration(cell).type !== "int") return undefined;
    const place = cell.args.findIndex(hasVariables);
    const [set, name] = [this.#declaration(cell).indexSets[place], `e#${scope.size}`];
    demand(![...scope.keys(), ...freeIndices({ op, args })].includes(name), `the index ${name}`);
    const there = { op, args: args.with(args.indexOf(cell), { ...cell, args: cell.args.with(place, index(name)) }) };
    const each = forall([{ name, set }], apply("implies", eq(cell.args[place], index(name)), there));
    return this.truth(and(isIn(cell.args[place], set), each), scope);
  }

  #truth(term: Exclude<Term, number>, scope: Scope, defined: Term[]): Term {
    switch (term.op) {
      case "data":
      case "variable": {
        const { type, definition } = this.#declaration(term);
        demand(type === "bool", `${term.name} in place of a truth value`);
        return definition === undefined ? eq(this.#cell(term, scope, defined), 1) : this.truth(definition);
      }
      case "eq":
      case "ne":
      case "le":
      case "lt":
        return this.#atEachIndex(term, scope) ?? mapChildren(term, (arg) => this.integer(arg, scope, defined));
      case "not":
      case "and":
      case "or":
      case "implies":
      case "iff":
      case "xor":
        return mapChildren(term, (arg) => this.truth(arg, scope));
      case "ite":
        return ite(...this.#branches(term, scope, defined, (branch) => this.truth(branch, scope)));
      case "in": {
        const element = this.integer(term.args[0], scope, defined);
        const { universe, has } = this.set(term.args[1], scope, defined);
        if (!term.args.every(hasVariables)) return has(element);
        return this.#over("exists", universe, (e) => and(eq(element, e), has(e)));
      }
      case "subset":
      case "sameSet": {
        const [a, b] = term.args.map((arg) => this.set(arg, scope, defined));
        if (term.op === "subset") return this.#over("forall", a.universe, (e) => implies(a.has(e), b.has(e)));
        return this.#over("forall", union(a.universe, b.universe), (e) => apply("iff", a.has(e), b.has(e)));
      }
      case "forall":
      case "exists": {
        const [generators, inner] = this.generators(term.generators, scope, defined);
        return loop(term.op, generators, this.truth(term.body, inner));
      }
      case "allDifferent": {
        const [a, b] = [defined, []].map((needed) => this.integer({ ...term, op: "sum" }, scope, needed) as Loop);
        const [first, second] = [a, b].map(({ generators }) => generators.map(({ name }) => index(name)));
        const pairs = [...a.generators, ...b.generators];
        const last = pairs.pop();
        demand(last, "all_different with no generator");
        const where = and(last.where ?? 1, not(allEqual(first, second)));
        return forall([...pairs, { ...last, where }], apply("ne", a.body, b.body));
      }
      case "inverse":
      case "intSetChannel":
      case "linkSetToBooleans":
        return this.truth(channelDefinition(term), scope);
      default:
        throw new Refusal(`${term.op} in place of a truth value`);
    }
  }

  #declaration({ op, name, args }: Access): Parameter {
    const declared: readonly Declaration[] = op === "data" ? this.model.parameters : this.model.variables;
    const declaration = declared.find((candidate) => candidate.name === name);
    demand(declaration?.indexSets.length === args.length, `${name}, which is not declared with ${args.length} indices`);
    return declaration;
  }

  #cell(access: Access, scope: Scope, defined: Term[]): Access {
    const args = access.args.map((arg) => this.integer(arg, scope, defined));
    demand(access.op === "data" || !args.some(hasVariables), `the variable index into ${access.name}`);
    const { indexSets } = this.#declaration(access);
    defined.push(...args.map((arg, i) => isIn(arg, this.set(indexSets[i], new Map(), []).universe)));
    return { ...access, args };
  }

  #branches<T>(
    term: Application,
    scope: Scope,
    defined: Term[],
    read: (branch: Term, needed: Term[]) => T,
  ): [Term, T, T] {
    demand(!hasVariables(term.args[0]), "an if on a variable");
    const condition = this.truth(term.args[0], scope);
    const [yes, no] = [condition, not(condition)].map((taken, i) => {
      const needed: Term[] = [];
      const value = read(term.args[i + 1], needed);
      defined.push(implies(taken, and(...needed)));
      return value;
    });
    return [condition, yes, no];
  }

  #over(op: Loop["op"], set: Term, body: (element: Term) => Term): Term {
    if (op === "forall" && typeof set !== "number" && set.op === "set") return and(...set.args.map(body));
    const name = this.#fresh("e");
    return loop(op, [{ name, set }], body(index(name)));
  }

  #fresh(name: string): string {
    return `${name.split("#")[0]}#${++this.#generators}`;
  }
}

const union = (a: Term, b: Term): Term => (termKey(a) === termKey(b) ? a : apply("union", a, b));

function channelDefinition({ op, args }: Application): Term {
  const read = (array: Term, name: string): [Generator, Term] => {
    demand(typeof array !== "number" && array.op === "array" && array.generators.length === 1, `${op} of no array`);
    const [{ name: old, set, where }] = array.generators;
    demand(where === undefined, `${op} of an array with a where`);
    return [{ name, set }, substitute(array.body, bind([old], [index(name)]))];
  };
  const [j, second] = read(args[1], "j#");
  if (op === "linkSetToBooleans") {
    return and(apply("subset", args[0], j.set), forall([j], apply("iff", second, isIn(index(j.name), args[0]))));
  }
  const [i, first] = read(args[0], "i#");
  const [within, mirrored] =
    op === "inverse"
      ? [isIn(second, i.set), eq(second, index(i.name))]
      : [apply("subset", second, i.set), isIn(index(i.name), second)];
  const linked = apply("iff", eq(first, index(j.name)), mirrored);
  return and(forall([i], isIn(first, j.set)), forall([j], within), forall([i, j], linked));
}
