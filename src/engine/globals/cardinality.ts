import * as R from "../../model/ranges.js";
import { BOUNDS, CHANGED, MAX, MIN } from "../store/domains.js";
import { outside } from "../store/intervals.js";
import { COSTLY, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

const UNMATCHED = -1;

/**
 * Each value `cover[j]`, of which none repeats, is taken between `min(lows[j])` and `max(ups[j])` times.
 * Domain consistent on the cells if no open one repeats (Régin). It never narrows `lows` or `ups`. `onBounds`, it is
 * boundsZ instead: it takes each cell to have every value between its bounds, and narrows only those.
 *
 * Cells are matched to nodes: one for each covered value, and one for all other values. There is an arc `u → v` if a
 * cell matched to `u` can move to `v`. A last node, the sink, leads to the nodes that can spare a cell and from those
 * that have room for one. A cell can move exactly if its arc lies on a cycle.
 */
export class Cardinality extends Propagator {
  private readonly nodes: number;
  private readonly covered: R.Ranges;
  /** By cell and node. */
  private readonly allowed: Uint8Array;
  /** The last matching. It is repaired at each run, so it needs no trail. */
  private readonly matched: Int32Array;
  /** The rest are by node, or by pair of nodes. */
  private readonly arcs: Uint8Array;
  private readonly load: Int32Array;
  private readonly visit: Int32Array;
  private readonly component: Int32Array;
  private readonly stack: Int32Array;
  private clock: number = 0;
  private height: number = 0;

  constructor(
    store: Store,
    private readonly cells: readonly number[],
    private readonly cover: readonly number[],
    private readonly lows: readonly number[],
    private readonly ups: readonly number[],
    private readonly onBounds: boolean = false,
  ) {
    super(store, COSTLY);
    this.steps += cells.length * cover.length;
    this.nodes = cover.length + 1;
    this.covered = R.fromValues(cover);
    this.allowed = new Uint8Array(cells.length * this.nodes);
    this.matched = new Int32Array(cells.length).fill(UNMATCHED);
    this.arcs = new Uint8Array((this.nodes + 1) ** 2);
    [this.load, this.visit, this.component, this.stack] = [0, 1, 2, 3].map(() => new Int32Array(this.nodes + 1));
    for (const cell of cells) this.watch(cell, onBounds ? BOUNDS : CHANGED);
    for (const cell of lows) this.watch(cell, MIN);
    for (const cell of ups) this.watch(cell, MAX);
  }

  propagate(): boolean {
    const { store, cells, cover, nodes, allowed, matched, component } = this;
    if (!this.match()) return false;
    this.findComponents();
    for (let i = 0; i < cells.length; i++) {
      for (let v = 0; v < nodes; v++) {
        if (allowed[i * nodes + v] === 0 || component[v] === component[matched[i]]) continue;
        if (this.onBounds) {
          if (!this.narrowBounds(cells[i], v)) return false;
        } else if (!(v < cover.length ? store.remove(cells[i], cover[v]) : store.restrict(cells[i], this.covered)))
          return false;
      }
    }
    return true;
  }

  /** Moves the cell's bounds off the node's values. Where that brings one to another such value, the next run goes on. */
  private narrowBounds(cell: number, node: number): boolean {
    const { store, cover } = this;
    const others = node < cover.length ? outside([[cover[node], cover[node]]]) : this.covered;
    const left = R.intersect(others, [[store.min(cell), store.max(cell)]]);
    return left.length > 0 && store.setMin(cell, R.min(left)) && store.setMax(cell, R.max(left));
  }

  private low(node: number): number {
    return node < this.cover.length ? Math.max(0, this.store.min(this.lows[node])) : 0;
  }

  private up(node: number): number {
    return node < this.cover.length ? this.store.max(this.ups[node]) : Infinity;
  }

  private match(): boolean {
    const { store, cells, cover, nodes, allowed, matched, load, visit } = this;
    load.fill(0);
    for (let i = 0; i < cells.length; i++) {
      const least = store.min(cells[i]);
      const most = store.max(cells[i]);
      let inCover = 0;
      for (let v = 0; v < cover.length; v++) {
        const has = this.onBounds ? cover[v] >= least && cover[v] <= most : store.has(cells[i], cover[v]);
        allowed[i * nodes + v] = has ? 1 : 0;
        inCover += allowed[i * nodes + v];
      }
      allowed[i * nodes + cover.length] = inCover < (this.onBounds ? most - least + 1 : store.size(cells[i])) ? 1 : 0;
      const node = matched[i];
      if (node !== UNMATCHED && allowed[i * nodes + node] !== 0 && load[node] < this.up(node)) load[node]++;
      else matched[i] = UNMATCHED;
    }
    for (let i = 0; i < cells.length; i++) {
      if (matched[i] !== UNMATCHED) continue;
      visit.fill(0);
      if (!this.findRoom(i)) return false;
    }
    for (let v = 0; v < cover.length; v++) {
      if (this.low(v) > this.up(v)) return false;
      while (load[v] < this.low(v)) {
        visit.fill(0);
        if (!this.fill(v)) return false;
      }
    }
    return true;
  }

  private move(i: number, node: number): true {
    if (this.matched[i] !== UNMATCHED) this.load[this.matched[i]]--;
    this.matched[i] = node;
    this.load[node]++;
    return true;
  }

  /** Moves cell `i` to a node not yet visited, and others onwards to make room. */
  private findRoom(i: number): boolean {
    const { cells, nodes, allowed, matched, visit } = this;
    for (let v = 0; v < nodes; v++) {
      if (allowed[i * nodes + v] !== 0 && this.load[v] < this.up(v)) return this.move(i, v);
    }
    for (let v = 0; v < nodes; v++) {
      if (allowed[i * nodes + v] === 0 || visit[v] !== 0) continue;
      visit[v] = 1;
      this.store.work(cells.length);
      for (let j = 0; j < cells.length; j++) if (matched[j] === v && this.findRoom(j)) return this.move(i, v);
    }
    return false;
  }

  /** Brings one more cell to `node`, from a node that can spare it or can be filled again. */
  private fill(node: number): boolean {
    const { cells, nodes, allowed, matched, visit } = this;
    visit[node] = 1;
    this.store.work(cells.length);
    for (let i = 0; i < cells.length; i++) {
      const from = matched[i];
      if (allowed[i * nodes + node] === 0 || visit[from] !== 0) continue;
      if (this.load[from] > this.low(from) || this.fill(from)) return this.move(i, node);
    }
    return false;
  }

  private findComponents(): void {
    const { nodes, allowed, matched, arcs, load, visit } = this;
    const sink = nodes;
    const width = nodes + 1;
    arcs.fill(0);
    for (let i = 0; i < matched.length; i++) {
      for (let v = 0; v < nodes; v++) arcs[matched[i] * width + v] |= allowed[i * nodes + v];
    }
    for (let v = 0; v < nodes; v++) {
      arcs[v * width + sink] = load[v] < this.up(v) ? 1 : 0;
      arcs[sink * width + v] = load[v] > this.low(v) ? 1 : 0;
    }
    visit.fill(0);
    this.component.fill(0);
    this.clock = 0;
    for (let v = 0; v < width; v++) if (visit[v] === 0) this.explore(v);
  }

  /** Tarjan's algorithm, returning the earliest visit that `node` reaches. A node on the stack has no component yet. */
  private explore(node: number): number {
    const { arcs, visit, component, stack } = this;
    const width = this.nodes + 1;
    const bottom = this.height;
    visit[node] = ++this.clock;
    stack[this.height++] = node;
    let earliest = visit[node];
    for (let v = 0; v < width; v++) {
      if (arcs[node * width + v] === 0 || component[v] !== 0) continue;
      earliest = Math.min(earliest, visit[v] === 0 ? this.explore(v) : visit[v]);
    }
    if (earliest === visit[node]) while (this.height > bottom) component[stack[--this.height]] = earliest;
    return earliest;
  }
}
