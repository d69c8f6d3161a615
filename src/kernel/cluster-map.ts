import { type Cluster, isAtom, type Port } from "./network.js";

/** What a map holds for one cluster. */
export interface Entry<V, T> extends Cluster<Port<V>, object> {
  value: T;
  readonly next: Entry<V, T> | undefined;
}

export function isSamePort<V extends string | number>(a: Port<V>, b: Port<V>): boolean {
  return a === b || (isAtom(a) && isAtom(b) && a[0] === b[0] && a[1] === b[1] && a[2] === b[2]);
}

/** A map from clusters, which are equal if they have one shape and the same ports. */
export class ClusterMap<V extends string | number, T> {
  /** In order of creation. */
  readonly entries: Entry<V, T>[] = [];
  private readonly chains: Map<object, Map<number, Entry<V, T>>> = new Map();

  /** `numberOf` spreads the variables over the chains, and needs only to give each always the same number. */
  constructor(private readonly numberOf: (v: V) => number) {}

  find(shape: object, ports: readonly Port<V>[]): Entry<V, T> | undefined {
    for (let entry = this.chains.get(shape)?.get(this.hash(ports)); entry; entry = entry.next) {
      let same = 0;
      while (same < ports.length && isSamePort(entry.ports[same], ports[same])) same++;
      if (same === ports.length && same === entry.ports.length) return entry;
    }
    return undefined;
  }

  /** Makes the entry of a cluster that has none. */
  create(shape: object, ports: readonly Port<V>[], value: T): Entry<V, T> {
    const chains = this.chains.get(shape) ?? new Map<number, Entry<V, T>>();
    const hash = this.hash(ports);
    const entry = { shape, ports, value, next: chains.get(hash) };
    this.chains.set(shape, chains.set(hash, entry));
    this.entries.push(entry);
    return entry;
  }

  private hash(ports: readonly Port<V>[]): number {
    let hash = 0;
    for (let i = 0; i < ports.length; i++) {
      const port = ports[i];
      const own =
        typeof port === "object" ? this.numberOf(port[0]) ^ Math.imul(port[2], 0x2c1b3c6d) : this.numberOf(port);
      hash = Math.imul(hash ^ (hash >>> 15) ^ own, 0x297a2d39);
    }
    return hash >> 2;
  }
}
