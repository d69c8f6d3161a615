// "Words and notation": expressions, their values and their unknowns.
import { contains, listOf, rangesOf, readRanges, sizeOf, without } from "./domains.js";
import { demand } from "./refusal.js";

const isNumber = (expression) => typeof expression === "number";
const isUnknown = (expression) => expression.op === "var" || expression.op === "member";

export const variable = (v) => ({ op: "var", v });
export const not = (argument) => ({ op: "not", args: [argument] });
export const and = (args) => ({ op: "and", args });
export const or = (args) => ({ op: "or", args });
export const eq = (a, b) => ({ op: "eq", args: [a, b] });
export const sum = (args, coefficients) => ({ op: "sum", args, coefficients });
export const within = (argument, ranges) => ({ op: "within", args: [argument], ranges });

/** Checks the form of an expression, and puts the `earlier` terms in place of references to them. */
export function readExpression(written, earlier = []) {
  if (isNumber(written) || isUnknown(written)) return written;
  if (written.op === "term") {
    demand(written.index < earlier.length, "entry-missing");
    return earlier[written.index];
  }
  const expression = { ...written, args: written.args.map((argument) => readExpression(argument, earlier)) };
  const lists = written.op === "sum" ? [written.coefficients] : (written.rows ?? []);
  for (const list of lists) demand(list.length === written.args.length, "malformed");
  if (written.op === "within") expression.ranges = readRanges(written.ranges);
  return expression;
}

export function substitute(expression, replace) {
  if (isNumber(expression)) return expression;
  if (isUnknown(expression)) return replace(expression);
  return { ...expression, args: expression.args.map((argument) => substitute(argument, replace)) };
}

/** From left to right, with repeats. */
export function unknownsOf(expression) {
  if (isNumber(expression)) return [];
  return isUnknown(expression) ? [expression] : expression.args.flatMap(unknownsOf);
}

export const nameOf = (unknown) => (unknown.op === "var" ? `${unknown.v}` : `${unknown.v} has ${unknown.element}`);

export function valuesOf(unknown, domains) {
  const domain = domains[unknown.v];
  if (unknown.op === "var") return domain.values;
  return [[Number(contains(domain.lower, unknown.element)), Number(contains(domain.upper, unknown.element))]];
}

export const isOpen = (unknown, domains) => sizeOf(valuesOf(unknown, domains)) > 1;

export function conjunctsOf(expression) {
  if (expression === 1) return [];
  return expression.op === "and" ? expression.args.flatMap(conjunctsOf) : [expression];
}

export function atomIsTrue(atom) {
  const [v, relation, element] = atom;
  if (relation === "in") return { op: "member", v, element };
  if (relation === "notin") return not({ op: "member", v, element });
  return within(variable(v), rangesOf(atom));
}

/** Says that variable `v`, which is in the domain `wide`, is in `narrow` too. */
export function liesIn(v, narrow, wide) {
  if (narrow.type === "opaque") return 1;
  if (narrow.type !== "set") return within(variable(v), narrow.values);
  const gained = listOf(without(narrow.lower, wide.lower)).map((element) => [v, "in", element]);
  const lost = listOf(without(wide.upper, narrow.upper)).map((element) => [v, "notin", element]);
  return and([...gained, ...lost].map(atomIsTrue));
}

const UNORDERED = ["sum", "times", "min", "max", "eq", "distinct", "and", "or"];

function canonical(expression) {
  if (isNumber(expression)) return `${expression}`;
  if (isUnknown(expression)) return `<${nameOf(expression)}>`;
  const args = expression.args.map((argument, i) => `${expression.coefficients?.[i] ?? 1}*${canonical(argument)}`);
  if (UNORDERED.includes(expression.op)) args.sort();
  return `${expression.op}(${args})${JSON.stringify((expression.ranges ?? expression.rows)?.map(String))}`;
}

export const isSameExpression = (a, b) => canonical(a) === canonical(b);

/** The value as a BigInt, where `lookUp` gives each unknown's. */
export function evaluate(expression, lookUp) {
  if (isNumber(expression)) return BigInt(expression);
  if (isUnknown(expression)) return BigInt(lookUp(expression));
  const args = expression.args.map((argument) => evaluate(argument, lookUp));
  return BigInt(OPERATIONS[expression.op](args, expression));
}

const inOrder = (bigInts) => bigInts.toSorted((a, b) => Number(a - b));

const OPERATIONS = {
  sum: (args, { coefficients }) => args.reduce((total, x, i) => total + BigInt(coefficients[i]) * x, 0n),
  times: ([a, b]) => a * b,
  abs: ([a]) => (a < 0n ? -a : a),
  min: (args) => inOrder(args)[0],
  max: (args) => inOrder(args).at(-1),
  div: ([a, b]) => (b === 0n ? 0n : a / b),
  mod: ([a, b]) => (b === 0n ? 0n : a % b),
  ite: ([condition, a, b]) => (condition !== 0n ? a : b),
  element: ([i, ...others]) => others[Number(i) - 1] ?? 0n,
  eq: ([a, b]) => a === b,
  le: ([a, b]) => a <= b,
  distinct: (args) => new Set(args).size === args.length,
  not: ([a]) => a === 0n,
  and: (args) => args.every((a) => a !== 0n),
  or: (args) => args.some((a) => a !== 0n),
  within: ([a], { ranges }) => contains(ranges, a),
  table: (args, { rows }) => rows.some((row) => row.every((value, i) => BigInt(value) === args[i])),
};
