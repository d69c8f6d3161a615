/** What a built model says for all values of its parameters. */
import type { Domain } from "../model/domain.js";
import { Evaluation } from "../model/families/evaluate.js";
import type { Family, FamilyModel, Outside, Parameter, Value, VariableArray } from "../model/families/model.js";
import type { GivenData } from "../model/families/source.js";
import { freeIndices } from "../model/families/substitute.js";
import { apply, hasVariables, type Term } from "../model/families/term.js";
import * as R from "../model/ranges.js";
import type { Item } from "../model/source.js";
import { Grounding, type Table } from "./ground.js";
import { integer, misuse, unexpected } from "./misuse.js";
import { constant, type Node, type SetNode } from "./node.js";
import { type AnyNode, anyNodeOf, cellOf, isSymbolic, nodesIn, setOf, termOf } from "./symbolic.js";
import { IntTerm, intTerm, nodeOf, rangesOf, type SetLike, SetTerm, setNodeOf } from "./terms.js";

/** A size or a set in a declaration: its value on the given data, and its term. */
export interface Stated<T> {
  readonly value: T;
  readonly term: Term | undefined;
}

export class FamilyRecord {
  private readonly parameters: Parameter[] = [];
  private readonly variables: VariableArray[] = [];
  private readonly assumptions: Term[] = [];
  /** The conditions are turned into families only if the model has parameters. */
  private readonly posted: { readonly item: string; readonly condition: Node }[] = [];
  private readonly data: Record<string, readonly Value[]> = Object.create(null);
  private readonly cellNames: Record<string, readonly string[]> = Object.create(null);
  private readonly tables = new Map<string, Table>();
  /** The variable arrays whose size depends on a parameter. */
  private readonly sized = new Set<string>();
  private objective: Node | undefined;

  constructor(private readonly owner: object) {}

  get hasParameters(): boolean {
    return this.parameters.length > 0;
  }

  private checkOwner(root: AnyNode): void {
    for (const node of nodesIn(root)) {
      if (node.kind !== "variable" || node.owner === undefined || node.owner === this.owner) continue;
      throw misuse(`${node.name} belongs to another model`);
    }
  }

  private evaluation(): Evaluation {
    return new Evaluation({ parameters: this.parameters, variables: [] }, this.data);
  }

  private closedTerm(node: AnyNode): Term {
    this.checkOwner(node);
    const term = termOf(node);
    const [stray] = freeIndices(term);
    if (stray !== undefined) throw misuse(`the index ${stray} is used outside its loop`);
    return term;
  }

  private dataTerm(node: AnyNode, role: string): Term {
    const term = this.closedTerm(node);
    if (hasVariables(term)) throw misuse(`${role} must not depend on variables`);
    return term;
  }

  /** The sizes of a new array. */
  shape(name: string, sizes: readonly unknown[]): Stated<number>[] {
    if (typeof name !== "string" || !/^(?!X_INTRODUCED_)[A-Za-z]\w*$/.test(name)) {
      throw unexpected("a variable name of letters, digits and _ that starts with a letter", name);
    }
    if (this.tables.has(name)) throw misuse(`${name} is declared twice`);
    return sizes.map((size) => this.size(name, size));
  }

  size(name: string, given: unknown): Stated<number> {
    const term = given instanceof IntTerm ? this.dataTerm(nodeOf(given), `the size of ${name}`) : undefined;
    const value = integer(
      term === undefined ? given : this.evaluation().expression(term),
      `an integer size for ${name}`,
    );
    if (value < 0) throw misuse(`${name} has a negative size`);
    return { value, term };
  }

  /** The term of an unbounded interval is undefined. */
  values(name: string, given: SetLike): Stated<R.Ranges> {
    if (!(given instanceof SetTerm)) {
      const value = rangesOf(given);
      return { value, term: R.size(value) < 2 ** 51 ? setOf(value) : undefined };
    }
    const term = this.dataTerm(setNodeOf(given), `the domain of ${name}`);
    return { value: this.evaluation().elements(term) ?? [], term };
  }

  addParameter(
    name: string,
    sizes: readonly Stated<number>[],
    values: readonly number[],
    domain: Stated<R.Ranges>,
  ): void {
    const stray = values.find((value) => !R.contains(domain.value, value));
    if (stray !== undefined) throw misuse(`the value ${stray} of ${name} is outside its domain`);
    // Sets are finite, so an interval with one end reaches as far as the builder's integers do.
    const isFree = R.equal(domain.value, R.ALL);
    this.parameters.push(declaration(name, "int", sizes, isFree ? undefined : (domain.term ?? setOf(domain.value))));
    this.data[name] = values;
    const cells = values.map((value) => intTerm(constant(value)));
    this.tables.set(name, { sizes: sizes.map(({ value }) => value), cells });
  }

  addVariables(
    name: string,
    type: Exclude<Domain["type"], "opaque">,
    sizes: readonly Stated<number>[],
    domain: Term | undefined,
    cells: Table["cells"],
    names: readonly string[],
  ): void {
    this.variables.push(declaration(name, type, sizes, domain));
    this.cellNames[name] = names;
    this.tables.set(name, { sizes: sizes.map(({ value }) => value), cells });
    if (sizes.some(({ term }) => term !== undefined)) this.sized.add(name);
  }

  assume(condition: Node): void {
    const term = this.dataTerm(condition, "an assumption");
    if (this.evaluation().expression(term) !== 1)
      throw misuse("the values of the parameters do not meet this assumption");
    this.assumptions.push(term);
  }

  /** The conditions that this one makes on the given data. */
  ground(condition: Node): Node[] {
    this.checkOwner(condition);
    if (!isSymbolic(condition)) return [condition];
    return new Grounding(this.evaluation(), this.tables).conditions(this.closedTerm(condition));
  }

  /** What an integer or a set is on the given data. */
  groundTerm<N extends AnyNode>(node: N): N {
    this.checkOwner(node);
    if (!isSymbolic(node)) return node;
    const grounding = new Grounding(this.evaluation(), this.tables);
    const isSet =
      node.kind === "variable"
        ? node.domain.type === "set"
        : "left" in node && node.kind !== "subset" && node.kind !== "sameSet";
    return anyNodeOf(grounding[isSet ? "set" : "integer"](this.closedTerm(node))) as N;
  }

  post(item: string, conditions: readonly Node[]): void {
    if (conditions.length === 0) this.posted.push({ item, condition: { kind: "truth", value: true } });
    for (const condition of conditions) this.posted.push({ item, condition });
  }

  optimize(objective: Node): void {
    this.objective = objective;
  }

  snapshot(items: readonly Item[]): { model: FamilyModel; given: GivenData } {
    const families: Family[] = [];
    const outside = new Map<string, Outside>();
    const isRead = (node: Node, item: string | undefined): boolean => {
      const part = this.obstacle(node);
      if (part) outside.set(JSON.stringify([item, part]), { ...(item !== undefined && { item }), ...part });
      return !part;
    };
    for (const { item, condition } of this.posted.filter((entry) => isRead(entry.condition, entry.item))) {
      const body = termOf(condition);
      const isLoop = typeof body !== "number" && body.op === "forall";
      families.push(isLoop ? { item, generators: body.generators, body: body.body } : { item, generators: [], body });
    }
    const objective = this.objective && isRead(this.objective, undefined) ? termOf(this.objective) : undefined;
    const model: FamilyModel = {
      parameters: [...this.parameters],
      assumptions: [...this.assumptions],
      variables: [...this.variables],
      families,
      outside: [...outside.values()],
      items: items.map(({ name }) => ({ name, marks: [] })),
      ...(objective !== undefined && { objective }),
    };
    return { model, given: { data: { ...this.data }, cellNames: { ...this.cellNames }, assigned: [] } };
  }

  /** Cells that were listed by iterating over an array would be others for other parameters. */
  private obstacle(root: Node): Pick<Outside, "construct" | "mentions"> | undefined {
    if (root.kind === "truth")
      return { construct: "a list that is empty, or a constant, on the given data", mentions: [] };
    const nodes = [...nodesIn(root)];
    const leaves = nodes.filter((node): node is (Node | SetNode) & { kind: "variable" } => node.kind === "variable");
    const arrays = leaves.filter(({ name }) => name !== "").map(({ name }) => cellOf(name)[0]);
    const mentions = [...new Set(arrays)].filter((name) => name in this.cellNames);
    const listed = leaves.find(({ name, symbol }) => !symbol && this.sized.has(cellOf(name)[0]));
    if (listed)
      return { construct: `a list of the cells of \`${cellOf(listed.name)[0]}\`, whose size is a parameter`, mentions };
    const global = nodes.find(({ kind }) => kind === "table" || kind === "element" || kind === "allDifferent");
    return global && { construct: `\`${global.kind}\` of a list`, mentions };
  }
}

function declaration(
  name: string,
  type: VariableArray["type"],
  sizes: readonly Stated<number>[],
  domain: Term | undefined,
): VariableArray {
  const indexSets = sizes.map(({ value, term = value }) => apply("range", 1, term));
  return { name, type, indexSets, ...(domain !== undefined && { domain }) };
}
