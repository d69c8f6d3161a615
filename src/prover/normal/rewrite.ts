import { byText } from "../../audit/hypotheses.js";
import type { Call } from "../../audit/parts.js";
import { traitsOf } from "../../catalogue/index.js";
import type { Traits } from "../../catalogue/traits.js";
import { type Argument, isArray, isRef, type Operand, occurrences, scope } from "../../model/model.js";
import { IDEAL, reaches, type Strength } from "../../model/strength.js";

/** The traits that the normal form goes by. A migration passes those that an earlier version had. */
export type TraitsOf = (call: Pick<Call, "predicate" | "args">) => Traits;

/** The arguments with those whose order has no meaning sorted, so that two compiles of a constraint come out alike. */
export function orderedArgs(
  call: Pick<Call, "predicate" | "args">,
  label: (v: number) => string,
  traits: TraitsOf = traitsOf,
): readonly Argument[] {
  const { args } = call;
  const { symmetry } = traits(call);
  const text = (arg: Argument): string => (isRef(arg) ? `+${label(arg.v)}` : `=${JSON.stringify(arg)}`);
  const order = (a: Argument, b: Argument): number => byText(text(a), text(b));
  if (symmetry === "arrays") return args.map((arg) => (isArray(arg) ? arg.toSorted(order) : arg));
  if (symmetry === "first two") return [...args.slice(0, 2).sort(order), ...args.slice(2)];
  const [coefficients, terms] = args;
  if (symmetry !== "terms" || !isArray(coefficients) || !isArray(terms)) return args;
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
export function splitEquation(part: Call & Strength): (Call & Strength)[] {
  if (reaches(part, "domain") || !reaches(part, "boundsR")) return [part];
  const { linear } = traitsOf(part);
  const [coefficients, terms, total] = part.args;
  if (linear?.relation !== "eq" || linear.type !== "int" || !isArray(coefficients)) return [part];
  if (typeof total !== "number") return [part];
  const negated = coefficients.map((coefficient): Operand => 0 - Number(coefficient));
  const unit = negated.every((c) => c === 1 || c === -1) && scope(part).length === occurrences(part).length;
  const halves = [
    { predicate: "int_lin_le", args: [coefficients, terms, total], ...IDEAL },
    { predicate: "int_lin_le", args: [negated, terms, 0 - total], ...IDEAL },
  ];
  return part.ceiling === "boundsR" || (part.ceiling === "boundsZ" && unit) ? halves : [...halves, part];
}
