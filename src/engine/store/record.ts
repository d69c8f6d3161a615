/**
 * The fields of a cell's record, which is the sixteen integers from `cell << 4` in one array.
 *
 * The inner loops copy these, and other constants, into constants of their own module: V8 folds those into the code,
 * whereas it loads an imported binding at each use.
 */
export const RECORD = {
  /** `HUGE` for a bound that is too large to be kept here. */
  LOW: 0,
  HIGH: 1,
  /** For a wide cell, 1 if it is fixed and otherwise 2. */
  SIZE: 2,
  /** Where the word with the values 0 to 31 is, or would be, among the bits. */
  ORIGIN: 3,
  FIRST_WORD: 4,
  /** 0 for a wide cell, which has no words. */
  END_WORD: 5,
  /** The level of choice at which the cell was last saved on the trail. */
  SAVED_AT: 6,
  /** What has happened to the cell that its watchers have yet to hear. If anything has, it is in the touched queue. */
  EVENTS: 7,
  /** 1 for a wide cell that has more than one interval. */
  HAS_GAPS: 8,
  /** For the timing `AT_ONCE`: this, less the value that the cell has kept, is the slot of the value that it has lost. */
  PAIR_SLOTS: 9,
  /** The events that some propagator watches. */
  WATCHED: 10,
  FIRST_WATCHER: 11,
  END_WATCHER: 12,
  /** When the cell's implications are fired: one of the values of `TIMINGS`. */
  TIMING: 13,
  /** Where the cell's triggers are in the table of implications. */
  TRIGGERS: 14,
  /** As `SAVED_AT`, for what a wide cell keeps outside its record. */
  WIDE_SAVED_AT: 15,
} as const;

export const HUGE: number = -(2 ** 30);
/** The greatest magnitude that a record holds. While all bounds are within it, V8 computes with small integers. */
export const SMALL: number = 2 ** 29;

/**
 * `AT_ONCE` is for a cell with two values in one word, and only `NE` triggers. The implications of any other wait for
 * the cheap propagators, so that many losses are passed on together: it is `LATER`, and `WAITING` while it has some.
 */
export const TIMINGS = { NEVER: 0, AT_ONCE: 1, LATER: 2, WAITING: 3 } as const;
