import { isFalse, isOpen, isTrue, type Literal, makeFalse, makeTrue, negation } from "../store/literal.js";
import { Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

/**
 * `truth ↔ literals[0] ∨ literals[1] ∨ …`, by unit propagation: a clause if `truth` is true.
 * Literals on one cell are not compared with each other.
 * What follows from a single literal is left to the store's table of implications.
 */
export class Disjunction extends Propagator {
  /** Two literals that were not false at the last run. */
  private first: number = 0;
  private second: number = 0;

  constructor(
    store: Store,
    private readonly literals: readonly Literal[],
    private readonly truth: Literal,
  ) {
    super(store);
    this.steps += literals.length;
    const falsity = negation(store, truth);
    const binary = literals.length === 2 && isTrue(store, truth);
    store.when(truth, this.id);
    for (let i = 0; i < literals.length; i++) {
      const literal = literals[i];
      const opposite = negation(store, literal);
      store.when(opposite, this.id, binary ? literals[1 - i] : undefined);
      if (isTrue(store, truth)) continue;
      store.when(literal, this.id, truth);
      store.when(falsity, this.id, opposite);
    }
  }

  override startsAtFixpoint(): boolean {
    const { store, literals, truth } = this;
    const open = literals.every((literal) => isOpen(store, literal));
    return open && !isFalse(store, truth) && literals.length > (isTrue(store, truth) ? 1 : 0);
  }

  override resync(): void {
    this.second = this.first;
  }

  propagate(): boolean {
    const { store, literals, truth } = this;
    if (isFalse(store, truth)) {
      for (const literal of literals) if (!makeFalse(store, literal)) return false;
      return true;
    }
    const required = isTrue(store, truth);
    const watching = required && this.first !== this.second;
    if (watching && !isFalse(store, literals[this.first]) && !isFalse(store, literals[this.second])) return true;
    let open = 0;
    for (let i = literals.length - 1; i >= 0; i--) {
      if (isFalse(store, literals[i])) continue;
      if (isTrue(store, literals[i])) return makeTrue(store, truth) && store.entailed();
      if (open++ === 0) this.first = i;
      else this.second = i;
      if (open === 2 && required) return true;
    }
    if (open === 0) return makeFalse(store, truth);
    return !required || makeTrue(store, literals[this.first]);
  }
}
