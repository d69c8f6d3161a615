import { type Argument, type Constraint, isArray, isRef, type Operand, occurrences, scope } from "../../model/model.js";
import { IDEAL, reaches } from "../../model/strength.js";
import type { Part } from "./cluster.js";

const LINEAR = /^(int|bool)_lin_(eq|ne|le|lt)(_reif|_imp)?$/;
const UNORDERED_ARRAYS = /^(bool_clause|array_bool_(and|or|xor)|array_int_m(ax|in)imum)(_reif|_imp)?$/;
const SYMMETRIC = /^((int|bool|set)_(eq|ne)|int_(max|min|plus|times)|bool_(and|or|xor))(_reif|_imp)?$/;

export function byText(a: string, b: string): number {
  return a < b ? -1 : +(a > b);
}

/** The arguments with those whose order has no meaning sorted, so that two compiles of a constraint come out alike. */
export function orderedArgs(
  { predicate, args }: Pick<Constraint, "predicate" | "args">,
  label: (v: number) => string,
): readonly Argument[] {
  const text = (arg: Argument): string => (isRef(arg) ? `+${label(arg.v)}` : `=${JSON.stringify(arg)}`);
  const order = (a: Argument, b: Argument): number => byText(text(a), text(b));
  if (UNORDERED_ARRAYS.test(predicate)) return args.map((arg) => (isArray(arg) ? arg.toSorted(order) : arg));
  if (SYMMETRIC.test(predicate)) return [...args.slice(0, 2).sort(order), ...args.slice(2)];
  const [coefficients, terms] = args;
  if (!LINEAR.test(predicate) || args.length < 3 || !isArray(coefficients) || !isArray(terms)) return args;
  if (coefficients.length !== terms.length) return args;
  const places = [...terms.keys()].sort(
    (i, j) => Number(coefficients[j]) - Number(coefficients[i]) || order(terms[i], terms[j]),
  );
  return [places.map((i) => coefficients[i]), places.map((i) => terms[i]), ...args.slice(2)];
}

/**
 * Reasoning on the bounds of a linear equation is the same as propagating its two inequalities, so they stand in for
 * it. With coefficients of ±1, integer bounds are no stronger than real ones. The equation stays if it may prune more.
 */
export function splitEquation(part: Part): Part[] {
  const [coefficients, terms, total] = part.args;
  if (part.predicate !== "int_lin_eq" || reaches(part, "domain") || !reaches(part, "boundsR")) return [part];
  if (!isArray(coefficients) || typeof total !== "number") return [part];
  const negated = coefficients.map((coefficient): Operand => 0 - Number(coefficient));
  const unit = negated.every((c) => c === 1 || c === -1) && scope(part).length === occurrences(part).length;
  const halves: Part[] = [
    { predicate: "int_lin_le", args: [coefficients, terms, total], ...IDEAL },
    { predicate: "int_lin_le", args: [negated, terms, 0 - total], ...IDEAL },
  ];
  return part.ceiling === "boundsR" || (part.ceiling === "boundsZ" && unit) ? halves : [...halves, part];
}
