import fc from "fast-check";
import type { Atom, Relation } from "../../model/atom.js";
import { isEmpty, isWithin, undecided } from "../../model/domain.js";
import { cached } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { domainsWithin } from "../arbitraries.js";
import {
  assignmentCount,
  type Finite,
  fixedTo,
  narrowed,
  oneStepNarrower,
  product,
  subdomainCount,
  subdomains,
  valueCount,
  valuesOf,
} from "../domains.js";
import { domainSize, mapDomain, nearerZero, numbersOf, simplerDomains, without } from "../size.js";
import type { Step } from "./dive.js";
import { ArgumentLayout, type Place, placesOf } from "./places.js";
import type { AnySpec } from "./spec.js";
import { Subject } from "./subject.js";
import { hullOf } from "./support.js";

/** An input: which places share a variable, the domains, and for a stateful propagator a dive from them. */
export interface Case {
  readonly subject: Subject;
  readonly domains: readonly Finite[];
  readonly steps: readonly Step[];
  /** For domains that may be too wide to enumerate: how many assignments one test may look at. */
  readonly effort?: number;
}

/** The most assignments in a random case, which bounds the cost of a search for supports. */
export const MOST_ASSIGNMENTS = 5000;

/** Fewer steps, then fewer open values, then fewer repeats, then numbers nearer zero. */
export function caseSize({ domains, steps }: Case): number[] {
  const sizes = domains.map(domainSize);
  const total = (part: 0 | 1): number => sizes.reduce((sum, size) => sum + size[part], 0);
  const length = steps.reduce((sum, step) => sum + 1 + (step.kind === "back" ? 0 : step.atoms.length), 0);
  return [length, total(0), -domains.length, total(1), steps.filter((step) => step.kind === "branch").length];
}

/** The inputs of one propagator: all of them, random ones, and those simpler than a given one. */
export class Cases {
  private readonly places: readonly Place[];
  private readonly subjects: Map<string, Subject> = new Map();
  /** The propagator with no variable repeated. */
  readonly distinct: Subject;

  constructor(private readonly spec: AnySpec) {
    this.places = placesOf(spec.variables);
    this.distinct = this.subject(this.places.map((_, p) => p));
  }

  /** Places with equal labels share a variable. */
  private subject(labels: readonly number[]): Subject {
    const order = [...new Set(labels)];
    const slots = labels.map((label) => order.indexOf(label));
    const make = (): Subject => new Subject(this.spec, new ArgumentLayout(this.spec.variables, this.places, slots));
    return cached(this.subjects, slots.join(), make);
  }

  private share(labels: readonly number[], place: number, label: number): number[] | undefined {
    const shared = labels.with(place, label);
    const sameType = this.places[place].declared.type === this.places[label].declared.type;
    return sameType && this.subject(shared).layout.possible ? shared : undefined;
  }

  /** Every input, if there are at most `limit`. */
  all(limit: number): Case[] | undefined {
    const count = ({ layout }: Subject): number => layout.declared.reduce((n, d) => n * subdomainCount(d), 1);
    let total = count(this.distinct);
    const patterns = [this.distinct.layout.slots];
    for (let place = 1; this.spec.repeats && place < this.places.length; place++) {
      for (const labels of [...patterns]) {
        for (const label of new Set(labels.slice(0, place))) {
          if (total > limit) return undefined;
          const shared = this.share(labels, place, label);
          if (!shared) continue;
          patterns.push(shared);
          total += count(this.subject(shared));
        }
      }
    }
    if (total > limit) return undefined;
    return patterns.flatMap((labels) => {
      const subject = this.subject(labels);
      return this.combine(subject, subject.layout.declared.map(subdomains));
    });
  }

  private combine(subject: Subject, choices: readonly (readonly Finite[])[]): Case[] {
    return Array.from(product(choices), (domains) => ({ subject, domains: [...domains], steps: [] }));
  }

  /** Inputs that chance would miss: the declared domains, each rule's premise, and up to `limit` full assignments. */
  landmarks(limit: number): Case[] {
    const subject = this.distinct;
    const { declared } = subject.layout;
    const cases = startsOf(subject, declared)
      .filter((domains) => assignmentCount(domains) <= MOST_ASSIGNMENTS)
      .map((domains): Case => ({ subject, domains: this.affordable(domains, 0), steps: [] }));
    if (assignmentCount(declared) > limit) return cases;
    const singletons = declared.map((domain) => valuesOf(domain).map((value) => fixedTo(domain, value)));
    return [...cases, ...this.combine(subject, singletons)];
  }

  /** Narrows the widest domain until the supports between the bounds are few enough to search. */
  private affordable(start: readonly Finite[], roll: number): Finite[] {
    const domains = [...start];
    for (let turn = roll; assignmentCount(domains.map(hullOf)) > MOST_ASSIGNMENTS; turn++) {
      const counts = domains.map((domain) => valueCount(hullOf(domain)));
      const widest = domains.map((_, v) => v).filter((v) => counts[v] === Math.max(...counts));
      const v = widest[(turn * 7 + roll) % widest.length];
      domains[v] = oneStepNarrower(domains[v]).at(-((turn + roll) % 2)) as Finite;
    }
    return domains;
  }

  random(): fc.Arbitrary<Case> {
    const count = this.places.length;
    const rolls = fc.noBias(fc.array(fc.nat(9999), { minLength: count + 2, maxLength: count + 2 }));
    const sources = new Map<Subject, fc.Arbitrary<Finite[]>>();
    return rolls.chain(([repeat, trim, ...each]) => {
      let labels = this.distinct.layout.slots;
      for (let place = 1; this.spec.repeats && repeat % 2 === 0 && place < count; place++) {
        const earlier = each[place] % (2 * place);
        if (earlier < place) labels = this.share(labels, place, labels[earlier]) ?? labels;
      }
      const subject = this.subject(labels);
      const source = cached(sources, subject, () => fc.tuple(...subject.layout.declared.map(domainsWithin)));
      const premise = subject.rules[trim % (2 * subject.rules.length)]?.when ?? [];
      return source.map((domains) => {
        for (const atom of premise) {
          const domain = narrowed(domains[atom[0]], atom);
          if (!isEmpty(domain)) domains[atom[0]] = domain;
        }
        return { subject, domains: this.affordable(domains, trim), steps: [] };
      });
    });
  }

  /** Half of the dives start from the declared domains, if those are small, since a dive needs room. */
  dives(): fc.Arbitrary<Case> {
    const rolls = fc.noBias(fc.array(fc.nat(2 ** 30), { minLength: 30, maxLength: 30 }));
    return fc.tuple(this.random(), fc.boolean(), rolls).map(([{ subject, domains: drawn }, wide, moves]) => {
      const { declared } = subject.layout;
      const domains = wide && assignmentCount(declared.map(hullOf)) <= MOST_ASSIGNMENTS ? declared : drawn;
      return { subject, domains, steps: stepsFrom(domains, moves) };
    });
  }

  /** Inputs one move away from this one. Not all are smaller. */
  *neighbours(input: Case): Generator<Case> {
    const { subject, domains, steps } = input;
    const { slots, declared } = subject.layout;
    for (let length = 0; length < steps.length; length++) yield { ...input, steps: steps.slice(0, length) };
    for (const [i, step] of steps.entries()) {
      yield { ...input, steps: without(steps, i) };
      yield { ...input, steps: steps.toSpliced(i, 2) };
      if (step.kind === "back") continue;
      yield { ...input, steps: steps.with(i, { ...step, kind: "narrow" }) };
      for (const [j, atom] of step.atoms.entries()) {
        const rest = without(step.atoms, j);
        const fewer = rest.length > 0 ? steps.with(i, { ...step, atoms: rest }) : without(steps, i);
        yield { ...input, steps: fewer };
        const domain = narrowed(domains[atom[0]], atom);
        if (!isEmpty(domain)) yield { ...input, domains: domains.with(atom[0], domain), steps: fewer };
      }
    }
    for (const place of slots.keys()) {
      const apart = this.subject(slots.with(place, -1));
      const from = apart.layout.names.map((_, v) => slots[apart.layout.slots.indexOf(v)]);
      const moved = mapAtoms(steps, ([v, relation, value]) => [from.indexOf(v), relation, value]);
      if (from.length > domains.length)
        yield { ...input, subject: apart, domains: from.map((v) => domains[v]), steps: moved };
    }
    for (const [v, domain] of domains.entries()) {
      for (const simpler of simplerDomains(domain)) {
        if (isWithin(simpler, declared[v])) yield { ...input, domains: domains.with(v, simpler) };
      }
    }
    yield* renumbered(input);
  }
}

/** The domains, and those narrowed to the premise of each rule. */
export function startsOf({ rules }: Subject, domains: readonly Finite[]): (readonly Finite[])[] {
  const starts = [[], ...rules.map((rule) => rule.when)].map((atoms) =>
    atoms.reduce((sofar, atom) => sofar.with(atom[0], narrowed(sofar[atom[0]], atom)), domains),
  );
  return starts.filter((start) => !start.some(isEmpty));
}

/** A dive, with a step for each random number below 2^30. */
export function stepsFrom(domains: readonly Finite[], rolls: readonly number[]): Step[] {
  const atoms = domains.flatMap((domain, v) => {
    const relations: Relation[] = domain.type === "set" ? ["in", "notin"] : ["=", "!=", "!=", "<=", ">="];
    const values = R.toValues(domain.type === "set" ? undecided(domain) : domain.values);
    return values.flatMap((value) => relations.map((relation): Atom => [v, relation, value]));
  });
  return rolls.map((roll): Step => {
    const kind = roll % 8;
    if (kind < 2 || atoms.length === 0) return { kind: "back" };
    const chosen = [atoms[(roll >> 3) % atoms.length], atoms[(roll >> 17) % atoms.length]];
    return { kind: kind === 2 ? "narrow" : "branch", atoms: chosen.slice(0, kind > 5 ? 2 : 1) };
  });
}

function mapAtoms(steps: readonly Step[], map: (atom: Atom) => Atom): Step[] {
  return steps.map((step) => (step.kind === "back" ? step : { ...step, atoms: step.atoms.map(map) }));
}

/** A relation ties values together, so they must often move together: in all variables, or in two at once. */
function* renumbered(input: Case): Generator<Case> {
  const { subject, domains, steps } = input;
  const { declared } = subject.layout;
  const movable = [...domains.keys()].filter((v) => declared[v].type !== "bool");
  const moves: ((value: number, v: number) => number)[] = [];
  for (const from of new Set(movable.flatMap((v) => numbersOf(domains[v])))) {
    for (const to of nearerZero(from)) {
      moves.push(
        (value, v) => (movable.includes(v) ? value - from + to : value),
        (value, v) => (movable.includes(v) && value === from ? to : value),
      );
    }
  }
  for (const a of movable) {
    const from = numbersOf(domains[a])[0] ?? 0;
    for (const by of nearerZero(from).map((to) => to - from)) {
      for (const b of movable.filter((v) => v !== a)) {
        for (const sign of [1, -1]) moves.push((value, v) => value + (v === a ? by : v === b ? sign * by : 0));
      }
    }
  }
  for (const move of moves) {
    const moved = domains.map((domain, v) => mapDomain(domain, (value) => move(value, v)));
    if (!moved.every((domain, v) => isWithin(domain, declared[v]))) continue;
    yield { ...input, domains: moved, steps: mapAtoms(steps, ([v, relation, value]) => [v, relation, move(value, v)]) };
  }
}
