import { cached } from "../../model/partition.js";

/** The name of an item without a label, such as `model.mzn:12`, and with a number after it if two have that. */
const PLACE = /:\d+( \(\d+\))?$/;

/** Stands in for the names that change when a line is added above an item, in whatever plain data mentions them. */
export class Aliases {
  private readonly hidden: Map<string, string> = new Map();
  private readonly shown: Map<string, string> = new Map();

  /** Each item comes with a hash of its content. */
  constructor(items: readonly (readonly [name: string, content: string])[]) {
    const alike = new Map<string, number>();
    for (const [name, content] of items.filter(([own]) => PLACE.test(own))) {
      alike.set(content, (alike.get(content) ?? 0) + 1);
      const [escaped, alias] = [JSON.stringify(name).slice(1, -1), `@${content}-${alike.get(content)}@`];
      this.hidden.set(escaped, alias);
      this.shown.set(alias, escaped);
    }
  }

  hide<T>(value: T): T {
    return replacing(value, this.hidden);
  }

  show<T>(value: T): T {
    return replacing(value, this.shown);
  }
}

const patterns: WeakMap<object, RegExp> = new WeakMap();

function replacing<T>(value: T, replacements: ReadonlyMap<string, string>): T {
  if (replacements.size === 0) return value;
  const any = cached(patterns, replacements, () => {
    const longestFirst = [...replacements.keys()].sort((a, b) => b.length - a.length);
    return new RegExp(longestFirst.map((text) => text.replace(/\W/g, "\\$&")).join("|"), "g");
  });
  return JSON.parse(JSON.stringify(value).replace(any, (found) => replacements.get(found) ?? found));
}
