/**
 * Finds the variables within 0..1 that only name an atom, such as the Booleans of a channel written as reified
 * equalities. They need no cells: the channel becomes direct implications, and prunes just the same.
 */

import { conditionOf, meaning, traitsOf } from "../../catalogue/index.js";
import { type Atom, entails, negate } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import { type Domain, isInteger } from "../../model/domain.js";
import type { Expr } from "../../model/expr.js";
import { type Constraint, FORMULA, isRef, occurrences } from "../../model/model.js";
import * as R from "../../model/ranges.js";

export interface Views {
  /** The atom that each such variable names, which is on a variable that has no view. */
  readonly atoms: ReadonlyMap<number, Atom>;
  /** The indices of the constraints that say no more than that. */
  readonly absorbed: ReadonlySet<number>;
}

type Equivalence = readonly [constraint: number, left: Atom, right: Atom];

const ALSO_PLAIN: ReadonlySet<string> = new Set(["bool2int", "set_in", "int_times", "int_abs", "int_min", "int_max"]);

/** Whether it uses each argument in one way only, so that it is no matter whether that is as a cell or as a literal. */
function isPlain(constraint: Constraint): boolean {
  const { comparison, linear, connective } = conditionOf(constraint);
  const { element, reified } = traitsOf(constraint);
  return (
    Boolean(comparison ?? linear ?? connective ?? element) || ALSO_PLAIN.has(reified?.name ?? constraint.predicate)
  );
}

function isBinary(domain: Domain): boolean {
  return isInteger(domain) && R.equal(domain.values, [[0, 1]]);
}

function atomOf(expr: Expr, domains: readonly Domain[]): Atom | undefined {
  if (typeof expr === "number") return undefined;
  if (expr.op === "member") return [expr.v, "in", expr.element];
  if (expr.op === "var") return isBinary(domains[expr.v]) ? [expr.v, "=", 1] : undefined;
  if (expr.op === "not") {
    const atom = atomOf(expr.args[0], domains);
    return atom && negate(atom);
  }
  if (expr.op !== "eq" && expr.op !== "le") return undefined;
  const flipped = typeof expr.args[0] === "number";
  const [x, value] = flipped ? expr.args.toReversed() : expr.args;
  if (typeof x === "number" || x.op !== "var" || typeof value !== "number") return undefined;
  return [x.v, expr.op === "eq" ? "=" : flipped ? ">=" : "<=", value];
}

function equivalences(constraints: readonly Constraint[], domains: readonly Domain[], budget: Budget): Equivalence[] {
  return constraints.flatMap((constraint, index): Equivalence[] => {
    if (index % 1024 === 0) budget.check();
    const { predicate, args } = constraint;
    const { comparison } = conditionOf(constraint);
    const testsElement = traitsOf(constraint).reified?.name === "set_in" && !isRef(args[0]);
    const short =
      predicate === FORMULA || predicate === "bool2int" || testsElement || (comparison && comparison.type !== "set");
    const formula = short && occurrences(constraint).length === 2 ? meaning(constraint, (v) => domains[v]) : undefined;
    if (typeof formula !== "object" || formula.op !== "eq") return [];
    const [left, right] = formula.args.map((side) => atomOf(side, domains));
    return left && right ? [[index, left, right]] : [];
  });
}

function choose(found: readonly Equivalence[], domains: readonly Domain[], barred: ReadonlySet<number>): Views {
  const atoms = new Map<number, Atom>();
  const absorbed = new Set<number>();
  /** Whether an atom on a variable within 0..1 says that it is 1, or that it is 0. Undefined if it says neither. */
  const polarity = (atom: Atom): boolean | undefined => {
    const [one, zero] = [1, 0].map((value) => entails({ type: "int", values: [[value, value]] }, atom));
    return one === zero ? undefined : one;
  };
  const resolve = (atom: Atom): Atom => {
    for (let view = atoms.get(atom[0]); view && polarity(atom) !== undefined; view = atoms.get(atom[0])) {
      atom = polarity(atom) ? view : negate(view);
    }
    return atom;
  };
  for (const [index, ...sides] of found) {
    const [left, right] = sides.map(resolve);
    const names = (atom: Atom): boolean => isBinary(domains[atom[0]]) && !barred.has(atom[0]);
    const trivial = (atom: Atom): boolean => isBinary(domains[atom[0]]) && polarity(atom) === undefined;
    const [name, atom] = names(left) ? [left, right] : [right, left];
    if (!names(name) || left[0] === right[0] || trivial(left) || trivial(right)) continue;
    atoms.set(name[0], polarity(name) ? atom : negate(atom));
    absorbed.add(index);
  }
  for (const [v, atom] of atoms) atoms.set(v, resolve(atom));
  return { atoms, absorbed };
}

export function findViews(constraints: readonly Constraint[], domains: readonly Domain[], budget: Budget): Views {
  const found = equivalences(constraints, domains, budget);
  const views = choose(found, domains, new Set());
  // Two variables of one constraint must not come to share a cell: it would prune more than it does on two.
  const barred = new Set<number>();
  for (const [index, constraint] of constraints.entries()) {
    if (index % 1024 === 0) budget.check();
    const used = views.absorbed.has(index) ? [] : occurrences(constraint);
    if (!used.some((v) => views.atoms.has(v))) continue;
    const keys = used.map((v) => {
      const atom = views.atoms.get(v);
      if (!atom || isBinary(domains[atom[0]])) return `${atom?.[0] ?? v}`;
      return `${atom[0]} ${atom[1] === "<=" ? `>${atom[2] + 1}` : atom[1] === ">=" ? `>${atom[2]}` : atom[2]}`;
    });
    const hasSet = used.some(
      (v) => domains[v].type === "set" && used.some((other) => views.atoms.get(other)?.[0] === v),
    );
    if (!isPlain(constraint) || hasSet || new Set(keys).size < keys.length) for (const v of used) barred.add(v);
  }
  return barred.size === 0 ? views : choose(found, domains, barred);
}
