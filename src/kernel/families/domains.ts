import { and, eq, implies, isIn, le } from "../../model/families/logic.js";
import type { Declaration, FamilyModel } from "../../model/families/model.js";
import { type Access, apply, data, type Term, variable } from "../../model/families/term.js";
import type { Axioms } from "../../smt/families/script.js";
import { Meaning } from "./meaning.js";

/*
 * A proof speaks of one store: a finite domain, not empty, for each variable. A cell outside its array has one too,
 * on which no constraint depends. The store is written as four parameters for each array.
 */

export const mayBe = (cell: Access, value: Term): Term => isIn(value, data(`domain#${cell.name}`, ...cell.args));
export const least = (cell: Access): Term => data(`least#${cell.name}`, ...cell.args);
export const greatest = (cell: Access): Term => data(`greatest#${cell.name}`, ...cell.args);

/** `wanted` if the domain holds it, and otherwise some other value of the domain. */
export const pick = (cell: Access, wanted: Term): Term => data(`pick#${cell.name}`, ...cell.args, wanted);

/** What holds of any store, and what the declarations say of the cells of parameters and variables. */
export function axiomsOf(model: FamilyModel): Axioms {
  const meaning = new Meaning(model);
  const known = new Map<Term, Term>();
  const holds = (set: Term | undefined, value: Term): Term => {
    if (set === undefined) return 1;
    known.set(set, known.get(set) ?? meaning.set(set, new Map(), []).universe);
    return isIn(value, known.get(set) ?? set);
  };
  const declared = ({ indexSets }: Declaration, args: readonly Term[]): Term =>
    and(...indexSets.map((set, i) => holds(set, args[i])));

  /** The variable whose domain a cell such as `least#x[i]` describes. */
  const variableOf = ({ name, args }: Access): { kind: string; array: Declaration; cell: Access } | undefined => {
    const kind = name.slice(0, name.indexOf("#") + 1);
    const array = kind && model.variables.find((candidate) => name === kind + candidate.name);
    if (!array) return undefined;
    const cell = variable(array.name, ...(kind === "pick#" ? args.slice(0, -1) : args));
    const isComplete = cell.args.length === array.indexSets.length + +(array.type === "set");
    return isComplete && (kind !== "pick#" || args.length > 0) ? { kind, array, cell } : undefined;
  };

  const simpler: Axioms["simpler"] = (access) => {
    const cell = access.name.startsWith("pick#") ? variableOf(access)?.cell : undefined;
    const value = access.args[access.args.length - 1];
    return cell && { when: mayBe(cell, value), value };
  };

  const of: Axioms["of"] = (access, element) => {
    const { name, args } = access;
    const parameter = model.parameters.find((candidate) => candidate.name === name);
    if (parameter?.indexSets.length === args.length && (parameter.type === "set") === (element !== undefined)) {
      const self = data(name, ...args);
      const present = element === undefined ? 1 : isIn(element, self);
      return implies(and(declared(parameter, args), present), holds(parameter.domain, element ?? self));
    }
    const described = variableOf(access);
    if (!described) return 1;
    const { kind, array, cell } = described;
    const domain = array.type === "int" ? array.domain : apply("range", 0, 1);
    const allowed = (value: Term): Term => implies(declared(array, cell.args), holds(domain, value));
    // The bounds say all that a range does.
    const isRange = typeof domain !== "object" || domain.op === "range";
    if (kind === "domain#" && element !== undefined) {
      const bounded = and(le(least(cell), element), le(element, greatest(cell)));
      return implies(mayBe(cell, element), and(bounded, isRange ? 1 : allowed(element)));
    }
    if (kind === "pick#") {
      const wanted = args[args.length - 1];
      return and(mayBe(cell, pick(cell, wanted)), implies(mayBe(cell, wanted), eq(pick(cell, wanted), wanted)));
    }
    const bound = kind === "least#" ? least(cell) : greatest(cell);
    return and(mayBe(cell, bound), allowed(bound));
  };
  return { of, simpler };
}
