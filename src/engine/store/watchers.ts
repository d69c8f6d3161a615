import { type Agenda, ASLEEP as ASLEEP_FLAGS } from "./agenda.js";
import { grown } from "./arrays.js";
import type { Domains } from "./domains.js";
import { RECORD } from "./record.js";
import type { Runnable } from "./runnable.js";

const { SIZE, END_WORD, AUTHOR, WATCHED, FIRST_WATCHER, END_WATCHER } = RECORD;
const ASLEEP: number = ASLEEP_FLAGS;

/** The fields of a watcher. Until they are sorted, each is followed by its cell. */
const [PROPAGATOR, EVENTS, TAG, FIELDS] = [0, 1, 2, 3];

/** A watcher with this tag is always woken. One with a tag from 0 is asked, through `notify`. */
export const UNTAGGED = -1;

/** The tag of a watcher that is woken only while a bitset cell has a value. It holds the position of the value's bit. */
export function guardedBy(domains: Domains, cell: number, value: number): number {
  return -2 - ((domains.wordIndex(cell, value) << 5) + (value & 31));
}

/** Which propagators watch each cell, and waking them. */
export class Watchers {
  /**
   * How often wide cells may wake their watchers in one fixpoint, short of being fixed. Without a limit,
   * `x < y ∧ y < x` takes a step for every value.
   */
  patience: number = 20_000;
  private wideSteps: number = 0;
  /** The propagators that wide cells have woken in this fixpoint, since half of the patience was spent. */
  private readonly creeping: Set<number> = new Set();
  /** Grouped by cell, once it is sealed. */
  private list: Int32Array = new Int32Array(0);
  private length: number = 0;
  private notifiers: readonly Runnable["notify"][] = [];

  constructor(
    private readonly domains: Domains,
    private readonly agenda: Agenda,
    private readonly propagators: readonly Runnable[],
  ) {}

  add(cell: number, propagator: number, events: number, tag: number): void {
    const at = this.length;
    this.length += FIELDS + 1;
    this.list = grown(this.list, this.length);
    this.list[at + PROPAGATOR] = propagator;
    this.list[at + EVENTS] = events;
    this.list[at + TAG] = tag;
    this.list[at + FIELDS] = cell;
  }

  seal(): void {
    const { list: rows, length } = this;
    const { records, count } = this.domains;
    this.list = new Int32Array((length / (FIELDS + 1)) * FIELDS);
    this.notifiers = this.propagators.map(({ notify }) => notify);
    for (let row = 0; row < length; row += FIELDS + 1) records[(rows[row + FIELDS] << 4) + END_WATCHER] += FIELDS;
    for (let at = 0, first = 0; at < count << 4; at += 16) {
      records[at + FIRST_WATCHER] = first;
      first += records[at + END_WATCHER];
      records[at + END_WATCHER] = records[at + FIRST_WATCHER];
    }
    for (let row = 0; row < length; row += FIELDS + 1) {
      const at = rows[row + FIELDS] << 4;
      records[at + WATCHED] |= rows[row + EVENTS];
      for (let i = 0; i < FIELDS; i++) this.list[records[at + END_WATCHER]++] = rows[row + i];
    }
  }

  /** The propagators that were still narrowing wide cells when the patience ran out, if it has in this fixpoint. */
  get stalled(): ReadonlySet<number> | undefined {
    return this.wideSteps > this.patience ? this.creeping : undefined;
  }

  beginFixpoint(): void {
    if (this.wideSteps > this.patience >> 1) this.creeping.clear();
    this.wideSteps = 0;
  }

  /** Tells the watchers of a cell what has happened to it. */
  wake(cell: number, events: number): void {
    const { list, agenda } = this;
    const { records, bits } = this.domains;
    const { flags } = agenda;
    const at = cell << 4;
    const author = records[at + AUTHOR];
    const isCreeping = records[at + END_WORD] === 0 && records[at + SIZE] > 1 && ++this.wideSteps > this.patience >> 1;
    for (let i = records[at + FIRST_WATCHER], end = records[at + END_WATCHER]; i < end; i += FIELDS) {
      if ((list[i + EVENTS] & events) === 0) continue;
      const id = list[i + PROPAGATOR];
      const tag = list[i + TAG];
      if (tag >= 0) {
        if ((flags[id] & ASLEEP) !== 0 || !this.notifiers[id].call(this.propagators[id], tag)) continue;
      } else if (flags[id] !== 0 || (tag < -1 && (bits[(-2 - tag) >> 5] & (1 << (-2 - tag))) === 0)) continue;
      if (id === author && agenda.idempotent[id] !== 0) continue;
      if (!isCreeping || this.hasPatienceFor(id)) agenda.schedule(id);
    }
  }

  private hasPatienceFor(id: number): boolean {
    this.creeping.add(id);
    if (this.wideSteps > this.patience) this.domains.onGiveUp?.(id);
    return this.wideSteps <= this.patience;
  }
}
