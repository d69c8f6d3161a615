/** The meaning of each predicate, defined once. It is trusted: the kernel, the simulator and the engine all read it. */
import { isInteger } from "../model/domain.js";
import { Unfinished } from "../model/errors.js";
import { type Expr, type Leaf, leaves, member, substitute, variable } from "../model/expr.js";
import { type Argument, type Constraint, FORMULA, isArray, isRef, type Ref } from "../model/model.js";
import { append } from "../model/partition.js";
import * as R from "../model/ranges.js";
import { type DomainOf, formatParameter, toTerm } from "./arguments.js";
import { ARITHMETIC } from "./arithmetic.js";
import { CHANNELS } from "./channels.js";
import { COUNTING } from "./counting.js";
import { type Definition, reify, type Term } from "./definition.js";
import { ELEMENTS } from "./elements.js";
import { FOREIGN, translate } from "./foreign/index.js";
import { LOGIC } from "./logic.js";
import { SCHEDULING } from "./scheduling.js";
import { SEQUENCES } from "./sequences.js";
import { SETS } from "./sets.js";
import { arityOf, type Dialect, type Spelling, spell, spellingsOf, workaround } from "./spellings.js";
import type { Traits } from "./traits.js";

export { type DomainOf, formatParameter } from "./arguments.js";
export type { Parameter } from "./definition.js";
export { type Dialect, type Spelling, spell } from "./spellings.js";
export type { Traits } from "./traits.js";

export interface Predicate extends Definition {
  readonly spellings: readonly Spelling[];
  /** For a form derived by adding `_reif` or `_imp`: the predicate that its last argument speaks of. */
  readonly reifies?: { readonly base: Predicate; readonly mode: "reif" | "imp" };
}

type Call = Pick<Constraint, "predicate" | "args" | "formula">;

function withForms(definition: Definition): Predicate[] {
  const base = { ...definition, spellings: spellingsOf(definition.name, definition.parameters.length) };
  const form = (mode: "reif" | "imp"): Predicate => ({
    ...reify(definition, mode),
    reifies: { base, mode },
    spellings: base.spellings.map((spelling) => ({
      name: `${spelling.name}_${mode}`,
      dialects: spelling.dialects,
      places: [...spelling.places, arityOf(spelling)],
    })),
  });
  return definition.reifiable ? [base, form("reif"), form("imp")] : [base];
}

const PREDICATES: readonly Predicate[] = [ARITHMETIC, LOGIC, SETS, ELEMENTS, CHANNELS, COUNTING, SEQUENCES, SCHEDULING]
  .flat()
  .flatMap(withForms);

const BY_NAME = new Map<string, { predicate: Predicate; spelling: Spelling }[]>();
for (const predicate of [...PREDICATES, ...FOREIGN.flatMap(withForms)]) {
  for (const spelling of predicate.spellings) append(BY_NAME, spelling.name, { predicate, spelling });
}

function find(name: string, arity?: number): { predicate: Predicate; spelling: Spelling } | undefined {
  return BY_NAME.get(name)?.find(({ spelling }) => arity === undefined || arityOf(spelling) === arity);
}

/** Gecode's predicates and FlatZinc's own. `lookup` also finds those of `foreign/`. */
export function allPredicates(): readonly Predicate[] {
  return PREDICATES;
}

/** The predicate that goes by this name in any dialect. */
export function lookup(predicate: string, arity?: number): Predicate | undefined {
  return find(predicate, arity)?.predicate;
}

const NO_TRAITS: Traits = {};

/** The traits of a canonical constraint. Any other has none, since its arguments may stand in another order. */
export function traitsOf({ predicate, args }: Call): Traits {
  const found = lookup(predicate, args.length);
  return found?.name === predicate ? found.traits : NO_TRAITS;
}

/** The traits of the condition that a canonical constraint states or, if it is reified, speaks of. */
export function conditionOf(constraint: Call): Traits {
  const traits = traitsOf(constraint);
  return traits.reified?.traits ?? traits;
}

/** Whether the name begins as those of FlatZinc's own predicates do. A solver's globals have other names. */
export function isBuiltinName(predicate: string): boolean {
  return /^(int|bool|set|float|array)(_|2)/.test(predicate);
}

/** The same constraint under the catalogue's own name and order of arguments. An unknown one is left as it is. */
export function canonical<C extends Call>(constraint: C): C {
  const found = find(constraint.predicate, constraint.args.length);
  if (!found) return translate(constraint);
  if (found.predicate.name === constraint.predicate) return constraint;
  const args = found.spelling.places.map((place) => (typeof place === "number" ? constraint.args[place] : place.is));
  return { ...constraint, predicate: found.predicate.name, args };
}

/** The same constraint as a dialect writes it, or as the catalogue does where the dialect cannot. */
export function spellFor<C extends Call>(constraint: C, dialect: Dialect): C {
  const plain = canonical(constraint);
  const own = { ...plain, ...workaround(plain, dialect) };
  const spelling = lookup(own.predicate, own.args.length)?.spellings.find(({ dialects }) => dialects.includes(dialect));
  const args = spelling && spell(own.args, spelling);
  return spelling && args ? { ...own, predicate: spelling.name, args } : own;
}

/** The arguments as the predicate's definition takes them, or what is wrong with them. */
function bind(predicate: Predicate, args: readonly Argument[], domainOf: DomainOf): Term[] | string {
  const terms = predicate.parameters.map((parameter, i) => toTerm(args[i], parameter, domainOf));
  const wrong = terms.indexOf(undefined);
  if (wrong >= 0) return `argument ${wrong + 1} must be of type ${formatParameter(predicate.parameters[wrong])}`;
  return predicate.problem(terms as Term[]) ?? (terms as Term[]);
}

/** The formula over the model's variables, or what is wrong with it. */
function bindFormula({ args, formula }: Call, domainOf: DomainOf): Expr | string {
  const [refs] = args;
  if (formula === undefined || args.length !== 1 || !isArray(refs) || !refs.every(isRef)) {
    return "it needs an expression and one array of variables";
  }
  const indexOf = (leaf: Leaf): number => (refs[leaf.v] as Ref).v;
  const fits = (leaf: Leaf): boolean =>
    leaf.v in refs && (leaf.op === "var" ? isInteger(domainOf(indexOf(leaf))) : domainOf(indexOf(leaf)).type === "set");
  if (!leaves(formula).every(fits)) return "its expression uses a variable that is missing or of the wrong type";
  return substitute(formula, (leaf) => {
    const domain = domainOf(indexOf(leaf));
    if (leaf.op === "var") return variable(indexOf(leaf));
    return domain.type === "set" && R.contains(domain.upper, leaf.element) ? member(indexOf(leaf), leaf.element) : 0;
  });
}

/** What is wrong with the arguments of a known predicate. Nothing is wrong with those of an unknown one. */
export function checkArguments(constraint: Call, domainOf: DomainOf): string | undefined {
  const { predicate: name, args } = canonical(constraint);
  const predicate = lookup(name, args.length);
  // A global of another arity is another solver's predicate. Only FlatZinc's own names are reserved.
  const builtin = !predicate && isBuiltinName(name) ? find(name) : undefined;
  if (builtin) return `${name} takes ${arityOf(builtin.spelling)} arguments, not ${args.length}`;
  const bound = name === FORMULA ? bindFormula(constraint, domainOf) : predicate && bind(predicate, args, domainOf);
  return typeof bound === "string" ? `${constraint.predicate}: ${bound}` : undefined;
}

/**
 * The condition that a constraint puts on its variables, right for every assignment between the bounds of the domains.
 * Undefined if it is unmodelled: unknown, ill-typed, or too large to write out.
 */
export function meaning(constraint: Call, domainOf: DomainOf): Expr | undefined {
  if (constraint.predicate === FORMULA) {
    const bound = bindFormula(constraint, domainOf);
    return typeof bound === "string" ? undefined : bound;
  }
  const { predicate: name, args } = canonical(constraint);
  const predicate = lookup(name, args.length);
  const terms = predicate && bind(predicate, args, domainOf);
  if (!predicate || typeof terms !== "object") return undefined;
  try {
    return predicate.meaning(terms, (term) => {
      if (typeof term === "number") return [term, term];
      const domain = domainOf((term as Leaf).v);
      return (isInteger(domain) && R.hull(domain.values)[0]) || [0, 0];
    });
  } catch (error) {
    if (error instanceof Unfinished) return undefined;
    throw error;
  }
}
