/**
 * What the kernel's theorems are about: variables, and propagators of which only a meaning and two bounds are known.
 * A domain is *closed* for some constraints if it is not failed and they prune nothing from it, with their locals
 * narrowed as need be. Networks with the same closed domains have the same fixpoints.
 */
import { type Atom, entails, fits, type Link, negate } from "../model/atom.js";
import { BOOLEAN, type Domain } from "../model/domain.js";
import { type Expr, eq, isLeaf, variable } from "../model/expr.js";
import { cached } from "../model/partition.js";
import { IDEAL, reaches, type Strength } from "../model/strength.js";
import { demand } from "./rejection.js";

/** A hypothesis. All parts that have the same object are assumed to propagate alike: that is its whole identity. */
export interface Propagator extends Pick<Strength, "floor" | "ceiling"> {
  /** The condition that it enforces, on variables numbered from 0. */
  readonly meaning?: Expr;
}

/** A propagator on some distinct variables. */
export interface Part {
  readonly propagator: Propagator;
  readonly scope: readonly number[];
}

/**
 * A constraint together with the definitions that only it uses. Its variables are numbered: first the ports, through
 * which it meets the rest of the network, then the locals, which always start from the domains given here.
 */
export interface Shape {
  readonly ports: number;
  readonly locals: readonly Domain[];
  readonly parts: readonly Part[];
}

/** A variable, or a Boolean that is true exactly when an atom is. */
export type Port<V = number> = V | Atom<V>;

/** A shape in use. Its ports are separate variables to its propagators, even where two of them are given alike. */
export interface Cluster<P = Port, S = Shape> {
  readonly shape: S;
  readonly ports: readonly P[];
}

/** Theorems are about the variables that have a name. The others are *introduced*. */
export interface Variable {
  readonly name?: string;
  readonly domain: Domain;
}

export interface Network<P = Port> {
  readonly variables: readonly Variable[];
  readonly constraints: readonly Cluster<P>[];
}

export type DomainOf = (v: number) => Domain;

/** Whether it is known to be domain consistent, and to do nothing more. */
export function isDomainConsistent(propagator: Propagator): boolean {
  return reaches(propagator, "domain") && propagator.ceiling === "domain";
}

const comparisons: WeakMap<Shape, "=" | "!=" | undefined> = new WeakMap();

/** What it says of its two ports, if the shape is one domain consistent propagator that has them equal, or differ. */
export function comparisonOf(shape: Shape): "=" | "!=" | undefined {
  if (shape.ports !== 2 || shape.locals.length > 0 || shape.parts.length !== 1) return undefined;
  if (shape === LINK) return "=";
  return cached(comparisons, shape, () => {
    const [{ propagator, scope }] = shape.parts;
    const operands = (expr: Expr | undefined, op: string): readonly Expr[] =>
      typeof expr === "object" && !isLeaf(expr) && expr.op === op ? expr.args : [];
    const [denied] = operands(propagator.meaning, "not");
    const [a, b] = operands(denied ?? propagator.meaning, "eq");
    const arePorts = [a, b].every((side, v) => typeof side === "object" && side.op === "var" && side.v === v);
    if (!arePorts || scope.length !== 2 || !isDomainConsistent(propagator)) return undefined;
    return denied === undefined ? "=" : "!=";
  });
}

/** One equivalence of a channel, when its ports are atoms. */
export const LINK: Shape = {
  ports: 2,
  locals: [],
  parts: [{ propagator: { meaning: eq(variable(0), variable(1)), ...IDEAL }, scope: [0, 1] }],
};

export function isAtom<V extends string | number>(port: Port<V>): port is Atom<V> {
  return typeof port === "object";
}

/** The two atoms that the cluster makes equivalent, if it is a link. */
export function asLink({ shape, ports }: Cluster): Link | undefined {
  return isAtom(ports[0]) && isAtom(ports[1]) && comparisonOf(shape) === "=" ? [ports[0], ports[1]] : undefined;
}

export function variableOf<V extends string | number>(port: Port<V>): V {
  return isAtom(port) ? port[0] : port;
}

/** The domain of a port on a variable that has the given domain. Undefined if there can be no such port. */
export function domainAt(port: Port<string | number>, domain: Domain | undefined): Domain | undefined {
  if (!isAtom(port) || !domain) return domain;
  if (!fits(domain, port)) return undefined;
  const low = +entails(domain, port);
  const high = +!entails(domain, negate(port));
  return low < high ? BOOLEAN : { type: "bool", values: [[low, high]] };
}

/** The atom of the network that an atom on a port stands for. On a Boolean port it must allow exactly one value. */
export function atomAt<V extends string | number>(
  port: Port<V>,
  { 1: relation, 2: value }: Atom<unknown>,
): Atom<V> | undefined {
  if (!isAtom(port)) return [port, relation, value];
  if (value === 1) return relation === "=" || relation === ">=" ? port : relation === "!=" ? negate(port) : undefined;
  if (value !== 0) return undefined;
  return relation === "!=" ? port : relation === "=" || relation === "<=" ? negate(port) : undefined;
}

export function areDistinct(values: readonly unknown[]): boolean {
  if (values.length > 8) return new Set(values).size === values.length;
  for (let i = 1; i < values.length; i++) for (let j = 0; j < i; j++) if (values[i] === values[j]) return false;
  return true;
}

const wellFormedShapes: WeakSet<Shape> = new WeakSet();

export function checkCluster({ shape, ports }: Cluster<unknown>): void {
  demand(ports.length === shape.ports, "shape-ports");
  if (wellFormedShapes.has(shape)) return;
  const exists = (v: number): boolean => v < shape.ports + shape.locals.length;
  for (const { scope } of shape.parts) demand(areDistinct(scope) && scope.every(exists), "shape-scope");
  wellFormedShapes.add(shape);
}
