import type { Hypotheses } from "../../audit/hypotheses.js";
import { meaning } from "../../catalogue/index.js";
import { read } from "../../catalogue/recognise.js";
import { LinkedDomains, Links } from "../../kernel/links.js";
import { type Atom, allowed, entails, fits, isSetAtom, type Link, negate, restrict } from "../../model/atom.js";
import { BOOLEAN, type Domain, isBoolean, isEmpty, isInteger, meet } from "../../model/domain.js";
import { Unfinished } from "../../model/errors.js";
import { conjuncts, type Expr } from "../../model/expr.js";
import type { Constraint } from "../../model/model.js";
import { append, groupBy } from "../../model/partition.js";
import { reaches } from "../../model/strength.js";
import { isPositive, positive } from "./atoms.js";
import type { TraitsOf } from "./rewrite.js";
import type { Script } from "./script.js";

/** What is left of a model's unary constraints and equivalences once they are domains, views and links. */
export interface Channels {
  readonly domains: readonly Domain[];
  /** For a 0..1 variable, the atom on a declared variable that it stands for. */
  readonly views: ReadonlyMap<number, Atom>;
  /** Each joins the representative of a class to another of its atoms on a declared variable. */
  readonly links: readonly { readonly link: Link; readonly origins: readonly number[] }[];
  /** The constraints that the domains, the views and the links replace. */
  readonly absorbed: ReadonlySet<number>;
  /** The links as the flat constraints state them. */
  readonly equivalences: readonly Equivalence[];
}

interface Equivalence {
  readonly link: Link;
  readonly origin: number;
  /** Whether the constraint says no more than this. */
  readonly whole: boolean;
}

function asAtom(expr: Expr, domains: readonly Domain[]): Atom | undefined {
  if (typeof expr === "number") return undefined;
  if (expr.op === "member") return [expr.v, "in", expr.element];
  if (expr.op === "var") return isBoolean(domains[expr.v]) ? [expr.v, "=", 1] : undefined;
  if (expr.op !== "eq") return undefined;
  const [a, b] = expr.args;
  return typeof a === "object" && a.op === "var" && typeof b === "number" ? [a.v, "=", b] : undefined;
}

/** The equivalences among the conjuncts of a constraint. If it is domain consistent, it propagates each in full. */
function equivalencesIn(constraint: Constraint, domains: readonly Domain[]): Link[] {
  return conjuncts(meaning(constraint, (v) => domains[v]) ?? 1).flatMap((conjunct): Link[] => {
    if (typeof conjunct === "number" || conjunct.op !== "eq") return [];
    const [a, b] = conjunct.args.map((side) => asAtom(side, domains));
    return a && b ? [[a, b]] : [];
  });
}

/** On a 0..1 variable, every atom that tells the two values apart is written as `= 1` or `!= 1`. */
function simplest(atom: Atom, domain: Domain): Atom {
  if (!isBoolean(domain) || (atom[1] === "=" && atom[2] === 1)) return atom;
  const [atZero, atOne] = [0, 1].map((value) => entails({ type: "int", values: [[value, value]] }, atom));
  return atZero === atOne ? atom : [atom[0], atOne ? "=" : "!=", 1];
}

/** Narrows the domains until the atoms of each class are all true, all false, or all open. */
function settle(links: Links<number>, domains: Domain[]): void {
  const linked = new LinkedDomains(links, (v) => domains[v]);
  linked.failed = domains.some(isEmpty);
  linked.follow(domains.keys());
  if (linked.failed) throw new Unfinished("the model fails at the root");
  for (const [v, domain] of linked.narrowed) domains[v] = domain;
}

/** The domain to which a constraint that states an atom limits its variable. */
function limitOf(atom: Atom, declared: Domain): Domain {
  return isSetAtom(atom) ? restrict(declared, atom) : { type: "int", values: allowed(atom) };
}

/** Finds the channels of the flat constraints, and writes the steps that absorb them. It calls `tick` all the while. */
export function findChannels(
  { flat, variables, constraints }: Hypotheses,
  traits: TraitsOf,
  script: Script,
  tick: () => void,
): Channels {
  const names = variables.map(({ name }) => name);
  const initial = variables.map(({ domain }) => domain);
  const domains = [...initial];
  const absorbed = new Set<number>();
  const found: Equivalence[] = [];
  flat.constraints.forEach((constraint, origin) => {
    tick();
    const { propagator } = constraints[origin].shape.parts[0];
    if (!reaches(propagator, "domain")) return;
    const narrow = (v: number, limit: Domain, keep: boolean): void => {
      domains[v] = meet(domains[v], limit);
      script.absorb(origin, [[v, limit]], [], keep);
      if (!keep) absorbed.add(origin);
    };
    if (traits(constraint).channel) {
      for (const link of equivalencesIn(constraint, initial)) found.push({ link, origin, whole: false });
    }
    const reading = propagator.ceiling === "none" ? undefined : read(constraint);
    if (reading?.kind === "unary" && fits(domains[reading.atom[0]], reading.atom)) {
      narrow(reading.atom[0], limitOf(reading.atom, initial[reading.atom[0]]), false);
    } else if (reading?.kind === "values" && isInteger(domains[reading.v])) {
      narrow(reading.v, { type: "int", values: reading.values }, false);
    } else if (reading?.kind === "equivalence") {
      const [right] = reading.right;
      if (constraint.predicate === "bool2int" && !isBoolean(initial[right])) narrow(right, BOOLEAN, true);
      found.push({ link: [reading.left, reading.right], origin, whole: true });
    }
  });
  script.endPhase();

  const isDeclared = (atom: Atom): boolean => names[atom[0]] !== undefined;
  const isFlag = (atom: Atom): boolean =>
    atom[2] === 1 && (atom[1] === "=" || atom[1] === "!=") && isBoolean(domains[atom[0]]);
  const isUsable = (atom: Atom): boolean => fits(domains[atom[0]], atom) && (isDeclared(atom) || isFlag(atom));
  const simple = (atom: Atom): Atom => simplest(atom, domains[atom[0]]);
  const usable = found
    .map(({ link, origin, whole }): Equivalence => ({ link: [simple(link[0]), simple(link[1])], origin, whole }))
    .filter(({ link }) => link.every(isUsable));
  const classes = new Links<number>();
  for (const { link } of usable) {
    tick();
    classes.add(link);
  }
  settle(classes, domains);

  // The representative is on the viewpoint that the paper's channels lead to: sets, else Booleans.
  const rank = (atom: Atom): string =>
    `${isSetAtom(atom) ? 2 : +isFlag(atom)}${names[atom[0]]} ${positive(atom)[1]},${positive(atom)[2]}`;
  const representatives = new Map<readonly Atom[], Atom | undefined>();
  const representative = (atom: Atom): Atom | undefined => {
    const members = classes.classOf(atom);
    if (!representatives.has(members)) {
      const declared = classes.joins(atom, negate(atom)) ? [] : members.filter(isDeclared);
      representatives.set(
        members,
        declared.length > 1 ? declared.reduce((a, b) => (rank(a) < rank(b) ? b : a)) : declared[0],
      );
    }
    return representatives.get(members);
  };
  const isOpen = (atom: Atom): boolean => !entails(domains[atom[0]], atom) && !entails(domains[atom[0]], negate(atom));

  const origins = new Map<readonly Atom[], number[]>();
  for (const { link, origin } of usable) {
    tick();
    append(origins, classes.classOf(link[0]), origin);
    append(origins, classes.classOf(negate(link[0])), origin);
  }
  const equivalences = usable.filter(({ link }) => !isOpen(link[0]) || representative(link[0]));
  for (const [origin, list] of groupBy(equivalences, ({ origin }) => origin)) {
    tick();
    script.absorb(
      origin,
      [],
      list.map(({ link }) => link),
      !list[0].whole,
    );
    if (list[0].whole) absorbed.add(origin);
  }
  script.settle();
  const views = new Map<number, Atom>();
  const links: Channels["links"][number][] = [];
  domains.slice(0, flat.variables.length).forEach((domain, v) => {
    tick();
    const truth: Atom = [v, "=", 1];
    const view = isBoolean(domain) && (isOpen(truth) ? representative(truth) : undefined);
    if (view || (isBoolean(domain) && isDeclared(truth))) views.set(v, view || truth);
    for (const atom of isDeclared(truth) ? classes.atomsOn(v) : []) {
      const centre = isPositive(atom) && isOpen(atom) && representative(atom);
      if (!centre || centre.every((field, i) => field === atom[i])) continue;
      links.push({ link: [centre, atom], origins: origins.get(classes.classOf(atom)) ?? [] });
    }
  });
  return { domains, views, links, absorbed, equivalences };
}
