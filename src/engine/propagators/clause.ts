import { isFalse, isTrue, type Literal, makeFalse, makeTrue, maskOf, negation } from "../store/literal.js";
import { Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

/**
 * As `Disjunction`, for two or more undecided literals whose cells, like that of `truth`, each lie within one word.
 * It watches two literals that are not false. All else that a single literal implies is in the table of implications.
 */
export class Clause extends Propagator {
  /** For each literal, the index of its cell's word and the bits that make it true. */
  private readonly words: number[];
  private readonly masks: number[];
  private readonly truthWord: number;
  private readonly truthMask: number;
  /** Whether a literal may be true without the table having passed that on. */
  private missedEvents: boolean = false;

  constructor(
    store: Store,
    private readonly literals: readonly Literal[],
    private readonly truth: Literal,
  ) {
    super(store);
    this.steps += literals.length;
    this.words = literals.map(({ cell }) => store.wordIndex(cell, store.min(cell)));
    this.masks = literals.map((literal) => maskOf(store, literal));
    this.truthWord = store.wordIndex(truth.cell, store.min(truth.cell));
    this.truthMask = maskOf(store, truth);
    const falsity = negation(store, truth);
    store.when(truth, this.id);
    for (const [i, literal] of literals.entries()) {
      const opposite = negation(store, literal);
      store.implications.addWatched(opposite, this.id, i);
      if (isTrue(store, truth) || isFalse(store, truth)) continue;
      store.when(literal, this.id, truth);
      store.implications.addEntailing(literal, this.id);
      store.when(falsity, this.id, opposite);
    }
  }

  override startsAtFixpoint(): boolean {
    return !isFalse(this.store, this.truth);
  }

  override resync(): void {
    this.missedEvents = true;
  }

  propagate(): boolean {
    const { store, literals, words, masks, truth } = this;
    const { bits } = store;
    if ((bits[this.truthWord] & this.truthMask) === 0) return literals.every((literal) => makeFalse(store, literal));
    const required = (bits[this.truthWord] & ~this.truthMask) === 0;
    const readsAll = this.missedEvents && !required;
    this.missedEvents = false;
    let first = -1;
    let second = -1;
    // From the end, because a search tends to fix variables in order.
    for (let i = words.length - 1; i >= 0 && (second < 0 || readsAll); i--) {
      const word = bits[words[i]];
      if ((word & masks[i]) === 0) continue;
      if ((word & ~masks[i]) === 0) return (required || makeTrue(store, truth)) && this.entailed();
      if (first < 0) first = i;
      else second = i;
    }
    if (first < 0) return makeFalse(store, truth);
    // With one literal left, the other watch stays on one that has just become false, so it is the first to come back.
    const { watched } = store.implications;
    if (second >= 0) watched[2 * this.id + 1] = second;
    if (watched[2 * this.id + 1] !== first) watched[2 * this.id] = first;
    return second >= 0 || !required || (makeTrue(store, literals[first]) && this.entailed());
  }
}
