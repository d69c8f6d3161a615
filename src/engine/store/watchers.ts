import { type Agenda, ASLEEP as ASLEEP_FLAGS, RETIRED as RETIRED_FLAG } from "./agenda.js";
import type { Domains } from "./domains.js";
import { Pool } from "./pool.js";
import { RECORD } from "./record.js";
import type { Runnable } from "./runnable.js";

const { SIZE, END_WORD, SAVED_AT, EVENTS, WATCHED, FIRST_WATCHER, END_WATCHER } = RECORD;
const ASLEEP: number = ASLEEP_FLAGS;
const RETIRED: number = RETIRED_FLAG;

/** A watcher is one integer: its events in the lowest bits, then whether it has a tag, then its propagator. */
const HAS_TAG = 16;
const ID_SHIFT = 5;
/** The fields of a row, in which a watcher waits until the store is sealed. */
const [CELL, WATCHER, TAG, FIELDS] = [0, 1, 2, 3];
const NONE: Int32Array = new Int32Array(0);

/** A watcher with this tag is always woken. One with a tag from 0 is asked, through `notify`. */
export const UNTAGGED = -1;
const NO_TAG: number = UNTAGGED;

/** The tag of a watcher that is woken only while a bitset cell has a value. */
export function guardedBy(domains: Domains, cell: number, value: number): number {
  return -2 - domains.bitIndex(cell, value);
}

/** Which propagators watch each cell, and waking them. */
export class Watchers {
  /**
   * How often wide cells may wake their watchers in one fixpoint, short of being fixed. Without a limit,
   * `x < y ∧ y < x` takes a step for every value.
   */
  patience: number = 20_000;
  /**
   * Whether a watcher that can no longer be woken is moved past the end of its cell's list, until backtracking. That
   * shuffles the list, so the order in which propagators run then depends on what was searched before.
   */
  dropsDead: boolean = false;
  private wideSteps: number = 0;
  /** The propagators that wide cells have woken in this fixpoint, since half of the patience was spent. */
  private readonly creeping: Set<number> = new Set();
  private rows: Pool | undefined = new Pool();
  private count: number = 0;
  /** The watchers and their tags, grouped by cell. */
  private list: Int32Array = NONE;
  private tags: Int32Array = NONE;

  constructor(
    private readonly domains: Domains,
    private readonly agenda: Agenda,
    private readonly propagators: readonly Runnable[],
    private readonly notifiers: readonly Runnable["notify"][],
  ) {}

  /** Until the store is sealed, a cell's `END_WATCHER` counts its watchers. */
  add(cell: number, propagator: number, events: number, tag: number): void {
    const rows = this.rows as Pool;
    const at = rows.allocate(FIELDS);
    rows.values[at + CELL] = cell;
    rows.values[at + WATCHER] = (propagator << ID_SHIFT) | (tag === UNTAGGED ? 0 : HAS_TAG) | events;
    rows.values[at + TAG] = tag;
    this.domains.records[(cell << 4) + END_WATCHER]++;
    this.domains.records[(cell << 4) + WATCHED] |= events;
    this.count++;
  }

  seal(): void {
    const { records, count } = this.domains;
    this.list = new Int32Array(this.count);
    this.tags = new Int32Array(this.count);
    shareOut(records, count);
    this.sortRows((this.rows as Pool).values);
    this.rows = undefined;
  }

  /** The propagators that were still narrowing wide cells when the patience ran out, if it has in this fixpoint. */
  get stalled(): ReadonlySet<number> | undefined {
    return this.wideSteps > this.patience ? this.creeping : undefined;
  }

  beginFixpoint(): void {
    if (this.wideSteps > this.patience >> 1) this.creeping.clear();
    this.wideSteps = 0;
  }

  /** Tells the watchers of the touched cells what has happened to them. The propagator `spared` is not scheduled. */
  wake(spared: number): void {
    const { list, tags, agenda } = this;
    const { records, bits, touched, trail } = this.domains;
    const { flags } = agenda;
    while (!touched.isEmpty) {
      const at = touched.shift() << 4;
      const events = records[at + EVENTS];
      records[at + EVENTS] = 0;
      const creeps = records[at + END_WORD] === 0 && records[at + SIZE] > 1 && ++this.wideSteps > this.patience >> 1;
      for (let i = records[at + FIRST_WATCHER], end = records[at + END_WATCHER]; i < end; i++) {
        const watcher = list[i];
        if ((watcher & events) === 0) continue;
        const id = watcher >> ID_SHIFT;
        const flag = flags[id];
        const tag = (watcher & HAS_TAG) !== 0 ? tags[i] : NO_TAG;
        if ((flag & RETIRED) !== 0 || (tag < NO_TAG && (bits[(-2 - tag) >> 5] & (1 << (-2 - tag))) === 0)) {
          // The trail has the end of the list if it has the cell. A fixed cell's list is not read again.
          if (!this.dropsDead || records[at + SIZE] === 1 || records[at + SAVED_AT] !== trail.level) continue;
          records[at + END_WATCHER] = --end;
          list[i] = list[end];
          list[end] = watcher;
          tags[i--] = tags[end];
          tags[end] = tag;
          continue;
        }
        if (tag >= 0 && ((flag & ASLEEP) !== 0 || !this.notifiers[id].call(this.propagators[id], tag))) continue;
        if (flag === 0 && id !== spared && (!creeps || this.hasPatienceFor(id))) agenda.schedule(id);
      }
    }
    touched.clear();
  }

  private sortRows(rows: Int32Array): void {
    const { list, tags } = this;
    const { records } = this.domains;
    for (let row = 0; row < FIELDS * list.length; row += FIELDS) {
      const place = records[(rows[row + CELL] << 4) + END_WATCHER]++;
      list[place] = rows[row + WATCHER];
      tags[place] = rows[row + TAG];
    }
  }

  private hasPatienceFor(id: number): boolean {
    this.creeping.add(id);
    if (this.wideSteps > this.patience) this.domains.onGiveUp?.(id);
    return this.wideSteps <= this.patience;
  }
}

/** Gives each cell a stretch of the list that is long enough for its watchers, and as yet empty. */
function shareOut(records: Int32Array, cells: number): void {
  for (let at = 0, first = 0; at < cells << 4; at += 16) {
    const count = records[at + END_WATCHER];
    records[at + FIRST_WATCHER] = first;
    records[at + END_WATCHER] = first;
    first += count;
  }
}
