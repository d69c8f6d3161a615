import type { Domain } from "./domain.js";
import type { Ranges } from "./ranges.js";

/**
 * A map whose keys are lists of numbers, texts and objects, so that no key has to be written out as one text. Following
 * two lists with `at` leads to the same node exactly if they are equal, place by place, as `===` has it.
 */
export class Trie<T = never> {
  value: T | undefined = undefined;
  // Most nodes have one child, which then needs no map.
  private firstKey: unknown = undefined;
  private first: Trie<T> | undefined = undefined;
  private others: Map<unknown, Trie<T>> | undefined = undefined;

  at(key: unknown): Trie<T> {
    if (!this.first) {
      this.firstKey = key;
      this.first = new Trie();
    }
    if (this.firstKey === key) return this.first;
    this.others ??= new Map();
    let child = this.others.get(key);
    if (!child) {
      child = new Trie();
      this.others.set(key, child);
    }
    return child;
  }

  /** The length comes first, so that further keys can follow. */
  atList(keys: readonly unknown[]): Trie<T> {
    let node = this.at(keys.length);
    for (let i = 0; i < keys.length; i++) node = node.at(keys[i]);
    return node;
  }

  atRanges(ranges: Ranges): Trie<T> {
    let node = this.at(ranges.length);
    for (let i = 0; i < ranges.length; i++) node = node.at(ranges[i][0]).at(ranges[i][1]);
    return node;
  }

  atDomain(domain: Domain): Trie<T> {
    const node = this.at(domain.type);
    if (domain.type === "opaque") return node.at(domain.text);
    return domain.type === "set" ? node.atRanges(domain.lower).atRanges(domain.upper) : node.atRanges(domain.values);
  }

  /** A variable, or an atom on one. The two are told apart as long as no variable is `null`. */
  atPort(port: string | number | readonly [variable: unknown, relation: string, value: number]): Trie<T> {
    return typeof port === "object" ? this.at(null).at(port[1]).at(port[2]).at(port[0]) : this.at(port);
  }
}
