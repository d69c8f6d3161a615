/** Turns small instances into ones whose values lie near a solver's integer limit. Domains stay narrow. */
import type { Dice } from "../../model/dice.js";
import { isArray, isRef, type Operand } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import type { Finite } from "../domains.js";
import type { Form } from "./form.js";
import { type Instance, LARGE, mapOperands, numbersIn } from "./instance.js";

/** Besides sums and comparisons: the predicates in which each number may be large by itself, and so overflow. */
const ARITHMETIC: ReadonlySet<string> = new Set(
  ["abs", "negate", "plus", "minus", "times", "div", "mod", "min", "max"].map((operation) => `int_${operation}`),
);

/**
 * The arguments of a global that hold values, as opposed to indices, counts and sizes. They all move by one offset:
 * many propagators and decompositions take memory for the whole span of their values.
 */
const VALUE_ARGUMENTS: Readonly<Record<string, readonly number[] | undefined>> = {
  all_different_int: [0],
  all_equal_int: [0],
  array_int_element: [1, 2],
  array_var_int_element: [1, 2],
  array_int_minimum: [0, 1],
  array_int_maximum: [0, 1],
  array_int_lq: [0, 1],
  array_int_lt: [0, 1],
  count: [0, 1],
  cumulatives: [0],
  increasing_int: [0],
  member_int: [0, 1],
  nooverlap: [0, 2],
  nvalue: [1],
  schedule_unary: [0],
  sort: [0, 1],
  table_int: [0, 1],
};

function isArithmetic({ condition: { name, traits } }: Form): boolean {
  return traits.linear !== undefined || traits.comparison?.type === "int" || ARITHMETIC.has(name);
}

export function canBeLarge(form: Form): boolean {
  return isArithmetic(form) || (!form.isReified && VALUE_ARGUMENTS[form.condition.name] !== undefined);
}

function moved(domain: Finite, move: (value: number) => number): Finite {
  return domain.type === "int" ? { type: "int", values: R.fromValues(R.toValues(domain.values).map(move)) } : domain;
}

/** The instance, whose variables must be distinct, with some of its numbers near the limit. It may have no solution. */
export function enlarged(dice: Dice, instance: Instance, limit: number): Instance {
  const [half, root] = [Math.floor(limit / 2), Math.floor(Math.sqrt(limit))];
  // Sums and products of these meet each other, so that some instances have solutions. Others pass the limit.
  const sizes = dice.pick([
    [0, limit],
    [0, half, half, 2 * half],
    [0, root, root, root * root],
  ]);
  const common = dice.pick([limit - 8, 8 - limit]);
  const places = VALUE_ARGUMENTS[instance.form.condition.name];
  const domains = [...instance.domains];
  const args = instance.args.map((arg, place) => {
    if (places && !places.includes(place)) return arg;
    const enlarge = (operand: Operand): Operand => {
      const offset = places ? common : dice.pick(sizes) * dice.pick([1, 1, -1]);
      const move = (value: number): number => Math.max(-limit, Math.min(limit, value + offset));
      if (isRef(operand)) domains[operand.v] = moved(domains[operand.v], move);
      return typeof operand === "number" ? move(operand) : operand;
    };
    return isArray(arg) ? arg.map(enlarge) : enlarge(arg);
  });
  return { ...instance, args, domains };
}

/** The instance with its large numbers moved next to zero, if they all lie close together. */
export function movedToZero(instance: Instance): Instance {
  const large = numbersIn(instance).filter((value) => Math.abs(value) >= LARGE);
  const least = Math.min(...large);
  if (large.length === 0 || Math.max(...large) - least >= LARGE) return instance;
  const move = (value: number): number => (Math.abs(value) >= LARGE ? value - least : value);
  const args = mapOperands(instance.args, (operand) => (typeof operand === "number" ? move(operand) : operand));
  return { ...instance, args, domains: instance.domains.map((domain) => moved(domain, move)) };
}
