/** Finds the sets among which a model shares out some elements, whichever way it says so. */
import type { Domain } from "../../../model/domain.js";
import { type Argument, isArray, isRef, type Model, type Operand } from "../../../model/model.js";
import { append, groupBy } from "../../../model/partition.js";
import * as R from "../../../model/ranges.js";
import { isFaithfulChannel } from "./faults.js";
import { valuesOf } from "./row.js";

/** The sets hold only elements of `whole`. After propagation each is in just one of them, or undecided in several. */
export interface Channel {
  readonly sets: readonly number[];
  readonly whole: R.Ranges;
}

/** The variables, if the operands are distinct variables. */
export function distinctVariables(operands: readonly Operand[]): number[] | undefined {
  const variables = operands.filter(isRef).map(({ v }) => v);
  return new Set(variables).size === operands.length ? variables : undefined;
}

function globalChannels({ constraints }: Model): Channel[] {
  return constraints.flatMap(({ predicate, args }) => {
    if (predicate !== "int_set_channel" || !isFaithfulChannel(args)) return [];
    const [integers, sets] = args.filter(isArray);
    const variables = distinctVariables(sets);
    return variables ? [{ sets: variables, whole: R.interval(+args[1], +args[1] + integers.length - 1) }] : [];
  });
}

/** `x = value ↔ element ∈ set`. */
interface Tie {
  readonly x: number;
  readonly value: number;
  readonly element: number;
  readonly set: number;
}

function tiesOf({ constraints }: Model): Tie[] {
  const tests = new Map<number, { x: number; value: number }[]>();
  const sides = (variable: Argument, constant: Argument, flag: Argument): [number, number, number] | undefined =>
    isRef(variable) && typeof constant === "number" && isRef(flag) ? [variable.v, constant, flag.v] : undefined;
  for (const { predicate, args, annotation } of constraints) {
    // On bounds, a test does not notice a hole.
    if (predicate !== "int_eq_reif" || annotation !== undefined) continue;
    const test = sides(args[0], args[1], args[2]) ?? sides(args[1], args[0], args[2]);
    if (test) append(tests, test[2], { x: test[0], value: test[1] });
  }
  return constraints.flatMap(({ predicate, args }) => {
    const member = predicate === "set_in_reif" ? sides(args[1], args[0], args[2]) : undefined;
    return member ? (tests.get(member[2]) ?? []).map((test) => ({ ...test, set: member[0], element: member[1] })) : [];
  });
}

/** An integer places an element if each of its values puts it in another set. All of the sets' elements must have one. */
function reifiedChannels(model: Model): Channel[] {
  const domain = (v: number): Domain => model.variables[v].domain;
  const placings = [...groupBy(tiesOf(model), ({ x, element }) => `${x} ${element}`).values()].flatMap((ties) => {
    const [values, sets] = [R.fromValues(ties.map(({ value }) => value)), new Set(ties.map(({ set }) => set))];
    const isOneToOne = R.size(values) === ties.length && sets.size === ties.length;
    const isTotal = R.isSubset(valuesOf({ v: ties[0].x }, { domain }), values);
    return isOneToOne && isTotal ? [{ element: ties[0].element, sets: [...sets].sort((a, b) => a - b) }] : [];
  });
  return [...groupBy(placings, ({ sets }) => `${sets}`).values()].flatMap((group) => {
    const [{ sets }, whole] = [group[0], R.fromValues(group.map(({ element }) => element))];
    return sets.map(domain).every((set) => set.type === "set" && R.isSubset(set.upper, whole)) ? [{ sets, whole }] : [];
  });
}

export function channelsOf(model: Model): Channel[] {
  return [...globalChannels(model), ...reifiedChannels(model)];
}
