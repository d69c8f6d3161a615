import { BOOLEAN, type Domain, type IntDomain, type SetDomain } from "../model/domain.js";
import type { Annotation, Constraint, Goal, Model, Output, Variable } from "../model/model.js";
import { cached } from "../model/partition.js";
import * as R from "../model/ranges.js";
import { flatSource, type Item, type Source } from "../model/source.js";
import { type Matrix, matrix, type Vector, vector } from "./arrays.js";
import { flatten } from "./flatten.js";
import { LONGEST_LIST, range } from "./functions.js";
import { callSite, integer, isIterable, list, misuse, unexpected } from "./misuse.js";
import { boundsOf, children, type Declared, type Node, type SetNode } from "./node.js";
import { searchAnnotation, type ValueChoice, type VariableChoice } from "./search.js";
import {
  type BoolLike,
  type BoolTerm,
  boolTerm,
  conditionOf,
  type IntTerm,
  intTerm,
  nodeOf,
  rangesOf,
  SetTerm,
  setNodeOf,
  setTerm,
  type Values,
} from "./terms.js";

/** A condition, or lists of them nested to any depth. Each condition is a constraint of its own. */
export type Conditions = BoolLike | Iterable<Conditions>;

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
  #goal: Omit<Goal, "search"> = { kind: "satisfy" };

  int(name: string, values: Values = {}): IntTerm {
    return this.#declare(name, [], intDomain(name, values)).map(intTerm)[0];
  }
  intArray(name: string, size: number, values: Values = {}): Vector<IntTerm> {
    return vector(name, this.#declare(name, [size], intDomain(name, values)).map(intTerm));
  }
  intMatrix(name: string, rows: number, columns: number, values: Values = {}): Matrix<IntTerm> {
    return matrix(name, rows, columns, this.#declare(name, [rows, columns], intDomain(name, values)).map(intTerm));
  }

  bool(name: string): BoolTerm {
    return this.#declare(name, [], BOOLEAN).map(boolTerm)[0];
  }
  boolArray(name: string, size: number): Vector<BoolTerm> {
    return vector(name, this.#declare(name, [size], BOOLEAN).map(boolTerm));
  }
  boolMatrix(name: string, rows: number, columns: number): Matrix<BoolTerm> {
    return matrix(name, rows, columns, this.#declare(name, [rows, columns], BOOLEAN).map(boolTerm));
  }

  /** A variable whose values are the subsets of `elements`. */
  set(name: string, elements: Values): SetTerm {
    return this.#declare(name, [], setDomain(name, elements)).map(setTerm)[0];
  }
  setArray(name: string, size: number, elements: Values): Vector<SetTerm> {
    return vector(name, this.#declare(name, [size], setDomain(name, elements)).map(setTerm));
  }
  setMatrix(name: string, rows: number, columns: number, elements: Values): Matrix<SetTerm> {
    return matrix(name, rows, columns, this.#declare(name, [rows, columns], setDomain(name, elements)).map(setTerm));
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
    for (const condition of all) this.#checkOwner(condition);
    const item = cached(this.#itemIndex, name, () => this.#items.push({ name, ...site }) - 1);
    for (const condition of all) this.#post(condition, { item });
    return this;
  }

  /** Branches on these variables, all of one type, after those of earlier calls. */
  search(
    variables: Iterable<IntTerm> | Iterable<SetTerm>,
    pick: VariableChoice = "input_order",
    branch: ValueChoice = "indomain_min",
  ): this {
    const declared = list<IntTerm | SetTerm>(variables, "a list of variables").map((term) => {
      const node = term instanceof SetTerm ? setNodeOf(term) : nodeOf(term);
      if (node.kind !== "variable") throw misuse("search takes variables, not expressions or constants");
      this.#checkOwner(node);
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

  [SNAPSHOT](): { model: Model; items: Item[] } {
    const search = this.#search.length > 1 ? [{ name: "seq_search", args: [[...this.#search]] }] : [...this.#search];
    const model = {
      variables: [...this.#variables],
      constraints: [...this.#constraints],
      goal: { ...this.#goal, search },
      outputs: [...this.#outputs.values()],
    };
    return { model, items: [...this.#items] };
  }

  #optimize(kind: "minimize" | "maximize", objective: IntTerm): this {
    if (this.#goal.kind !== "satisfy") throw misuse("the model has an objective already");
    let node = nodeOf(objective);
    this.#checkOwner(node);
    if (node.kind !== "variable" || node.domain.type !== "int") {
      node = this.#add("_objective", { type: "int", values: [boundsOf(node)] });
      this.#post(conditionOf(intTerm(node).eq(objective)), {});
    }
    this.#goal = { kind, objective: { v: node.v } };
    return this;
  }

  #add<D extends Domain>(name: string | undefined, domain: D): Declared<D> {
    const v = this.#domains.push(domain) - 1;
    this.#variables.push({ id: `X_INTRODUCED_${v}_`, names: name === undefined ? [] : [name], domain });
    return { kind: "variable", owner: this, name: name ?? "", v, domain };
  }

  #declare<D extends Domain>(name: string, sizes: readonly number[], domain: D): Declared<D>[] {
    if (typeof name !== "string" || !/^(?!X_INTRODUCED_)[A-Za-z]\w*$/.test(name)) {
      throw unexpected("a variable name of letters, digits and _ that starts with a letter", name);
    }
    if (this.#outputs.has(name)) throw misuse(`${name} is declared twice`);
    if (sizes.some((size) => integer(size, `an integer size for ${name}`) < 0))
      throw misuse(`${name} has a negative size`);
    if (sizes.reduce((a, b) => a * b, 1) > LONGEST_LIST)
      throw misuse(`${name} has more than ${LONGEST_LIST} variables`);
    const indices = sizes.reduce<number[][]>(
      (heads, size) => heads.flatMap((head) => range(1, size).map((i) => [...head, i])),
      [[]],
    );
    const declared = indices.map((index) => this.#add(sizes.length > 0 ? `${name}[${index}]` : name, domain));
    this.#outputs.set(name, {
      name,
      dimensions: sizes.map((size) => [1, size]),
      values: declared.map(({ v }) => ({ v })),
    });
    return declared;
  }

  #post(condition: Node, tag: Pick<Constraint, "item">): void {
    const { introduced, constraints } = flatten(condition, this.#domains);
    for (const domain of introduced) this.#add(undefined, domain);
    for (const constraint of constraints) this.#constraints.push({ ...constraint, ...tag });
  }

  #checkOwner(root: Node | SetNode): void {
    const reached = new Set([root]);
    for (const node of reached) {
      if (node.kind === "variable" && node.owner !== this) throw misuse(`${node.name} belongs to another model`);
      for (const child of children(node)) reached.add(child);
    }
  }
}

function unnest(conditions: Conditions): Node[] {
  return isIterable(conditions) ? [...conditions].flatMap(unnest) : [conditionOf(conditions)];
}

function intDomain(name: string, given: Values): IntDomain {
  const values = rangesOf(given);
  if (values.length === 0) throw misuse(`the domain of ${name} is empty`);
  return { type: "int", values };
}

function setDomain(name: string, elements: Values): SetDomain {
  const upper = rangesOf(elements);
  if (R.size(upper) > LONGEST_LIST) throw misuse(`the set ${name} may range over at most ${LONGEST_LIST} elements`);
  return { type: "set", lower: [], upper };
}

export function isBuiltModel(value: unknown): value is ModelBuilder {
  return typeof value === "object" && value !== null && SNAPSHOT in value;
}

/** The model as it is now. Later changes to the builder do not reach the result. */
export function toSource(built: ModelBuilder): Source {
  if (!isBuiltModel(built)) throw unexpected("a ModelBuilder", built);
  const { model, items } = built[SNAPSHOT]();
  return flatSource(model, items);
}
