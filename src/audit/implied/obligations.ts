/**
 * What must be shown for an item to be implied. `whole` is the flat model with the item, and `rest` the one without.
 * Each variable of `whole` gets a value in terms of the variables of `rest`: a declared one that of its namesake, and
 * an introduced one any value at all. If these values meet the domains and the constraints of `whole` in every solution
 * of `rest`, the item excludes nothing. So a bad choice for an introduced variable can only make the proof fail.
 */
import { meaning } from "../../catalogue/index.js";
import { isTruthValued, textOf } from "../../kernel/implied/terms.js";
import { type Domain, isInteger, isWithin, type SetDomain } from "../../model/domain.js";
import { Unfinished } from "../../model/errors.js";
import * as E from "../../model/expr.js";
import { type Constraint, type Model, renameArgs, scope } from "../../model/model.js";
import { append, cached } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { definitionOf } from "./definitions.js";

/** For each variable of `whole`: the variable of `rest` whose value it takes, or null if it follows its definition. */
export type Counterparts = readonly (number | null)[];

const DEEPEST_DEFINITION = 400;

/** The conjuncts of a constraint's meaning. Undefined if it is unmodelled. */
export function conditionsOf(model: Model, constraint: Constraint): E.Expr[] | undefined {
  const condition = meaning(constraint, (v) => model.variables[v].domain);
  return condition === undefined ? undefined : E.conjuncts(condition);
}

/** Equal for two constraints with one meaning on the same variables. */
export function constraintKey({ predicate, args, formula }: Constraint, rename: (v: number) => number): string {
  return JSON.stringify([predicate, renameArgs(args, rename), formula]);
}

/** The value of each unknown of `whole`, as an expression over `rest`. */
function valuation(whole: Model, rest: Model, counterparts: Counterparts): (leaf: E.Leaf) => E.Expr {
  const users = new Map<number, Constraint[]>();
  for (const constraint of whole.constraints) {
    for (const v of scope(constraint)) if (counterparts[v] === null) append(users, v, constraint);
  }
  const conditions = new Map<Constraint, E.Expr[] | undefined>();
  const known = new Map<string, E.Expr>();
  const open = new Set<string>();
  const compute = (leaf: E.Leaf): E.Expr => {
    const v = counterparts[leaf.v];
    if (v !== null) return leaf.op === "var" ? E.variable(v) : hasElement(rest, v, leaf.element);
    const constraints = users.get(leaf.v) ?? [];
    const defining = constraints.filter(({ defines }) => defines === leaf.v);
    for (const constraint of [...defining, ...constraints.filter(({ defines }) => defines === undefined)]) {
      const given = cached(conditions, constraint, () => conditionsOf(whole, constraint)) ?? [];
      const definition = definitionOf(leaf, given, constraint.defines === leaf.v);
      if (definition === undefined || E.leaves(definition).some((other) => open.has(E.leafKey(other)))) continue;
      return E.substitute(definition, valueFor);
    }
    const { domain } = whole.variables[leaf.v];
    if (domain.type === "set" && leaf.op === "member") return +R.contains(domain.lower, leaf.element);
    return isInteger(domain) && domain.values.length > 0 && !R.contains(domain.values, 0) ? R.min(domain.values) : 0;
  };
  const valueFor = (leaf: E.Leaf): E.Expr =>
    cached(known, E.leafKey(leaf), () => {
      if (open.add(E.leafKey(leaf)).size > DEEPEST_DEFINITION) throw new Unfinished("its definitions are too deep");
      const value = compute(leaf);
      open.delete(E.leafKey(leaf));
      return value;
    });
  return valueFor;
}

function hasElement({ variables }: Model, v: number, element: number): E.Expr {
  return R.contains((variables[v].domain as SetDomain).upper, element) ? E.member(v, element) : 0;
}

function sameKind(a: Domain, b: Domain): boolean {
  return isInteger(a) ? isInteger(b) : a.type === b.type;
}

/** The conditions under which the variable `v` of `rest` lies in `domain`. */
function confined(rest: Model, v: number, domain: Domain): E.Expr[] {
  const own = rest.variables[v].domain;
  if (isWithin(own, domain)) return [];
  if (isInteger(domain)) return [E.within(E.variable(v), domain.values)];
  if (own.type !== "set" || domain.type !== "set") throw new Unfinished("it narrows a variable that is not modelled");
  return [
    ...R.toValues(R.subtract(domain.lower, own.lower)).map((element) => hasElement(rest, v, element)),
    ...R.toValues(R.subtract(own.upper, domain.upper)).map((element) => E.not(E.member(v, element))),
  ];
}

/** The conditions under which two variables of `rest`, of one kind, are equal. */
function equal(rest: Model, u: number, v: number): E.Expr[] {
  const [a, b] = [u, v].map((w) => rest.variables[w].domain);
  if (isInteger(a)) return [E.eq(E.variable(u), E.variable(v))];
  if (a.type !== "set" || b.type !== "set") throw new Unfinished("it equates variables that are not modelled");
  return R.toValues(R.union(a.upper, b.upper)).map((e) => E.eq(hasElement(rest, u, e), hasElement(rest, v, e)));
}

function among(value: E.Expr, values: R.Ranges): E.Expr[] {
  if (typeof value === "number") return [+R.contains(values, value)];
  return isTruthValued(value) && R.isSubset([[0, 1]], values) ? [] : [E.within(value, values)];
}

/** The conditions on the variables alone: their domains, and that those which `whole` merges are equal. */
function onVariables(
  whole: Model,
  rest: Model,
  counterparts: Counterparts,
  valueFor: (leaf: E.Leaf) => E.Expr,
): E.Expr[] {
  const byName = new Map(rest.variables.flatMap(({ names }, v) => names.map((name) => [name, v] as const)));
  const named = new Set(whole.variables.flatMap(({ names }) => names));
  if (named.size !== byName.size) throw new Unfinished("the two models declare different variables");
  return whole.variables.flatMap(({ names, domain }, w): E.Expr[] => {
    const v = counterparts[w];
    const namesakes = [...new Set(names.map((name) => byName.get(name)))];
    const fits = (u: number | null | undefined): u is number =>
      typeof u === "number" && u in rest.variables && sameKind(domain, rest.variables[u].domain);
    if (v !== null || names.length > 0) {
      if (!fits(v) || !namesakes.every(fits)) throw new Unfinished("the variables of the two models do not match");
      return [...confined(rest, v, domain), ...namesakes.flatMap((u) => (u === v ? [] : equal(rest, u, v)))];
    }
    if (domain.type === "opaque") throw new Unfinished(`it introduces a variable of type ${domain.text}`);
    if (domain.type !== "set") return among(valueFor(E.variable(w)), domain.values);
    return R.toValues(R.union(domain.lower, domain.upper)).flatMap((element) => {
      const leaf = E.member(w, element);
      return among(valueFor(leaf), R.interval(+R.contains(domain.lower, element), +R.contains(domain.upper, element)));
    });
  });
}

/** A definition holds of the value that was taken from it. */
function isTrivial(condition: E.Expr): boolean {
  if (typeof condition === "number") return condition === 1;
  return (condition.op === "eq" || condition.op === "le") && textOf(condition.args[0]) === textOf(condition.args[1]);
}

/**
 * Conditions on the variables of `rest`. If all hold in each of its solutions, `whole` has the same solutions on the
 * declared variables. Throws `Unfinished` if something that is not modelled stands in the way.
 */
export function obligations(whole: Model, rest: Model, counterparts: Counterparts): E.Expr[] {
  if (counterparts.length !== whole.variables.length) throw new Unfinished("a variable has been left out");
  const valueFor = valuation(whole, rest, counterparts);
  const found = onVariables(whole, rest, counterparts, valueFor);
  const posted = new Set(rest.constraints.map((constraint) => constraintKey(constraint, (v) => v)));
  for (const constraint of whole.constraints) {
    const isMatched = scope(constraint).every((v) => counterparts[v] !== null);
    if (isMatched && posted.has(constraintKey(constraint, (v) => counterparts[v] as number))) continue;
    const conditions = conditionsOf(whole, constraint);
    if (!conditions) throw new Unfinished(`${constraint.predicate} is not modelled`);
    for (const condition of conditions) found.push(E.substitute(condition, valueFor));
  }
  const open = found.flatMap(E.conjuncts).filter((condition) => !isTrivial(condition));
  return [...new Map(open.map((condition) => [textOf(condition), condition])).values()];
}
