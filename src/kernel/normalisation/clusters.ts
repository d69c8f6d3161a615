/** The rules that rewrite constraints and gather them into clusters. */
import { isBoolean, isFixed, sameDomain } from "../../model/domain.js";
import { type Expr, isLeaf, le, not, substitute, sum } from "../../model/expr.js";
import { reaches } from "../../model/strength.js";
import { dominates, meaningOf, sameExpression } from "../meaning.js";
import { areDistinct, checkCluster, isDomainConsistent, type Part } from "../network.js";
import { demand } from "../rejection.js";
import type { Copy, Group, Split } from "./steps.js";
import { partsOf, type Workspace } from "./workspace.js";

function isSamePart(a: Part, b: Part): boolean {
  return (
    a.propagator === b.propagator && a.scope.length === b.scope.length && a.scope.every((v, i) => v === b.scope[i])
  );
}

/** The terms, coefficients and total of `eq(sum, constant)`, if each term is an unknown or a constant. */
function asEquation(expr: Expr): { args: readonly Expr[]; coefficients: readonly number[]; total: number } | undefined {
  const [left, total] = typeof expr === "object" && expr.op === "eq" ? expr.args : [];
  if (typeof left !== "object" || left.op !== "sum" || typeof total !== "number") return undefined;
  return left.args.every((arg) => typeof arg === "number" || (isLeaf(arg) && arg.op === "var"))
    ? { ...left, total }
    : undefined;
}

/**
 * Reasoning on the real bounds of a linear equation is the same as propagating its two inequalities. With coefficients
 * of ±1 on distinct variables, integer bounds are no stronger. If the equation may prune more, it stays beside them.
 */
export function split(work: Workspace, { constraint, shape }: Split): void {
  const old = work.take(constraint);
  const cluster = { shape, ports: old.ports };
  checkCluster(cluster);
  const [part, ...others] = partsOf(old);
  const equation = part && asEquation(meaningOf(part, work.domainOf));
  demand(equation && others.length === 0 && reaches(part.propagator, "boundsR"), "split-floor");
  const { args, coefficients, total } = equation;
  const parts = shape.locals.length === 0 ? partsOf(cluster) : [];
  for (const [i, sign] of [1, -1].entries()) {
    const signed = coefficients.map((coefficient) => sign * coefficient);
    const half = le(sum(args, signed), sign * total);
    const isHalf =
      i in parts && isDomainConsistent(parts[i].propagator) && sameExpression(meaningOf(parts[i], work.domainOf), half);
    demand(isHalf, "split-halves");
  }
  const unknowns = args.filter(isLeaf).map(({ v }) => v);
  const isUnit = areDistinct(unknowns) && coefficients.every((coefficient) => Math.abs(coefficient) === 1);
  const { ceiling } = part.propagator;
  const mayGo = ceiling === "boundsR" || (ceiling === "boundsZ" && isUnit);
  demand(parts.length === 2 ? mayGo : parts.length === 3 && isSamePart(parts[2], part), "split-equation");
  work.put(constraint, cluster);
}

/**
 * Of the copies in a closed domain, the one whose Boolean is nearest to `helpful` serves every taker. So the copies
 * prune what the shared definition did.
 */
export function copy(work: Workspace, { variables, definition, takers, helpful }: Copy): void {
  const [flag] = variables;
  const defining = definition.map((number) => work.take(number));
  const groups = takers.map((numbers) => numbers.map((number) => work.take(number)));
  demand(groups.length > 0, "copy-takers");
  const taking = groups.flat();
  const isTaken = (v: number): boolean => taking.some(({ ports }) => ports.includes(v));
  const arePrivate = areDistinct(variables) && variables.every((v) => work.isFree(v) && (v === flag || !isTaken(v)));
  demand(arePrivate && variables.length > 0 && isBoolean(work.domainOf(flag)), "copy-private");
  for (const part of taking.flatMap(partsOf)) {
    if (!part.scope.includes(flag)) continue;
    demand(isDomainConsistent(part.propagator), "copy-exact");
    let known = work.monotone.at(part.propagator).at(part.scope.indexOf(flag)).at(helpful);
    for (const v of part.scope) known = known.atDomain(work.domainOf(v));
    if (known.value) continue;
    known.value = true;
    const meaning = meaningOf(part, work.domainOf);
    const at = (value: number): Expr => substitute(meaning, (leaf) => (leaf.v === flag ? value : leaf));
    work.conditions.refute([at(1 - helpful), not(at(helpful))], work.domainOf, "copy-monotone");
  }
  const places = new Map(variables.map((v, place) => [v, place]));
  groups.forEach((group, i) => {
    const first = work.variables.length;
    for (const v of variables) work.variables.push({ domain: work.domainOf(v) });
    const copyOf = (v: number): number => (places.has(v) ? first + (places.get(v) as number) : v);
    group.concat(defining).forEach(({ shape, ports }, j) => {
      work.put(takers[i][j] ?? work.constraints.length, { shape, ports: ports.map(copyOf) });
    });
  });
}

/** Whether two parts propagate alike: they are one, or are known exactly and differ only in the order of operands. */
function areAlike(work: Workspace, a: Part, b: Part): boolean {
  if (isSamePart(a, b)) return true;
  const order = b.scope.map((v) => a.scope.indexOf(v));
  if (a.scope.length !== b.scope.length || order.includes(-1)) return false;
  const known = work.reorderings.at(a.propagator).at(b.propagator).atList(order);
  known.value ??=
    dominates(a.propagator, b.propagator) &&
    dominates(b.propagator, a.propagator) &&
    sameExpression(meaningOf(a, work.domainOf), meaningOf(b, work.domainOf));
  return known.value;
}

/** A variable can be a local if nothing else has it, or if it is fixed. */
export function group(work: Workspace, { constraints, shape, variables }: Group): void {
  const old: Part[] = [];
  for (const number of constraints) for (const part of partsOf(work.take(number))) old.push(part);
  const ports = variables.slice(0, shape.ports);
  checkCluster({ shape, ports });
  const areGiven = variables.length === shape.ports + shape.locals.length && variables.every(work.exists);
  demand(constraints.length > 0 && areGiven && areDistinct(variables), "group-variables");
  for (let i = shape.ports; i < variables.length; i++) {
    const v = variables[i];
    demand(sameDomain(shape.locals[i - shape.ports], work.domainOf(v)), "group-domain", v);
    demand(isFixed(work.domainOf(v)) || work.isFree(v), "group-private", v);
  }
  const parts = partsOf({ shape, ports: variables });
  demand(parts.length === old.length && parts.every((part, i) => areAlike(work, old[i], part)), "group-parts");
  work.put(constraints[0], { shape, ports });
}
