/** Disjoint sets over the numbers from 0, each alone at first. */
export class Partition {
  private readonly parent: (number | undefined)[];

  /** It is faster if it is told how many members to expect. */
  constructor(size = 0) {
    this.parent = new Array(size).fill(undefined);
  }

  find(member: number): number {
    let root = member;
    while (this.parent[root] !== undefined) root = this.parent[root] as number;
    for (let at = member; at !== root; ) {
      const next = this.parent[at] as number;
      this.parent[at] = root;
      at = next;
    }
    return root;
  }

  /** Joins the sets of `a` and `b`. False if they were one already. */
  join(a: number, b: number): boolean {
    const rootA = this.find(a);
    const rootB = this.find(b);
    if (rootA !== rootB) this.parent[Math.max(rootA, rootB)] = Math.min(rootA, rootB);
    return rootA !== rootB;
  }
}

/** Groups items by key, keeping the order in which keys and items first occur. */
export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) append(groups, keyOf(item), item);
  return groups;
}

/** Every `[a, b]` in which `a` comes before `b`. */
export function pairsOf<T>(items: readonly T[]): [T, T][] {
  return items.flatMap((a, i) => items.slice(i + 1).map((b): [T, T] => [a, b]));
}

export function append<K, T>(lists: Map<K, T[]>, key: K, item: T): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** The value under `key`, which is computed and stored if it is not there. */
export function cached<K, T>(
  store: { get(key: K): T | undefined; has(key: K): boolean; set(key: K, value: T): unknown },
  key: K,
  compute: () => T,
): T {
  const known = store.get(key);
  if (known !== undefined || store.has(key)) return known as T;
  const value = compute();
  store.set(key, value);
  return value;
}

/** Groups the items that are connected through the keys that they share. */
export function connected<T>(items: readonly T[], keysOf: (item: T) => readonly string[]): T[][] {
  const partition = new Partition(items.length);
  const firstUser = new Map<string, number>();
  items.forEach((item, index) => {
    for (const key of keysOf(item)) {
      if (!firstUser.has(key)) firstUser.set(key, index);
      partition.join(firstUser.get(key) as number, index);
    }
  });
  const groups = new Map<number, T[]>();
  items.forEach((item, index) => void append(groups, partition.find(index), item));
  return [...groups.values()];
}

/** Whether the scopes form a forest: no two meet in more than one member, directly or through others. */
export function isForest<K>(scopes: Iterable<readonly K[]>): boolean {
  const partition = new Partition();
  const numbers = new Map<K, number>();
  for (const scope of scopes) {
    const [first, ...others] = scope.map((key) => cached(numbers, key, () => numbers.size));
    if (!others.every((other) => partition.join(first, other))) return false;
  }
  return true;
}
