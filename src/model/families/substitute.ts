import { children, type Generator, index, type Term } from "./term.js";

/** The term with `change` applied to each term directly inside it. */
export function mapChildren(term: Term, change: (child: Term) => Term): Term {
  if (typeof term === "number" || term.op === "index") return term;
  if (!("generators" in term)) return { ...term, args: term.args.map((arg) => change(arg)) };
  const generators = term.generators.map(({ name, set, where }) =>
    where === undefined ? { name, set: change(set) } : { name, set: change(set), where: change(where) },
  );
  return { op: term.op, generators, body: change(term.body) };
}

const knownFree: WeakMap<object, ReadonlySet<string>> = new WeakMap();
const NONE: ReadonlySet<string> = new Set();

/** The indices that the term mentions and does not bind. */
export function freeIndices(term: Term): ReadonlySet<string> {
  if (typeof term === "number") return NONE;
  const known = knownFree.get(term);
  if (known) return known;
  const free = new Set<string>(term.op === "index" ? [term.name] : []);
  const bound = new Set<string>();
  const visit = (child: Term = 0): void => {
    for (const name of freeIndices(child)) if (!bound.has(name)) free.add(name);
  };
  if ("generators" in term) {
    for (const { name, set, where } of term.generators) {
      visit(set);
      bound.add(name);
      visit(where);
    }
    visit(term.body);
  } else for (const child of children(term)) visit(child);
  knownFree.set(term, free);
  return free;
}

export type Bindings = ReadonlyMap<string, Term>;

export function bind(names: readonly string[], terms: readonly Term[]): Bindings {
  return new Map(names.map((name, place) => [name, terms[place]]));
}

/** Replaces free indices, all at once. A generator is renamed if any of the new terms mentions its name. */
export function substitute(term: Term, bindings: Bindings): Term {
  if (typeof term === "number") return term;
  if (term.op === "index") return bindings.get(term.name) ?? term;
  if (!("generators" in term)) {
    let args: Term[] | undefined;
    for (let i = 0; i < term.args.length; i++) {
      const arg = substitute(term.args[i], bindings);
      if (arg === term.args[i]) continue;
      args ??= [...term.args];
      args[i] = arg;
    }
    return args === undefined ? term : "name" in term ? { op: term.op, name: term.name, args } : { op: term.op, args };
  }
  const inner = new Map(bindings);
  const generators = term.generators.map((generator): Generator => {
    const set = substitute(generator.set, inner);
    const isTaken = (name: string): boolean => [...inner.values()].some((value) => freeIndices(value).has(name));
    let name = generator.name;
    while (isTaken(name) || (name !== generator.name && freeIndices(term).has(name))) name += "'";
    inner.set(generator.name, index(name));
    return generator.where === undefined ? { name, set } : { name, set, where: substitute(generator.where, inner) };
  });
  return { op: term.op, generators, body: substitute(term.body, inner) };
}

/** A text that two terms share exactly when they differ at most in the names of their generators. */
export function termKey(term: Term, bound: readonly string[] = []): string {
  if (typeof term === "number") return `${term}`;
  if (term.op === "index") {
    return bound.includes(term.name) ? `$${bound.lastIndexOf(term.name)}` : JSON.stringify(term.name);
  }
  if (!("generators" in term)) {
    return `${term.op}${"name" in term ? JSON.stringify(term.name) : ""}(${term.args.map((arg) => termKey(arg, bound))})`;
  }
  const names = [...bound];
  const generators = term.generators.map(({ name, set, where }) => {
    const over = termKey(set, names);
    names.push(name);
    return `${over}|${termKey(where ?? 1, names)}`;
  });
  return `${term.op}[${generators}](${termKey(term.body, names)})`;
}
