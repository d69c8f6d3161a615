/** Data that is written as plain numbers, which can be read with no run of the compiler. */
import { Evaluation } from "../../model/families/evaluate.js";
import { dataFault, makeData } from "../../model/families/instantiate.js";
import type { FamilyModel, Parameter, Value } from "../../model/families/model.js";
import type { GivenData } from "../../model/families/source.js";
import { subterms, type Term } from "../../model/families/term.js";
import * as R from "../../model/ranges.js";
import { subscripts } from "../flatzinc/naming.js";
import type { Data } from "../source/compile.js";
import { assignmentsIn } from "../source/inputs.js";
import type { Expression } from "../syntax/tree.js";
import { endsOfIndexSet } from "./sets.js";

/** Up to nine digits, so that no value and no size is too large to work with. */
const NUMBER = String.raw`-?\d{1,9}`;
const CELL: RegExp = new RegExp(String.raw`\{[-\d,\s]*\}|${NUMBER}(?:\s*\.\.\s*${NUMBER})?|true|false`, "g");
const LONE_NUMBER: RegExp = new RegExp(String.raw`^\s*${NUMBER}\s*$`);
/** Sets are listed element by element. */
const LARGEST_SET = 100_000;
const PLAIN_OPERATORS: readonly string[] = ["data", "add", "subtract", "negate", "times", "range", "set"];

interface Literal {
  readonly cells: readonly Value[];
  /** For a list or a matrix, whose indices start at 1: how many it has in each dimension. */
  readonly sizes: readonly number[];
}

function cellOf(text: string): Value | undefined {
  if (text === "true" || text === "false") return +(text === "true");
  if (text[0] === "{") {
    const members = /\d/.test(text) ? text.slice(1, -1).split(",") : [];
    const isPlain = members.every((member) => LONE_NUMBER.test(member));
    return isPlain ? R.toValues(R.fromValues(members.map(Number))) : undefined;
  }
  const [low, high] = text.split("..").map((end) => Number(end) + 0);
  if (high === undefined) return low;
  return high - low < LARGEST_SET ? R.toValues(R.interval(low, high)) : undefined;
}

function literalOf(value: Expression, file: string): Literal | undefined {
  const isReshaped = value.kind === "call" && /^array\dd$/.test(value.name) && value.args.length > 1 && !value.labels;
  const { start, end } = isReshaped ? value.args[value.args.length - 1] : value;
  const text = file.slice(start, end).replace(/%[^\r\n]*/g, "");
  const layout = text.replace(CELL, "#").replace(/\s/g, "");
  if (!/^(#|\[[#,|]*\])$/.test(layout) || layout.includes("##")) return undefined;
  const cells = Array.from(text.matchAll(CELL), ([cell]) => cellOf(cell));
  if (!cells.every((cell) => cell !== undefined)) return undefined;
  if (isReshaped || cells.length === 0 || layout.startsWith("[||")) return { cells, sizes: [] };
  const rows = layout.split("|").length - 2;
  return { cells, sizes: rows > 0 ? [rows, cells.length / rows] : [cells.length] };
}

/** The cells of each name that is given a literal, and the ends of its index sets where the literal shows them. */
function literalsIn(files: readonly Data[]): Map<string, readonly Value[]> {
  const found = new Map<string, readonly Value[]>();
  for (const file of files) {
    for (const { name, value } of assignmentsIn(file)) {
      const literal = value && literalOf(value, file.text);
      if (!literal) continue;
      found.set(name, literal.cells);
      for (const [place, size] of literal.sizes.entries()) {
        const { first, last } = endsOfIndexSet(name, place, literal.sizes.length);
        found.set(first, [1]).set(last, [size]);
      }
    }
  }
  return found;
}

/** The reading of any other definition is to be held against the value that the compiler gives it. */
function isPlainArithmetic(definition: Term): boolean {
  return subterms(definition).every((term) => typeof term === "number" || PLAIN_OPERATORS.includes(term.op));
}

/** Undefined unless each parameter is given a literal or is defined by plain arithmetic, and none is an enum. */
export function literalData(model: FamilyModel, files: readonly Data[]): Omit<GivenData, "assigned"> | undefined {
  if (model.parameters.some(({ isEnum, enumName, computed }) => isEnum || enumName || computed)) return undefined;
  if (!model.parameters.every(({ definition = 0 }) => isPlainArithmetic(definition))) return undefined;
  const literals = literalsIn(files);
  const isGiven = ({ name, type }: Parameter): boolean =>
    literals.get(name)?.every((cell) => (typeof cell === "object") === (type === "set")) === true;
  const free = model.parameters.filter(({ definition }) => definition === undefined);
  if (!free.every(isGiven)) return undefined;
  const data = makeData(model, ({ name }, place) => literals.get(name)?.[place] ?? 0, LARGEST_SET);
  const fits = data && free.every(({ name }) => data[name].length === literals.get(name)?.length);
  if (!fits || dataFault(model, data)) return undefined;
  const evaluation = new Evaluation(model, data);
  const cellNames = model.variables.map(({ name }) => {
    const labels = evaluation.cells(name).indexSets.map(R.toValues);
    return [name, labels.length > 0 ? subscripts(labels).map((subscript) => `${name}[${subscript}]`) : [name]];
  });
  return { data, cellNames: Object.fromEntries(cellNames) };
}
