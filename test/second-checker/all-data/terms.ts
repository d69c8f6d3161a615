// "Terms" of docs/all-data.md: building them, and putting terms in place of names.

export const apply = (op, ...args) => ({ op, args });
export const index = (name) => ({ op: "index", name });
export const data = (name, ...args) => ({ op: "data", name, args });
export const not = (term) => apply("not", term);
export const or = (...args) => apply("or", ...args);
export const eq = (a, b) => apply("eq", a, b);
export const le = (a, b) => apply("le", a, b);
export const lt = (a, b) => apply("lt", a, b);
export const isIn = (element, set) => apply("in", element, set);
export const implies = (a, b) => apply("implies", a, b);
export const ite = (condition, a, b) => apply("ite", condition, a, b);

export function and(...terms) {
  const args = terms.flatMap((term) => (term.op === "and" ? term.args : [term])).filter((term) => term !== 1);
  return args.length > 1 ? apply("and", ...args) : (args[0] ?? 1);
}

export const sameTuple = (a, b) => and(...a.map((term, i) => eq(term, b[i])));
export const namesOf = (generators) => generators.map(({ name }) => name);
export const bind = (names, terms) => new Map(names.map((name, i) => [name, terms[i]]));

/** The term and all that it contains, from left to right. Each comes with the generators around it. */
export function subterms(term, around = []) {
  if (term.generators === undefined)
    return [{ term, around }, ...(term.args ?? []).flatMap((x) => subterms(x, around))];
  const inside = [...around, ...term.generators];
  const children = [...term.generators.flatMap(({ set, where }) => [set, where ?? 1]), term.body];
  return [{ term, around }, ...children.flatMap((child) => subterms(child, inside))];
}

export const occurrencesOf = (term) => subterms(term).filter((found) => found.term.op === "variable");
export const hasVariables = (term) => occurrencesOf(term).length > 0;

let renamed = 0;

/**
 * Puts `terms` in place of names. Every generator gets a name of its own, so that none captures a name of those terms.
 * `onVariable` gets each variable in turn, and the indices of the loops around it, and gives what stands in its place.
 */
export function substitute(term, terms, onVariable = (access) => access, indices = []) {
  if (typeof term === "number") return term;
  if (term.op === "index") return terms.get(term.name) ?? term;
  if (term.generators === undefined) {
    const changed = { ...term, args: term.args.map((x) => substitute(x, terms, onVariable, indices)) };
    return term.op === "variable" ? onVariable(changed, indices) : changed;
  }
  const [inside, own] = [new Map(terms), [...indices]];
  const generators = term.generators.map(({ name, set, where = 1 }) => {
    const generator = { name: `\0${renamed++}`, set: substitute(set, inside, onVariable, own) };
    inside.set(name, index(generator.name));
    own.push(index(generator.name));
    return { ...generator, where: substitute(where, inside, onVariable, own) };
  });
  return { op: term.op, generators, body: substitute(term.body, inside, onVariable, own) };
}

/** G(at). */
export function meets({ generators }, at) {
  const upTo = (count) => bind(namesOf(generators).slice(0, count), at);
  return and(
    ...generators.flatMap(({ set, where = 1 }, i) => [
      isIn(at[i], substitute(set, upTo(i))),
      substitute(where, upTo(i + 1)),
    ]),
  );
}

/** B(at). */
export const bodyAt = ({ generators, body }, at) => substitute(body, bind(namesOf(generators), at));

/** The certificate uses something that the page describes and this checker leaves out. It is no refusal. */
export function leftOut(what) {
  throw new Error(`the second checker leaves out ${what}`);
}
