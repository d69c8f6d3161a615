/** The functions and predicates of MiniZinc's library that are read. */
import { apply, data, hasVariables, index, loop, type Operator, type Term } from "../../model/families/term.js";
import type { Expression, ExpressionOf } from "../syntax/tree.js";
import { asArray, defined, flattened, lengthOf, reshaped, runsOf, singleRun, tabulated } from "./arrays.js";
import { comprehension } from "./generators.js";
import { binary } from "./operators.js";
import { type Reading, read } from "./reading.js";
import { all, argumentsOf, not, over, plus, some, TRUE, total } from "./terms.js";
import { presumeElements } from "./unevaluated.js";
import {
  type ArrayValue,
  type BaseType,
  commonEnum,
  expectScalar,
  refuse,
  type Scalar,
  type Scope,
  scalar,
  type Value,
} from "./values.js";

/** Undefined if the call has another number of arguments, or other types, than those that are read. */
type Builtin = (reading: Reading, args: readonly Value[]) => Value | undefined;

const taking =
  (count: number, builtin: Builtin): Builtin =>
  (reading, args) =>
    args.length === count ? builtin(reading, args) : undefined;

/** A function of one array whose elements have one of these types. */
const ofArray = (
  types: readonly BaseType[],
  compute: (reading: Reading, array: ArrayValue) => Value | undefined,
): Builtin =>
  taking(1, (reading, [value]) => {
    const array = asArray(reading.facts, value);
    return array.runs.length === 0 || types.includes(array.type) ? compute(reading, array) : undefined;
  });

const ANY: readonly BaseType[] = ["int", "bool", "set"];

function quantified({ facts }: Reading, op: "forall" | "exists", array: ArrayValue): Scalar {
  // Under a negation the compiler turns one quantifier into the other, and then an undefined generator fails the model.
  if (array.partialGenerator) refuse(`a nested \`${op}\` over a set that may be undefined`);
  const parts = array.runs.map((run) => {
    const { generators, term, present } = facts.renamed(run);
    if (present === undefined) return over(op, generators, term);
    return over(op, generators, op === "forall" ? apply("implies", present, term) : all([present, term]));
  });
  return defined(facts, scalar("bool", op === "forall" ? all(parts) : some(parts)), array.needs);
}

function sum({ facts }: Reading, array: ArrayValue): Scalar {
  const parts = array.runs.map((run) => {
    const { generators, term, present } = facts.renamed(run);
    if (present === undefined) return over("sum", generators, term);
    if (hasVariables(term)) refuse("a sum of variables under a condition on variables");
    return over("sum", generators, term === 1 ? present : apply("times", present, term));
  });
  return scalar("int", total(parts), array.needs);
}

function count(reading: Reading, args: readonly Value[]): Value | undefined {
  const { facts } = reading;
  const [list, value, result] = args;
  if (list?.kind !== "array" || args.length > 3 || (value ? list.type !== "int" : list.type !== "bool"))
    return undefined;
  if (value && hasVariables(expectScalar(value, "int").term)) return undefined;
  const sought = value && expectScalar(value, "int");
  const runs = runsOf(facts, list).map((run) => (sought ? { ...run, term: apply("eq", run.term, sought.term) } : run));
  const isEquation = (term: Term): boolean => ["eq", "ne", "iff", "xor", "sameSet"].some((op) => argumentsOf(term, op));
  if (runs.some(({ term }) => isEquation(term) && hasVariables(term))) reading.met.countingGlobal = true;
  const needs = sought ? [list, sought].flatMap((arg) => facts.definedness(arg)) : list.needs;
  const counted = sum(reading, { ...list, runs, needs });
  return result ? binary(reading.facts, "=", counted, result) : counted;
}

const counting = (relation: "=" | "<=" | ">="): Builtin =>
  taking(3, (reading, [bound, ...rest]) => {
    const counted = count(reading, rest);
    return counted && binary(reading.facts, relation, counted, bound);
  });

function extremum(op: "min" | "max"): Builtin {
  const which = op === "min" ? "least" : "greatest";
  return (reading, args) => {
    const { facts } = reading;
    const [first] = args;
    if (args.length === 2 && args.every(({ kind, type }) => kind === "scalar" && type === "int")) {
      const [a, b] = args as Scalar[];
      return scalar("int", apply(op, a.term, b.term), [...a.needs, ...b.needs], commonEnum(args));
    }
    if (args.length !== 1) return undefined;
    if (first.kind === "scalar") {
      if (first.type !== "set" || hasVariables(first.term)) return undefined;
      const ends = facts.ends(first.term);
      const member = facts.generator("k", first.term);
      reading.presume([ends ? apply("le", ...ends) : loop("exists", [member], TRUE)]);
      const needs = [...facts.definedness(first), ...(ends ? [apply("le", ...ends)] : [])];
      return defined(facts, scalar("int", facts.end(first.term, which), [], first.enumName), needs);
    }
    if (first.type !== "int") return undefined;
    const runs = runsOf(facts, first);
    if (runs.length > 0 && runs.every(({ generators }) => generators.length === 0)) {
      return scalar("int", apply(op, ...runs.map(({ term }) => term)), first.needs);
    }
    const { generators, term } = singleRun(facts, first);
    return scalar("int", loop(which, generators, term), first.needs, first.enumName);
  };
}

const unaryOperator = (op: Operator, from: BaseType): Builtin =>
  taking(1, (_, [value]) => scalar("int", apply(op, expectScalar(value, from).term), value.needs));

/** Something that the shape of an array decides, whatever its elements are. */
function measure(reading: Reading, array: ArrayValue, type: BaseType, term: Term): Scalar {
  presumeElements(reading, array);
  return scalar(type, term, reading.facts.definedness(array));
}

const indexSet = (place: number, dimensions: number): Builtin =>
  ofArray(ANY, (reading, array) =>
    array.indexSets.length === dimensions ? measure(reading, array, "set", array.indexSets[place]) : undefined,
  );

const withIndexSets = (dimensions: number): Builtin =>
  taking(dimensions + 1, ({ facts }, args) => {
    const sets = args.slice(0, -1).map((set) => expectScalar(set, "set"));
    const indexSets = sets.map(({ term }) => term);
    const needs = sets.flatMap((set) => facts.definedness(set));
    return defined(facts, reshaped(facts, asArray(facts, args[dimensions]), indexSets), needs);
  });

const line = (place: 0 | 1): Builtin =>
  taking(2, (reading, [array, at]) => {
    if (array.kind !== "array" || array.indexSets.length !== 2) return undefined;
    return reading.indexed(
      array,
      array.indexSets.map((set, k) => (k === place ? expectScalar(at, "int") : scalar("set", set))),
    );
  });

/** `enum_next` and `enum_prev` for a step of 1 and -1, and `to_enum` for none. The enum comes first, or is known. */
const stepInEnum =
  (step: number): Builtin =>
  ({ facts }, args) => {
    const member = args.at(-1);
    if (member?.kind !== "scalar" || member.type !== "int" || hasVariables(member.term)) return undefined;
    const enumName = args.length === 2 ? args[0].enumName : args.length === 1 ? member.enumName : undefined;
    if (enumName === undefined) return undefined;
    // With only a part of an enum as the first argument, releases of MiniZinc differ.
    if (args.length === 2 && !facts.same(expectScalar(args[0], "set").term, data(enumName))) return undefined;
    const term = plus(member.term, step);
    return defined(facts, scalar("int", term, member.needs, enumName), [apply("in", term, data(enumName))]);
  };

const allDifferent: Builtin = ofArray(["int"], ({ facts }, array) => {
  const { generators, term } = singleRun(facts, array);
  return defined(facts, scalar("bool", loop("allDifferent", generators, term)), array.needs);
});

const disjoint = (a: Term, b: Term): Term => apply("sameSet", apply("intersect", a, b), apply("set"));

/** The library states it for each pair. */
const allDisjoint: Builtin = ofArray(["set"], ({ facts }, array) => {
  const [first, second] = [singleRun(facts, array), singleRun(facts, array)];
  if (first.generators.length > 1) return undefined;
  const inOrder = apply("lt", index(first.generators[0].name), index(second.generators[0].name));
  const pairs = facts.restricted([...first.generators, ...second.generators], inOrder);
  return defined(
    facts,
    scalar("bool", loop("forall", pairs, disjoint(first.term, second.term))),
    facts.definedness(array),
  );
});

const channel = (op: Operator, left: BaseType, right: BaseType): Builtin =>
  taking(2, ({ facts }, args) => {
    const terms = args.map((value, k): Term | undefined => {
      if (value.type !== (k === 0 ? left : right)) return undefined;
      if (value.kind === "scalar") return op === "linkSetToBooleans" && k === 0 ? value.term : undefined;
      if (value.indexSets.length !== 1 || !value.at) return undefined;
      const [{ generators, term }] = tabulated(facts, value, value.indexSets, value.at).runs;
      return loop("array", generators, term);
    });
    if (terms[0] === undefined || terms[1] === undefined) return undefined;
    return defined(
      facts,
      scalar("bool", apply(op, terms[0], terms[1])),
      args.flatMap(({ needs }) => needs),
    );
  });

const DIMENSIONS: readonly number[] = [2, 3, 4, 5, 6];

export const BUILTINS: ReadonlyMap<string, Builtin> = new Map<string, Builtin>([
  ["forall", ofArray(["bool"], (reading, array) => quantified(reading, "forall", array))],
  ["exists", ofArray(["bool"], (reading, array) => quantified(reading, "exists", array))],
  [
    "clause",
    taking(2, (reading, [yes, no]) => {
      if (yes.kind !== "array" || no.kind !== "array" || yes.needs.length + no.needs.length > 0) return undefined;
      const runs = [...yes.runs, ...no.runs.map((run) => ({ ...run, term: not(run.term) }))];
      return quantified(reading, "exists", {
        ...yes,
        runs,
        partialGenerator: yes.partialGenerator || no.partialGenerator,
      });
    }),
  ],
  ["sum", ofArray(["int", "bool"], sum)],
  ["count", count],
  ["count_eq", count],
  ["exactly", counting("=")],
  ["at_most", counting("<=")],
  ["at_least", counting(">=")],
  ["min", extremum("min")],
  ["max", extremum("max")],
  ["abs", unaryOperator("abs", "int")],
  ["card", unaryOperator("card", "set")],
  ["pow", taking(2, (reading, [base, exponent]) => binary(reading.facts, "^", base, exponent))],
  ["bool2int", taking(1, (_, [value]) => (value.type === "bool" ? { ...value, type: "int" } : undefined))],
  ["enum2int", taking(1, (_, [value]) => ({ ...value, enumName: undefined }))],
  ["enum_next", stepInEnum(1)],
  ["enum_prev", stepInEnum(-1)],
  ["to_enum", stepInEnum(0)],
  ["length", ofArray(ANY, (reading, array) => measure(reading, array, "int", lengthOf(array)))],
  ["set2array", ofArray(["int"], (_, array) => array)],
  ["index_set", indexSet(0, 1)],
  ...DIMENSIONS.flatMap((all) =>
    Array.from({ length: all }, (_, k): [string, Builtin] => [`index_set_${k + 1}of${all}`, indexSet(k, all)]),
  ),
  [
    "array1d",
    (reading, args) =>
      args.length === 1 ? flattened(reading.facts, asArray(reading.facts, args[0])) : withIndexSets(1)(reading, args),
  ],
  ...DIMENSIONS.map((all): [string, Builtin] => [`array${all}d`, withIndexSets(all)]),
  ["row", line(0)],
  ["col", line(1)],
  [
    "element",
    taking(3, (reading, [at, array, result]) =>
      array.kind === "array"
        ? binary(reading.facts, "=", result, reading.indexed(array, [expectScalar(at, "int")]))
        : undefined,
    ),
  ],
  ["all_different", allDifferent],
  ["alldifferent", allDifferent],
  ["all_disjoint", allDisjoint],
  [
    "disjoint",
    taking(2, ({ facts }, [a, b]) => {
      const term = disjoint(expectScalar(a, "set").term, expectScalar(b, "set").term);
      return defined(facts, scalar("bool", term), [...a.needs, ...b.needs]);
    }),
  ],
  ["inverse", channel("inverse", "int", "int")],
  ["int_set_channel", channel("intSetChannel", "int", "set")],
  ["link_set_to_booleans", channel("linkSetToBooleans", "set", "bool")],
]);

/** The condition of an `assert` or a `trace`, and what it then stands for. Undefined for any other call. */
export function asCheck({
  name,
  args,
  labels,
}: ExpressionOf<"call">): { condition?: Expression; result?: Expression } | undefined {
  if (labels) return undefined;
  if (name === "assert") return { condition: args[0], result: args.at(2) };
  return name === "trace" || name === "trace_stdout" ? { result: args.at(1) } : undefined;
}

export function callBuiltin(reading: Reading, node: ExpressionOf<"call">, scope: Scope): Value {
  const check = asCheck(node);
  if (check) {
    // Where it fails the compiler stops, and there is no instance to speak of. So any reading is right there.
    const needs = check.condition ? [expectScalar(read(reading, check.condition, scope), "bool").term] : [];
    if (needs.some(hasVariables)) refuse("an `assert` about variables");
    return defined(reading.facts, check.result ? read(reading, check.result, scope) : scalar("bool", TRUE), needs);
  }
  const builtin = node.labels ? undefined : BUILTINS.get(node.name);
  const readArgument = (arg: Expression): Value =>
    arg.kind === "comprehension" && ["forall", "exists", "sum"].includes(node.name)
      ? reading.deeper(() => comprehension(reading, arg, scope, true))
      : read(reading, arg, scope);
  const value = builtin?.(reading, node.args.map(readArgument));
  return value ?? refuse(`${builtin ? "this" : "the"} call of \`${node.name}\``);
}
