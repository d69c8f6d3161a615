/** Clusters as the prover sees them: on variables that go by name, with the flat constraint of each part. */
import { createHash } from "node:crypto";
import { type Part, PartMaker, renamePart, type Shape, shapeOf } from "../../audit/parts.js";
import type * as kernel from "../../kernel/network.js";
import { domainAt, variableOf } from "../../kernel/network.js";
import type * as proof from "../../kernel/proof.js";
import type { Link } from "../../model/atom.js";
import { BOOLEAN, type Domain, domainText } from "../../model/domain.js";
import { cached } from "../../model/partition.js";
import { IDEAL } from "../../model/strength.js";

export { atomAt, variableOf } from "../../kernel/network.js";
export type { Part, Shape };
export type Port = kernel.Port<string>;
export type Cluster<P = Port> = kernel.Cluster<P, Shape>;
export type Lemma = proof.Lemma<Shape>;

export interface Step extends proof.Step<string, Shape> {
  /** If it adds or removes a constraint that neither model has: the step that has that one for a premise. */
  readonly serves?: Step;
}

function binary(predicate: string): Shape {
  return shapeOf(2, [], [new PartMaker().part({ predicate, args: [{ v: 0 }, { v: 1 }] }, IDEAL, () => BOOLEAN)]);
}

/** One equivalence of a channel. */
export const LINK: Shape = binary("bool_eq");

/** `x ≠ y`. As a premise it need not be in the model, if a channel does its work. */
export const APART: Shape = binary("int_ne");

const shapeKeys: WeakMap<Shape, string> = new WeakMap();

/** Equal for equal shapes. It serves only to find things: the kernel compares the shapes themselves. */
export function shapeKey(shape: Shape): string {
  return cached(shapeKeys, shape, () => {
    const hash = createHash("sha256").update(`${shape.ports} ${shape.locals.map(domainText).join(" ")}`);
    for (const { propagator, scope } of shape.parts) hash.update(`${propagator.text}[${scope}]`);
    return hash.digest("base64url").slice(0, 22);
  });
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
  return typeof a === "object" && typeof b === "object" && shape === LINK ? [a, b] : undefined;
}

/** The domain of a port, or undefined if there is no such port. */
export function portDomain(domains: ReadonlyMap<string, Domain>, port: Port): Domain | undefined {
  return domainAt(port, domains.get(variableOf(port)));
}

/** Clusters as flat constraints, with their locals numbered after the given variables. */
export function layOut(
  variables: readonly Domain[],
  clusters: readonly Cluster<number>[],
): { readonly domains: readonly Domain[]; readonly parts: readonly Part[] } {
  const domains = [...variables];
  const parts = clusters.flatMap(({ shape, ports }) => {
    const numbers = [...ports, ...shape.locals.map((local) => domains.push(local) - 1)];
    return shape.parts.map((part) => renamePart(part, (v) => numbers[v]));
  });
  return { domains, parts };
}
