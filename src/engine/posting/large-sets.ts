/** Posts constraints on large sets without writing out their meaning, which has a condition for each element. */
import { meaning, traitsOf } from "../../catalogue/index.js";
import type { Domain } from "../../model/domain.js";
import { Unfinished } from "../../model/errors.js";
import { evaluator } from "../../model/evaluate.js";
import { variable } from "../../model/expr.js";
import { type Constraint, isRef, type Operand, scope } from "../../model/model.js";
import { cached } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { Elementwise, Member, outcomesOf } from "../propagators/large-sets.js";
import { EQ, literal } from "../store/literal.js";
import type { Store } from "../store/store.js";
import type { Layout } from "./layout.js";
import { postBounds } from "./linear.js";
import { repeatsVariable } from "./relation.js";

/** In undecided elements, over all the sets of a constraint: from when it is large, and when too large to write out. */
export const LARGE = 4096;
const TOO_LARGE = 250_000;
/** The most elements, decided or not, that these propagators take. */
const MOST_ELEMENTS = 2_000_000;

/** The ways in which one element may be in the sets of an elementwise constraint. Bit `j` is for argument `j`. */
function rowsOf({ predicate, args }: Constraint): number[] {
  return Array.from({ length: 1 << args.length }, (_, row) => row).filter((row) => {
    const sets = args.map((_, j) => ({ set: R.interval(1, (row >> j) & 1) }));
    const formula = meaning({ predicate, args: sets }, (): Domain => ({ type: "int", values: [] }));
    return formula !== undefined && evaluator(formula)([]) === 1;
  });
}

const knownOutcomes: Map<string, Int32Array> = new Map();

function postDirectly(store: Store, layout: Layout, constraint: Constraint): boolean {
  const { predicate, args } = constraint;
  const uppers = args.map((arg) => {
    const domain = isRef(arg) ? layout.domains[arg.v] : undefined;
    return domain?.type === "set" ? domain.upper : typeof arg === "object" && "set" in arg ? arg.set : undefined;
  });
  const universe = R.fromIntervals(uppers.flatMap((upper) => upper ?? []));
  const isElementwise = traitsOf(constraint).elementwise && !uppers.includes(undefined);
  const [setAt, integerAt] = predicate === "set_in" ? [1, 0] : predicate === "set_card" ? [0, 1] : [];
  const integer = args[integerAt ?? -1];
  const isInteger = typeof integer === "number" || (integer && isRef(integer) && uppers[integerAt ?? -1] === undefined);
  if (!(isElementwise || (isInteger && args.length === 2)) || R.size(universe) > MOST_ELEMENTS) return false;

  const elements = R.toValues(universe);
  /** For each element, its cell in each of the arguments at these places. */
  const cellsAt = (places: readonly number[]): Int32Array => {
    const cells = new Int32Array(elements.length * places.length);
    for (const [j, place] of places.entries()) {
      const set = args[place] as Operand;
      for (let i = 0; i < elements.length; i++) {
        store.work(4);
        cells[i * places.length + j] = isRef(set)
          ? layout.literalOfMember(set.v, elements[i]).cell
          : store.constant(+R.contains(uppers[place] ?? [], elements[i]));
      }
    }
    return cells;
  };
  if (setAt === undefined) {
    const outcomes = cached(knownOutcomes, `${predicate} ${args.length}`, () =>
      outcomesOf(rowsOf(constraint), args.length),
    );
    new Elementwise(store, cellsAt([...args.keys()]), args.length, outcomes);
    return true;
  }
  const cell = isRef(integer) ? layout.cellOf(variable(integer.v)) : store.constant(Number(integer));
  const cells = cellsAt([setAt]);
  if (predicate === "set_in") new Member(store, cell, elements, cells);
  else {
    const terms = [...cells.filter((each) => !store.isFixed(each)), cell];
    const coefficients = terms.map((_, i) => (i < terms.length - 1 ? -1 : 1));
    const known = cells.reduce((count, each) => count + store.min(each), 0);
    postBounds(store, { cells: terms, coefficients }, true, known, literal(store, store.constant(0), EQ, 0));
  }
  return true;
}

/** Posts a union or an intersection as one propagator, where the model has many elements. False if it posts nothing. */
export function postCompactly(store: Store, layout: Layout, constraint: Constraint): boolean {
  const { predicate, args } = constraint;
  if (layout.elementCount <= LARGE || (predicate !== "set_intersect" && predicate !== "set_union")) return false;
  return args.length === 3 && !repeatsVariable(constraint) && postDirectly(store, layout, constraint);
}

/**
 * True if it has posted a canonical constraint, to domain consistency, which it does only if that is `allowed`.
 * Throws `Unfinished` if the constraint is too large to be left to its meaning.
 */
export function postOnLargeSets(store: Store, layout: Layout, constraint: Constraint, allowed: boolean): boolean {
  if (layout.elementCount <= LARGE || constraint.formula !== undefined) return false;
  const size = scope(constraint).reduce((total, v) => total + layout.elementsOf(v).length, 0);
  const testsOneElement =
    (traitsOf(constraint).reified?.name ?? constraint.predicate) === "set_in" && !isRef(constraint.args[0]);
  if (size <= LARGE || testsOneElement) return false;
  if (allowed && !repeatsVariable(constraint) && postDirectly(store, layout, constraint)) return true;
  if (size > TOO_LARGE)
    throw new Unfinished(`${constraint.predicate} has too many set elements for the built-in solver`);
  return false;
}
