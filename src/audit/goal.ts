import { isFixed } from "../model/domain.js";
import { type Annotation, isCall, isRef, type Model } from "../model/model.js";
import { declaredNames } from "./hypotheses.js";

/** How one model reads the scalars of its goal. A value is text, and there is none unless the scalar is fixed. */
interface GoalScalars {
  namesOf(term: Annotation): readonly string[];
  fixedTo(term: Annotation): string | undefined;
  /** Whether the variable with one of these names is fixed to this value. */
  fixes(names: readonly string[], value: string | undefined): boolean;
}

function scalarsOf(model: Model): GoalScalars {
  const names = declaredNames(model);
  const named = new Map(names.flatMap((list, v) => list.map((name) => [name, { v }] as const)));
  const fixedTo = (term: Annotation | undefined): string | undefined => {
    if (term === undefined || !isRef(term)) return JSON.stringify(typeof term === "boolean" ? Number(term) : term);
    const { domain } = model.variables[term.v];
    if (domain.type === "opaque" || !isFixed(domain)) return undefined;
    return JSON.stringify(domain.type === "set" ? { set: domain.lower } : domain.values[0][0]);
  };
  return {
    namesOf: (term) => (isRef(term) ? names[term.v] : []),
    fixedTo,
    fixes: (list, value) => value !== undefined && list.some((name) => fixedTo(named.get(name)) === value),
  };
}

/**
 * Whether two compiles ask for the same objective and search, which they need not if the model computes those from
 * domains. One may have fixed or merged variables that the other has not.
 */
export function sameGoal(first: Model, second: Model): boolean {
  const [one, two] = [first, second].map(scalarsOf);
  const same = (a: Annotation, b: Annotation): boolean => {
    if (Array.isArray(a) || Array.isArray(b)) {
      return Array.isArray(a) && Array.isArray(b) && a.length === b.length && a.every((term, i) => same(term, b[i]));
    }
    if (isCall(a) || isCall(b)) return isCall(a) && isCall(b) && a.name === b.name && same(a.args, b.args);
    const [x, y] = [one.fixedTo(a), two.fixedTo(b)];
    return (
      one.namesOf(a).some((name) => two.namesOf(b).includes(name)) ||
      (x !== undefined && x === y) ||
      one.fixes(two.namesOf(b), x) ||
      two.fixes(one.namesOf(a), y)
    );
  };
  const [a, b] = [first.goal, second.goal];
  return a.kind === b.kind && same([a.objective ?? 0, a.search], [b.objective ?? 0, b.search]);
}
