import type { Parameter, VariableArray } from "../../model/families/model.js";
import { data, type Term, variable } from "../../model/families/term.js";
import { tabulated } from "./arrays.js";
import type { Facts } from "./facts.js";
import type { FamilyPart } from "./parts.js";
import { attempt, Obstacle, refuse, scalar, type Value } from "./values.js";

/** The reading that declarations are a part of. What a declaration presumes of the data, each use of its name does. */
interface Reader {
  declare(name: string): [value: Value, presumed: readonly Term[]];
  presume(conditions: readonly Term[]): void;
  /** By the declaration that is being read, so far. */
  presumed(): readonly Term[];
}

/** The names at the top level. Each is read when it is first met, so it is listed after those that it mentions. */
export class Declarations {
  readonly parameters: Parameter[] = [];
  readonly variables: VariableArray[] = [];
  /** What the declarations demand. They have no item. */
  readonly parts: FamilyPart[] = [];
  private readonly values = new Map<string, ReturnType<Reader["declare"]> | Obstacle>();

  constructor(
    private readonly facts: Facts,
    private readonly reader: Reader,
  ) {}

  valueOf(name: string): Value {
    let value = this.values.get(name);
    if (!value) {
      this.values.set(name, new Obstacle(`the circular definition of \`${name}\``));
      value = attempt(() => this.reader.declare(name));
      this.values.set(name, value);
    }
    if (value instanceof Obstacle) throw value;
    this.reader.presume(value[1]);
    return value[0];
  }

  /** Lists a parameter or a variable array, and returns it as a value. */
  add(op: "data" | "variable", entry: Parameter, enumName?: string): Value {
    const { name, type, indexSets } = entry;
    if (name.includes("#") || this.facts.declarations.has(name)) refuse(`the name \`${name}\``);
    this.facts.declarations.set(name, entry);
    (op === "data" ? this.parameters : this.variables).push(entry);
    const at = (indices: readonly Term[]): Term => (op === "data" ? data : variable)(name, ...indices);
    const cell = scalar(type, at([]), [], enumName);
    return indexSets.length === 0 ? cell : { ...tabulated(this.facts, cell, indexSets, at), atVariables: at };
  }

  /** States what every instance meets. */
  require(conditions: readonly Term[]): void {
    const requires = [...this.reader.presumed()];
    for (const body of this.facts.open(conditions)) this.parts.push({ kind: "family", generators: [], body, requires });
  }
}
