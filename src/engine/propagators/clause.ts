import { isFalse, isOpen, type Literal, maskOf, negation } from "../store/literal.js";
import { Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

/** The fields of a literal in the pool: the index of its cell's word, the bits that make it true, and its cell. */
const [WORD, MASK, CELL, FIELDS] = [0, 1, 2, 3];

/**
 * As `Disjunction`, for two or more open literals whose cells, like that of `truth`, each lie within one word.
 * It watches two literals that are not false. That a true literal makes `truth` true is in the table of implications.
 */
export class Clause extends Propagator {
  /** In the pool, the literals are from `first` on, and `truth` follows them. */
  private readonly first: number;
  private readonly truth: number;
  /** Whether a literal may be true without the table having passed that on. */
  private missedEvents: boolean = false;
  private readonly startsFalse: boolean;

  constructor(store: Store, literals: readonly Literal[], truth: Literal) {
    super(store);
    const { implications } = store;
    const isReified = isOpen(store, truth);
    this.steps += literals.length;
    this.first = store.pool.allocate(FIELDS * (literals.length + 1));
    this.truth = this.first + FIELDS * literals.length;
    this.startsFalse = !isReified && isFalse(store, truth);
    this.write(this.truth, truth.cell, isReified ? maskOf(truth) : this.startsFalse ? 0 : -1);
    if (isReified) {
      implications.addWaking(truth, this.id);
      implications.addWaking(negation(store, truth), this.id);
    }
    for (let i = 0; i < literals.length; i++) {
      this.write(this.first + FIELDS * i, literals[i].cell, maskOf(literals[i]));
      implications.addWatched(negation(store, literals[i]), this.id, i);
      if (isReified) implications.addEffect(literals[i], this.id, truth, true);
    }
  }

  override startsAtFixpoint(): boolean {
    return !this.startsFalse;
  }

  override resync(): void {
    this.missedEvents = true;
  }

  propagate(): boolean {
    const { store, first, truth } = this;
    const { bits } = store;
    const pool = store.pool.values;
    const truthWord = bits[pool[truth + WORD]];
    if ((truthWord & pool[truth + MASK]) === 0) {
      for (let at = first; at < truth; at += FIELDS) if (!this.remove(at, pool[at + MASK])) return false;
      return store.entailed();
    }
    const required = (truthWord & ~pool[truth + MASK]) === 0;
    const readsAll = this.missedEvents && !required;
    this.missedEvents = false;
    let one = -1;
    let other = -1;
    // From the end, because a search tends to fix variables in order.
    for (let at = truth - FIELDS; at >= first && (other < 0 || readsAll); at -= FIELDS) {
      const word = bits[pool[at + WORD]];
      if ((word & pool[at + MASK]) === 0) continue;
      if ((word & ~pool[at + MASK]) === 0) return this.remove(truth, ~pool[truth + MASK]) && store.entailed();
      if (one < 0) one = at;
      else other = at;
    }
    if (one < 0) return this.remove(truth, pool[truth + MASK]) && store.entailed();
    // With one literal left, the other watch stays on one that has just become false, so it is the first to come back.
    const { watched } = store.implications;
    if (other >= 0) watched[2 * this.id + 1] = ((other - first) / FIELDS) | 0;
    const position = ((one - first) / FIELDS) | 0;
    if (watched[2 * this.id + 1] !== position) watched[2 * this.id] = position;
    return other >= 0 || !required || (this.remove(one, ~pool[one + MASK]) && store.entailed());
  }

  private write(at: number, cell: number, mask: number): void {
    const { store } = this;
    store.pool.values[at + WORD] = store.wordIndex(cell, store.low(cell));
    store.pool.values[at + MASK] = mask;
    store.pool.values[at + CELL] = cell;
  }

  /** Removes the values in `mask` from the cell of the literal at this place. */
  private remove(at: number, mask: number): boolean {
    const { store } = this;
    return store.clearMask(store.pool.values[at + CELL], store.pool.values[at + WORD], mask);
  }
}
