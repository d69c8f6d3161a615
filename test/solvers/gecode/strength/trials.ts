import { lookup, type Predicate } from "../../../../src/catalogue/index.js";
import { drawInstance } from "../../../../src/catalogue/samples/index.js";
import { type Atom, negate, restrict } from "../../../../src/model/atom.js";
import {
  BOOLEAN,
  type Domain,
  type IntDomain,
  isEmpty,
  isFixed,
  meet,
  undecided,
} from "../../../../src/model/domain.js";
import {
  type Argument,
  type Constraint,
  type Model,
  occurrences,
  type Ref,
  renameArgs,
} from "../../../../src/model/model.js";
import * as R from "../../../../src/model/ranges.js";
import { fixpoint } from "../../../../src/simulator/index.js";

export type Random = () => number;

/** A small model whose first constraint is on trial, and the decisions of a dive into it. */
export interface Trial {
  readonly model: Model;
  readonly dive: readonly ReadonlyMap<number, Domain>[];
  /** The variables whose domains are read, if not all. */
  readonly watch?: readonly number[];
}

export const between = (random: Random, low: number, high: number) => low + Math.floor(random() * (high - low + 1));
export const pick = <T>(random: Random, items: readonly T[]) => items[between(random, 0, items.length - 1)];

export function modelOf(domains: readonly Domain[], constraints: readonly Constraint[]): Model {
  const variables = domains.map((domain, v) => ({ id: `x${v}`, names: [`x${v}`], domain }));
  const outputs = variables.map(({ id }, v) => ({ name: id, dimensions: [], values: [{ v }] }));
  return { variables, constraints, goal: { kind: "satisfy", search: [] }, outputs };
}

export function someValues(random: Random, low: number, high: number): Domain {
  const kept = R.toValues([[low, high]]).filter(() => random() < 0.75);
  return { type: "int", values: R.fromValues([between(random, low, high), ...kept]) };
}

const ANNOTATIONS = [undefined, undefined, undefined, "domain", "domain", "bounds", "domain_propagation"];

/** The catalogue's sums seldom have the shapes that Gecode treats apart. */
function drawSum(predicate: string, random: Random) {
  const domains: Domain[] = [];
  const others: Constraint[] = [];
  const fresh = (domain: Domain) => ({ v: domains.push(domain) - 1 });
  const scales = pick(random, [[1], [1, -1], [1, -1], [2, -2], [1, -1, 2, -3], [2, 4, -6]]);
  const share = pick(random, [0, 0, 0.7, 1]);
  const viewed = random() < 0.7;
  const terms = Array.from({ length: between(random, 1, share > 0 ? 4 : 3) }, () => {
    if (random() >= share) return fresh(someValues(random, -2, 3));
    const bit = fresh({ type: "int", values: [[0, 1]] });
    const booleans = others.map(({ args }) => args[0]);
    const source = booleans.length > 0 && random() < 0.05 ? booleans[0] : viewed && fresh(BOOLEAN);
    if (source) others.push({ predicate: "bool2int", args: [source, bit] });
    return bit;
  });
  const args = [terms.map(() => pick(random, scales)), terms, random() < 0.4 ? 0 : between(random, -3, 4)];
  const flag = /_(reif|imp)$/.test(predicate) ? [random() < 0.1 ? random() < 0.5 : fresh(BOOLEAN)] : [];
  return { domains, constraint: { predicate, args: [...args, ...flag] }, others };
}

/** The catalogue's arrays have at most three variables, for which Gecode has propagators of their own. */
function drawLong(predicate: string, random: Random) {
  const length = predicate === "inverse_offsets" ? 4 : 5;
  const domains = Array.from({ length: predicate === "inverse_offsets" ? 8 : 5 }, () => someValues(random, 1, length));
  const x = domains.map((_, v) => ({ v }));
  const args = LONG[predicate](x);
  return { domains, constraint: { predicate, args }, others: [] };
}

/** The catalogue's divisions seldom have a constant divisor and no negative dividend. */
function drawDivision(predicate: string, random: Random) {
  const domains = [someValues(random, pick(random, [0, 0, 3]), 13), someValues(random, -1, 5)];
  const result = random() < 0.2 ? between(random, 0, 2) : { v: 1 };
  return { domains, constraint: { predicate, args: [{ v: 0 }, between(random, 1, 5), result] }, others: [] };
}

const LONG: Record<string, (x: Ref[]) => Argument[]> = {
  all_different_int: (x) => [x],
  inverse_offsets: (x) => [x.slice(0, 4), 1, x.slice(4), 1],
  array_int_maximum: (x) => [x[0], x.slice(1)],
  array_int_minimum: (x) => [x[0], x.slice(1)],
  increasing_int: (x) => [x],
  count: (x) => [x.slice(1), 2, x[0]],
  among: (x) => [x[0], x.slice(1), { set: [[2, 3]] }],
  global_cardinality_low_up: (x) => [x, [1, 2, 3, 4, 5], [0, 1, 1, 0, 0], [2, 1, 2, 0, 3]],
  global_cardinality: (x) => [x.slice(2), [1, 2], x.slice(0, 2)],
  global_cardinality_closed: (x) => [x.slice(2), [1, 2, 3], [1, ...x.slice(0, 2)]],
  circuit: (x) => [1, x],
  precede: (x) => [x, 1, 2],
};

function narrowing(random: Random, v: number, domain: Domain): Domain | undefined {
  if (domain.type === "opaque") return undefined;
  const choices = R.toValues(domain.type === "set" ? undecided(domain) : domain.values);
  if (choices.length < (domain.type === "set" ? 1 : 2)) return undefined;
  const relation = pick(random, domain.type === "set" ? (["in", "notin"] as const) : (["=", "!=", "!="] as const));
  return restrict(domain, [v, relation, pick(random, choices)]);
}

/** Now and then adds what changes the propagator from outside: a merge, a variable fixed early, a cardinality. */
function surround(random: Random, domains: Domain[], constraint: Constraint): Constraint[] {
  const all = occurrences(constraint);
  if (all.length === 0) return [constraint];
  const v = pick(random, all);
  const domain = domains[v];
  const roll = random();
  if (roll < 0.5 && all.indexOf(v) !== all.lastIndexOf(v)) {
    const twin = domains.push(domain) - 1;
    let seen = 0;
    const args = renameArgs(constraint.args, (w) => (w === v && seen++ === 0 ? twin : w));
    return [
      { ...constraint, args },
      { predicate: `${domain.type}_eq`, args: [{ v }, { v: twin }] },
    ];
  }
  if (roll < 0.15 && domain.type === "int") {
    return [constraint, { predicate: "int_le", args: [{ v }, R.min(domain.values)] }];
  }
  if (roll < 0.4 && domain.type === "set") {
    const size = domains.push(someValues(random, 0, 3)) - 1;
    return [constraint, { predicate: "set_card", args: [{ v }, { v: size }] }];
  }
  return [constraint];
}

/** A trial of the predicate that does not fail at the root. */
export function drawTrial(name: string, random: Random, solver: string): Trial {
  for (;;) {
    const options = { constants: random() < 0.3, repeats: random() < 0.3 };
    const drawn =
      name.startsWith("int_lin_") && random() < 0.8
        ? drawSum(name, random)
        : /^int_(div|mod)$/.test(name) && random() < 0.7
          ? drawDivision(name, random)
          : name in LONG && random() < 0.4
            ? drawLong(name, random)
            : { ...drawInstance(lookup(name) as Predicate, random, options), others: [] };
    const { domains } = drawn;
    // MiniZinc refuses the short spelling.
    const annotation = pick(random, [...ANNOTATIONS, solver === "gecode" ? "value_propagation" : "val"]);
    const constraint = { ...drawn.constraint, annotation };
    const constraints = [...surround(random, domains, constraint), ...drawn.others];
    const posted = constraints.map((each) => ({ constraint: each, levels: ["domain" as const] }));
    const together = fixpoint(posted, domains);
    if (!together || !hasSolution(posted, together)) continue;

    // Most decisions stay inside the last domain consistent state, so that dives go deep.
    let state: Domain[] = together;
    const dive: Map<number, Domain>[] = [new Map()];
    for (let attempt = 0; attempt < 10 && dive.length < 6 && domains.length > 0; attempt++) {
      const step = new Map<number, Domain>();
      for (let count = random() < 0.75 ? 1 : 2; count > 0; count--) {
        const v = between(random, 0, domains.length - 1);
        const narrowed = narrowing(random, v, domains[v]);
        if (narrowed) step.set(v, narrowed);
      }
      const next = fixpoint(posted, narrowBy(state, step));
      if (step.size === 0 || (!next && random() < 0.6)) continue;
      dive.push(step);
      state = next ?? state;
    }
    return { model: modelOf(domains, constraints), dive };
  }
}

export function narrowBy(domains: readonly Domain[], step: ReadonlyMap<number, Domain>): Domain[] {
  return domains.map((domain, v) => meet(domain, step.get(v) ?? domain));
}

export function hasSolution(posted: Parameters<typeof fixpoint>[0], domains: readonly Domain[]): boolean {
  const state = domains.some(isEmpty) ? undefined : fixpoint(posted, domains);
  const v = state?.findIndex((domain) => !isFixed(domain)) ?? -1;
  if (!state || v < 0) return state !== undefined;
  const domain = state[v];
  const atom: Atom =
    domain.type === "set" ? [v, "in", R.min(undecided(domain))] : [v, "=", R.min((domain as IntDomain).values)];
  return [atom, negate(atom)].some((side) => hasSolution(posted, state.with(v, restrict(domain, side))));
}
