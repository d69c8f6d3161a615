import type { Budget } from "../model/budget.js";
import { Unfinished } from "../model/errors.js";
import type { Expr } from "../model/expr.js";
import { append, cached } from "../model/partition.js";
import type { Level } from "../model/strength.js";
import { countAssignments, isSingle, type Layout, type State, span } from "./cells.js";
import { realSupport, withSupportedEnds } from "./reals.js";
import { supportedBySums, toRow } from "./rows.js";
import { cellsIn, independentParts, listTuples, Relation, shapeOf } from "./tuples.js";

/** One step towards a consistency. Repeating it until nothing changes establishes that consistency. */
export interface Propagator {
  readonly cells: readonly number[];
  /** The narrowed masks of `cells`. Failure is undefined, or an empty mask. */
  step(state: State): readonly bigint[] | undefined;
}

/** A condition on cells. `variables` has the cells of each variable that its constraint mentions. */
export interface Condition {
  readonly expr: Expr;
  readonly variables: readonly (readonly number[])[];
}

/** What propagators are built for: they are only ever given states within `initial`. */
export interface Space {
  readonly layout: Layout;
  readonly initial: State;
  /** The relations listed so far, for constraints that differ only in their variables. */
  readonly relations: Map<string, Relation>;
  readonly budget?: Budget;
}

/** A linear condition with more assignments than this is not listed. */
const MOST_LISTED = 20_000;

/** The solutions of a condition within `widest`, the masks of its cells. */
function relationOf(expr: Expr, cells: number[], widest: bigint[], space: Space): Pick<Relation, "supported"> {
  const { layout, relations, budget } = space;
  const row = countAssignments(widest) > MOST_LISTED ? toRow(expr, true) : undefined;
  if (row) return { supported: (masks) => supportedBySums(row, cells, masks, layout) };
  const key = [shapeOf(expr, cells), ...widest, ...cells.map((cell) => layout.values[cell])].join(" ");
  return cached(relations, key, () => new Relation(cells, listTuples(expr, cells, widest, layout, budget)));
}

/** Keeps, or keeps the span of, the values that have a support. */
function bySupport(expr: Expr, level: "domain" | "boundsD" | "boundsZ", space: Space): Propagator {
  const { layout, initial } = space;
  const cells = cellsIn(expr);
  const hasGaps = (values: number[]): boolean => values[values.length - 1] - values[0] >= values.length;
  if (level === "boundsZ" && cells.some((cell) => hasGaps(layout.values[cell]))) {
    throw new Unfinished("the bounds of a variable are too far apart to enumerate");
  }
  const widen = level === "boundsZ" ? span : (mask: bigint): bigint => mask;
  const relation = relationOf(
    expr,
    cells,
    cells.map((cell) => widen(initial[cell])),
    space,
  );
  return {
    cells,
    step: (state) => {
      const supported = relation.supported(cells.map((cell) => widen(state[cell])));
      if (level === "domain") return supported;
      return supported?.map((mask, k) => state[cells[k]] & span(mask & state[cells[k]]));
    },
  };
}

function byRealSupport(expr: Expr, { layout }: Space): Propagator {
  const cells = cellsIn(expr);
  const isSupported = realSupport(expr, layout);
  return {
    cells,
    step: (state) =>
      isSupported(state) ? cells.map((cell) => withSupportedEnds(state, cell, isSupported)) : undefined,
  };
}

/** `dsb`, once at most `mostOpen` variables are open. */
function onceNearlyFixed({ expr, variables }: Condition, mostOpen: number, { layout, budget }: Space): Propagator {
  const cells = variables.flat();
  return {
    cells,
    step: (state) => {
      const masks = cells.map((cell) => state[cell]);
      if (variables.filter((own) => own.some((cell) => !isSingle(state[cell]))).length > mostOpen) return masks;
      return new Relation(cells, listTuples(expr, cells, masks, layout, budget)).supported(masks);
    },
  };
}

export function propagatorsOf(condition: Condition, level: Level, space: Space): Propagator[] {
  if (level === "boundsR") return [byRealSupport(condition.expr, space)];
  if (level === "forward" || level === "check") return [onceNearlyFixed(condition, level === "forward" ? 1 : 0, space)];
  return independentParts(condition.expr).map((part) => bySupport(part, level, space));
}

/** A set of propagators. */
export class Network {
  private readonly watching = new Map<number, Propagator[]>();

  constructor(readonly propagators: readonly Propagator[]) {
    for (const propagator of propagators) for (const cell of propagator.cells) append(this.watching, cell, propagator);
  }

  /**
   * `solv`: narrows the state, in place, to the greatest common fixpoint within it. Undefined if that fails.
   * If it was a fixpoint until the cells `changed` were narrowed, the work can start from those.
   */
  solv(state: State, changed?: readonly number[]): State | undefined {
    if (changed ? changed.some((cell) => state[cell] === 0n) : state.includes(0n)) return undefined;
    const pending = new Set(changed ? changed.flatMap((cell) => this.watching.get(cell) ?? []) : this.propagators);
    for (const propagator of pending) {
      pending.delete(propagator);
      const masks = propagator.step(state);
      if (!masks) return undefined;
      for (let k = 0; k < masks.length; k++) {
        const cell = propagator.cells[k];
        if (masks[k] === state[cell]) continue;
        if (masks[k] === 0n) return undefined;
        state[cell] = masks[k];
        for (const woken of this.watching.get(cell) ?? []) pending.add(woken);
      }
    }
    return state;
  }
}
