import { meaning } from "../../../catalogue/index.js";
import { read } from "../../../catalogue/recognise.js";
import { allowed, entails, isSetAtom, negate } from "../../../model/atom.js";
import { type Domain, isInteger } from "../../../model/domain.js";
import { Unfinished } from "../../../model/errors.js";
import { evaluator } from "../../../model/evaluate.js";
import { type Constraint, isRef, type Model, scope } from "../../../model/model.js";
import { append, Partition } from "../../../model/partition.js";
import * as R from "../../../model/ranges.js";
import type { Aliases } from "./aliases.js";

/*
 * Gecode prunes a little while it posts, and picks each propagator by the variables that are fixed by then.
 * Which those are depends on the order of posting, so this finds the ones that some order may fix.
 */

/** A constraint with more assignments than this is taken to fix nothing while it is posted. */
const ASSIGNMENTS = 512;
const REIFIED_ASSIGNMENTS = 32;

/** What is left of the variables, in order, once unsupported values are gone. */
function supported(constraint: Constraint, variables: readonly number[], domains: readonly Domain[]): R.Ranges[] {
  const expr = meaning(constraint, (v) => domains[v]);
  if (expr === undefined) return [];
  const holds = evaluator(expr);
  const values = variables.map((v) => R.toValues(valuesOf(domains[v])));
  const seen = variables.map(() => new Set<number>());
  const valuation: Record<number, number> & { length: number } = { length: domains.length };
  const visit = (i: number): void => {
    if (i === variables.length) {
      if (holds(valuation)) for (const [j, v] of variables.entries()) seen[j].add(valuation[v]);
      return;
    }
    for (const value of values[i]) {
      valuation[variables[i]] = value;
      visit(i + 1);
    }
  };
  try {
    visit(0);
  } catch (error) {
    if (error instanceof Unfinished) return [];
    throw error;
  }
  return seen.map(R.fromValues);
}

function valuesOf(domain: Domain): R.Ranges {
  return isInteger(domain) ? domain.values : R.ALL;
}

/** Limits that posting the constraint may put on its variables. */
function limits(constraint: Constraint, domains: readonly Domain[], aliases: Aliases): [number, R.Ranges][] {
  const { predicate, args } = constraint;
  const reading = read(constraint);
  if (reading?.kind === "values") return [[reading.v, reading.values]];
  if (reading) {
    const atoms = reading.kind === "unary" ? [reading.atom] : [];
    if (reading.kind === "equivalence") {
      for (const [from, to] of [
        [reading.left, reading.right],
        [reading.right, reading.left],
      ]) {
        if (entails(domains[from[0]], from)) atoms.push(to);
        if (entails(domains[from[0]], negate(from))) atoms.push(negate(to));
      }
    }
    return atoms.filter((atom) => !isSetAtom(atom)).map((atom) => [atom[0], allowed(atom)]);
  }

  const [a, b] = args;
  if (/^int_(eq|le|lt)$/.test(predicate) && isRef(a) && isRef(b)) {
    const [left, right] = [valuesOf(domains[a.v]), valuesOf(domains[b.v])];
    const gap = predicate === "int_lt" ? 1 : 0;
    const same = predicate === "int_eq";
    return [
      [a.v, same ? right : [[-R.UNBOUNDED, R.max(right) - gap]]],
      [b.v, same ? left : [[R.min(left) + gap, R.UNBOUNDED]]],
    ];
  }

  const variables = scope(constraint);
  const sizes = variables.map((v) => R.size(valuesOf(domains[v])));
  const open = variables.filter((_, i) => sizes[i] > 1);
  const reified = /_(reif|imp)$/.test(predicate);
  const waits = predicate === "bool_clause" || (predicate.startsWith("int_lin") && !reified);
  const plain = open.filter((v) => aliases.view(v) === undefined);
  if (waits && new Set(plain.map(aliases.merged)).size > 1) return [];
  if (sizes.reduce((x, y) => x * y, 1) > (reified ? REIFIED_ASSIGNMENTS : ASSIGNMENTS)) return [];
  return supported(constraint, variables, domains).map((values, i) => [variables[i], values]);
}

/**
 * The variables that are declared open but may be fixed before the last constraint is posted. Each comes with the
 * number of constraints that have a say in it, so deleting one of those changes the number.
 */
export function fixedByPosting({ variables, constraints }: Model, aliases: Aliases): Map<number, number> {
  const domains = variables.map(({ domain }) => domain);
  if (domains.some((domain) => valuesOf(domain).length === 0)) return new Map();
  const watchers = new Map<number, number[]>();
  constraints.forEach((constraint, index) => {
    for (const v of scope(constraint)) append(watchers, v, index);
  });

  const narrowed = new Set<number>();
  const queue = new Set(constraints.keys());
  // Gecode makes one pass. A few visits each cover its orders, and end a cycle that creeps through a wide domain.
  const visits = new Uint8Array(constraints.length);
  for (const index of queue) {
    queue.delete(index);
    if (++visits[index] > 8) continue;
    for (const [v, limit] of limits(constraints[index], domains, aliases)) {
      const domain = domains[v];
      if (!isInteger(domain) || R.isSubset(domain.values, limit)) continue;
      const values = R.intersect(domain.values, limit);
      if (values.length === 0) continue;
      domains[v] = { type: domain.type, values };
      narrowed.add(v);
      for (const other of watchers.get(v) ?? []) queue.add(other);
    }
  }

  const connected = new Partition();
  const touched = constraints.map((constraint) => scope(constraint).filter((v) => narrowed.has(v)));
  for (const group of touched) for (const v of group) connected.join(group[0], v);
  const counts = new Map<number, number>();
  for (const [v] of touched.filter((group) => group.length > 0)) {
    counts.set(connected.find(v), (counts.get(connected.find(v)) ?? 0) + 1);
  }
  const fixed = [...narrowed].filter((v) => R.size(valuesOf(domains[v])) === 1);
  return new Map(fixed.map((v) => [v, counts.get(connected.find(v)) ?? 0]));
}
