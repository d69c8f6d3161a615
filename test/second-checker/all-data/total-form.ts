// "Terms" of docs/all-data.md: the total form of a family, its parts and its cases.
import { demand } from "../refusal.js";
import {
  and,
  apply,
  eq,
  hasVariables,
  index,
  isIn,
  leftOut,
  namesOf,
  not,
  occurrencesOf,
  or,
  sameTuple,
} from "./terms.js";

const COMPARISONS = ["eq", "ne", "le", "lt"];
const CONNECTIVES = ["not", "and", "or", "implies", "iff", "xor"];
const ALWAYS_DEFINED = [
  "add",
  "times",
  "min",
  "max",
  "subtract",
  "negate",
  "abs",
  "range",
  "set",
  "union",
  "intersect",
  "diff",
  "symdiff",
];

const forall = (generators, body) => ({ op: "forall", generators, body });

/** Reads one family or declaration. Each method adds to `conditions` what must hold for its term to be defined. */
export class Reader {
  #count = 0;

  constructor(model) {
    this.declared = new Map([...model.parameters, ...model.variables].map((own) => [own.name, own]));
  }

  /** A term of a declaration. Data that meets the declarations leaves it defined. */
  plain(term) {
    return new Reader({ parameters: [...this.declared.values()], variables: [] }).read(term, new Map(), []);
  }

  generators(written, names) {
    return written.map(({ name, set, where = 1 }) => {
      const conditions = [];
      const generator = { set: this.read(set, names, conditions), name: `${name}#${++this.#count}` };
      if (conditions.length > 0 || hasVariables(generator.set))
        leftOut("a generator whose set can be undefined or varies");
      names.set(name, index(generator.name));
      return { ...generator, where: this.read(where, names, []) };
    });
  }

  family({ generators, body }, outer = new Map(), conditions = []) {
    const names = new Map(outer);
    return { generators: this.generators(generators, names), body: this.read(body, names, conditions) };
  }

  read(term, names, conditions) {
    if (typeof term === "number") return term;
    const { op } = term;
    if (op === "index") {
      demand(names.has(term.name), "all-data-declaration");
      return names.get(term.name);
    }
    if (op === "data" || op === "variable") return this.#access(term, names, conditions);
    if (op === "forall" || op === "exists") return { op, ...this.family(term, names) };
    if (op === "allDifferent") return this.#allDifferent(term, names);
    if (op === "inverse") return this.#inverse(term.args, names);
    if (op === "sum") {
      const inside = [];
      const loop = { op, ...this.family(term, names, inside) };
      if (inside.length > 0) conditions.push(forall(loop.generators, and(...inside)));
      return loop;
    }
    const own = [];
    const args = (term.args ?? leftOut(op)).map((argument) => this.read(argument, names, own));
    if (op === "and") return and(...args);
    if (CONNECTIVES.includes(op)) return { op, args };
    if (COMPARISONS.includes(op)) return and(...own, { op, args });
    if (op === "in") return and(...own, this.#member(...args));
    if (op === "subset" || op === "sameSet") return and(...own, this.#relateSets(op, ...args));
    conditions.push(...own);
    if (op === "card") return this.#cardinality(args[0]);
    return ALWAYS_DEFINED.includes(op) ? { op, args } : leftOut(op);
  }

  #access(term, names, conditions) {
    const { type, indexSets, definition } = this.declared.get(term.name) ?? {};
    demand(indexSets?.length === term.args.length, "all-data-declaration");
    const own = [];
    const args = term.args.map((argument) => this.read(argument, names, own));
    if (args.some(hasVariables)) leftOut("a variable as an index");
    if (definition !== undefined) return args.length === 0 ? this.plain(definition) : leftOut("a defined array");
    own.push(...args.map((argument, i) => isIn(argument, this.plain(indexSets[i]))));
    if (type === "bool") return and(...own, eq({ ...term, args }, 1));
    conditions.push(...own);
    return { ...term, args };
  }

  #universe(set) {
    if (!hasVariables(set)) return set;
    if (set.op === "variable") return this.plain(this.declared.get(set.name).domain);
    if (set.op === "intersect" || set.op === "diff") return this.#universe(set.args[0]);
    return apply("union", ...set.args.map((side) => this.#universe(side)));
  }

  #member(element, set) {
    if (!hasVariables(set)) return isIn(element, set);
    if (hasVariables(element)) leftOut("`in` of two variables");
    if (set.op === "variable")
      return and(isIn(element, this.#universe(set)), eq({ ...set, args: [...set.args, element] }, 1));
    const [a, b] = set.args.map((side) => this.#member(element, side));
    return (
      { union: or(a, b), intersect: and(a, b), diff: and(a, not(b)), symdiff: apply("xor", a, b) }[set.op] ??
      leftOut(set.op)
    );
  }

  #overElements(op, set, bodyFor) {
    const name = `e#${++this.#count}`;
    return { op, generators: [{ name, set }], body: bodyFor(index(name)) };
  }

  #relateSets(op, a, b) {
    const universe = op === "subset" ? this.#universe(a) : apply("union", this.#universe(a), this.#universe(b));
    const relate = (e) => apply(op === "subset" ? "implies" : "iff", this.#member(e, a), this.#member(e, b));
    return universe.op === "set" ? and(...universe.args.map(relate)) : this.#overElements("forall", universe, relate);
  }

  #cardinality(set) {
    if (set.op === "range") return apply("max", 0, apply("add", apply("subtract", set.args[1], set.args[0]), 1));
    return this.#overElements("sum", this.#universe(set), (e) => this.#member(e, set));
  }

  #allDifferent(loop, names) {
    const conditions = [];
    const [a, b] = [this.family(loop, names, conditions), this.family(loop, names)];
    const apart = not(sameTuple(...[a, b].map(({ generators }) => namesOf(generators).map(index))));
    const last = b.generators.at(-1);
    const generators = [...a.generators, ...b.generators.with(-1, { ...last, where: and(last.where, apart) })];
    const isDefined = conditions.length > 0 ? forall(a.generators, and(...conditions)) : 1;
    return and(isDefined, forall(generators, apply("ne", a.body, b.body)));
  }

  #inverse(arrays, names) {
    const copies = () =>
      arrays.map((array) => {
        const conditions = [];
        const { generators, body } = this.family(array, names, conditions);
        return { generators, ...generators[0], body, conditions };
      });
    const [[f, g], [p, q]] = [copies(), copies()];
    const isIndexOf = (own, other) => forall(own.generators, and(...own.conditions, isIn(own.body, other.set)));
    const pointsTo = (own, other) => and(...own.conditions, eq(own.body, index(other.name)));
    const pairs = forall([...p.generators, ...q.generators], apply("iff", pointsTo(p, q), pointsTo(q, p)));
    return and(isIndexOf(f, g), isIndexOf(g, f), pairs);
  }
}

export function partsOf(family) {
  const within = (generators, beside, term) => {
    if (term.op === "forall") return within([...generators, ...term.generators], beside, term.body);
    if (term.op !== "and") return [{ generators, body: and(...beside, term) }];
    const onData = term.args.filter((conjunct) => !hasVariables(conjunct));
    return term.args.filter(hasVariables).flatMap((conjunct) => within(generators, [...beside, ...onData], conjunct));
  };
  const parts = hasVariables(family.body) ? within(family.generators, [], family.body) : [];
  return parts.length === 1 && parts[0].generators.length === family.generators.length ? [family] : [family, ...parts];
}

/** Each has the family, and the `variable` whose value is to have a support, unless the family has none. */
export function casesOf(family) {
  const occurrences = occurrencesOf(family.body);
  return occurrences.length > 0 ? occurrences.map(({ term }) => ({ family, variable: term })) : [{ family }];
}
