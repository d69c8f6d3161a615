/** Arrays whose size is not known yet: literals, comprehensions, slices, and new index sets for them. */
import { substitute } from "../../model/families/substitute.js";
import { apply, children, hasVariables, index, type Term } from "../../model/families/term.js";
import type { Facts } from "./facts.js";
import { all, argumentsOf, over, shifted, total } from "./terms.js";
import { type ArrayValue, type BaseType, type Run, refuse, type Scalar, scalar, type Value } from "./values.js";

/** A literal with more elements than this can be indexed only by a number, as each is a branch of an `ite`. */
const MOST_BRANCHES = 12;

type Lookup = NonNullable<ArrayValue["at"]>;

/** The array with `at(indices)` at all indices of these sets. */
export function tabulated(facts: Facts, like: Value, indexSets: readonly Term[], at: Lookup): ArrayValue {
  const generators = indexSets.map((set, k) => facts.generator("ijkl"[k] ?? "k", set));
  const runs = [{ generators, term: at(generators.map(({ name }) => index(name))) }];
  return { kind: "array", type: like.type, needs: like.needs, enumName: like.enumName, indexSets, runs, at };
}

export function commonType(values: readonly Value[]): BaseType {
  const types = new Set(
    values.filter((value) => value.kind === "scalar" || value.runs.length > 0).map(({ type }) => type),
  );
  if (types.has("set") && types.size > 1) refuse("an operation on values of these types");
  return types.size === 1 ? [...types][0] : "int";
}

export function literal(elements: readonly Scalar[]): ArrayValue {
  const terms = elements.map(({ term }) => term);
  const at: Lookup = ([place]) => {
    if (typeof place === "number" && place >= 1 && place <= terms.length) return terms[place - 1];
    if (terms.length === 0 || terms.length > MOST_BRANCHES) refuse("an index into a long array literal");
    return terms.reduceRight((rest, term, k) => apply("ite", apply("eq", place, k + 1), term, rest));
  };
  return {
    kind: "array",
    type: commonType(elements),
    needs: elements.flatMap(({ needs }) => needs),
    indexSets: [apply("range", 1, terms.length)],
    runs: terms.map((term) => ({ generators: [], term })),
    at,
  };
}

/** The array of one run, indexed from 1. */
export function listOf(facts: Facts, like: Omit<Scalar, "kind" | "term">, run: Run): ArrayValue {
  const { generators, term, present } = run;
  const common = { kind: "array", type: like.type, needs: like.needs, enumName: like.enumName, runs: [run] } as const;
  if (generators.length !== 1 || generators[0].where !== undefined || present !== undefined) {
    return { ...common, indexSets: [apply("range", 1, over("sum", generators, 1))] };
  }
  const [{ name, set }] = generators;
  const low = facts.ends(set)?.[0];
  const at: Lookup = ([place]) => substitute(term, new Map([[name, shifted(place, 1, low as Term)]]));
  return { ...common, indexSets: [facts.fromOne(set)], ...(low !== undefined && { at }) };
}

/** A set of the data serves as the array of its members. */
export function asArray(facts: Facts, value: Value): ArrayValue {
  if (value.kind === "array") return value;
  if (value.type !== "set" || hasVariables(value.term)) refuse("an operation on values of these types");
  const generator = facts.generator("k", value.term);
  return listOf(facts, { ...value, type: "int" }, { generators: [generator], term: index(generator.name) });
}

export function lengthOf({ indexSets }: ArrayValue): Term {
  const sizes = indexSets.map((set) => apply("card", set));
  return sizes.length === 1 ? sizes[0] : apply("times", ...sizes);
}

/** The runs of an array, under new names. */
export function runsOf(facts: Facts, array: ArrayValue): Run[] {
  return array.runs.map((run) => facts.renamed(run));
}

/** All the elements as one run with at least one generator. */
export function singleRun(facts: Facts, array: ArrayValue): Run {
  const runs = runsOf(facts, array);
  if (runs.length === 1 && runs[0].generators.length > 0) return runs[0];
  return tabulated(facts, array, array.indexSets, array.at ?? refuse("a concatenation of arrays")).runs[0];
}

/** `array1d(a)`: the same elements, indexed from 1. */
export function flattened(facts: Facts, array: ArrayValue): ArrayValue {
  const { indexSets } = array;
  if (indexSets.length > 1) {
    return { ...array, indexSets: [apply("range", 1, lengthOf(array))], at: undefined, atVariables: undefined };
  }
  return reshaped(facts, array, [facts.fromOne(indexSets[0])]);
}

/** `array2d(S, T, a)` and the like. The compiler stops unless the sizes agree, so here they are taken to. */
export function reshaped(facts: Facts, array: ArrayValue, indexSets: readonly Term[]): ArrayValue {
  const matches = (sets: readonly Term[]): boolean =>
    sets.length === indexSets.length && sets.every((set, k) => facts.same(set, indexSets[k]));
  if (matches(array.indexSets)) return { ...array, indexSets };
  const [run, other] = array.runs;
  const plain = run && !other && run.generators.every(({ where }) => where === undefined);
  let at: Lookup | undefined;
  if (plain && matches(run.generators.map(({ set }) => set))) {
    at = (indices) => substitute(run.term, new Map(run.generators.map(({ name }, k) => [name, indices[k]])));
  } else if (array.at && array.indexSets.length === 1) {
    const { at: before, indexSets: old } = array;
    const place = (indices: readonly Term[]): Term =>
      indices.reduce((rows, next, k) => {
        const [low, size] = [facts.end(indexSets[k], "least"), apply("card", indexSets[k])];
        const earlier = k === 1 ? shifted(rows, facts.end(indexSets[0], "least"), 0) : rows;
        return total([apply("times", earlier, size), shifted(next, low, 0)]);
      });
    const start = indexSets.length === 1 ? facts.end(indexSets[0], "least") : 0;
    at = (indices) => before([shifted(place(indices), start, facts.end(old[0], "least"))]);
  }
  return { ...array, indexSets, at, atVariables: undefined };
}

export function concatenated(facts: Facts, left: ArrayValue, right: ArrayValue): ArrayValue {
  const [{ at: first }, { at: second }] = [flattened(facts, left), flattened(facts, right)];
  const length = lengthOf(left);
  return {
    kind: "array",
    type: commonType([left, right]),
    needs: [...left.needs, ...right.needs],
    indexSets: [apply("range", 1, total([length, lengthOf(right)]))],
    runs: [...left.runs, ...right.runs],
    at:
      first &&
      second &&
      (([k]) => apply("ite", apply("le", k, length), first([k]), second([apply("subtract", k, length)]))),
    partialGenerator: left.partialGenerator || right.partialGenerator,
  };
}

/** `a[i, j]`. An index that is a set makes it a slice, which keeps the indices that it has in `a`. */
export function indexed(facts: Facts, array: ArrayValue, indices: readonly Scalar[]): Value {
  if (indices.length !== array.indexSets.length) refuse("an operation on values of these types");
  const isSlice = indices.some(({ type }) => type === "set");
  const at = indices.some(({ term }) => hasVariables(term))
    ? (!isSlice && array.atVariables) || refuse("a variable as the index of a slice or a comprehension")
    : (array.at ?? refuse("an index into an array that is filtered or laid out anew"));
  const needs = [
    ...facts.definedness(array),
    ...indices.flatMap((subscript) => facts.definedness(subscript)),
    ...indices.map(({ type, term }, k) => apply(type === "set" ? "subset" : "in", term, array.indexSets[k])),
  ];
  if (!isSlice) {
    const term = at(indices.map(({ term }) => term));
    return defined(facts, scalar(array.type, term, [], array.enumName), needs);
  }
  const sets = indices.filter(({ type }) => type === "set").map(({ term }) => term);
  return tabulated(facts, { ...array, needs: facts.open(needs) }, sets, (free) => {
    const left = [...free];
    return at(indices.map(({ type, term }) => (type === "set" ? (left.shift() as Term) : term)));
  });
}

/** The same value where the conditions hold. Elsewhere it is undefined, which for a truth value is false. */
export function defined<V extends Value>(facts: Facts, value: V, conditions: readonly Term[]): V {
  if (value.kind === "array") return { ...value, needs: facts.open([...value.needs, ...conditions]) };
  if (value.type !== "bool" && facts.isTruthValue(value.term)) {
    return { ...value, needs: facts.open([...value.needs, ...conditions]) };
  }
  const needs = facts.notImplied([...value.needs, ...conditions], value.term);
  return value.type === "bool" ? { ...value, term: all([...needs, value.term]), needs: [] } : { ...value, needs };
}

/** Whether it is data, or one variable that the data picks. The compiler makes no constraint for such a term. */
export function isPlain(term: Term): boolean {
  const branches = argumentsOf(term, "ite");
  if (branches) return branches.every(isPlain);
  return !(argumentsOf(term, "variable") ?? [term]).some(hasVariables);
}

export function isPlainValue(value: Value): boolean {
  if (value.kind === "scalar") return isPlain(value.term);
  return value.runs.every(({ term }) => isPlain(term));
}

/** Whether `values` is evidently the declared domain of each of the variables. */
export function listsDomains(facts: Facts, values: ArrayValue, variables: ArrayValue): boolean {
  const [{ generators: [only, ...others] = [], term: listed = 0 } = {}] = values.runs;
  if (!only || others.length > 0 || only.where !== undefined || !facts.same(listed, index(only.name))) return false;
  return variables.runs.every(({ term }) => {
    const domain = typeof term !== "number" && term.op === "variable" && facts.declarations.get(term.name)?.domain;
    return typeof domain === "object" && facts.same(domain, only.set);
  });
}

export function termsOf(value: Value): Term[] {
  if (value.kind === "scalar") return [value.term, ...value.needs];
  const ofRun = ({ generators, term, present = 0 }: Run): readonly Term[] => [
    present,
    ...children({ op: "sum", generators, body: term }),
  ];
  return [...value.indexSets, ...value.needs, ...value.runs.flatMap(ofRun)];
}
