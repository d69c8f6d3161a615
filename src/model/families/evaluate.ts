/** What a term comes to once the data is known: a number, or an expression over the cells of the variable arrays. */
import { Unfinished } from "../errors.js";
import { evaluatorOfLeaves } from "../evaluate.js";
import * as E from "../expr.js";
import { cached } from "../partition.js";
import * as R from "../ranges.js";
import type { Data, Declaration, FamilyModel, Value } from "./model.js";
import type { Access, Application, Generator, Loop, Term } from "./term.js";

/** An integer or a truth value. `value` means nothing where `defined` is false. */
interface GroundNumber {
  readonly defined: E.Expr;
  readonly value: E.Expr;
}

/** A set within `possible`. With no `has` it is exactly that. */
interface GroundSet {
  readonly defined: E.Expr;
  readonly possible: R.Ranges;
  readonly has?: (element: number) => E.Expr;
}

type Ground = GroundNumber | GroundSet;

/** The value of each index name. */
export type Indices = Map<string, number>;

/** The cells of an array, in row-major order. Those of a variable array are the variables from `first` on. */
export interface Cells {
  readonly indexSets: readonly R.Ranges[];
  readonly count: number;
  readonly first: number;
}

/** Steps of evaluation, beyond which an instance is too large. They take some seconds. */
const MOST_STEPS = 30_000_000;

const truth = (value: E.Expr): GroundNumber => ({ defined: 1, value });
const allDefined = (parts: readonly Ground[]): E.Expr =>
  parts.every(({ defined }) => defined === 1) ? 1 : E.and(parts.map(({ defined }) => defined));
const has = (set: GroundSet, element: number): E.Expr =>
  R.contains(set.possible, element) ? (set.has?.(element) ?? 1) : 0;

/** An operation on numbers alone is carried out. */
function folded(node: E.Expr): E.Expr {
  if (typeof node === "number" || E.isLeaf(node) || node.args.some((arg) => typeof arg !== "number")) return node;
  return evaluatorOfLeaves(node)(() => 0);
}

const isNumbers = (a: E.Expr, b: E.Expr): boolean => typeof a === "number" && typeof b === "number";
const eq = (a: E.Expr, b: E.Expr): E.Expr => (isNumbers(a, b) ? +(a === b) : E.eq(a, b));
const le = (a: E.Expr, b: E.Expr): E.Expr => (isNumbers(a, b) ? +(a <= b) : E.le(a, b));
const within = (a: E.Expr, set: R.Ranges): E.Expr => (typeof a === "number" ? +R.contains(set, a) : E.within(a, set));

/** Gives terms their meaning for one choice of the data. Throws `Unfinished` if that is too large to write out. */
export class Evaluation {
  private readonly declarations: ReadonlyMap<string, Declaration>;
  private readonly layouts = new Map<string, Cells>();
  private readonly sets = new Map<Value, R.Ranges>();
  private steps = 0;

  constructor(
    private readonly model: Pick<FamilyModel, "parameters" | "variables">,
    private readonly data: Data,
  ) {
    this.declarations = new Map([...model.parameters, ...model.variables].map((entry) => [entry.name, entry]));
  }

  /** An integer or a truth value. Undefined if the term is, whatever the variables are. */
  expression(term: Term, indices: Indices = new Map()): E.Expr | undefined {
    const { defined, value } = this.number(term, indices);
    return defined === 0 ? undefined : value;
  }

  /** A set that is free of variables. */
  elements(term: Term, indices: Indices = new Map()): R.Ranges | undefined {
    const { defined, possible } = this.ground(term, indices) as GroundSet;
    return defined === 1 ? possible : undefined;
  }

  cells(name: string): Cells {
    return cached(this.layouts, name, () => {
      const indexSets = this.declared(name).indexSets.map((set) => this.elements(set) ?? []);
      const place = this.model.variables.findIndex((array) => array.name === name);
      const before = this.model.variables.slice(0, Math.max(place, 0)).map((array) => this.cells(array.name).count);
      const count = indexSets.reduce((product, set) => product * R.size(set), 1);
      return { indexSets, count, first: before.reduce((total, size) => total + size, 0) };
    });
  }

  /** Calls `visit` with `indices` set to each choice in turn. False if a set that it reaches is undefined. */
  forEach(generators: readonly Generator[], indices: Indices, visit: () => void, from = 0): boolean {
    if (from === generators.length) {
      visit();
      return true;
    }
    const { name, set, where } = generators[from];
    const elements = this.elements(set, indices);
    const outer = indices.get(name);
    const defined = this.listed(elements ?? []).every((element) => {
      indices.set(name, element);
      const skipped = where !== undefined && this.number(where, indices).value === 0;
      return skipped || this.forEach(generators, indices, visit, from + 1);
    });
    if (outer !== undefined) indices.set(name, outer);
    return defined && elements !== undefined;
  }

  private declared(name: string): Declaration {
    const found = this.declarations.get(name);
    if (!found) throw new Error(`${name} is not declared`);
    return found;
  }

  private spend(steps: number): void {
    this.steps += steps;
    if (this.steps > MOST_STEPS) throw new Unfinished("the instance is too large to write out");
  }

  private listed(ranges: R.Ranges): number[] {
    this.spend(R.size(ranges));
    return R.toValues(ranges);
  }

  private number(term: Term, indices: Indices): GroundNumber {
    return this.ground(term, indices) as GroundNumber;
  }

  private ground(term: Term, indices: Indices): Ground {
    this.spend(1);
    if (typeof term === "number") return truth(term);
    if (term.op === "index") return truth(indices.get(term.name) as number);
    if ("generators" in term) return this.loop(term, indices);
    return "name" in term ? this.access(term, indices) : this.application(term, indices);
  }

  private access({ op, name, args }: Access, indices: Indices): Ground {
    const { type, domain } = this.declared(name);
    const { indexSets, count, first } = this.cells(name);
    const subscripts = args.map((arg) => this.number(arg, indices));
    const defined = E.and(subscripts.flatMap((at, k) => [at.defined, within(at.value, indexSets[k])]));
    if (defined === 0 || count === 0) {
      return type === "set" ? { defined: 0, possible: [] } : { defined: +(type === "bool"), value: 0 };
    }
    let place: E.Expr = 0;
    for (const [k, { value }] of subscripts.entries()) {
      const [size, low] = [R.size(indexSets[k]), R.min(indexSets[k])];
      place = isNumbers(place, value) ? +place * size + +value - low : E.sum([place, value, low], [size, 1, -1]);
    }
    const places = typeof place === "number" ? [place] : this.listed([[0, count - 1]]);
    const chosen = (cell: (at: number) => E.Expr): E.Expr =>
      typeof place === "number" ? cell(place) : { op: "element", args: [E.sum([place, 1]), ...places.map(cell)] };
    const values = this.data[name];
    if (op === "data" && values?.length !== count) throw new Unfinished(`the data has no fitting value for ${name}`);
    if (type !== "set") {
      const value = chosen((at) => (op === "data" ? (values[at] as number) : E.variable(first + at)));
      return type === "bool" ? truth(E.and([defined, value])) : { defined, value };
    }
    if (op === "variable") {
      const possible = this.elements(domain as Term) ?? [];
      return { defined, possible, has: (element) => chosen((at) => E.member(first + at, element)) };
    }
    const set = (at: number): R.Ranges => cached(this.sets, values[at], () => R.fromValues(values[at] as number[]));
    if (typeof place === "number") return { defined, possible: set(place) };
    const possible = R.fromIntervals(places.flatMap(set));
    return { defined, possible, has: (element) => chosen((at) => +R.contains(set(at), element)) };
  }

  private loop({ op, generators, body }: Loop, indices: Indices): Ground {
    const parts: GroundNumber[] = [];
    const reached = this.forEach(generators, indices, () => parts.push(this.number(body, indices)));
    return this.aggregate(op, parts, E.and([+reached, allDefined(parts)]));
  }

  private aggregate(op: Loop["op"], parts: readonly GroundNumber[], defined: E.Expr): Ground {
    const args = parts.map(({ value }) => value);
    switch (op) {
      case "forall":
        return truth(E.and([defined, E.and(args)]));
      case "exists":
        return truth(E.and([defined, E.or(args)]));
      case "allDifferent":
        return truth(E.and([defined, folded({ op: "distinct", args })]));
      case "sum":
        return { defined, value: folded(E.sum(args)) };
      case "least":
      case "greatest":
        if (args.length === 0) return { defined: 0, value: 0 };
        return { defined, value: folded({ op: op === "least" ? "min" : "max", args }) };
      case "setOf":
        return { defined, possible: R.fromValues(args as number[]) };
      case "array":
        throw new Error("an array stands outside a global constraint");
    }
  }

  private application({ op, args }: Application, indices: Indices): Ground {
    if (op === "ite") return this.ground(args[this.number(args[0], indices).value ? 1 : 2], indices);
    if (op === "inverse" || op === "intSetChannel" || op === "linkSetToBooleans") {
      return truth(this.channel(op, args, indices));
    }
    const parts = args.map((arg) => this.ground(arg, indices));
    const defined = allDefined(parts);
    const values = parts.map((part) => (part as GroundNumber).value);
    const [a, b] = values;
    const [s, t] = parts as GroundSet[];
    const integer = (value: E.Expr): Ground => ({ defined, value: folded(value) });
    const test = (value: E.Expr): Ground => truth(defined === 1 ? value : E.and([defined, value]));
    const elementwise = (possible: R.Ranges, known: R.Ranges, rule: (x: E.Expr, y: E.Expr) => E.Expr): Ground =>
      s.has || t.has ? { defined, possible, has: (e) => rule(has(s, e), has(t, e)) } : { defined, possible: known };
    switch (op) {
      case "add":
        return integer(E.sum(values));
      case "subtract":
        return integer(E.sum(values, [1, -1]));
      case "negate":
        return integer(E.sum(values, [-1]));
      case "times":
        return integer(values.reduce((product, factor) => folded(E.apply("times", product, factor))));
      case "min":
      case "max":
      case "abs":
        return integer({ op, args: values });
      case "div":
      case "mod":
        return { defined: E.and([defined, E.not(eq(b, 0))]), value: folded(E.apply(op, a, b)) };
      case "eq":
      case "iff":
        return test(eq(a, b));
      case "ne":
      case "xor":
        return test(E.not(eq(a, b)));
      case "le":
        return test(le(a, b));
      case "lt":
        return test(E.not(le(b, a)));
      case "not":
        return test(E.not(a));
      case "and":
        return test(E.and(values));
      case "or":
        return test(E.or(values));
      case "implies":
        return test(E.implies(a, b));
      case "range":
        return { defined, possible: R.interval(a as number, b as number) };
      case "set":
        return { defined, possible: R.fromValues(values as number[]) };
      case "union":
        return elementwise(R.union(s.possible, t.possible), R.union(s.possible, t.possible), (x, y) => E.or([x, y]));
      case "intersect": {
        const common = R.intersect(s.possible, t.possible);
        return elementwise(common, common, (x, y) => E.and([x, y]));
      }
      case "diff":
        return elementwise(s.possible, R.subtract(s.possible, t.possible), (x, y) => E.and([x, E.not(y)]));
      case "symdiff": {
        const either = R.union(s.possible, t.possible);
        return elementwise(either, R.subtract(either, R.intersect(s.possible, t.possible)), (x, y) => E.not(eq(x, y)));
      }
      case "in":
        if (typeof a === "number") return test(has(t, a));
        if (!t.has) return test(within(a, t.possible));
        return test(E.or(this.listed(t.possible).map((e) => E.and([eq(a, e), has(t, e)]))));
      case "subset":
        return test(this.subset(s, t));
      case "sameSet":
        return test(E.and([this.subset(s, t), this.subset(t, s)]));
      case "card":
        return integer(s.has ? E.sum(this.listed(s.possible).map(s.has)) : R.size(s.possible));
    }
  }

  private subset(s: GroundSet, t: GroundSet): E.Expr {
    if (!s.has && !t.has) return +R.isSubset(s.possible, t.possible);
    return E.and(this.listed(s.possible).map((e) => E.implies(has(s, e), has(t, e))));
  }

  private channel(op: string, [left, right]: readonly Term[], indices: Indices): E.Expr {
    const cellsOf = (array: Term): Map<number, Ground> | undefined => {
      const { generators, body } = array as Loop;
      const cells = new Map<number, Ground>();
      const note = (): unknown => cells.set(indices.get(generators[0].name) as number, this.ground(body, indices));
      return this.forEach(generators, indices, note) ? cells : undefined;
    };
    const names = (cell: Ground, index: number): E.Expr => ("value" in cell ? eq(cell.value, index) : has(cell, index));
    const keepsTo = (cell: Ground, array: Map<number, Ground>): E.Expr => {
      const possible = R.fromValues(array.keys());
      const inside = "value" in cell ? within(cell.value, possible) : this.subset(cell, { defined: 1, possible });
      return E.and([cell.defined, inside]);
    };
    const second = cellsOf(right);
    if (!second) return 0;
    if (op === "linkSetToBooleans") {
      const set = this.ground(left, indices);
      return E.and([keepsTo(set, second), ...Array.from(second, ([i, cell]) => eq(names(cell, 1), names(set, i)))]);
    }
    const first = cellsOf(left);
    if (!first) return 0;
    this.spend(first.size * second.size);
    return E.and([
      ...Array.from(first.values(), (cell) => keepsTo(cell, second)),
      ...Array.from(second.values(), (cell) => keepsTo(cell, first)),
      ...[...first].flatMap(([i, x]) => Array.from(second, ([j, y]) => eq(names(x, j), names(y, i)))),
    ]);
  }
}

/** Whether a truth value that mentions only parameters holds on this data. */
export function holds(term: Term, model: FamilyModel, data: Data): boolean {
  return new Evaluation(model, data).expression(term) === 1;
}
