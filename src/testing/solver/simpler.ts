import { BOOLEAN, isFixed } from "../../model/domain.js";
import { type Argument, isArray, isRef, type Operand, occurrences } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import { type Finite, oneStepNarrower, valuesOf } from "../domains.js";
import { nearerZero, without } from "../size.js";
import { type Instance, isSum, mapOperands, needsOf, type Solution, substituted, withArgs } from "./instance.js";
import { movedToZero } from "./large.js";

/** The simplest first. */
export const ANNOTATIONS: readonly string[] = [
  "domain",
  "bounds",
  "val",
  "domain_propagation",
  "bounds_propagation",
  "value_propagation",
  "boundsZ",
  "boundsR",
  "boundsD",
];

/** Drops a cell from one array, from all of its length, or from a table's scope with its column; or a table's row. */
function* shorter(args: readonly Argument[]): Generator<Argument[]> {
  const arrays = args.filter(isArray);
  const edit = (map: (cells: readonly Operand[]) => readonly Operand[]): Argument[] =>
    args.map((arg) => (isArray(arg) ? map(arg) : arg));
  for (const array of arrays) {
    const { length } = array;
    const isTable = (cells: readonly Operand[]): boolean => cells.length > length && cells.length % length === 0;
    for (const table of arrays.filter(isTable)) {
      for (let row = 0; row < table.length; row += length) {
        yield edit((cells) => (cells === table ? cells.toSpliced(row, length) : cells));
      }
    }
    for (let i = length - 1; i >= 0 && length > 1; i--) {
      yield edit((cells) => (cells.length === length ? without(cells, i) : cells));
      yield edit((cells) => (cells === array || isTable(cells) ? cells.filter((_, k) => k % length !== i) : cells));
      yield edit((cells) => (cells === array ? without(cells, i) : cells));
    }
  }
}

/** A constant keeps its sign, and stays apart from the rest of its array, lest the fault turn into another. */
function* smallerConstants(args: readonly Argument[]): Generator<Argument[]> {
  const places = args.flatMap((arg) => {
    const cells = isArray(arg) ? arg : [arg];
    return cells.map((operand) => ({ operand, taken: new Set(cells).size === cells.length ? cells : [] }));
  });
  for (const [place, { operand, taken }] of places.entries()) {
    const put = (simpler: Operand): Argument[] => mapOperands(args, (old, at) => (at === place ? simpler : old));
    if (typeof operand === "number") {
      const near = nearerZero(operand).filter((value) => (value >= 0 || operand < 0) && !taken.includes(value));
      for (const value of near.slice(0, 2)) yield put(value);
    } else if (typeof operand === "object" && "set" in operand) {
      for (const e of R.toValues(operand.set)) yield put({ set: R.subtract(operand.set, [[e, e]]) });
    }
  }
}

/** A set with no lower bound and a free Boolean are plainer to write, though they have more values. */
function plainer(domain: Finite): Finite[] {
  if (domain.type === "set") {
    const sparser = R.toValues(domain.upper).map((e): Finite => {
      return { type: "set", lower: R.subtract(domain.lower, [[e, e]]), upper: R.subtract(domain.upper, [[e, e]]) };
    });
    return domain.lower.length > 0 ? [{ ...domain, lower: [] }, ...sparser] : sparser;
  }
  return domain.type === "int" ? oneStepNarrower(domain) : [BOOLEAN];
}

/** The instance with one place of a repeated variable given to a new variable. */
function* withoutRepeat(instance: Instance): Generator<Instance> {
  const { args, domains, weights } = instance;
  const uses = occurrences(instance);
  for (const [place, operand] of args.flat().entries()) {
    if (!isRef(operand) || uses.indexOf(operand.v) === uses.lastIndexOf(operand.v)) continue;
    const apart = mapOperands(args, (old, at) => (at === place ? { v: domains.length } : old));
    const wider = { ...instance, domains: [...domains, domains[operand.v]], weights: weights && [...weights, 0] };
    yield withArgs(wider, apart).instance;
  }
}

/** Instances that each lack something special of this one. Trying them tells what a fault needs. */
export function plainerInstances(instance: Instance): Instance[] {
  const { form, args } = instance;
  const [coefficients] = args;
  const found: Instance[] = [
    { ...instance, search: undefined, annotation: undefined, fromBooleans: false },
    { ...instance, search: undefined },
    { ...instance, annotation: undefined },
    { ...instance, fromBooleans: false },
    movedToZero(instance),
    ...withoutRepeat(instance),
  ];
  if (isSum(form) && isArray(coefficients) && coefficients.some((coefficient) => coefficient !== 0)) {
    const kept = args.map((arg) => (isArray(arg) ? arg.filter((_, i) => coefficients[i] !== 0) : arg));
    found.push(withArgs(instance, kept).instance);
  }
  return found.filter((each) => each.domains.length > 0);
}

/**
 * Simpler instances, the boldest first. Some may be invalid. One variable always stays, so that there is something
 * to print. `witness` is an assignment that shows the fault, and the only one worth fixing a variable to.
 */
export function simplerInstances(instance: Instance, witness: Solution | undefined): Instance[] {
  const { args, domains, annotation, search, weights } = instance;
  const rebuilt = (changed: readonly Argument[]): Instance => withArgs(instance, changed).instance;
  const found = plainerInstances(instance);
  if (annotation) {
    const earlier = ANNOTATIONS.slice(0, Math.min(2, ANNOTATIONS.indexOf(annotation)));
    found.push(...earlier.map((simpler) => ({ ...instance, annotation: simpler })));
  }
  if (weights) found.push({ ...instance, weights: weights.map(() => 0) });
  found.push(...Array.from(shorter(args), rebuilt));
  for (const [v, domain] of domains.entries()) {
    const values = valuesOf(domain);
    for (const value of witness && !isFixed(domain) ? [witness[v]] : values.slice(0, 4)) {
      found.push(rebuilt(substituted(instance, v, value)));
    }
  }
  for (const [v, domain] of domains.entries()) {
    found.push(...plainer(domain).map((smaller) => ({ ...instance, domains: domains.with(v, smaller) })));
  }
  found.push(...Array.from(smallerConstants(args), rebuilt));
  if (search) found.push({ ...instance, search: { ...search, variable: "input_order", value: "indomain_min" } });
  // Something special that came in on the way could bring a fault of its own.
  const needs = needsOf(instance);
  return found.filter((each) => each.domains.length > 0 && needsOf(each).every((need) => needs.includes(need)));
}
