import { InputError } from "./errors.js";
import type { Model } from "./model.js";

/** Flat models hold a member of an enum as its position, so one position must not stand for two members. */
function checkMembers(a: Model, b: Model): void {
  const theirs = new Map(b.variables.flatMap(({ names, members }) => names.map((name) => [name, members] as const)));
  for (const { names, members } of a.variables) {
    for (const name of names) {
      for (const [value, own] of members ?? []) {
        const other = theirs.get(name)?.get(value) ?? own;
        if (other === own) continue;
        throw new InputError(
          `the enum of ${name} has ${own} in one model where the other has ${other}; list its members in the same order`,
        );
      }
    }
  }
}

/** Two models as a comparison sees them: with only the names that both declare, and with no goal. */
export function compared(a: Model, b: Model): [Model, Model] {
  checkMembers(a, b);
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
