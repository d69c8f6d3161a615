/**
 * Finds the integers that are another plus a constant, such as the end of a task of fixed length. Atoms, sums and
 * branching on such a variable go to the other's cell. That prunes just the same, with no propagator between the two.
 */
import type { Budget } from "../../model/budget.js";
import type { Domain } from "../../model/domain.js";
import { type Constraint, isArray, isRef } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import type { Shift } from "../posting/layout.js";
import { shiftedBy } from "../store/intervals.js";

export interface Shifts {
  /** The variable that each is a shift of is no shift itself. */
  readonly shifts: ReadonlyMap<number, Shift>;
  /** The indices of the constraints that say no more than that. */
  readonly absorbed: ReadonlySet<number>;
  /** The domains of all the variables, less what those constraints remove. */
  readonly domains: readonly Domain[];
}

/** With values and constants within this, the offsets of shifts are small integers. */
const LARGEST: number = 2 ** 27;

/** `[x, y, c]` if the constraint is `x = y + c`. */
function readEquation({ predicate, args }: Constraint): [number, number, number] | undefined {
  if (predicate === "int_eq" && args.length === 2)
    return isRef(args[0]) && isRef(args[1]) ? [args[0].v, args[1].v, 0] : undefined;
  if (predicate !== "int_lin_eq" || args.length !== 3) return undefined;
  const [weights, terms, constant] = args;
  if (!isArray(weights) || !isArray(terms) || weights.length !== 2 || terms.length !== 2) return undefined;
  const [x, y] = weights[0] === 1 ? terms : terms.toReversed();
  const isDifference = weights.includes(1) && weights.includes(-1);
  const isSmall = typeof constant === "number" && Number.isInteger(constant) && Math.abs(constant) <= LARGEST;
  return isDifference && isSmall && isRef(x) && isRef(y) ? [x.v, y.v, constant] : undefined;
}

function smallValues(domain: Domain): R.Ranges {
  const values = domain.type === "int" ? domain.values : [];
  return values.length > 0 && R.min(values) >= -LARGEST && R.max(values) <= LARGEST ? values : [];
}

export function findShifts(constraints: readonly Constraint[], declared: readonly Domain[], budget: Budget): Shifts {
  const shifts = new Map<number, Shift>();
  const absorbed = new Set<number>();
  const domains = [...declared];
  const resolve = (v: number): Shift => {
    const path: [number, Shift][] = [];
    let base = v;
    for (let step = shifts.get(base); step; step = shifts.get(base)) {
      path.push([base, step]);
      base = step.base;
    }
    let offset = 0;
    for (const [member, step] of path.reverse()) {
      offset += step.offset;
      shifts.set(member, { base, offset });
    }
    return { base, offset };
  };
  constraints.forEach((constraint, index) => {
    if (index % 1024 === 0) budget.check();
    const equation = readEquation(constraint);
    if (!equation) return;
    const [x, y] = [resolve(equation[0]), resolve(equation[1])];
    const difference = y.offset + equation[2] - x.offset;
    const [later, base, offset] = x.base > y.base ? [x.base, y.base, difference] : [y.base, x.base, 0 - difference];
    const values = R.intersect(smallValues(domains[base]), shiftedBy(smallValues(domains[later]), 0 - offset));
    // A variable with two values may come to share its cell with a Boolean, as a view.
    if (later === base || R.size(values) <= 2) return;
    domains[base] = { type: "int", values };
    shifts.set(later, { base, offset });
    absorbed.add(index);
  });
  for (const v of shifts.keys()) {
    const { base, offset } = resolve(v);
    domains[v] = { type: "int", values: shiftedBy(smallValues(domains[base]), offset) };
  }
  return { shifts, absorbed, domains };
}
