import { isFalse, isOpen, isTrue, type Literal, makeFalse, makeTrue, maskOf, negation } from "./literal.js";
import type { Store } from "./store.js";

/** The literal that reifies a propagator. If it lies within one word, as nearly all do, it is read with one mask. */
export class Condition implements Literal {
  readonly cell: number;
  readonly op: number;
  readonly value: number;
  readonly unknown: number;
  /** The index of the cell's word, or -1, and the bits that make the literal true. */
  private readonly word: number;
  private readonly mask: number;

  constructor(
    private readonly store: Store,
    literal: Literal,
  ) {
    this.cell = literal.cell;
    this.op = literal.op;
    this.value = literal.value;
    this.unknown = literal.unknown;
    this.word = store.isInOneWord(this.cell) ? store.wordIndex(this.cell, store.low(this.cell)) : -1;
    this.mask = isOpen(store, literal) ? maskOf(literal) : isTrue(store, literal) ? -1 : 0;
  }

  get isTrue(): boolean {
    return this.word >= 0 ? (this.store.bits[this.word] & ~this.mask) === 0 : isTrue(this.store, this);
  }

  get isFalse(): boolean {
    return this.word >= 0 ? (this.store.bits[this.word] & this.mask) === 0 : isFalse(this.store, this);
  }

  /** Makes it true or false. Returns false if it is the opposite. */
  decide(holds: boolean): boolean {
    const { store, word } = this;
    if (word < 0) return holds ? makeTrue(store, this) : makeFalse(store, this);
    return store.clearMask(this.cell, word, holds ? ~this.mask : this.mask);
  }

  /** Wakes the propagator when it is decided, either way. */
  wakes(propagator: number): void {
    const { store } = this;
    if (!isOpen(store, this)) return;
    store.when(this, propagator);
    store.when(negation(store, this), propagator);
  }
}
