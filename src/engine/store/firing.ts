import { Agenda, ASLEEP as ASLEEP_FLAGS } from "./agenda.js";
import { Domains } from "./domains.js";
import * as table from "./implications.js";
import * as literals from "./literal.js";
import { RECORD, TIMINGS } from "./record.js";

const { LOW, HIGH, ORIGIN, FIRST_WORD, END_WORD, TIMING } = RECORD;
const { LATER, WAITING } = TIMINGS;
const { NE, EQ, LE, GE, impose } = literals;
const { Implications, REMOVE_QUIETLY, WAKE } = table;
const ASLEEP: number = ASLEEP_FLAGS;

/** Cells whose losses fire a table of implications. */
export class Firing extends Domains {
  readonly agenda: Agenda = new Agenda();
  /** Runs of a propagator, counting as one the implications of a changed cell. */
  propagations: number = 0;
  protected readonly implications: table.Implications = new Implications();
  /** The cells whose timing is `WAITING`. */
  protected waiting: Int32Array = this.bits;
  protected waitingCount: number = 0;

  protected defer(cell: number): void {
    this.records[(cell << 4) + TIMING] = WAITING;
    this.waiting[this.waitingCount++] = cell;
  }

  protected implyWaiting(): boolean {
    const { waiting, records, waitingCount } = this;
    for (let i = 0; i < waitingCount; i++) if (!this.imply(waiting[i])) return false;
    for (let i = 0; i < waitingCount; i++) records[(waiting[i] << 4) + TIMING] = LATER;
    this.waitingCount = 0;
    return true;
  }

  protected forgetWaiting(): void {
    while (this.waitingCount > 0) {
      const cell = this.waiting[--this.waitingCount];
      this.records[(cell << 4) + TIMING] = LATER;
      this.forgetLosses(cell);
    }
  }

  protected forgetLosses(cell: number): void {
    const { records, lost } = this;
    for (let i = records[(cell << 4) + FIRST_WORD]; i < records[(cell << 4) + END_WORD]; i++) lost[i] = 0;
  }

  /** Fires the implications of the values that a cell has lost. Only cells with implications have `lost` cleared. */
  protected imply(cell: number): boolean {
    const { lost, records, implications } = this;
    const { triggers, starts } = implications;
    const operators = implications.operators[cell];
    const at = cell << 4;
    const origin = records[at + ORIGIN];
    const low = records[at + LOW];
    const high = records[at + HIGH];
    const least = triggers[12 * cell];
    const greatest = (operators & (1 << NE)) === 0 ? least - 1 : triggers[12 * cell + 1];
    const slot = triggers[12 * cell + 2];
    let oldLow = low;
    let oldHigh = high;
    let consistent = true;
    this.propagations++;
    for (let i = records[at + FIRST_WORD], end = records[at + END_WORD]; i < end; i++) {
      let word = lost[i];
      lost[i] = 0;
      for (; word !== 0 && consistent; word &= (word - 1) | 0) {
        const value = ((i - origin) << 5) + 31 - Math.clz32(word & -word);
        if (value < oldLow) oldLow = value;
        if (value > oldHigh) oldHigh = value;
        if (value >= least && value <= greatest) consistent = this.fire(starts[slot + value], starts[slot + value + 1]);
      }
    }
    if (!consistent || operators === 1 << NE) return consistent;
    return (
      (low !== high || this.fireBetween(cell, EQ, low, low)) &&
      (oldHigh === high || this.fireBetween(cell, LE, high, oldHigh - 1)) &&
      (oldLow === low || this.fireBetween(cell, GE, oldLow + 1, low))
    );
  }

  private fireBetween(cell: number, op: number, from: number, to: number): boolean {
    const { triggers, starts, operators } = this.implications;
    if ((operators[cell] & (1 << op)) === 0) return true;
    const at = 3 * (4 * cell + op);
    const first = Math.max(from, triggers[at]);
    const last = Math.min(to, triggers[at + 1]);
    return first > last || this.fire(starts[triggers[at + 2] + first], starts[triggers[at + 2] + last + 1]);
  }

  private fire(from: number, to: number): boolean {
    const { bits, records, agenda } = this;
    const effects = this.implications.effects;
    for (let at = from; at < to; at += 4) {
      const cell = effects[at];
      const op = effects[at + 1];
      const value = effects[at + 2];
      const removes = op === NE || op === REMOVE_QUIETLY;
      const index = records[(cell << 4) + ORIGIN] + (value >> 5);
      if (removes && (bits[index] & (1 << value)) === 0) continue;
      const id = effects[at + 3];
      if ((agenda.flags[id] & ASLEEP) !== 0) continue;
      this.running = id;
      if (op === WAKE) agenda.schedule(id);
      else if (!(removes ? this.clear(cell, index, 1 << value, 1, op !== NE) : impose(this, cell, op, value)))
        return false;
    }
    return true;
  }
}
