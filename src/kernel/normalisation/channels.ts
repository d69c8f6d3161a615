/** The rules that turn constraints into domains and links. */
import { type Atom, entails, fits, type Link, negate } from "../../model/atom.js";
import { type Domain, isBoolean, isFixed, isInteger, meet } from "../../model/domain.js";
import { and, atomExpr, conjuncts, type Expr, eq, member, not, variable, within } from "../../model/expr.js";
import * as R from "../../model/ranges.js";
import { reaches } from "../../model/strength.js";
import { Trie } from "../../model/trie.js";
import type { Conditions } from "../conditions.js";
import { LinkedDomains, Links } from "../links.js";
import { meaningOf, numberingOfExpressions } from "../meaning.js";
import { atomAt, type Cluster, LINK, type Network, type Shape } from "../network.js";
import { demand, type Guard } from "../rejection.js";
import type { Absorb, Normalisation } from "./steps.js";
import type { Workspace } from "./workspace.js";

/** That variable `v`, known to be in `wide`, is in its part `narrow`. */
function inside(v: number, wide: Domain, narrow: Domain): Expr {
  if (wide.type !== "set" || narrow.type !== "set") return isInteger(narrow) ? within(variable(v), narrow.values) : 1;
  const members = (more: R.Ranges, fewer: R.Ranges): Expr[] =>
    R.toValues(R.subtract(more, fewer)).map((e) => member(v, e));
  return and([...members(narrow.lower, wide.lower), ...members(wide.upper, narrow.upper).map(not)]);
}

/** The new domains of the ports, and whether the check read more of their old ones than which are sets or 0..1. */
type Absorbed = { readonly narrow: readonly Domain[]; readonly readsValues: boolean };

/** Checks an absorption for a shape whose ports have these domains. */
function checkAbsorb(shape: Shape, wide: readonly Domain[], step: Absorb, conditions: Conditions): Absorbed {
  const [part] = shape.parts;
  demand(shape.parts.length === 1 && reaches(part.propagator, "domain"), "absorb-floor");
  const narrow = [...wide];
  for (const [place, domain] of step.domains) {
    const isOfKind = place in wide && (isInteger(wide[place]) ? isInteger(domain) : wide[place].type === domain.type);
    demand(isOfKind, "absorb-restriction");
    narrow[place] = meet(narrow[place], domain);
  }
  for (const atom of step.links.flat()) demand(atom[0] in wide && fits(wide[atom[0]], atom), "absorb-atom");
  const meaning = meaningOf(part, (place) => wide[place]);
  const limits = step.domains.map(([place]) => inside(place, wide[place], narrow[place]));
  const truthOf = (atom: Atom): Expr =>
    atom[1] === "=" && atom[2] === 1 && isBoolean(wide[atom[0]]) ? variable(atom[0]) : atomExpr(atom);
  const claims = [...limits, ...step.links.map(([a, b]) => eq(truthOf(a), truthOf(b)))];
  // Most channels state their equivalences in just these words, and then no search is needed.
  const numberOf = numberingOfExpressions();
  let readsValues = step.domains.length > 0;
  const imply = (premises: readonly Expr[], conclusions: readonly Expr[], guard: Guard): void => {
    const stated = new Set(premises.map(numberOf));
    const others = conclusions.filter((conclusion) => !stated.has(numberOf(conclusion)));
    readsValues ||= others.length > 0;
    if (others.length > 0) conditions.refute([...premises, not(and(others))], (place) => wide[place], guard);
  };
  imply(conjuncts(meaning), claims, "absorb-implied");
  if (step.keep) return { narrow, readsValues };
  demand(part.propagator.ceiling !== "none", "absorb-ceiling");
  // Only then do the links prune all that their conjunction does.
  demand(step.links.length <= 1 && step.links.every(([a, b]) => a[0] !== b[0]), "absorb-one-link");
  imply(claims, conjuncts(meaning), "absorb-implies");
  return { narrow, readsValues };
}

export function absorb(work: Workspace, step: Absorb): void {
  const [byKinds, byDomains] = [new Trie<Absorbed>(), new Trie<Absorbed>()];
  for (const number of step.constraints) {
    const { shape, ports } = work.take(number);
    let known = byKinds.at(shape);
    for (const v of ports) known = known.at(isBoolean(work.domainOf(v)) || work.domainOf(v).type);
    if (known.value?.readsValues) known = ports.reduce((key, v) => key.atDomain(work.domainOf(v)), byDomains.at(shape));
    known.value ??= checkAbsorb(shape, ports.map(work.domainOf), step, work.conditions);
    for (const { 0: place } of step.domains) work.narrow(ports[place], known.value.narrow[place]);
    const placed = (atom: Atom): Atom => [ports[atom[0]], atom[1], atom[2]];
    for (const link of step.links) work.link([placed(link[0]), placed(link[1])]);
    if (step.keep) work.put(number, { shape, ports });
  }
}

export function settle(work: Workspace): void {
  const { domains } = new LinkedDomains(work.links, Array.from(work.variables.keys(), work.domainOf));
  for (let v = 0; v < domains.length; v++) if (domains[v] !== work.domainOf(v)) work.narrow(v, domains[v]);
}

/** Ends a normalisation. An introduced variable that has a view is eliminated: it takes the truth of its atom. */
export function substituteViews(work: Workspace, { views, links }: Normalisation): Network {
  const { variables, domainOf, conditions } = work;
  const viewOf = new Map(views);
  const isEliminated = (v: number): boolean => viewOf.has(v) && variables[v].name === undefined;
  const isAtom = (atom: Atom): boolean => atom[0] in variables && fits(domainOf(atom[0]), atom);
  const truths = views.map(({ 0: v, 1: atom }): Link => [[v, "=", 1], atom]);
  for (const link of truths.concat(links)) demand(isAtom(link[0]) && isAtom(link[1]), "view-atom");
  for (const { 0: truth, 1: atom } of truths) {
    conditions.tick();
    const v = truth[0];
    demand(isBoolean(domainOf(v)) && work.links.joins(truth, atom), "view-joined", v);
    demand(!isEliminated(v) || !isFixed(domainOf(v)), "view-open", v);
    demand(!isEliminated(atom[0]), "view-eliminated", v);
  }
  const kept = new Links<number>();
  for (const link of links) {
    conditions.tick();
    demand(work.links.joins(link[0], link[1]), "view-new-link");
    kept.add(link);
  }
  const holds = (atom: Atom): boolean => entails(domainOf(atom[0]), atom);
  const read = (atom: Atom): Atom | undefined =>
    isEliminated(atom[0]) ? atomAt(viewOf.get(atom[0]) as Atom, atom) : atom;
  for (const link of work.absorbed) {
    conditions.tick();
    const a = read(link[0]);
    const b = read(link[1]);
    const isKept = a && b && (kept.joins(a, b) || (holds(a) && holds(b)) || (holds(negate(a)) && holds(negate(b))));
    demand(isKept, "view-lost-link");
  }
  const viewed = (cluster: Cluster<number>): Cluster => {
    conditions.tick();
    const { shape, ports } = cluster;
    return ports.some((v) => viewOf.has(v)) ? { shape, ports: ports.map((v) => viewOf.get(v) ?? v) } : cluster;
  };
  const constraints = work.constraints.filter((cluster) => cluster !== undefined).map(viewed);
  return { variables, constraints: constraints.concat(links.map((ports) => ({ shape: LINK, ports }))) };
}
