import * as R from "../../model/ranges.js";
import { BOUNDS, CHANGED, FIXED } from "../store/domains.js";
import { COSTLY, Propagator } from "../store/propagator.js";
import { Store } from "../store/store.js";
import { SupportSearch } from "./support-search.js";

/** The work allowed for one run. It shrinks each time it runs out, so a hopeless constraint soon costs little. */
const MOST_WORK = 300_000;
const LEAST_WORK = 1000;
/** A larger domain has only its bounds checked. */
const MOST_VALUES = 4096;
const REMEMBERED = 64;

export interface SupportOptions {
  readonly level: "domain" | "boundsD" | "boundsZ";
  /** Posts the relation in a private store whose cell `i` copies `cells[i]`. True if that is domain consistent. */
  readonly post: (store: Store) => boolean;
  /** It waits until at most `open` of these variables, each given by its cells, are not fixed. */
  readonly gate?: { readonly variables: readonly (readonly number[])[]; readonly open: number };
}

/**
 * Any relation over distinct cells, at a level of consistency, by searching for supports. The search runs on a private
 * copy of the cells, where weaker propagators of the relation prune it. When the work runs out it gives up.
 */
export class Supports extends Propagator {
  private copy: Store | undefined;
  private copyIsExact: boolean = false;
  private copyGaveUp: boolean = false;
  private allowance: number = MOST_WORK;
  private solutions: number[][] = [];

  constructor(
    store: Store,
    private readonly cells: readonly number[],
    private readonly options: SupportOptions,
  ) {
    super(store, COSTLY, options.level === "domain");
    // Behind a gate, all the values that a bitset cell keeps have a support. So it matters only when it is fixed.
    const events = options.level === "boundsZ" ? BOUNDS : CHANGED;
    for (const cell of cells) this.watch(cell, options.gate && !store.isWide(cell) ? FIXED : events);
  }

  propagate(): boolean {
    const { store, cells } = this;
    if (this.isWaiting()) return true;
    store.readClockSoon();
    this.copy ??= this.makeCopy();
    const copy = this.copy;
    if (copy === undefined) return false;
    const relaxed = this.options.level === "boundsZ";
    this.copyGaveUp = false;
    // If the budget ends in mid-search, the copy is of no more use.
    this.copy = undefined;
    copy.budget = store.budget;
    copy.push();
    const consistent =
      cells.every((cell, i) => copy.restrict(i, relaxed ? [[store.min(cell), store.max(cell)]] : store.ranges(cell))) &&
      copy.propagate() &&
      ((this.copyIsExact && !this.copyGaveUp) || this.prune(copy)) &&
      cells.every((cell, i) =>
        store.restrict(cell, this.options.level === "domain" ? copy.ranges(i) : R.hull(copy.ranges(i))),
      );
    copy.pop();
    this.copy = copy;
    return consistent;
  }

  private isWaiting(): boolean {
    const { store } = this;
    const { gate } = this.options;
    if (!gate) return false;
    let open = 0;
    // From the end, because a search tends to fix variables in order.
    for (let i = gate.variables.length - 1; i >= 0 && open <= gate.open; i--) {
      const cells = gate.variables[i];
      if (cells.length === 1 ? !store.isFixed(cells[0]) : cells.some((cell) => !store.isFixed(cell))) open++;
    }
    return open > gate.open;
  }

  /** Undefined if the relation has no solution at all. */
  private makeCopy(): Store | undefined {
    const copy = new Store();
    copy.budget = this.store.budget;
    const relaxed = this.options.level === "boundsZ";
    for (const cell of this.cells) copy.newCell(relaxed ? R.hull(this.store.initial[cell]) : this.store.initial[cell]);
    this.copyIsExact = this.options.post(copy);
    copy.spendsBudget = this.store.spendsBudget;
    copy.watchers.patience = 1000;
    copy.onGiveUp = () => {
      this.copyGaveUp = true;
    };
    copy.seal();
    const consistent = copy.propagate();
    this.copyIsExact &&= !this.copyGaveUp;
    return consistent ? copy : undefined;
  }

  /** Removes from the copy what has no support. */
  private prune(copy: Store): boolean {
    const { cells } = this;
    const search = new SupportSearch(copy);
    const supported = cells.map(() => new Set<number>());
    search.supported = supported;
    search.work = this.allowance;
    let complete = true;
    const mark = (solution: readonly number[]): void => {
      for (const [i, values] of supported.entries()) values.add(solution[i]);
    };
    const find = (narrow: () => boolean, target?: number, sign?: number): ReturnType<SupportSearch["find"]> => {
      const found = search.find(narrow, target, sign);
      if (found === undefined) complete = false;
      else if (found !== "none") {
        mark(found);
        this.solutions.push(found);
      }
      return found;
    };
    const valid = this.solutions.filter((solution) => cells.every((_, i) => copy.has(i, solution[i])));
    for (const solution of valid) mark(solution);
    if (valid.length === 0 && find(() => true) === "none") return false;
    for (let i = 0; i < cells.length; i++) {
      const everyValue = this.options.level === "domain" && copy.size(i) <= MOST_VALUES;
      if (this.options.level === "domain" && !everyValue) complete = false;
      for (const sign of everyValue && copy.size(i) < 64 ? [] : [1, -1]) {
        const bound = sign > 0 ? copy.min(i) : copy.max(i);
        if (!Number.isFinite(bound)) complete = false;
        if (!Number.isFinite(bound) || supported[i].has(bound)) continue;
        const found = find(() => true, i, sign);
        if (found === "none") return false;
        if (found && !((sign > 0 ? copy.setMin(i, found[i]) : copy.setMax(i, found[i])) && copy.propagate()))
          return false;
      }
      for (let value = copy.min(i); everyValue && value <= copy.max(i); value = copy.next(i, value)) {
        if (supported[i].has(value) || find(() => copy.fix(i, value)) !== "none") continue;
        if (!copy.remove(i, value) || !copy.propagate()) return false;
      }
    }
    this.solutions = this.solutions.slice(-REMEMBERED);
    if (search.work <= 0) this.allowance = Math.max(LEAST_WORK, this.allowance / 8);
    if (!complete) this.store.giveUp();
    return true;
  }
}
