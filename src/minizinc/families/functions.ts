/** The model's own functions and predicates, and `let`: both bind names to values, and are replaced by their bodies. */
import type { Term } from "../../model/families/term.js";
import type { Expression, ExpressionOf, FunctionItem } from "../syntax/tree.js";
import { words } from "../syntax/walk.js";
import { defined } from "./arrays.js";
import { takes } from "./model-index.js";
import { type Reading, read, readScalar } from "./reading.js";
import { conformed, fits, shapeOf } from "./types.js";
import { attempt, Obstacle, refuse, type Scope, TOP_LEVEL, type Value } from "./values.js";

/** New names, and what must hold for their values to be defined. MiniZinc evaluates them even if they go unused. */
export interface Binding {
  readonly scope: Scope;
  readonly needs: readonly Term[];
}

/** Each constraint of the `let` goes to `post`, if that is given, and otherwise counts among the needs. */
export function bindLet(
  reading: Reading,
  node: ExpressionOf<"let">,
  outer: Scope,
  post?: (constraint: Expression, scope: Scope) => void,
): Binding {
  const scope = new Map(outer);
  const needs: Term[] = [];
  for (const item of node.items) {
    if (item.kind === "constraint") {
      if (post) post(item.expression, new Map(scope));
      else needs.push(readScalar(reading, item.expression, scope, "bool").term);
      continue;
    }
    const shape = shapeOf(reading, item.type, scope);
    const written = read(reading, item.value ?? refuse(`the local variable \`${item.name}\``), scope);
    const value = conformed(reading, shape, reading.annotated(written, item.annotations, scope));
    needs.push(...reading.facts.definedness(value));
    scope.set(item.name, { ...value, needs: [] });
  }
  return { scope, needs };
}

export interface BoundCall extends Binding {
  readonly callee: FunctionItem;
  readonly body: Expression;
}

/** The function that a call picks, with its parameters bound. Undefined if the model defines none that fits. */
export function bindCall(reading: Reading, node: ExpressionOf<"call">, outer: Scope): BoundCall | undefined {
  const { name } = node;
  const overloads = reading.index.functions.get(name)?.filter((callee) => takes(callee, node.args.length));
  if (!overloads?.length) return undefined;
  if (reading.index.libraryTakes(name, node.args.length))
    refuse(`the call of \`${name}\`, which both the model and the library define`);
  if (reading.index.functions.has(`${name}_reif`) || reading.index.functions.has(`${name}_imp`)) {
    refuse(`the call of \`${name}\`, which has a reified form of its own`);
  }
  const given = node.args.map((arg) => read(reading, arg, outer));
  const candidates = overloads.flatMap((callee) => {
    const args = argumentsFor(callee, node, given);
    return args && (overloads.length === 1 || mayAccept(reading, callee, args)) ? [{ callee, args }] : [];
  });
  // Between a `par` and a `var` overload the compiler chooses anew whenever an argument happens to be fixed.
  if (candidates.length !== 1) refuse(`the call of \`${name}\`, which has several definitions`);
  const [{ callee, args }] = candidates;
  const body = callee.body ?? refuse(`the call of \`${name}\`, which has no definition`);
  if (callee.capturedAnnotations) refuse(`the call of \`${name}\`, which reads its annotations`);
  const scope = new Map<string, Value>();
  const needs: Term[] = [];
  for (const [k, parameter] of callee.parameters.entries()) {
    const arg = args[k] ?? read(reading, parameter.value as Expression, TOP_LEVEL);
    const mentioned = [...words(parameter.type)];
    if (callee.parameters.some((other) => mentioned.includes(other.name))) refuse("a type that depends on an argument");
    const value = conformed(reading, shapeOf(reading, parameter.type, TOP_LEVEL), arg);
    needs.push(...reading.facts.definedness(value));
    scope.set(parameter.name, { ...value, needs: [] });
  }
  return { callee, body, scope, needs };
}

/** The argument for each parameter, or undefined where its default serves. Undefined if they do not match. */
function argumentsFor(
  { parameters }: FunctionItem,
  { labels }: ExpressionOf<"call">,
  given: readonly Value[],
): (Value | undefined)[] | undefined {
  const args: (Value | undefined)[] = parameters.map(() => undefined);
  for (const [k, value] of given.entries()) {
    const place = labels?.[k] === undefined ? k : parameters.findIndex(({ name }) => name === labels[k]);
    if (place < 0 || place >= args.length) return undefined;
    args[place] = value;
  }
  return parameters.every(({ value }, k) => args[k] ?? value) ? args : undefined;
}

/** A type that is not read, such as `float` or `opt int`, may accept an integer. */
function mayAccept(reading: Reading, { parameters }: FunctionItem, args: readonly (Value | undefined)[]): boolean {
  return args.every((arg, k) => {
    const shape = attempt(() => shapeOf(reading, parameters[k].type, TOP_LEVEL));
    return !arg || shape instanceof Obstacle || fits(shape, arg);
  });
}

export function callFunction(reading: Reading, node: ExpressionOf<"call">, outer: Scope): Value | undefined {
  const call = bindCall(reading, node, outer);
  if (!call) return undefined;
  const { callee, body, scope, needs } = call;
  const { facts } = reading;
  const written = reading.within(callee, () => read(reading, body, scope));
  const shape = callee.result && shapeOf(reading, callee.result, scope);
  const result = shape ? conformed(reading, shape, written) : written;
  // The compiler does not hold a variable result to its declared domain, and yet computes bounds from that domain.
  if (shape?.domain && shape.isVariable && facts.open(result.needs).length > facts.open(written.needs).length) {
    refuse(`the call of \`${callee.name}\`, whose result may lie outside its declared domain`);
  }
  // The compiler takes such a promise on trust, and posts the conditions of the body whatever the context is.
  const promisesTotal = callee.annotations.some((annotation) => words(annotation).has("promise_total"));
  if (promisesTotal && (result.type === "bool" || facts.definedness(result).length > 0)) {
    refuse(`the call of \`${callee.name}\`, which promises to be total`);
  }
  return defined(facts, result, needs);
}
