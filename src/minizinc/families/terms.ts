/** Building terms, with the little simplification that keeps them close to what the modeller wrote. */
import { mapChildren } from "../../model/families/substitute.js";
import { apply, children, type Generator, index, loop, type Term } from "../../model/families/term.js";
import { cached } from "../../model/partition.js";

export const TRUE: Term = apply("and");
export const FALSE: Term = apply("or");

/** The arguments of a term, if this is its operator. */
export function argumentsOf(term: Term, op: string): readonly Term[] | undefined {
  return typeof term !== "number" && term.op === op && "args" in term ? term.args : undefined;
}

export const operands = (term: Term, op: "and" | "or" | "add"): readonly Term[] => argumentsOf(term, op) ?? [term];

function joined(op: "and" | "or" | "add", terms: readonly Term[]): Term {
  const args = terms.flatMap((term) => operands(term, op));
  return args.length === 1 ? args[0] : { op, args };
}

export const all = (terms: readonly Term[]): Term => joined("and", terms);
export const some = (terms: readonly Term[]): Term => joined("or", terms);
export const total = (terms: readonly Term[]): Term => (terms.length === 0 ? 0 : joined("add", terms));
export const not = (term: Term): Term => argumentsOf(term, "not")?.[0] ?? apply("not", term);

export function plus(term: Term, amount: number): Term {
  if (typeof term === "number") return term + amount;
  return amount === 0 ? term : amount > 0 ? total([term, amount]) : apply("subtract", term, -amount);
}

/** The index that is to `to` as `term` is to `from`. */
export function shifted(term: Term, from: Term, to: Term): Term {
  if (typeof from === "number" && typeof to === "number") return plus(term, to - from);
  return total([apply("subtract", term, from), to]);
}

/** `op` over the generators, or just the body if there are none. */
export function over(op: "forall" | "exists" | "sum", generators: readonly Generator[], body: Term): Term {
  return generators.length === 0 ? body : loop(op, generators, body);
}

const sizes = new WeakMap<object, number>();

/** How many nodes it has when it is written out. Inlining shares subterms, so that can be far more than it holds. */
export function sizeOf(term: Term): number {
  if (typeof term === "number") return 1;
  return cached(sizes, term, () => children(term).reduce((count: number, child) => count + sizeOf(child), 1));
}

/**
 * While a model is read, an index is called `i#7`. This gives each the modeller's name again, with a number after it
 * where that name is `taken`, or is that of an enclosing index.
 */
export function withPlainNames(term: Term, taken: (name: string) => boolean): Term {
  const rename = (inner: Term, names: ReadonlyMap<string, string>): Term => {
    if (typeof inner === "number") return inner;
    if (inner.op === "index") return index(names.get(inner.name) as string);
    if (!("generators" in inner)) return mapChildren(inner, (child) => rename(child, names));
    const bound = new Map(names);
    const generators = inner.generators.map(({ name, set, where }): Generator => {
      const renamedSet = rename(set, bound);
      const stem = name.slice(0, name.indexOf("#"));
      let plain = stem;
      for (let suffix = 2; taken(plain) || [...bound.values()].includes(plain); suffix++) plain = `${stem}${suffix}`;
      bound.set(name, plain);
      return { name: plain, set: renamedSet, ...(where !== undefined && { where: rename(where, bound) }) };
    });
    return loop(inner.op, generators, rename(inner.body, bound));
  };
  return rename(term, new Map());
}
