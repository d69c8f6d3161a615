import { meaning } from "../../../catalogue/index.js";
import { read } from "../../../catalogue/recognise.js";
import { allowed, entails, isSetAtom, negate } from "../../../model/atom.js";
import { BOOLEAN, type Domain, isInteger } from "../../../model/domain.js";
import { Unfinished } from "../../../model/errors.js";
import { evaluator } from "../../../model/evaluate.js";
import { type Constraint, occurrences, scope } from "../../../model/model.js";
import * as R from "../../../model/ranges.js";
import type { Aliases } from "./aliases.js";
import { sumOf } from "./linear.js";
import { type Limits, limitsByRule } from "./posting-rules.js";
import { asSum, linearLimits, offsetLimits } from "./posting-sums.js";
import type { Call } from "./row.js";

/** What posting may have done so far. */
interface Progress {
  readonly domains: readonly Domain[];
  /** The variables that may have been narrowed in any way, whatever their `domains` say. */
  readonly lost: ReadonlySet<number>;
  readonly aliases: Aliases;
}

/** A constraint with at most this many assignments is enumerated. A larger one needs a rule. */
const ASSIGNMENTS = 512;
const REIFIED_ASSIGNMENTS = 32;

function valuesOf(domain: Domain): R.Ranges {
  return isInteger(domain) ? domain.values : R.ALL;
}

function callOn({ predicate, args }: Constraint, domain: Call["domain"]): Call {
  const repeats = scope({ args }).length < occurrences({ args }).length;
  return { predicate, args, mode: "default", release: "6.2", repeats, domain, view: () => undefined };
}

/** What is left of the variables once unsupported values are gone. */
function supported(constraint: Constraint, variables: readonly number[], domains: readonly Domain[]): Limits {
  const expr = meaning(constraint, (v) => domains[v]);
  if (expr === undefined) return undefined;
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
    if (error instanceof Unfinished) return undefined;
    throw error;
  }
  return variables.map((v, i) => [v, R.fromValues(seen[i])]);
}

function atomLimits(reading: NonNullable<ReturnType<typeof read>>, domains: readonly Domain[]): Limits {
  if (reading.kind === "values") return [[reading.v, reading.values]];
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

/** Limits on its integers and Booleans that are at least as narrow as those which posting the constraint may set. */
export function postingLimits(constraint: Constraint, { domains, lost, aliases }: Progress): Limits {
  const { predicate } = constraint;
  const variables = scope(constraint);
  const domainOf = (v: number): Domain => domains[v];
  const sizes = variables.map((v) => R.size(valuesOf(domains[v])));
  // A clause or a sum is only given a propagator while two of its variables are open. A sum of Booleans does more.
  const sum = predicate.startsWith("int_lin") ? sumOf(callOn(constraint, domainOf)) : undefined;
  const waiting =
    sum?.reified === "no" || predicate === "bool_clause" ? (sum?.terms.map(({ v }) => v) ?? variables) : [];
  const open = waiting.filter((v) => R.size(valuesOf(domains[v])) > 1 && !lost.has(v) && aliases.view(v) === undefined);
  const pair = sum?.relation === "eq" && open.length === 2 ? sum.terms.filter(({ v }) => open.includes(v)) : [];
  if (sum && pair.length === 2 && Math.abs(pair[0].coefficient) === Math.abs(pair[1].coefficient)) {
    if (sum.terms.length === 2) return offsetLimits(sum);
    if (sum.terms.every(({ v }) => open.includes(v) || lost.has(v))) return undefined;
  }
  if (new Set(open.map(aliases.merged)).size > 1) return [];
  if (predicate === "all_different_int" && variables.length > 2) return [];
  if (variables.some((v) => lost.has(v))) return undefined;

  const reading = read(constraint);
  // An integer that stands for a Boolean loses its other values, which no atom says.
  const isWideView =
    predicate === "bool2int" && variables.some((v) => !R.isSubset(valuesOf(domains[v]), BOOLEAN.values));
  if (isWideView) return variables.map((v) => [v, BOOLEAN.values]);
  if (reading) return atomLimits(reading, domains);
  const most = /_(reif|imp)$/.test(predicate) ? REIFIED_ASSIGNMENTS : ASSIGNMENTS;
  if (!/^int_(eq|le|lt)$/.test(predicate) && sizes.reduce((x, y) => x * y, 1) <= most) {
    return supported(constraint, variables, domains);
  }
  const call = callOn(constraint, domainOf);
  return sumOf(asSum(call)) ? linearLimits(call) : limitsByRule(call);
}
