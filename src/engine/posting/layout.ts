import type { Atom } from "../../model/atom.js";
import { BOOLEAN, type Domain, isEmpty, undecided } from "../../model/domain.js";
import { Unfinished } from "../../model/errors.js";
import type { Leaf } from "../../model/expr.js";
import * as R from "../../model/ranges.js";
import { Link } from "../propagators/link.js";
import { fromModel, runsOf, toModel } from "../store/intervals.js";
import { EQ, GE, isTrue, LE, type Literal, literal, NE } from "../store/literal.js";
import type { Store } from "../store/store.js";
import type { Unknowns } from "./unknowns.js";

/** The most undecided elements that all set variables may have together. Each takes a cell. */
const MOST_ELEMENTS = 4_000_000;

export function countElements(domains: readonly Domain[]): number {
  return domains.reduce((count, domain) => count + (domain.type === "set" ? R.size(undecided(domain)) : 0), 0);
}

const OPERATORS = { "=": EQ, "!=": NE, "<=": LE, ">=": GE } as const;
const NONE: readonly number[] = [];

/** That a cell is 1, if it can only be 0 or 1. */
export function booleanLiteral(store: Store, cell: number): Literal | undefined {
  return store.min(cell) >= 0 && store.max(cell) <= 1 ? literal(store, cell, NE, 0) : undefined;
}

/**
 * The cells of a model's variables: one for an integer or a Boolean, and one for each undecided element of a set.
 * A variable within 0..1 that has a `view` is that atom on another variable, and gets a cell only if one is asked for.
 */
export class Layout implements Unknowns {
  /** Whether a variable has no value to begin with. It then has no cells, and nothing may be posted. */
  readonly empty: boolean;
  readonly elementCount: number;
  /** For each of the first cells, its variable, or -1. */
  readonly variableOf: number[] = [-1, -1];
  private readonly firstCell: number[] = [];
  private readonly elements: (readonly number[])[] = [];

  constructor(
    private readonly store: Store,
    readonly domains: readonly Domain[],
    private readonly views: ReadonlyMap<number, Atom> = new Map(),
  ) {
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
    return literal(this.store, this.integerCell(v), OPERATORS[relation], value);
  }

  /** The variable's domain as it is now. One with a view must be fixed. */
  domain(v: number): Domain {
    const { store } = this;
    const initial = this.domains[v];
    if (initial.type === "opaque" || this.empty) return initial;
    const view = this.views.get(v);
    if (initial.type !== "set") {
      const values = view ? R.fromValues([+isTrue(store, this.literalOfAtom(view))]) : store.ranges(this.firstCell[v]);
      return { type: initial.type, values: toModel(values) };
    }
    const fixedTo = (value: number): R.Ranges =>
      runsOf(this.elements[v], (i) => !store.has(this.firstCell[v] + i, 1 - value));
    return { type: "set", lower: R.union(initial.lower, fixedTo(1)), upper: R.subtract(initial.upper, fixedTo(0)) };
  }

  /** The cell of an integer or a Boolean. */
  integerCell(v: number): number {
    const view = this.firstCell[v] < 0 ? this.views.get(v) : undefined;
    if (view) {
      const { store } = this;
      const truth = this.literalOfAtom(view);
      const plain = truth.op === NE && truth.value === 0 && store.min(truth.cell) === 0 && store.max(truth.cell) === 1;
      this.firstCell[v] = plain ? truth.cell : store.newCell(BOOLEAN.values);
      if (!plain) new Link(store, truth, literal(store, this.firstCell[v], NE, 0));
    }
    return this.firstCell[v];
  }

  private addVariable(v: number, domain: Domain): void {
    const { store } = this;
    const elements = domain.type === "set" ? R.toValues(undecided(domain)) : NONE;
    const isView = this.views.size > 0 && this.views.has(v);
    this.elements.push(elements);
    this.firstCell.push(isView ? -1 : store.count);
    if (this.empty || domain.type === "opaque" || isView) return;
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
