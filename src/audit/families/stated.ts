/** Whether the families that a certificate states are those of the user's model. */
import type { Family, FamilyModel, Outside, Parameter } from "../../model/families/model.js";
import { termKey } from "../../model/families/substitute.js";
import { loop, type Term } from "../../model/families/term.js";

const key = (term: Term | undefined): string => (term === undefined ? "" : termKey(term));
const declarationKey = ({ type, indexSets, domain, definition, text, isEnum }: Parameter): string =>
  JSON.stringify([type, indexSets.map(key), key(domain), key(definition), text, isEnum === true]);

/** What one item, or the declarations, demand. The wording of an obstacle and the names of indices do not count. */
function constraintKeys(model: FamilyModel, item: string | undefined): string {
  const ofFamily = ({ generators, body, annotation, requires }: Family): string =>
    JSON.stringify([key(loop("forall", generators, body)), annotation, key(requires)]);
  const ofOutside = ({ mentions, global }: Outside): string => JSON.stringify([mentions.toSorted(), global]);
  const families = model.families.filter((family) => family.item === item).map(ofFamily);
  const outside = model.outside.filter((part) => part.item === item).map(ofOutside);
  return [...families, ...outside].sort().join("\n");
}

/**
 * The stated model, with the arguments of its globals as they are read today. A certificate of the last release does
 * not state them. It was not asked to prove what they require of the data.
 */
export function withCallsOf(stated: FamilyModel, read: FamilyModel): FamilyModel {
  const nameIn = (item: string | undefined): string | undefined =>
    stated.items[read.items.findIndex(({ name }) => name === item)]?.name;
  const isComplete = stated.outside.some(({ call }) => call !== undefined);
  const outside = read.outside.map(({ call, ...part }) => ({
    ...part,
    item: nameIn(part.item),
    call: isComplete || !call ? call : { ...call, requires: undefined },
  }));
  return { ...stated, outside };
}

/**
 * How `stated` differs from the model as it is read today. Undefined if it does not. Items are matched by their
 * order, as the name of one without a label changes with its file and its line.
 */
export function auditFamilies(stated: FamilyModel, read: FamilyModel): string | undefined {
  if (stated.items.length !== read.items.length) {
    return `the proof is about ${stated.items.length} constraint items, and the model has ${read.items.length}`;
  }
  if (new Set(stated.items.map(({ name }) => name)).size < stated.items.length) return "two items have one name";
  for (const [place, { name, marks }] of read.items.entries()) {
    const other = stated.items[place];
    if (`${marks.toSorted()}` !== `${other.marks.toSorted()}`) return `${name} is marked otherwise than in the proof`;
    if (constraintKeys(read, name) !== constraintKeys(stated, other.name))
      return `${name} is not as the proof states it`;
  }
  const sizes = ({ families, outside }: FamilyModel): string => `${families.length} ${outside.length}`;
  if (sizes(stated) !== sizes(read) || constraintKeys(stated, undefined) !== constraintKeys(read, undefined)) {
    return "the definitions of the variables are not as the proof states them";
  }
  for (const list of ["parameters", "variables"] as const) {
    const own = new Map(read[list].map((entry) => [entry.name, declarationKey(entry)]));
    // The last release also named the enum of an `int` that is given a member.
    const enumOf = (name: string): string | undefined => read.parameters.find((entry) => entry.name === name)?.enumName;
    const changed = stated[list].find(
      (entry: Parameter) =>
        own.get(entry.name) !== declarationKey(entry) || (enumOf(entry.name) ?? entry.enumName) !== entry.enumName,
    );
    if (changed) return `${changed.name} is not declared as the proof states it`;
  }
  const added = read.variables.find(({ name }) => !stated.variables.some((other) => other.name === name));
  if (added) return `the proof does not know the variable ${added.name}`;
  // A further assertion in the model only leaves less data for the proof to cover.
  const asserted = new Set(read.assumptions.map(key));
  if (!stated.assumptions.every((term) => asserted.has(key(term))))
    return "the proof assumes what the model does not assert";
  if (key(stated.objective) !== key(read.objective)) return "the objective is not as the proof states it";
  return read.reflection && !stated.reflection ? `the model reads domains by ${read.reflection}` : undefined;
}
