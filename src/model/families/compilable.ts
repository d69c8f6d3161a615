/** A term forgets what MiniZinc's type checker and its scopes need. This puts that back, for a term that is to be printed. */
import type { FamilyModel, Parameter } from "./model.js";
import { mapChildren } from "./substitute.js";
import { type Generator, index, type Term } from "./term.js";

/** The new name of an index, and the enum that its values are sure to have as their type. */
type Scope = ReadonlyMap<string, { readonly name: string; readonly enumName: string | undefined }>;

/**
 * The same term, in which no index hides another name, and each index of a parameter has the enum that the parameter
 * is indexed by. `to_enum(E, i)` is written as an access to `TO_ENUM`.
 */
export function compilable(root: Term, model: FamilyModel): Term {
  const taken = new Set(
    [...model.parameters, ...model.variables].flatMap(({ name, text }: Parameter) => [
      name,
      ...(text?.match(/\w+/g) ?? []),
    ]),
  );
  const parameterOf = (term: Term | undefined): Parameter | undefined =>
    typeof term === "object" && term.op === "data"
      ? model.parameters.find(({ name }) => name === term.name)
      : undefined;
  const sureEnum = (term: Term | undefined, scope: Scope): string | undefined => {
    if (typeof term === "object" && term.op === "index") return scope.get(term.name)?.enumName;
    const parameter = parameterOf(term);
    return parameter && (parameter.isEnum ? parameter.name : sureEnum(parameter.domain, scope));
  };
  const wantedEnum = (set: Term | undefined): string | undefined => {
    const parameter = parameterOf(set);
    if (parameter) return parameter.isEnum ? parameter.name : parameter.enumName;
    return typeof set === "object" && "args" in set ? set.args.map(wantedEnum).find(Boolean) : undefined;
  };

  const visit = (term: Term, outer: Scope): Term => {
    if (typeof term === "number") return term;
    if (term.op === "index") return index(outer.get(term.name)?.name ?? term.name);
    if (term.op === "data") {
      const args = term.args.map((arg, i): Term => {
        const wanted = wantedEnum(parameterOf(term)?.indexSets[i]);
        if (wanted === undefined || wanted === sureEnum(arg, outer)) return visit(arg, outer);
        return { op: "data", name: TO_ENUM, args: [{ op: "data", name: wanted, args: [] }, visit(arg, outer)] };
      });
      return { ...term, args };
    }
    if (!("generators" in term)) return mapChildren(term, (child) => visit(child, outer));
    const scope = new Map(outer);
    const generators = term.generators.map((generator): Generator => {
      const set = visit(generator.set, scope);
      const stem = /^[A-Za-z]\w*/.exec(generator.name)?.[0] ?? "k";
      let name = stem;
      const isUsed = (): boolean => taken.has(name) || [...scope.values()].some((other) => other.name === name);
      for (let suffix = 2; isUsed(); suffix++) name = `${stem}${suffix}`;
      scope.set(generator.name, { name, enumName: sureEnum(generator.set, scope) });
      return generator.where === undefined ? { name, set } : { name, set, where: visit(generator.where, scope) };
    });
    return { op: term.op, generators, body: visit(term.body, scope) };
  };
  return visit(root, new Map());
}

/** No parameter has this name. */
export const TO_ENUM = "to_enum#";
