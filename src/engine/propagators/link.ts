import { isFalse, isOpen, isTrue, type Literal, makeFalse, makeTrue, negation } from "../store/literal.js";
import { Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

/** `a ↔ b`. On bitset cells the table of implications does its work, and it runs only to catch up on missed events. */
export class Link extends Propagator {
  private readonly startsOpen: boolean;

  constructor(
    store: Store,
    private readonly a: Literal,
    private readonly b: Literal,
  ) {
    super(store);
    this.startsOpen = isOpen(store, a) && isOpen(store, b);
    if (!this.startsOpen) return;
    const notA = negation(store, a);
    const notB = negation(store, b);
    store.whenOpen(b, this.id, a);
    store.whenOpen(notA, this.id, notB);
    store.whenOpen(a, this.id, b);
    store.whenOpen(notB, this.id, notA);
  }

  override startsAtFixpoint(): boolean {
    return this.startsOpen;
  }

  propagate(): boolean {
    const { store, a, b } = this;
    if (isTrue(store, b)) return makeTrue(store, a);
    if (isFalse(store, b)) return makeFalse(store, a);
    return isOpen(store, a) || (isTrue(store, a) ? makeTrue(store, b) : makeFalse(store, b));
  }
}
