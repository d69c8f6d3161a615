import type { Model } from "../../model/model.js";
import { cached } from "../../model/partition.js";

/** Besides the model that was used last, those before it keep their things while they have this many constraints together. */
const MOST_CONSTRAINTS: number = 10_000;
const MOST_MODELS: number = 8;

/** Idle things that are as large as their model and costly to build, such as engines. */
export class Shelves<T> {
  private readonly idle: WeakMap<Model, Map<string, T[]>> = new WeakMap();
  private recent: WeakRef<Model>[] = [];

  /** The shelf with this label, to take from and to put back on. */
  of(model: Model, label: string): T[] {
    if (this.recent[0]?.deref() !== model) this.makeRoomFor(model);
    return cached(
      cached(this.idle, model, () => new Map()),
      label,
      (): T[] => [],
    );
  }

  private makeRoomFor(model: Model): void {
    const others = this.recent.flatMap((other) => other.deref() ?? []).filter((other) => other !== model);
    this.recent = [new WeakRef(model)];
    let held = 0;
    for (const other of others) {
      held += other.constraints.length;
      if (held <= MOST_CONSTRAINTS && this.recent.length < MOST_MODELS) this.recent.push(new WeakRef(other));
      else this.idle.delete(other);
    }
  }
}
