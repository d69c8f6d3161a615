import type { Hypotheses } from "../../audit/hypotheses.js";
import { meaning } from "../../catalogue/index.js";
import { type Reading, read } from "../../catalogue/recognise.js";
import { isSamePort } from "../../kernel/cluster-map.js";
import { LinkedDomains, Links } from "../../kernel/links.js";
import { type Atom, allowed, entails, fits, isSetAtom, type Link, negate, restrict } from "../../model/atom.js";
import { BOOLEAN, type Domain, isBoolean, isInteger, meet } from "../../model/domain.js";
import { Unfinished } from "../../model/errors.js";
import { conjuncts, type Expr } from "../../model/expr.js";
import type { Constraint } from "../../model/model.js";
import { cached } from "../../model/partition.js";
import { reaches } from "../../model/strength.js";
import { positive } from "./atoms.js";
import type { Shape } from "./cluster.js";
import type { TraitsOf } from "./rewrite.js";
import type { Script } from "./script.js";

/** What is left of a model's unary constraints and equivalences once they are domains, views and links. */
export interface Channels {
  readonly domains: readonly Domain[];
  /** For a 0..1 variable, the atom on a declared variable that it stands for. */
  readonly views: ReadonlyMap<number, Atom>;
  /** Each joins the representative of a class to another of its atoms on a declared variable. */
  readonly links: readonly { readonly link: Link; readonly origins: readonly number[] }[];
  /** For each flat constraint, 1 if the domains, the views and the links replace it. */
  readonly absorbed: Uint8Array;
  /** The links as the flat constraints state them. */
  readonly equivalences: readonly Equivalence[];
}

interface Equivalence {
  readonly link: Link;
  readonly origin: number;
  /** Whether the constraint says no more than this. */
  readonly whole: boolean;
}

/** Atoms that are equivalent: the declared one that stands for them, and the constraints that tie them. */
interface AtomClass {
  readonly representative: Atom | undefined;
  readonly origins: number[];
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
  if (!isBoolean(domain) || (atom[2] === 1 && (atom[1] === "=" || atom[1] === "!="))) return atom;
  const [atZero, atOne] = [0, 1].map((value) => entails({ type: "int", values: [[value, value]] }, atom));
  return atZero === atOne ? atom : [atom[0], atOne ? "=" : "!=", 1];
}

/** What a kind of constraint says about domains and links, of its ports by their places. */
interface Kind {
  readonly isChannel: boolean;
  readonly reading: Reading | undefined;
}

function kindOf({ parts: [part] }: Shape, traits: TraitsOf): Kind | undefined {
  if (!reaches(part, "domain")) return undefined;
  return { isChannel: traits(part).channel === true, reading: part.ceiling === "none" ? undefined : read(part) };
}

const onPorts = (atom: Atom, ports: readonly number[]): Atom => [ports[atom[0]], atom[1], atom[2]];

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
  const absorbed = new Uint8Array(flat.constraints.length);
  const found: Equivalence[] = [];
  const narrow = (origin: number, v: number, limit: Domain, keep: boolean): void => {
    domains[v] = meet(domains[v], limit);
    script.absorb(origin, [[v, limit]], [], keep);
    if (!keep) absorbed[origin] = 1;
  };
  const kinds = new Map<Shape, Kind | undefined>();
  flat.constraints.forEach((constraint, origin) => {
    tick();
    const { shape, ports } = constraints[origin];
    const kind = kinds.get(shape) ?? cached(kinds, shape, () => kindOf(shape, traits));
    if (kind?.isChannel) {
      for (const link of equivalencesIn(constraint, initial)) found.push({ link, origin, whole: false });
    }
    const reading = kind?.reading;
    if (reading?.kind === "unary") {
      const atom = onPorts(reading.atom, ports);
      if (fits(domains[atom[0]], atom)) narrow(origin, atom[0], limitOf(atom, initial[atom[0]]), false);
    } else if (reading?.kind === "values" && isInteger(domains[ports[reading.v]])) {
      narrow(origin, ports[reading.v], { type: "int", values: reading.values }, false);
    } else if (reading?.kind === "equivalence") {
      const right = onPorts(reading.right, ports);
      if (constraint.predicate === "bool2int" && !isBoolean(initial[right[0]])) narrow(origin, right[0], BOOLEAN, true);
      found.push({ link: [onPorts(reading.left, ports), right], origin, whole: true });
    }
  });
  script.endPhase();

  const isDeclared = (atom: Atom): boolean => names[atom[0]] !== undefined;
  const isFlag = (atom: Atom): boolean =>
    atom[2] === 1 && (atom[1] === "=" || atom[1] === "!=") && isBoolean(domains[atom[0]]);
  const isUsable = (atom: Atom): boolean => fits(domains[atom[0]], atom) && (isDeclared(atom) || isFlag(atom));
  const simple = (atom: Atom): Atom => simplest(atom, domains[atom[0]]);
  const usable: Equivalence[] = [];
  const graph = new Links<number>();
  for (const equivalence of found) {
    tick();
    const { link } = equivalence;
    const a = simple(link[0]);
    const b = simple(link[1]);
    if (!isUsable(a) || !isUsable(b)) continue;
    usable.push(a === link[0] && b === link[1] ? equivalence : { ...equivalence, link: [a, b] });
    graph.add(usable[usable.length - 1].link);
  }
  // The atoms of each class become all true, all false, or all open.
  if (new LinkedDomains(graph, domains).failed) throw new Unfinished("the model fails at the root");

  // The representative is on the viewpoint that the paper's channels lead to: sets, else Booleans.
  const viewpoint = (atom: Atom): number => (isSetAtom(atom) ? 2 : +isFlag(atom));
  const text = (atom: Atom): string => `${names[atom[0]]} ${positive(atom)[1]},${positive(atom)[2]}`;
  const better = (a: Atom, b: Atom): Atom =>
    (viewpoint(a) === viewpoint(b) ? text(a) < text(b) : viewpoint(a) < viewpoint(b)) ? b : a;
  const classes = new Map<readonly Atom[], AtomClass>();
  const classOf = (atom: Atom): AtomClass => {
    const members = graph.classOf(atom);
    const known = classes.get(members);
    if (known) return known;
    const opposite = graph.classOf(negate(atom));
    const declared = opposite === members ? [] : members.filter(isDeclared);
    const representative = declared.length > 0 ? declared.reduce(better) : undefined;
    const own = { representative, origins: [] };
    classes.set(opposite, { representative: representative && negate(representative), origins: own.origins });
    classes.set(members, own);
    return own;
  };
  const isOpen = (atom: Atom): boolean => !entails(domains[atom[0]], atom) && !entails(domains[atom[0]], negate(atom));

  const equivalences = usable.filter(({ link, origin }) => {
    tick();
    const { representative, origins } = classOf(link[0]);
    origins.push(origin);
    return representative !== undefined || !isOpen(link[0]);
  });
  for (let next = 0; next < equivalences.length; ) {
    tick();
    const { origin, whole, link } = equivalences[next++];
    const stated = [link];
    while (equivalences[next]?.origin === origin) stated.push(equivalences[next++].link);
    script.absorb(origin, [], stated, !whole);
    if (whole) absorbed[origin] = 1;
  }
  script.settle();
  const views = new Map<number, Atom>();
  const links: Channels["links"][number][] = [];
  for (let v = 0; v < flat.variables.length; v++) {
    tick();
    const truth: Atom = [v, "=", 1];
    const linked = graph.atomsOn(v);
    if (isBoolean(domains[v])) {
      const view = linked.length > 0 && isOpen(truth) ? classOf(truth).representative : undefined;
      if (view || isDeclared(truth)) views.set(v, view ?? truth);
    }
    if (!isDeclared(truth)) continue;
    for (const { atom } of linked) {
      const { representative, origins } = classOf(atom);
      if (representative && !isSamePort(representative, atom) && isOpen(atom))
        links.push({ link: [representative, atom], origins });
    }
  }
  return { domains, views, links, absorbed, equivalences };
}
