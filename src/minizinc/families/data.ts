/** The values of a model's parameters on given data. The compiler works them out; nothing here evaluates. */
import type { Budget } from "../../model/budget.js";
import { Unfinished } from "../../model/errors.js";
import type { FamilyModel, Parameter, Value } from "../../model/families/model.js";
import type { GivenData } from "../../model/families/source.js";
import * as R from "../../model/ranges.js";
import { subscripts } from "../flatzinc/naming.js";
import type { Compilation } from "../source/compile.js";
import { identifier } from "../text.js";
import { endsOfIndexSet } from "./sets.js";

/** Sets are listed element by element, so one that is larger than this cannot be. */
const LARGEST_SET = 2_000_000;

/** Adding 0 turns a member of an enum into its number. A set is shown as the ends of its ranges. */
const HELPERS = `function string: propcert_set(set of int: s) = show([e + 0 | e in set_to_ranges(s)]);\n`;

function question({ name, text = identifier(name), type, indexSets }: Parameter): string {
  const cells = indexSets.length > 0 ? `array1d(${text})` : `[${text}]`;
  const shown = type === "set" ? "propcert_set(propcert_e)" : "show(propcert_e + 0)";
  return `"[" ++ join(",", [${shown} | propcert_e in ${cells}]) ++ "]"`;
}

function cellsOf({ name }: Parameter, answer: string): Value[] {
  const tooLarge = (): never => {
    throw new Unfinished(`the value of ${name} is too large to write out`);
  };
  if (/[^-\d,[\] ]/.test(answer)) tooLarge();
  return (JSON.parse(answer) as (number | number[])[]).map((cell) => {
    if (typeof cell === "number") return Number.isSafeInteger(cell) ? cell : tooLarge();
    const ranges = Array.from({ length: cell.length / 2 }, (_, k): R.Range => [cell[2 * k], cell[2 * k + 1]]);
    return R.size(ranges) <= LARGEST_SET ? R.toValues(ranges) : tooLarge();
  });
}

/** Costs one run of the compiler, on the model without its constraints. */
export async function givenData(
  model: FamilyModel,
  compilation: Compilation,
  budget: Budget,
): Promise<Omit<GivenData, "assigned">> {
  const labelQuestions = model.variables.flatMap(({ name, indexSets }) =>
    indexSets.map((_, k) => {
      const { set } = endsOfIndexSet(name, k, indexSets.length);
      return `concat([show(propcert_e) ++ "\\n" | propcert_e in ${set}])`;
    }),
  );
  const answers = await compilation.evaluate([...model.parameters.map(question), ...labelQuestions], HELPERS, budget);
  const next = (): string => answers.shift() as string;
  const data = Object.fromEntries(model.parameters.map((parameter) => [parameter.name, cellsOf(parameter, next())]));
  const cellNames = model.variables.map(({ name, indexSets }) => {
    const labels = indexSets.map(() => next().split("\n").slice(0, -1));
    return [name, labels.length > 0 ? subscripts(labels).map((subscript) => `${name}[${subscript}]`) : [name]];
  });
  return { data, cellNames: Object.fromEntries(cellNames) };
}
