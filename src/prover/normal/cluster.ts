import { createHash } from "node:crypto";
import { type Atom, type Link, negate } from "../../model/atom.js";
import { type Domain, domainText } from "../../model/domain.js";
import { type Constraint, renameArgs } from "../../model/model.js";
import { IDEAL, type Strength } from "../../model/strength.js";

/** A flat constraint with the strength of its propagator. */
export type Part = Pick<Constraint, "predicate" | "args" | "formula" | "annotation"> & Strength;

/**
 * A constraint together with the definitions that only it uses. Its variables are numbered: first the ports, through
 * which it meets the rest of the model, then the locals, which always start from the domains given here.
 */
export interface Shape {
  readonly ports: number;
  readonly locals: readonly Domain[];
  readonly parts: readonly Part[];
}

/** A variable by name, or a Boolean that is true exactly when an atom is. */
export type Port = string | Atom<string>;

/** A shape in use. Its ports are separate variables to its propagators, even where two of them are given alike. */
export interface Cluster<P = Port> {
  readonly shape: Shape;
  readonly ports: readonly P[];
}

export function binary(predicate: string, strength: Strength = IDEAL): Shape {
  return { ports: 2, locals: [], parts: [{ predicate, args: [{ v: 0 }, { v: 1 }], ...strength }] };
}

/** One equivalence of a channel. */
export const LINK: Shape = binary("bool_eq");

/** Equal for equal parts, whatever the order of their fields. */
export function partText({ predicate, args, formula, annotation, floor, ceiling, context }: Part): string {
  const fields = (_: string, value: unknown): unknown =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;
  return (
    JSON.stringify([predicate, args, annotation, floor, ceiling, context]) + (JSON.stringify(formula, fields) ?? "")
  );
}

export function shapeText({ ports, locals, parts }: Shape): string {
  return `${ports}${JSON.stringify(locals.map(domainText))}${parts.map(partText).join("")}`;
}

const shapeKeys: WeakMap<Shape, string> = new WeakMap();

export function shapeKey(shape: Shape): string {
  let key = shapeKeys.get(shape);
  if (key === undefined) {
    key = createHash("sha256").update(shapeText(shape)).digest("base64url").slice(0, 22);
    shapeKeys.set(shape, key);
  }
  return key;
}

/** No two ports have the same key, and no key is the start of another. */
export function portKey(port: Port): string {
  return typeof port === "string" ? `${port.length}:${port};` : `${port[0].length}:${port[0]}${port[1]}${port[2]};`;
}

/** Two clusters are the same constraint exactly when their keys are equal. */
export function clusterKey({ shape, ports }: Cluster): string {
  return shapeKey(shape) + ports.map(portKey).join("");
}

/** The two atoms that the cluster makes equivalent, if it is a link. */
export function asLink({ shape, ports: [a, b] }: Cluster): Link<string> | undefined {
  return typeof a === "object" && typeof b === "object" && shapeKey(shape) === shapeKey(LINK) ? [a, b] : undefined;
}

export function variableOf(port: Port): string {
  return typeof port === "string" ? port : port[0];
}

/** The atom of the model that an atom on a port stands for. On a Boolean port it must allow exactly one value. */
export function atomAt(port: Port, [, relation, value]: Atom<unknown>): Atom<string> | undefined {
  if (typeof port === "string") return [port, relation, value];
  const atom = `${relation}${value}`;
  if (atom === "=1" || atom === "!=0" || atom === ">=1") return port;
  return atom === "=0" || atom === "!=1" || atom === "<=0" ? negate(port) : undefined;
}

/** Clusters laid out as flat constraints, with their locals numbered after the given variables. */
export interface Layout {
  readonly domains: readonly Domain[];
  readonly parts: readonly Part[];
  /** For each part, the index of its cluster. */
  readonly owners: readonly number[];
}

export function layOut(variables: readonly Domain[], clusters: readonly Cluster<number>[]): Layout {
  const domains = [...variables];
  const parts: Part[] = [];
  const owners: number[] = [];
  clusters.forEach(({ shape, ports }, owner) => {
    const numbers = [...ports, ...shape.locals.map((local) => domains.push(local) - 1)];
    for (const part of shape.parts) {
      parts.push({ ...part, args: renameArgs(part.args, (v) => numbers[v]) });
      owners.push(owner);
    }
  });
  return { domains, parts, owners };
}
