import type { Atom } from "../../model/atom.js";
import { BOOLEAN, type Domain, isEmpty, undecided } from "../../model/domain.js";
import { Unfinished } from "../../model/errors.js";
import type { Leaf } from "../../model/expr.js";
import * as R from "../../model/ranges.js";
import { Equal } from "../propagators/equality.js";
import { Link } from "../propagators/link.js";
import { fromModel, runsOf, shiftedBy, toModel } from "../store/intervals.js";
import { EQ, GE, isTrue, LE, type Literal, literal, NE } from "../store/literal.js";
import type { Store } from "../store/store.js";
import type { Unknowns } from "./unknowns.js";

/** The most undecided elements that all set variables may have together. Each takes a cell. */
const MOST_ELEMENTS = 4_000_000;

export function countElements(domains: readonly Domain[]): number {
  return domains.reduce((count, domain) => count + (domain.type === "set" ? R.size(undecided(domain)) : 0), 0);
}

/** A variable that is `base + offset`. */
export interface Shift {
  readonly base: number;
  readonly offset: number;
}

/** The variables that need no cell of their own, because they can be read off another's. */
export interface Aliases {
  /** A variable within 0..1 that is an atom on another variable. */
  readonly views: ReadonlyMap<number, Atom>;
  readonly shifts: ReadonlyMap<number, Shift>;
}

const NO_ALIASES: Aliases = { views: new Map(), shifts: new Map() };
const OPERATORS = { "=": EQ, "!=": NE, "<=": LE, ">=": GE } as const;
const NONE: readonly number[] = [];

/** That a cell is 1, if it can only be 0 or 1. */
export function booleanLiteral(store: Store, cell: number): Literal | undefined {
  return store.min(cell) >= 0 && store.max(cell) <= 1 ? literal(store, cell, NE, 0) : undefined;
}

/**
 * The cells of a model's variables: one for an integer or a Boolean, and one for each undecided element of a set.
 * A view or a shift gets a cell only if one is asked for.
 */
export class Layout implements Unknowns {
  /** Whether a variable has no value to begin with. It then has no cells, and nothing may be posted. */
  readonly empty: boolean;
  readonly elementCount: number;
  /** For each of the first cells, its variable, or -1. */
  readonly variableOf: number[] = [-1, -1];
  private readonly views: Aliases["views"];
  private readonly shifts: Aliases["shifts"];
  private readonly firstCell: number[] = [];
  private readonly elements: (readonly number[])[] = [];

  constructor(
    private readonly store: Store,
    readonly domains: readonly Domain[],
    { views, shifts }: Aliases = NO_ALIASES,
  ) {
    this.views = views;
    this.shifts = shifts;
    this.elementCount = countElements(domains);
    if (this.elementCount > MOST_ELEMENTS) throw new Unfinished("the set variables have too many elements");
    store.reserve(domains.length + this.elementCount);
    store.constant(0);
    store.constant(1);
    this.empty = domains.some(isEmpty);
    domains.forEach((domain, v) => {
      this.addVariable(v, domain);
    });
  }

  /** The cells of a variable; those of a set are in the order of `elementsOf`. */
  cellsOf(v: number): number[] {
    const { type } = this.domains[v];
    if (type === "set") return this.elements[v].map((_, i) => this.firstCell[v] + i);
    return type === "opaque" ? [] : [this.integerCell(v)];
  }

  /** The cells of a variable that is no alias follow one another, from this one. */
  firstCellOf(v: number): number {
    return this.firstCell[v];
  }

  cellCountOf(v: number): number {
    const { type } = this.domains[v];
    return this.empty || type === "opaque" ? 0 : type === "set" ? this.elements[v].length : 1;
  }

  elementsOf(v: number): readonly number[] {
    return this.elements[v];
  }

  cellOf(leaf: Leaf): number {
    return leaf.op === "var" ? this.integerCell(leaf.v) : this.memberCell(leaf.v, leaf.element);
  }

  literalOf(leaf: Leaf): Literal | undefined {
    return leaf.op === "var" ? this.literalOfVariable(leaf.v) : this.literalOfMember(leaf.v, leaf.element);
  }

  /** That an integer or a Boolean is 1, if it can only be 0 or 1. */
  literalOfVariable(v: number): Literal | undefined {
    const view = this.views.size > 0 ? this.views.get(v) : undefined;
    if (view === undefined) return booleanLiteral(this.store, this.integerCell(v));
    const { cell, op, value } = this.literalOfAtom(view);
    return { cell, op, value, unknown: -1 - v };
  }

  literalOfMember(v: number, element: number): Literal {
    const cell = this.memberCell(v, element);
    return { cell, op: NE, value: 0, unknown: cell };
  }

  /** The atom must fit its variable. */
  literalOfAtom([v, relation, value]: Atom): Literal {
    if (relation === "in" || relation === "notin") {
      const cell = this.memberCell(v, value);
      return { cell, op: NE, value: relation === "in" ? 0 : 1, unknown: cell };
    }
    const shift = this.shiftOf(v);
    return literal(this.store, this.integerCell(shift?.base ?? v), OPERATORS[relation], value - (shift?.offset ?? 0));
  }

  shiftOf(v: number): Shift | undefined {
    return this.shifts.size > 0 ? this.shifts.get(v) : undefined;
  }

  /** The variable's domain as it is now. One with a view must be fixed. */
  domain(v: number): Domain {
    const { store } = this;
    const initial = this.domains[v];
    if (initial.type === "opaque" || this.empty) return initial;
    if (initial.type !== "set") return { type: initial.type, values: toModel(this.valuesOf(v)) };
    const fixedTo = (value: number): R.Ranges =>
      runsOf(this.elements[v], (i) => !store.has(this.firstCell[v] + i, 1 - value));
    return { type: "set", lower: R.union(initial.lower, fixedTo(1)), upper: R.subtract(initial.upper, fixedTo(0)) };
  }

  /** The cell of an integer or a Boolean. */
  integerCell(v: number): number {
    if (this.firstCell[v] < 0) this.firstCell[v] = this.cellOfAlias(v);
    return this.firstCell[v];
  }

  private cellOfAlias(v: number): number {
    const { store } = this;
    const shift = this.shiftOf(v);
    if (shift) {
      const base = this.firstCell[shift.base];
      const cell = store.newCell(shiftedBy(store.initial[base], shift.offset));
      new Equal(store, cell, base, shift.offset);
      return cell;
    }
    const truth = this.literalOfAtom(this.views.get(v) as Atom);
    if (truth.op === NE && truth.value === 0 && store.min(truth.cell) === 0 && store.max(truth.cell) === 1)
      return truth.cell;
    const cell = store.newCell(BOOLEAN.values);
    new Link(store, truth, literal(store, cell, NE, 0));
    return cell;
  }

  private valuesOf(v: number): R.Ranges {
    if (this.firstCell[v] >= 0) return this.store.ranges(this.firstCell[v]);
    const shift = this.shiftOf(v);
    if (shift) return shiftedBy(this.valuesOf(shift.base), shift.offset);
    return R.fromValues([+isTrue(this.store, this.literalOfVariable(v) as Literal)]);
  }

  private addVariable(v: number, domain: Domain): void {
    const { store } = this;
    const elements = domain.type === "set" ? R.toValues(undecided(domain)) : NONE;
    const isAlias = (this.views.size > 0 && this.views.has(v)) || this.shiftOf(v) !== undefined;
    this.elements.push(elements);
    this.firstCell.push(isAlias ? -1 : store.count);
    if (this.empty || domain.type === "opaque" || isAlias) return;
    if (domain.type !== "set") store.newCell(fromModel(domain.values));
    for (let i = 0; i < elements.length; i++) {
      store.work(1);
      store.newCell(BOOLEAN.values);
    }
    store.work(4);
    while (this.variableOf.length < store.count) this.variableOf.push(v);
  }

  private memberCell(v: number, element: number): number {
    const elements = this.elements[v];
    // Most sets have a run of consecutive elements.
    const guess = elements.length > 0 ? element - elements[0] : -1;
    if (guess >= 0 && guess < elements.length && elements[guess] === element) return this.firstCell[v] + guess;
    let low = 0;
    for (let high = elements.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (elements[middle] < element) low = middle + 1;
      else high = middle;
    }
    if (elements[low] === element) return this.firstCell[v] + low;
    const domain = this.domains[v];
    return this.store.constant(domain.type === "set" && R.contains(domain.lower, element) ? 1 : 0);
  }
}
