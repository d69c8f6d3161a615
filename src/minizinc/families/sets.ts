/** The sets in the types of declarations. They are fixed, so what is not read can be data. */
import { apply, data, hasVariables, type Term } from "../../model/families/term.js";
import type { Expression } from "../syntax/tree.js";
import { bare, walk } from "../syntax/walk.js";
import { identifier } from "../text.js";
import { BUILTINS } from "./builtins.js";
import { type Reading, readScalar } from "./reading.js";
import { plus } from "./terms.js";
import { attempt, commonEnum, Obstacle, type Scalar, scalar, TOP_LEVEL } from "./values.js";

const ROUNDING: readonly string[] = ["ceil", "floor", "round"];

/** An index set or a domain, with what it needs to be defined. Undefined if it has an infinite end. */
export function declaredSet(reading: Reading, written: Expression): Scalar | undefined {
  const node = bare(written);
  if (node.kind !== "range") return readOrName(reading, node, "set");
  const isInfinite = (end: Expression | undefined): boolean =>
    !end || [...walk(end)].some(({ kind }) => kind === "infinity");
  const [low, high] = [node.low, node.high].map((end) =>
    end && !isInfinite(end) ? readOrName(reading, end, "int") : undefined,
  );
  if (!low && !high) throw new Obstacle("`infinity`");
  if (!low || !high) return undefined;
  const term = apply(
    "range",
    plus(low.term, +node.operator.startsWith("<")),
    plus(high.term, -node.operator.endsWith("<")),
  );
  return scalar("set", term, [...low.needs, ...high.needs], commonEnum([low, high]));
}

function readOrName(reading: Reading, node: Expression, type: "int" | "set"): Scalar {
  const value = attempt(() => readScalar(reading, node, TOP_LEVEL, type));
  if (!(value instanceof Obstacle)) {
    if (value.type !== type || hasVariables(value.term)) throw new Obstacle("a type that depends on variables");
    return value;
  }
  const text = reading.textOf(node);
  if (!isIntegral(reading, node) || /[%\r\n]/.test(text)) throw value;
  return scalar(type, computed(reading, text, `(${text})`, type));
}

/** Whether an expression that is not read is sure to be made of integers, so that the type is no float. */
function isIntegral(reading: Reading, root: Expression): boolean {
  const rounds = (node: { kind: string; name?: string }): boolean =>
    node.kind === "call" && ROUNDING.includes(node.name ?? "");
  for (const node of walk(root, (inner) => !rounds(inner))) {
    if (["float", "bool", "table", "field", "infinity"].includes(node.kind)) return false;
    if (node.kind === "binary" && node.operator === "/") return false;
    if (node.kind === "call" && !rounds(node) && !BUILTINS.has(node.name) && node.name !== "product") return false;
    if (node.kind !== "identifier" || !reading.index.declarations.has(node.name)) continue;
    if (attempt(() => reading.declarations.valueOf(node.name)) instanceof Obstacle) return false;
  }
  return true;
}

/** A parameter that the model does not declare. */
export function computed(reading: Reading, name: string, text: string, type: "int" | "set", byData = false): Term {
  if (reading.facts.declarations.get(name)?.text !== text) {
    reading.declarations.add("data", { name, type, indexSets: [], text, ...(!byData && { computed: true }) });
  }
  return data(name);
}

/** An index set of an array, in MiniZinc, and the names of the parameters that stand for its ends. */
export function endsOfIndexSet(
  array: string,
  place: number,
  dimensions: number,
): { set: string; first: string; last: string } {
  const set = `index_set${dimensions > 1 ? `_${place + 1}of${dimensions}` : ""}(${identifier(array)})`;
  return { set, first: `min(${set})`, last: `max(${set})` };
}

/** The index set of an array that is declared with `int` for it. If it is empty it is `1..0`. */
export function openIndexSet(reading: Reading, array: string, place: number, dimensions: number): Scalar {
  const { set, first, last } = endsOfIndexSet(array, place, dimensions);
  const byData = !reading.index.values.has(array);
  const end = (name: string, ifEmpty: number): Term =>
    computed(reading, name, `(if card(${set}) = 0 then ${ifEmpty} else ${name} + 0 endif)`, "int", byData);
  return scalar("set", apply("range", end(first, 1), end(last, 0)));
}
