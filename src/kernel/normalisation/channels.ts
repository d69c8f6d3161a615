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

/** Checks an absorption for a shape whose ports have these domains, and returns their new ones. */
function checkAbsorb(shape: Shape, wide: readonly Domain[], step: Absorb, conditions: Conditions): Domain[] {
  const [part] = shape.parts;
  demand(shape.parts.length === 1 && reaches(part.propagator, "domain"), "absorb-floor");
  const narrow = [...wide];
  for (const [place, domain] of step.domains) {
    demand(
      place in wide && (isInteger(wide[place]) ? isInteger(domain) : wide[place].type === domain.type),
      "absorb-restriction",
    );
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
  const imply = (premises: readonly Expr[], conclusions: readonly Expr[], guard: Guard): void => {
    const stated = new Set(premises.map(numberOf));
    const others = conclusions.filter((conclusion) => !stated.has(numberOf(conclusion)));
    if (others.length > 0) conditions.refute([...premises, not(and(others))], (place) => wide[place], guard);
  };
  imply(conjuncts(meaning), claims, "absorb-implied");
  if (step.keep) return narrow;
  demand(part.propagator.ceiling !== "none", "absorb-ceiling");
  // Only then do the links prune all that their conjunction does.
  demand(step.links.length <= 1 && step.links.every(([a, b]) => a[0] !== b[0]), "absorb-one-link");
  imply(claims, conjuncts(meaning), "absorb-implies");
  return narrow;
}

export function absorb(work: Workspace, step: Absorb): void {
  const checked = new Trie<Domain[]>();
  for (const number of step.constraints) {
    const { shape, ports } = work.take(number);
    const wide = ports.map(work.domainOf);
    const known = wide.reduce((key, domain) => key.atDomain(domain), checked.at(shape));
    known.value ??= checkAbsorb(shape, wide, step, work.conditions);
    for (const [place] of step.domains) work.narrow(ports[place], known.value[place]);
    const placed = ([place, relation, value]: Atom): Atom => [ports[place], relation, value];
    for (const [a, b] of step.links) {
      const link: Link = [placed(a), placed(b)];
      work.absorbed.push(link);
      work.links.add(link);
    }
    if (step.keep) work.put(number, { shape, ports });
  }
}

export function settle(work: Workspace): void {
  const domains = new LinkedDomains(work.links, work.domainOf);
  domains.follow(work.variables.keys());
  for (const [v, domain] of domains.narrowed) work.narrow(v, domain);
}

/** Ends a normalisation. An introduced variable that has a view is eliminated: it takes the truth of its atom. */
export function substituteViews(work: Workspace, { views, links }: Normalisation): Network {
  const { variables, domainOf } = work;
  const viewOf = new Map(views);
  const isEliminated = (v: number): boolean => viewOf.has(v) && variables[v].name === undefined;
  const truths = views.map(([v, atom]): Link => [[v, "=", 1], atom]);
  const isAtom = (atom: Atom): boolean => atom[0] in variables && fits(domainOf(atom[0]), atom);
  for (const link of [...truths, ...links]) demand(link.every(isAtom), "view-atom");
  for (const [truth, atom] of truths) {
    const [v] = truth;
    demand(isBoolean(domainOf(v)) && work.links.joins(truth, atom), "view-joined", v);
    demand(!isEliminated(v) || !isFixed(domainOf(v)), "view-open", v);
    demand(!isEliminated(atom[0]), "view-eliminated", v);
  }
  for (const [a, b] of links) demand(work.links.joins(a, b), "view-new-link");
  const kept = new Links(links);
  const holds = (atom: Atom): boolean => entails(domainOf(atom[0]), atom);
  for (const link of work.absorbed) {
    const [a, b] = link.map((atom) => (isEliminated(atom[0]) ? atomAt(viewOf.get(atom[0]) as Atom, atom) : atom));
    const isKept = a && b && (kept.joins(a, b) || (holds(a) && holds(b)) || (holds(negate(a)) && holds(negate(b))));
    demand(isKept, "view-lost-link");
  }
  const viewed = ({ shape, ports }: Cluster<number>): Cluster => ({
    shape,
    ports: ports.map((v) => viewOf.get(v) ?? v),
  });
  const constraints = work.constraints.filter((constraint) => constraint !== undefined).map(viewed);
  return { variables, constraints: [...constraints, ...links.map((ports) => ({ shape: LINK, ports }))] };
}
