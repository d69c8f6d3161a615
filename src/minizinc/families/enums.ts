/** An enum is the set `1..size`, and a member is its place in that. */
import { apply, data, type Term } from "../../model/families/term.js";
import type { Expression } from "../syntax/tree.js";
import { identifier } from "../text.js";
import { enumParts } from "./model-index.js";
import { type Reading, readScalar } from "./reading.js";
import { computed } from "./sets.js";
import { plus, total } from "./terms.js";
import { attempt, Obstacle, refuse, TOP_LEVEL, type Value } from "./values.js";

/** How many members these parts of a definition make. */
function sizeOf(reading: Reading, parts: readonly Expression[]): Term {
  const sizes = parts.map((part): Term => {
    if (part.kind === "set") return part.elements.length;
    if (part.kind !== "call" || part.args.length !== 1) return refuse("this definition of an enum");
    const [arg] = part.args;
    if (part.name === "anon_enum") return apply("max", 0, readScalar(reading, arg, TOP_LEVEL, "int").term);
    return apply("card", readScalar(reading, arg, TOP_LEVEL, "set").term);
  });
  const listed = sizes.reduce((count: number, size) => count + (typeof size === "number" ? size : 0), 0);
  return plus(total(sizes.filter((size) => typeof size !== "number")), listed);
}

export function declareEnum(reading: Reading, name: string): Value {
  const parts = enumParts(reading.index.values.get(name));
  const known = parts.length > 0 ? attempt(() => sizeOf(reading, parts)) : undefined;
  const text = `card(${identifier(name)})`;
  const size = known === undefined || known instanceof Obstacle ? computed(reading, text, text, "int", !known) : known;
  const definition = apply("range", 1, size);
  return reading.declarations.add("data", { name, type: "set", indexSets: [], definition, isEnum: true }, name);
}

/** A name that the model does not declare: a member of one of its enums, or of an enum that the data defines. */
export function declareMember(reading: Reading, name: string): Value {
  const { index, declarations } = reading;
  const head = { name, type: "int", indexSets: [] } as const;
  const enumName = index.members.get(name);
  if (enumName !== undefined) {
    declarations.valueOf(enumName);
    const parts = enumParts(index.values.get(enumName));
    const placeIn = (part: Expression): number =>
      part.kind === "set"
        ? part.elements.findIndex((member) => member.kind === "identifier" && member.name === name)
        : -1;
    const owner = parts.findIndex((part) => placeIn(part) >= 0);
    const definition = plus(sizeOf(reading, parts.slice(0, owner)), placeIn(parts[owner]) + 1);
    return declarations.add("data", { ...head, definition, enumName }, enumName);
  }
  const open = [...index.enums].filter((candidate) => !index.values.has(candidate));
  if (open.length === 0 || index.functions.has(name) || index.isLibraryName(name)) refuse(`the name \`${name}\``);
  if (open.length > 1) return declarations.add("data", { ...head, computed: true });
  declarations.valueOf(open[0]);
  return declarations.add("data", { ...head, domain: data(open[0]), computed: true, enumName: open[0] }, open[0]);
}
