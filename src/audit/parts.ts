/** Flat constraints as the kernel's parts. Equal propagators, and equal shapes, are one object. */
import { meaning } from "../catalogue/index.js";
import type * as kernel from "../kernel/network.js";
import { type Domain, domainText, isInteger } from "../model/domain.js";
import { expressionText } from "../model/expr.js";
import { type Argument, type Constraint, isArray, isRef, type Operand, renameArgs, scope } from "../model/model.js";
import { cached } from "../model/partition.js";
import * as R from "../model/ranges.js";
import { reaches, type Strength } from "../model/strength.js";
import { Trie } from "../model/trie.js";

export type Call = Pick<Constraint, "predicate" | "args" | "formula" | "annotation">;

export interface Propagator extends kernel.Propagator {
  /** Equal for constraints that the solver propagates alike: their call but for its variables, and its context. */
  readonly identity: string;
  /** Its identity and its meaning. */
  readonly text: string;
  readonly serial: number;
}

/** A flat constraint with the strength of its propagator. */
export interface Part extends kernel.Part, Call, Strength {
  readonly propagator: Propagator;
}

export interface Shape extends kernel.Shape {
  readonly parts: readonly Part[];
}

/** One object for each key, for as long as anything holds it. */
class Interner<T extends object> {
  private readonly known: Map<string, WeakRef<T>> = new Map();
  private readonly registry: FinalizationRegistry<string> = new FinalizationRegistry((key) => {
    if (!this.known.get(key)?.deref()) this.known.delete(key);
  });

  get(key: string, make: () => T): T {
    const found = this.known.get(key)?.deref();
    if (found) return found;
    const made = make();
    this.known.set(key, new WeakRef(made));
    this.registry.register(made, key);
    return made;
  }
}

const propagators: Interner<Propagator> = new Interner();
const shapes: Interner<Shape> = new Interner();
let serials = 0;

/** Equal for equal calls, whatever the order of the fields in a formula. */
export function callText({ predicate, args, formula, annotation }: Call): string {
  const sorted = (_: string, value: unknown): unknown =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;
  return JSON.stringify([predicate, args, annotation]) + (formula === undefined ? "" : JSON.stringify(formula, sorted));
}

/** The call with its variables numbered by first occurrence. */
export function patternOf(
  { predicate, args, formula, annotation }: Call,
  variables: readonly number[] = scope({ args }),
): Call {
  const places = new Map(variables.map((v, place) => [v, place]));
  return { predicate, args: renameArgs(args, (v) => places.get(v) ?? -1), formula, annotation };
}

/** Whether the floor and the ceiling agree. Otherwise the annotation, the order of arguments or the context may matter. */
export function isExact({ floor, ceiling }: kernel.Propagator): boolean {
  return ceiling !== "none" && reaches({ floor }, ceiling);
}

/** A part on variables numbered by first occurrence, and the variables that those stand for. */
export interface PatternInUse {
  readonly pattern: Part;
  readonly scope: readonly number[];
}

/** An array of constants that is longer than this goes into a key as one text. */
const SHORT_ARRAY = 16;

/** Makes parts, and writes out the meaning of each kind of constraint once. */
export class PartMaker {
  private readonly patterns: Trie<Part> = new Trie();
  private readonly arrayTexts: WeakMap<readonly Operand[], string | undefined> = new WeakMap();
  /** Where each variable stood in the last scope that had it. */
  private readonly places: Map<number, number> = new Map();
  /** The key of the variable at each place, which no constant can be taken for. */
  private readonly marks: symbol[] = [];

  part(call: Call, strength: Strength, domainOf: kernel.DomainOf): Part {
    const { pattern, scope: variables } = this.pattern(call, strength, domainOf);
    return renamePart(pattern, (place) => variables[place]);
  }

  pattern(call: Call, strength: Strength, domainOf: kernel.DomainOf): PatternInUse {
    const variables: number[] = [];
    let key = this.patterns.at(call.formula === undefined ? call.predicate : callText({ ...call, args: [] }));
    key = key.at(call.annotation).atList(strength.floor).at(strength.ceiling).at(strength.context).at(call.args.length);
    for (const arg of call.args) key = this.atArgument(key, arg, variables);
    for (let i = 0; i < variables.length; i++) key = atBounds(key, domainOf(variables[i]));
    key.value ??= makePart(patternOf(call, variables), strength, variables.map(domainOf));
    return { pattern: key.value, scope: variables.slice() };
  }

  private textOf(array: readonly Operand[]): string | undefined {
    return cached(this.arrayTexts, array, () => (array.some(isRef) ? undefined : JSON.stringify(array)));
  }

  /** Follows the key of an argument, and adds its new variables to `variables`. */
  private atArgument(key: Trie<Part>, arg: Argument, variables: number[]): Trie<Part> {
    if (typeof arg !== "object") return key.at(arg);
    if (isArray(arg)) {
      const text = arg.length > SHORT_ARRAY ? this.textOf(arg) : undefined;
      let end = key.at("array").at(text ?? arg.length);
      if (text === undefined) for (const operand of arg) end = this.atArgument(end, operand, variables);
      return end;
    }
    if (!isRef(arg)) return "set" in arg ? key.at("set").atRanges(arg.set) : key.at("raw").at(arg.raw);
    let place = this.places.get(arg.v) ?? 0;
    if (variables[place] !== arg.v) {
      place = variables.push(arg.v) - 1;
      this.places.set(arg.v, place);
    }
    this.marks[place] ??= Symbol();
    return key.at(this.marks[place]);
  }
}

/** A meaning is right between the bounds of the domains, so their holes are no part of its key. */
function atBounds<T>(key: Trie<T>, domain: Domain): Trie<T> {
  if (!isInteger(domain) || domain.values.length === 0) return key.at("whole").atDomain(domain);
  return key.at(domain.type).at(R.min(domain.values)).at(R.max(domain.values));
}

function makePart(pattern: Call, strength: Strength, domains: readonly Domain[]): Part {
  const { predicate, args, formula } = pattern;
  const { floor, ceiling } = strength;
  const [annotation, context] = isExact(strength) ? [] : [pattern.annotation, strength.context];
  const call = { predicate, args, formula, annotation };
  const identity = `${callText(call)}${JSON.stringify([floor, ceiling, context])}`;
  const expr = floor.length === 0 && ceiling === "none" ? undefined : meaning(call, (v) => domains[v]);
  const text = identity + (expr === undefined ? "" : expressionText([expr]));
  const propagator = propagators.get(text, () => ({
    meaning: expr,
    floor,
    ceiling,
    identity,
    text,
    serial: serials++,
  }));
  return { predicate, args, formula, annotation, floor, ceiling, context, propagator, scope: [...domains.keys()] };
}

/** The part on other variables, which must be distinct. */
export function renamePart(part: Part, rename: (v: number) => number): Part {
  return { ...part, args: renameArgs(part.args, rename), scope: part.scope.map(rename) };
}

export function shapeOf(ports: number, locals: readonly Domain[], parts: readonly Part[]): Shape {
  const key = `${ports} ${locals.map(domainText).join(" ")}|${parts.map((part) => `${part.propagator.serial}:${part.scope}`).join(" ")}`;
  return shapes.get(key, () => ({ ports, locals, parts }));
}
