import { type Atom, entails, fits, type Link } from "../model/atom.js";
import type { Budget } from "../model/budget.js";
import { type Domain, isEmpty, isInteger, isWithin, meet } from "../model/domain.js";
import { OutOfTime, Unfinished } from "../model/errors.js";
import type { Constraint } from "../model/model.js";
import * as R from "../model/ranges.js";
import { countElements, type Layout } from "./posting/layout.js";
import { Network } from "./posting/network.js";
import type { Levels } from "./posting/post.js";
import type { SizeVariables } from "./posting/set-sizes.js";
import { fromModel } from "./store/intervals.js";
import { isTrue, makeTrue } from "./store/literal.js";
import type { Store } from "./store/store.js";
import { coversCell, everyCell, linesUp, narrowCellAs } from "./transfer.js";

export interface Posted {
  readonly constraint: Constraint;
  readonly levels: Levels;
  /** If these are given, it also narrows the sizes of its sets, beyond its levels. */
  readonly sizes?: SizeVariables;
}

/** A narrowing by a posted constraint, by link `cause - posted.length`, or by an assumption if `cause` is -1. */
export interface PropagationEvent {
  readonly cause: number;
  readonly variable: number;
  readonly before: Domain;
  readonly after: Domain;
}

export interface PropagationOptions {
  readonly links?: readonly Link[];
  /** Whether to record `events`. */
  readonly trace?: boolean;
  /** If it ends during a long `propagate`, or while a large model is posted, that throws as `Budget.check` does. */
  readonly budget?: Budget;
  /** Whether its work is spent from the budget's allowance. */
  readonly spends?: boolean;
}

/** An analysis keeps several of these engines at once, so each may have fewer set elements than a search. */
const MOST_ELEMENTS = 500_000;

/**
 * A model with more wide variables may take more steps to a fixpoint without creeping round a cycle. At the root, a
 * chain of them may take a pass for each.
 */
const WAKINGS = { perCell: 10, mostAtRoot: 3e7 } as const;

interface Frame {
  readonly events: number;
  readonly conflict: number | undefined;
  /** The propagators that are not at their fixpoint in the state that was pushed. */
  stale: Set<number> | "all" | undefined;
}

/** Domains that constraints narrow to a fixpoint, with backtracking. After a failure, everything fails until `pop`. */
export class Propagation {
  private readonly network: Network;
  private readonly store: Store;
  private readonly layout: Layout;
  private readonly frames: Frame[] = [];
  private readonly weakened: Set<number> = new Set();
  private readonly history: PropagationEvent[] = [];
  /** With `trace`: each variable's domain after its last event. */
  private readonly traced: Domain[];
  /** As in the options. An engine that outlives one piece of work can be given the next one's. */
  budget: Budget | undefined;
  private failure: number | undefined;
  /** For `Watchers.patience`: before the second choice point, and from there on. */
  private readonly patience: { readonly atRoot: number; readonly later: number };
  /** Marks the variables that `changed` has listed, while it runs. */
  private listed: Uint8Array | undefined;

  constructor(
    domains: readonly Domain[],
    posted: readonly Posted[],
    { links = [], trace = false, budget, spends = false }: PropagationOptions = {},
  ) {
    if (countElements(domains) > MOST_ELEMENTS) throw new Unfinished("the set variables have too many elements");
    const network = new Network(domains, budget, undefined, !trace);
    const { store, layout } = network;
    store.spendsBudget = spends;
    this.network = network;
    this.store = store;
    this.layout = layout;
    this.budget = budget;
    this.failure = layout.empty ? -1 : undefined;
    posted.forEach((each, cause) => {
      if (!this.post(each)) this.weakened.add(cause);
    });
    for (const [i, link] of links.entries()) if (!network.link(link)) this.weakened.add(posted.length + i);
    store.seal();
    const wide = layout.variableOf.reduce((count, _, cell) => count + Number(store.isWide(cell)), 0);
    const later = store.watchers.patience + WAKINGS.perCell * wide;
    this.patience = { later, atRoot: later + Math.min(wide * wide, WAKINGS.mostAtRoot) };
    store.onGiveUp = (propagator) => propagator >= 0 && this.weakened.add(network.originOf(propagator));
    this.traced = trace ? [...domains] : [];
    if (trace) store.observer = (cell) => this.record(cell);
  }

  /** The constraints that have, at some time, pruned less than their levels ask. */
  get inexact(): ReadonlySet<number> {
    return this.weakened;
  }

  /** With `trace`: every narrowing that led to the present domains, in order. */
  get events(): readonly PropagationEvent[] {
    return this.history;
  }

  /** The cause of the present failure. */
  get conflict(): number | undefined {
    return this.failure;
  }

  /** Runs to the fixpoint. False if it fails. */
  propagate(): boolean {
    const { store } = this;
    store.budget = this.budget;
    store.watchers.patience = this.frames.length > 1 ? this.patience.later : this.patience.atRoot;
    try {
      if (this.failure === undefined && !store.propagate()) this.failure = this.network.originOf(store.running);
    } catch (error) {
      // A propagator that was interrupted has not reached its fixpoint.
      if (store.running >= 0) store.wake(store.running);
      throw error;
    }
    return this.failure === undefined;
  }

  /** Narrows by an atom, without propagating. An atom that does not fit its variable is ignored. */
  assume(atom: Atom): boolean {
    if (this.failure !== undefined) return false;
    return (
      !fits(this.layout.domains[atom[0]], atom) || this.assumed(makeTrue(this.store, this.layout.literalOfAtom(atom)))
    );
  }

  /** Intersects a variable's domain with `domain`, without propagating. */
  narrow(v: number, domain: Domain): boolean {
    const { store, layout } = this;
    const initial = layout.domains[v];
    if (this.failure !== undefined) return false;
    if (isInteger(initial) && isInteger(domain))
      return this.assumed(store.restrict(layout.cellsOf(v)[0], fromModel(domain.values)));
    if (initial.type !== "set" || domain.type !== "set") return true;
    const elements = layout.elementsOf(v);
    const decide = (cell: number, i: number): boolean =>
      R.contains(domain.lower, elements[i])
        ? store.fix(cell, 1)
        : R.contains(domain.upper, elements[i]) || store.fix(cell, 0);
    return this.assumed(!isEmpty(meet(initial, domain)) && layout.cellsOf(v).every(decide));
  }

  /** As `narrow`, to the domain that `w` has in another engine. */
  narrowAs(v: number, other: Propagation, w: number): boolean {
    if (!linesUp(this.layout, v, other.layout, w)) return this.narrow(v, other.domain(w));
    return this.failure === undefined && this.assumed(everyCell(this.network, v, other.network, w, narrowCellAs));
  }

  /** Whether the variable has every value that `w`, of the same kind, has in another engine. */
  covers(v: number, other: Propagation, w: number): boolean {
    if (linesUp(this.layout, v, other.layout, w)) return everyCell(this.network, v, other.network, w, coversCell);
    const [mine, theirs] = [this.domain(v), other.domain(w)];
    return isInteger(mine) && isInteger(theirs) ? R.isSubset(theirs.values, mine.values) : isWithin(theirs, mine);
  }

  push(): void {
    const { store } = this;
    const { waitingCount } = store.agenda;
    // Waking a propagator too many does no harm, and listing most of them takes longer.
    const areMany = 2 * waitingCount > store.propagators.length;
    const stale = store.hasEvents || areMany ? "all" : waitingCount > 0 ? new Set(store.agenda.waiting()) : undefined;
    store.push();
    this.frames.push({ events: this.history.length, conflict: this.failure, stale });
  }

  pop(): void {
    const frame = this.frames.pop();
    if (!frame) throw new Error("pop without push");
    this.store.pop();
    this.failure = frame.conflict;
    while (this.history.length > frame.events) {
      const { variable, before } = this.history.pop() as PropagationEvent;
      this.traced[variable] = before;
    }
    if (frame.stale === "all") this.store.wakeAll();
    else for (const id of frame.stale ?? []) this.store.wake(id);
  }

  domain(v: number): Domain {
    return this.traced[v] ?? this.layout.domain(v);
  }

  entails(atom: Atom): boolean {
    const initial = this.layout.domains[atom[0]];
    if (this.layout.empty) return entails(initial, atom);
    return fits(initial, atom) && isTrue(this.store, this.layout.literalOfAtom(atom));
  }

  isFixed(v: number): boolean {
    const { layout, store } = this;
    const first = layout.firstCellOf(v);
    for (let i = layout.cellCountOf(v) - 1; i >= 0; i--) if (!store.isFixed(first + i)) return false;
    return layout.domains[v].type !== "opaque";
  }

  /** The variables narrowed since the last `push`. */
  changed(): number[] {
    const { variableOf, domains } = this.layout;
    this.listed ??= new Uint8Array(domains.length);
    const [cells, found] = [this.store.trail.narrowed(), [] as number[]];
    for (let i = cells.length - 1; i >= 0; i--) {
      const v = cells[i] < variableOf.length ? variableOf[cells[i]] : -1;
      if (v < 0 || this.listed[v] !== 0) continue;
      this.listed[v] = 1;
      found.push(v);
    }
    for (const v of found) this.listed[v] = 0;
    return found;
  }

  /** Switches a constraint or a link off or on. `pop` does not undo this, nor does it undo what was pruned. */
  setActive(index: number, on: boolean): void {
    const [first, end] = this.network.propagatorsOf(index);
    for (let id = first; id < end; id++) {
      if (!this.network.setActive(id, on) || !on) continue;
      this.store.wake(id);
      for (const frame of this.frames)
        if (frame.stale !== "all") frame.stale = (frame.stale ?? new Set<number>()).add(id);
    }
  }

  /** Makes the next `propagate` run every active constraint. */
  wakeAll(): void {
    this.store.wakeAll();
  }

  private post({ constraint, levels, sizes }: Posted): boolean {
    try {
      return this.network.post(constraint, levels, sizes);
    } catch (error) {
      if (error instanceof Unfinished && !(error instanceof OutOfTime)) return false;
      throw error;
    }
  }

  private assumed(consistent: boolean): boolean {
    if (!consistent) this.failure = -1;
    return consistent;
  }

  /** Consecutive narrowings of one variable by one cause make one event. */
  private record(cell: number): void {
    const variable = this.layout.variableOf[cell] ?? -1;
    if (variable < 0) return;
    const cause = this.network.originOf(this.store.running);
    const last = this.history.length > (this.frames.at(-1)?.events ?? 0) ? this.history.at(-1) : undefined;
    const merges = last?.cause === cause && last.variable === variable;
    const before = merges ? (this.history.pop() as PropagationEvent).before : this.traced[variable];
    this.traced[variable] = this.layout.domain(variable);
    this.history.push({ cause, variable, before, after: this.traced[variable] });
  }
}
