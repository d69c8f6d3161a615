/** Integers, first in and first out, in a ring. It never holds more than its capacity. */
export class Queue {
  private items: Int32Array = new Int32Array(1);
  private mask: number = 0;
  private head: number = 0;
  private tail: number = 0;

  /** Gives an empty queue its capacity. */
  reserve(capacity: number): void {
    this.items = new Int32Array(1 << (32 - Math.clz32(capacity)));
    this.mask = this.items.length - 1;
  }

  get isEmpty(): boolean {
    return this.head === this.tail;
  }

  get length(): number {
    return (this.tail - this.head) & this.mask;
  }

  push(item: number): void {
    const { tail } = this;
    this.items[tail] = item;
    this.tail = (tail + 1) & this.mask;
  }

  shift(): number {
    const { head } = this;
    this.head = (head + 1) & this.mask;
    return this.items[head];
  }

  /** Starting from the front again keeps the part of the ring that is in use small, and so in the cache. */
  clear(): void {
    this.head = 0;
    this.tail = 0;
  }

  toArray(): number[] {
    return Array.from({ length: this.length }, (_, i) => this.items[(this.head + i) & this.mask]);
  }
}
