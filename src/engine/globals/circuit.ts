import { CHANGED } from "../store/domains.js";
import { COSTLY, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

/**
 * The successors `next[i] - first` form no short cycle. Their range and that they differ are posted beside it.
 * It keeps a path from closing early, and fails unless the graph of possible successors is strongly connected.
 */
export class Circuit extends Propagator {
  private readonly hasPredecessor: Uint8Array;
  /** For the depth-first search: when each node was reached, the earliest visit that it leads to, and its last arc. */
  private readonly visit: Int32Array;
  private readonly earliest: Int32Array;
  private readonly arc: Float64Array;
  private readonly path: Int32Array;

  constructor(
    store: Store,
    private readonly next: readonly number[],
    private readonly first: number,
  ) {
    super(store, COSTLY);
    this.steps += next.length ** 2;
    this.hasPredecessor = new Uint8Array(next.length);
    [this.visit, this.earliest, this.path] = [0, 1, 2].map(() => new Int32Array(next.length));
    this.arc = new Float64Array(next.length);
    for (const cell of next) this.watch(cell, CHANGED);
  }

  propagate(): boolean {
    const { store, next, first } = this;
    for (const cell of next)
      if (!store.setMin(cell, first) || !store.setMax(cell, first + next.length - 1)) return false;
    return this.keepPathsOpen() && this.isStronglyConnected();
  }

  private keepPathsOpen(): boolean {
    const { store, next, first, hasPredecessor } = this;
    hasPredecessor.fill(0);
    for (const cell of next) if (store.isFixed(cell)) hasPredecessor[store.min(cell) - first] = 1;
    for (let head = 0; head < next.length; head++) {
      if (hasPredecessor[head]) continue;
      let tail = head;
      let nodes = 1;
      for (; store.isFixed(next[tail]) && nodes <= next.length; nodes++) tail = store.min(next[tail]) - first;
      if (nodes > next.length || (nodes < next.length && !store.remove(next[tail], head + first))) return false;
    }
    return true;
  }

  private isStronglyConnected(): boolean {
    const { store, next, first, visit, earliest, arc, path } = this;
    visit.fill(0);
    arc.fill(-Infinity);
    let clock = 1;
    visit[0] = 1;
    path[0] = 0;
    for (let depth = 0; depth >= 0; ) {
      const node = path[depth];
      arc[node] = store.next(next[node], arc[node]);
      const target = arc[node] - first;
      if (target === Infinity) {
        if (--depth < 0) break;
        if (earliest[node] === visit[node]) return false;
        earliest[path[depth]] = Math.min(earliest[path[depth]], earliest[node]);
      } else if (visit[target] !== 0) earliest[node] = Math.min(earliest[node], visit[target]);
      else {
        visit[target] = ++clock;
        earliest[target] = clock;
        path[++depth] = target;
      }
    }
    return clock === next.length;
  }
}
