/** From an expression of the source to its value. */
import { apply, hasVariables, type Term } from "../../model/families/term.js";
import type { Expression, ExpressionOf } from "../syntax/tree.js";
import { bare } from "../syntax/walk.js";
import { commonType, defined, literal, reshaped } from "./arrays.js";
import { callBuiltin } from "./builtins.js";
import { given } from "./facts.js";
import { bindLet, callFunction } from "./functions.js";
import { comprehension } from "./generators.js";
import { binary, combined, range, unary } from "./operators.js";
import { type Reading, read, readScalar } from "./reading.js";
import { all, FALSE, not, TRUE } from "./terms.js";
import { presumeDefined, presumeFactors, presumeTerms } from "./unevaluated.js";
import { commonEnum, refuse, type Scalar, type Scope, scalar, type Value } from "./values.js";

export function valueOfNode(reading: Reading, node: Expression, scope: Scope): Value {
  const { facts } = reading;
  const element = (part: Expression): Scalar => {
    const value = read(reading, part, scope);
    return value.kind === "scalar" ? value : refuse("an array of arrays");
  };
  switch (node.kind) {
    case "int":
      return Number.isSafeInteger(node.value) ? scalar("int", node.value) : refuse("an integer beyond 2^53");
    case "bool":
      return scalar("bool", node.value ? TRUE : FALSE);
    case "identifier":
      return scope.get(node.name) ?? reading.declarations.valueOf(node.name);
    case "parenthesised":
      return read(reading, node.inner, scope);
    case "annotated":
      return reading.annotated(read(reading, node.inner, scope), node.annotations, scope);
    case "unary":
      // MiniZinc 2.6 takes `-a ^ b` for `(-a) ^ b`.
      if (node.operand.kind === "binary" && node.operand.operator === "^") refuse("a sign before a power");
      return unary(node.operator, element(node.operand));
    case "binary": {
      const left = read(reading, node.left, scope);
      const right = reading.under([], rightIsReached(node.operator, left), () => read(reading, node.right, scope));
      if (node.operator === "+" || node.operator === "-") presumeTerms(reading, left, right);
      if (node.operator === "*") presumeFactors(reading, left, right);
      return binary(facts, node.operator, left, right);
    }
    case "range":
      if (!node.low || !node.high) return refuse("a range with an open end");
      return range(node.operator, element(node.low), element(node.high));
    case "call":
      return callFunction(reading, node, scope) ?? callBuiltin(reading, node, scope);
    case "access":
      return access(reading, node, scope);
    case "set": {
      const members = node.elements.map(element);
      if (members.some(({ type, term }) => type !== "int" || hasVariables(term))) refuse("a set made of variables");
      return combined("set", apply("set", ...members.map(({ term }) => term)), members, commonEnum(members));
    }
    case "array":
      return node.indices.length > 0 ? refuse("an array literal with indices") : literal(node.elements.map(element));
    case "matrix": {
      if (node.rowIndices.length + node.columnIndices.length > 0) refuse("an array literal with indices");
      const indexSets = node.sizes.map((size) => apply("range", 1, size));
      return reshaped(facts, literal(node.elements.map(element)), indexSets);
    }
    case "comprehension":
      return comprehension(reading, node, scope);
    case "if":
      return conditional(reading, node, scope);
    case "let": {
      const { scope: inner, needs } = bindLet(reading, node, scope);
      return defined(facts, read(reading, node.body, inner), needs);
    }
    case "float":
      return refuse("a float");
    case "string":
      return refuse("a string");
    case "table":
      return refuse("a long table");
    case "absent":
      return refuse("an optional value");
    case "anonymous":
    case "infinity":
      return refuse(node.kind === "infinity" ? "`infinity`" : "an anonymous variable");
    case "tuple":
    case "record":
    case "field":
      return refuse("a tuple or a record");
  }
}

/** The compiler passes over the right operand of a connective if the left one decides it. */
function rightIsReached(operator: string, left: Value): Term | undefined {
  if (left.kind !== "scalar" || left.type !== "bool") return undefined;
  return operator === "/\\" || operator === "->" ? left.term : operator === "\\/" ? not(left.term) : undefined;
}

function access(reading: Reading, node: ExpressionOf<"access">, scope: Scope): Value {
  const array = read(reading, node.array, scope);
  if (array.kind !== "array") return refuse("an operation on values of these types");
  // Of a literal, only the element that is asked for may be evaluated.
  if (bare(node.array).kind !== "identifier") presumeDefined(reading, array);
  const indices = node.indices.map((written, k): Scalar => {
    if (written.kind !== "range" || (written.low && written.high)) {
      const value = read(reading, written, scope);
      return value.kind === "scalar" ? value : refuse("an operation on whole arrays");
    }
    const whole = array.indexSets[k] ?? refuse("an operation on values of these types");
    if (written.operator === ".." && !written.low && !written.high) return scalar("set", whole);
    const needs = [apply("lt", 0, apply("card", whole))];
    const end = (given: Expression | undefined, which: "least" | "greatest"): Scalar =>
      given ? readScalar(reading, given, scope, "int") : scalar("int", reading.facts.end(whole, which), needs);
    return range(written.operator, end(written.low, "least"), end(written.high, "greatest"));
  });
  return reading.indexed(array, indices);
}

function conditional(reading: Reading, node: ExpressionOf<"if">, scope: Scope): Value {
  const conditions = node.branches.map(({ condition }) => readScalar(reading, condition, scope, "bool").term);
  const branch = (part: Expression, k: number): Scalar => {
    const isTaken = all([...conditions.slice(0, k).map(not), ...conditions.slice(k, k + 1)]);
    const value = reading.under([], isTaken, () => read(reading, part, scope));
    return value.kind === "scalar" ? value : refuse("a choice between arrays");
  };
  const last = node.otherwise ? branch(node.otherwise, conditions.length) : scalar("bool", TRUE);
  return node.branches.reduceRight((no, { result }, k): Scalar => {
    const [condition, yes] = [conditions[k], branch(result, k)];
    if (!node.otherwise && yes.type !== "bool") refuse("an `if` with no `else`");
    if (hasVariables(condition)) {
      // With two real branches the compiler may prune by what they have in common, which no pair of clauses does.
      if (yes.type !== "bool" || !reading.facts.same(no.term, TRUE)) refuse("an `if` on variables");
      return scalar("bool", apply("implies", condition, yes.term));
    }
    const needs = [...given(condition, yes.needs), ...given(not(condition), no.needs)];
    return scalar(commonType([yes, no]), apply("ite", condition, yes.term, no.term), needs, commonEnum([yes, no]));
  }, last);
}
