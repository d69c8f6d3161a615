import { BOOLEAN, type Domain, type IntDomain, type SetDomain } from "../model/domain.js";
import type { FamilyModel } from "../model/families/model.js";
import type { FamilySource, GivenData } from "../model/families/source.js";
import { data, type Term, variable } from "../model/families/term.js";
import type { Annotation, Constraint, Goal, Model, Output, Variable } from "../model/model.js";
import { cached } from "../model/partition.js";
import * as R from "../model/ranges.js";
import { flatSource, type Item, type Source } from "../model/source.js";
import { type Layout, type Matrix, matrix, type Vector, vector } from "./arrays.js";
import { FamilyRecord } from "./families.js";
import { flatten } from "./flatten.js";
import { LONGEST_LIST, range } from "./functions.js";
import { type Conditions, unnest } from "./loops.js";
import { callSite, integer, list, misuse, unexpected } from "./misuse.js";
import { boundsOf, type Declared, type Node } from "./node.js";
import { searchAnnotation, type ValueChoice, type VariableChoice } from "./search.js";
import { type AnyNode, anyNodeOf, symbolicBool, symbolicInt, symbolicSet } from "./symbolic.js";
import {
  type BoolLike,
  type BoolTerm,
  boolTerm,
  conditionOf,
  type IntLike,
  type IntTerm,
  intTerm,
  nodeOf,
  type SetLike,
  type SetTerm,
  setTerm,
} from "./terms.js";

type Variables<T> = Layout<T> & { readonly cells: readonly T[] };

/** A registered symbol, so that a model built with another copy of the package is recognised. */
const SNAPSHOT: unique symbol = Symbol.for("propcert.model");

/** A model under construction: variables, named constraints, a search and an objective. */
export class ModelBuilder {
  readonly #variables: Variable[] = [];
  readonly #domains: Domain[] = [];
  readonly #constraints: Constraint[] = [];
  readonly #outputs: Map<string, Output> = new Map();
  readonly #items: Item[] = [];
  readonly #itemIndex: Map<string, number> = new Map();
  readonly #search: Annotation[] = [];
  readonly #families: FamilyRecord = new FamilyRecord(this);
  #goal: Omit<Goal, "search"> = { kind: "satisfy" };

  /** An integer of the data. The instance has this value, and a proof for all data covers each of `values`. */
  parameter(name: string, value: number, values: SetLike = {}): IntTerm {
    return this.#data(name, [], [value], values).symbolic([], []);
  }
  parameterArray(name: string, size: IntLike, cells: Iterable<number>, values: SetLike = {}): Vector<IntTerm> {
    return vector(this.#data(name, [size], list(cells, "a list of integers"), values));
  }
  parameterMatrix(
    name: string,
    rows: IntLike,
    columns: IntLike,
    cells: Iterable<Iterable<number>>,
    values: SetLike = {},
  ): Matrix<IntTerm> {
    const lines = list(cells, "a list of rows").map((row) => list(row, "a row of integers"));
    const width = this.#families.size(name, columns).value;
    if (lines.some(({ length }) => length !== width)) throw misuse(`each row of ${name} must have ${width} values`);
    return matrix(this.#data(name, [rows, columns], lines.flat(), values));
  }

  /** A condition on the parameters that all data meets. Proofs may rely on it. */
  assume(condition: BoolLike): this {
    this.#families.assume(conditionOf(condition));
    return this;
  }

  int(name: string, values: SetLike = {}): IntTerm {
    return this.#integers(name, [], values).cells[0];
  }
  intArray(name: string, size: IntLike, values: SetLike = {}): Vector<IntTerm> {
    return vector(this.#integers(name, [size], values));
  }
  intMatrix(name: string, rows: IntLike, columns: IntLike, values: SetLike = {}): Matrix<IntTerm> {
    return matrix(this.#integers(name, [rows, columns], values));
  }

  bool(name: string): BoolTerm {
    return this.#booleans(name, []).cells[0];
  }
  boolArray(name: string, size: IntLike): Vector<BoolTerm> {
    return vector(this.#booleans(name, [size]));
  }
  boolMatrix(name: string, rows: IntLike, columns: IntLike): Matrix<BoolTerm> {
    return matrix(this.#booleans(name, [rows, columns]));
  }

  /** A variable whose values are the subsets of `elements`. */
  set(name: string, elements: SetLike): SetTerm {
    return this.#sets(name, [], elements).cells[0];
  }
  setArray(name: string, size: IntLike, elements: SetLike): Vector<SetTerm> {
    return vector(this.#sets(name, [size], elements));
  }
  setMatrix(name: string, rows: IntLike, columns: IntLike, elements: SetLike): Matrix<SetTerm> {
    return matrix(this.#sets(name, [rows, columns], elements));
  }

  /** Adds constraints to the item of this name, which gets one verdict. The default name is the caller's `file:line`. */
  constraint(conditions: Conditions): this;
  constraint(name: string, conditions: Conditions): this;
  constraint(...args: [Conditions] | [string, Conditions]): this {
    const site = callSite();
    const [name, conditions] =
      args.length === 1 ? [site ? `${site.file}:${site.line}` : `constraint ${this.#items.length + 1}`, args[0]] : args;
    if (args.length > 2)
      throw misuse("constraint takes a name and one condition or list: put several conditions in [ ]");
    if (typeof name !== "string" || name === "") throw unexpected("a name for the constraint", name);
    const all = unnest(conditions);
    const grounded = all.flatMap((condition) => this.#families.ground(condition));
    const item = cached(this.#itemIndex, name, () => this.#items.push({ name, ...site }) - 1);
    for (const condition of grounded) this.#post(condition, { item });
    this.#families.post(name, all);
    return this;
  }

  /** Branches on these variables, all of one type, after those of earlier calls. */
  search(
    variables: Iterable<IntTerm> | Iterable<SetTerm>,
    pick: VariableChoice = "input_order",
    branch: ValueChoice = "indomain_min",
  ): this {
    const declared = list<IntTerm | SetTerm>(variables, "a list of variables").map((term) => {
      const node = this.#families.groundTerm(anyNodeOf(term));
      if (node.kind !== "variable") throw misuse("search takes variables, not expressions or constants");
      return node;
    });
    const types = [...new Set(declared.map(({ domain }) => domain.type))];
    if (types.length > 1)
      throw misuse(`one search cannot mix ${types.join(" and ")} variables: call search once for each`);
    this.#search.push(
      searchAnnotation(
        types[0] ?? "int",
        declared.map(({ v }) => v),
        pick,
        branch,
      ),
    );
    return this;
  }

  minimize(objective: IntTerm): this {
    return this.#optimize("minimize", objective);
  }
  maximize(objective: IntTerm): this {
    return this.#optimize("maximize", objective);
  }

  [SNAPSHOT](): { model: Model; items: Item[]; families?: { model: FamilyModel; given: GivenData } } {
    const search = this.#search.length > 1 ? [{ name: "seq_search", args: [[...this.#search]] }] : [...this.#search];
    const model = {
      variables: [...this.#variables],
      constraints: [...this.#constraints],
      goal: { ...this.#goal, search },
      outputs: [...this.#outputs.values()],
    };
    const items = [...this.#items];
    return { model, items, ...(this.#families.hasParameters && { families: this.#families.snapshot(items) }) };
  }

  #optimize(kind: "minimize" | "maximize", objective: IntTerm): this {
    if (this.#goal.kind !== "satisfy") throw misuse("the model has an objective already");
    const grounded = this.#families.groundTerm(nodeOf(objective));
    this.#families.optimize(nodeOf(objective));
    let node = grounded;
    if (node.kind !== "variable" || node.domain.type !== "int") {
      node = this.#add("_objective", { type: "int", values: [boundsOf(node)] });
      this.#post(conditionOf(intTerm(node).eq(intTerm(grounded))), {});
    }
    this.#goal = { kind, objective: { v: node.v } };
    return this;
  }

  #add<D extends Domain>(name: string | undefined, domain: D): Declared<D> {
    const v = this.#domains.push(domain) - 1;
    this.#variables.push({ id: `X_INTRODUCED_${v}_`, names: name === undefined ? [] : [name], domain });
    return { kind: "variable", owner: this, name: name ?? "", v, domain };
  }

  #integers(name: string, stated: readonly IntLike[], given: SetLike): Variables<IntTerm> {
    const { value: values, term } = this.#families.values(name, given);
    if (values.length === 0) throw misuse(`the domain of ${name} is empty`);
    return this.#declare<IntDomain, IntTerm>(name, stated, { type: "int", values }, term, intTerm, symbolicInt);
  }

  #booleans(name: string, stated: readonly IntLike[]): Variables<BoolTerm> {
    return this.#declare(name, stated, BOOLEAN, undefined, boolTerm, symbolicBool);
  }

  #sets(name: string, stated: readonly IntLike[], elements: SetLike): Variables<SetTerm> {
    const { value: upper, term } = this.#families.values(name, elements);
    if (R.size(upper) > LONGEST_LIST) throw misuse(`the set ${name} may range over at most ${LONGEST_LIST} elements`);
    return this.#declare<SetDomain, SetTerm>(
      name,
      stated,
      { type: "set", lower: [], upper },
      term,
      setTerm,
      symbolicSet,
    );
  }

  #declare<D extends IntDomain | SetDomain, T extends IntTerm | SetTerm>(
    name: string,
    stated: readonly IntLike[],
    domain: D,
    domainTerm: Term | undefined,
    wrap: (node: Declared<D>) => T,
    wrapSymbolic: (term: Term, parts: readonly AnyNode[], owner: object) => T,
  ): Variables<T> {
    const shape = this.#families.shape(name, stated);
    const sizes = shape.map(({ value }) => value);
    if (sizes.reduce((a, b) => a * b, 1) > LONGEST_LIST)
      throw misuse(`${name} has more than ${LONGEST_LIST} variables`);
    const indices = sizes.reduce<number[][]>(
      (heads, size) => heads.flatMap((head) => range(1, size).map((i) => [...head, i])),
      [[]],
    );
    const names = indices.map((index) => (sizes.length > 0 ? `${name}[${index}]` : name));
    const declared = names.map((cell) => this.#add(cell, domain));
    this.#outputs.set(name, {
      name,
      dimensions: sizes.map((size) => [1, size]),
      values: declared.map(({ v }) => ({ v })),
    });
    const cells = declared.map(wrap);
    this.#families.addVariables(name, domain.type, shape, domainTerm, cells, names);
    const isParametric = shape.some(({ term }) => term !== undefined);
    return {
      name,
      sizes,
      stated,
      cells,
      isParametric,
      symbolic: (at, parts) => wrapSymbolic(variable(name, ...at), parts, this),
    };
  }

  #data(name: string, stated: readonly IntLike[], given: readonly number[], domain: SetLike): Layout<IntTerm> {
    const shape = this.#families.shape(name, stated);
    const sizes = shape.map(({ value }) => value);
    const count = sizes.reduce((a, b) => a * b, 1);
    if (given.length !== count) throw misuse(`${name} has ${count} cells, but ${given.length} values are given`);
    const values = given.map((value) => integer(value, `an integer value for ${name}`));
    this.#families.addParameter(name, shape, values, this.#families.values(name, domain));
    const symbolic: Layout<IntTerm>["symbolic"] = (at, parts) => symbolicInt(data(name, ...at), parts, this);
    return { name, sizes, stated, cells: undefined, isParametric: true, symbolic };
  }

  #post(condition: Node, tag: Pick<Constraint, "item">): void {
    const { introduced, constraints } = flatten(condition, this.#domains);
    for (const domain of introduced) this.#add(undefined, domain);
    for (const constraint of constraints) this.#constraints.push({ ...constraint, ...tag });
  }
}

export function isBuiltModel(value: unknown): value is ModelBuilder {
  return typeof value === "object" && value !== null && SNAPSHOT in value;
}

/** The model as it is now. Later changes to the builder do not reach the result. */
export function toSource(built: ModelBuilder): Source {
  if (!isBuiltModel(built)) throw unexpected("a ModelBuilder", built);
  const { model, items, families } = built[SNAPSHOT]();
  if (!families) return flatSource(model, items);
  const general: FamilySource = { idealOnly: true, model: () => families.model, given: async () => families.given };
  return { ...flatSource(model, items), takesData: true, families: general };
}
