/** Flat constraints as the kernel's parts. Equal propagators, and equal shapes, are one object. */
import { meaning } from "../catalogue/index.js";
import type * as kernel from "../kernel/network.js";
import { type Domain, domainText } from "../model/domain.js";
import { expressionText } from "../model/expr.js";
import { type Constraint, renameArgs, scope } from "../model/model.js";
import { cached } from "../model/partition.js";
import { reaches, type Strength } from "../model/strength.js";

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

/** Makes parts, and writes out the meaning of each kind of constraint once. */
export class PartMaker {
  private readonly known: Map<string, Propagator> = new Map();

  part({ predicate, args, formula, annotation }: Call, strength: Strength, domainOf: kernel.DomainOf): Part {
    const { floor, ceiling } = strength;
    const own = isExact(strength)
      ? { predicate, args, formula, floor, ceiling }
      : { predicate, args, formula, annotation, floor, ceiling, context: strength.context };
    const variables = scope(own);
    const pattern = patternOf(own, variables);
    const identity = `${callText(pattern)}${JSON.stringify([floor, ceiling, own.context])}`;
    const domains = variables.map(domainOf);
    const propagator = cached(this.known, identity + domains.map(domainText).join(" "), () => {
      const expr = floor.length === 0 && ceiling === "none" ? undefined : meaning(pattern, (v) => domains[v]);
      const text = identity + (expr === undefined ? "" : expressionText([expr]));
      return propagators.get(text, () => ({ meaning: expr, floor, ceiling, identity, text, serial: serials++ }));
    });
    return { ...own, propagator, scope: variables };
  }
}

/** The part on other variables, which must be distinct. */
export function renamePart(part: Part, rename: (v: number) => number): Part {
  return { ...part, args: renameArgs(part.args, rename), scope: part.scope.map(rename) };
}

export function shapeOf(ports: number, locals: readonly Domain[], parts: readonly Part[]): Shape {
  const key = `${ports} ${locals.map(domainText).join(" ")}|${parts.map((part) => `${part.propagator.serial}:${part.scope}`).join(" ")}`;
  return shapes.get(key, () => ({ ports, locals, parts }));
}
