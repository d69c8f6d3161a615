import { isRef, type Model, type Operand, type Output } from "../model/model.js";
import * as R from "../model/ranges.js";
import type { Layout } from "./posting/layout.js";

/** An integer, a Boolean, a set as closed intervals, or the text of a constant of another type. */
export type Value = number | boolean | { readonly set: R.Ranges } | string;

export interface Solution {
  /** The model's outputs by name. An array is flat, in row-major order. */
  readonly values: Readonly<Record<string, Value | readonly Value[]>>;
  readonly objective?: number;
}

/** Reads a store in which every cell is fixed. */
export function readSolution({ outputs, goal }: Model, layout: Layout): Solution {
  const read = (operand: Operand): Value => {
    if (!isRef(operand)) return typeof operand === "object" && "raw" in operand ? operand.raw : operand;
    const domain = layout.domain(operand.v);
    if (domain.type === "opaque") return domain.text;
    if (domain.type === "set") return { set: domain.lower };
    return domain.type === "bool" ? R.min(domain.values) === 1 : R.min(domain.values);
  };
  const values = Object.fromEntries(
    outputs.map(({ name, dimensions, values }) => [name, dimensions.length > 0 ? values.map(read) : read(values[0])]),
  );
  return goal.kind === "satisfy" ? { values } : { values, objective: Number(read(goal.objective ?? 0)) };
}

function formatValue(value: Value): string {
  if (typeof value !== "object") return String(value);
  const [range] = value.set;
  return value.set.length === 1 ? `${range[0]}..${range[1]}` : `{${R.toValues(value.set).join(", ")}}`;
}

/** The lines that a FlatZinc solver prints for a solution, without the separator. */
export function formatSolution(outputs: readonly Output[], { values }: Solution): string {
  const line = ({ name, dimensions }: Output): string => {
    const shown = [values[name]].flat().map(formatValue).join(", ");
    const indices = dimensions.map(([low, high]) => `${low}..${high}, `).join("");
    return `${name} = ${dimensions.length > 0 ? `array${dimensions.length}d(${indices}[${shown}])` : shown};\n`;
  };
  return outputs.map(line).join("");
}
