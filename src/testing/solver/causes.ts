/** Which findings have one cause. From outside a solver that can only be judged by what the findings have in common. */
import { lookup } from "../../catalogue/index.js";
import type { Form } from "./form.js";
import { type Instance, isSum, needsOf, type Solved } from "./instance.js";
import type { Symptom } from "./judge.js";

/** An instance on which the solver goes wrong. */
export interface Finding {
  solved: Solved;
  symptom: Symptom;
  /** Every kind that was seen on the way to the smallest model. One cause often has several. */
  readonly kinds: Set<Symptom["kind"]>;
  /** For a MiniZinc model: the predicate of each constraint that it was last seen to compile to. */
  flatPredicates?: readonly string[];
}

/** Globals that solvers usually implement with one propagator, by the start of their names. */
const VARIANTS: readonly RegExp[] = [
  /^global_cardinality/,
  /^(in|de)creasing/,
  /^(m..imum_arg|arg_m..)/,
  /^(array_\w+_l[qt]$|lex_less)/,
  /^table/,
];

/** The same for predicates that are likely to share their code. */
function familyOf(form: Form): unknown {
  const { name, traits } = form.condition;
  if (isSum(form)) return "sum";
  return traits.comparison?.type ?? VARIANTS.find((variant) => variant.test(name)) ?? name;
}

function ordersSets({ condition: { traits } }: Form): boolean {
  return traits.comparison?.type === "set" && traits.comparison.relation.startsWith("l");
}

/** Whether two forms state one condition, reified or not. The strict and the weak order on sets are one definition. */
export function isSameCondition(a: Form, b: Form): boolean {
  return a.condition.name === b.condition.name || (ordersSets(a) && ordersSets(b));
}

export function hasNeedsOf(instance: Instance, known: Finding): boolean {
  const needs = needsOf(instance);
  return needsOf(known.solved.instance).every((need) => needs.includes(need));
}

/** A crash that names an assertion or a line of source says where its cause is. */
function isSameAssertion(a: Symptom, b: Symptom): boolean {
  return a.kind === "crash" && a.detail === b.detail && /assert.*:|\.[a-z]+:\d+/i.test(a.detail);
}

/**
 * The solver's predicate that must be at fault, as the model compiles to it alone. Sums and comparisons do not count:
 * any decomposition ends in them, and so does a model that the compiler refutes.
 */
function culpritOf({ flatPredicates = [] }: Finding): string | undefined {
  const [name] = flatPredicates;
  const { linear, comparison } = lookup(name ?? "")?.traits ?? {};
  return flatPredicates.length === 1 && !linear && !comparison ? name : undefined;
}

/** Whether the cause of `known` accounts for `other` as well. */
export function explains(known: Finding, other: Finding): boolean {
  if (isSameAssertion(known.symptom, other.symptom)) return true;
  const [a, b] = [known.solved.instance, other.solved.instance];
  const needs = needsOf(a);
  if (needs.includes("large values") && needsOf(b).includes("large values")) return true;
  if (!hasNeedsOf(b, known)) return false;
  if (needs.length > 0 && familyOf(a.form) === familyOf(b.form)) return true;
  if (![...other.kinds].some((kind) => known.kinds.has(kind))) return false;
  const culprit = culpritOf(known);
  return isSameCondition(a.form, b.form) || (culprit !== undefined && other.flatPredicates?.includes(culprit) === true);
}

/** The findings by cause. The first of each group is the one to report: it needs least, and is the plainest form. */
export function byCause<F extends Finding>(findings: readonly F[]): F[][] {
  const rank = ({ solved: { instance }, flatPredicates = [] }: F): number =>
    4 * needsOf(instance).length + 2 * +instance.form.isReified + +(flatPredicates.length !== 1);
  const groups: F[][] = [];
  for (const finding of findings.toSorted((a, b) => rank(a) - rank(b))) {
    const group = groups.find(([first]) => explains(first, finding));
    if (group) group.push(finding);
    else groups.push([finding]);
  }
  return groups;
}
