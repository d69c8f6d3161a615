/** `Σ coefficients[i] · cells[i] ≤ most`. */
export interface Inequality {
  readonly cells: readonly number[];
  readonly coefficients: readonly number[];
  readonly most: number;
}

/** What the store needs of a propagator. `Propagator` explains each member. */
export interface Runnable {
  readonly id: number;
  readonly cost: number;
  readonly idempotent: boolean;
  readonly steps: number;
  propagate(): boolean;
  notify(tag: number): boolean;
  startsAtFixpoint(): boolean;
  resync(): void;
  inequalities(): Inequality[];
}
