import { apply, type Generator, hasVariables, index, type Term } from "../../model/families/term.js";
import type { Expression, ExpressionOf, Generator as WrittenGenerator } from "../syntax/tree.js";
import { bare, conjunctsOf, words } from "../syntax/walk.js";
import { defined, listOf, singleRun } from "./arrays.js";
import { everywhere } from "./facts.js";
import { type Reading, read } from "./reading.js";
import { all, operands } from "./terms.js";
import { presumeElements } from "./unevaluated.js";
import { expectScalar, refuse, type Scope, scalar, type Value } from "./values.js";

export interface Iteration {
  readonly generators: readonly Generator[];
  /** The names in the body. */
  readonly scope: Scope;
  /** Without these the whole is undefined. */
  readonly needs: readonly Term[];
  /** Conditions on decision variables, from a `where` or from a set variable that is run through. */
  readonly present: readonly Term[];
  /** Some generator may be undefined. */
  readonly partial: boolean;
}

export function iterate(reading: Reading, written: readonly WrittenGenerator[], outer: Scope): Iteration {
  const { facts } = reading;
  const scope = new Map(outer);
  const needs: Term[] = [];
  const present: Term[] = [];
  let generators: Generator[] = [];
  let partial = false;
  /** The names since the last generator that may be undefined, unless that was the first. */
  let late: Set<string> | undefined;

  const readHere = (node: Expression): Value => reading.under(generators, undefined, () => read(reading, node, scope));

  /** One choice from a set or an array. */
  function member(name: string, source: Value): Value {
    if (source.kind === "array") {
      const run = singleRun(facts, source);
      generators.push(...run.generators);
      return scalar(source.type, run.term, [], source.enumName);
    }
    const { term } = expectScalar(source, "set");
    const generator = facts.generator(name, hasVariables(term) ? possibleMembers(reading, term) : term);
    generators.push(generator);
    if (hasVariables(term)) present.push(apply("in", index(generator.name), term));
    return scalar("int", index(generator.name), [], source.enumName);
  }

  for (const [place, { names, binding, source, where }] of written.entries()) {
    const value = readHere(source);
    presumeElements(reading, value);
    const conditions = facts.definedness(value);
    if (conditions.length > 0) {
      if (present.length > 0) refuse("a partial generator after a condition on variables");
      // A generator over a set of the data is undefined with it, and so needs no condition of its own.
      const evident = binding === "in" && value.kind === "scalar" && !hasVariables(value.term);
      needs.push(...everywhere(generators, evident ? facts.open(value.needs) : conditions));
      partial = true;
      if (place > 0) late = new Set();
    }
    for (const name of names) {
      scope.set(name, binding === "in" ? member(name, value) : { ...value, needs: [] });
      late?.add(name);
    }
    for (const conjunct of where ? conjunctsOf(where) : []) {
      // The compiler tests each condition as early as it can, and so may never reach the undefined generator.
      if (late && ![...words(bare(conjunct))].some((word) => late?.has(word))) {
        refuse("a `where` that decides whether an earlier generator is defined");
      }
      for (const part of operands(expectScalar(readHere(conjunct), "bool").term, "and")) {
        if (hasVariables(part)) present.push(part);
        else generators = facts.restricted(generators, part);
      }
    }
  }
  return { generators, scope, needs, present, partial };
}

function possibleMembers({ facts }: Reading, set: Term): Term {
  const domain =
    typeof set !== "number" && set.op === "variable" ? facts.declarations.get(set.name)?.domain : undefined;
  return domain ?? refuse("a generator over an expression of set variables");
}

/** Conditions on variables are read only if `optional`: where the array goes straight to a quantifier or a sum. */
export function comprehension(
  reading: Reading,
  node: ExpressionOf<"comprehension">,
  outer: Scope,
  optional = false,
): Value {
  const { facts } = reading;
  if (node.index) refuse("a comprehension that gives its own indices");
  const { generators, scope, needs, present, partial } = iterate(reading, node.generators, outer);
  if (present.length > 0 && !optional) refuse("a comprehension that depends on variables");
  const body = reading.under(generators, undefined, () => read(reading, node.body, scope));
  if (body.kind === "array") return refuse("an array of arrays");
  if (present.length > 0 && facts.definedness(body).length > 0) refuse("a partial term under a condition on variables");
  const whole = { ...body, needs: [...needs, ...everywhere(generators, facts.open(body.needs))] };
  if (node.collection === "array") {
    const run = { generators, term: body.term, present: present.length > 0 ? all(present) : undefined };
    return { ...listOf(facts, whole, run), partialGenerator: partial };
  }
  if (body.type !== "int" || hasVariables(body.term) || present.length > 0) refuse("a set made of variables");
  const term: Term = generators.length > 0 ? { op: "setOf", generators, body: body.term } : apply("set", body.term);
  return defined(facts, scalar("set", term, [], body.enumName), whole.needs);
}
