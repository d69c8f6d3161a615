import type { Model } from "./model.js";

/** Two models as a comparison sees them: with only the names that both declare, and with no goal. */
export function compared(a: Model, b: Model): [Model, Model] {
  const seenBeside = (model: Model, other: Model): Model => {
    const declared = new Set(other.variables.flatMap(({ names }) => names));
    const variables = model.variables.map((variable) => ({
      ...variable,
      names: variable.names.filter((name) => declared.has(name)),
    }));
    return { ...model, variables, goal: { kind: "satisfy", search: [] } };
  };
  return [seenBeside(a, b), seenBeside(b, a)];
}
