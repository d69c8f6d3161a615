import { type Atom, restrict } from "../model/atom.js";
import { type IntDomain, isFixed, isWithin, type SetDomain, undecided } from "../model/domain.js";
import * as R from "../model/ranges.js";

/** A domain whose values can be listed. */
export type Finite = IntDomain | SetDomain;

/** The value of a variable: an integer, or the ranges of a set. */
export type Value = number | R.Ranges;

export function narrowed(domain: Finite, atom: Atom<unknown>): Finite {
  return restrict(domain, atom) as Finite;
}

export function fixedTo(domain: Finite, value: Value): Finite {
  if (typeof value !== "number") return { type: "set", lower: value, upper: value };
  return { type: domain.type === "bool" ? "bool" : "int", values: [[value, value]] };
}

export function valueCount(domain: Finite): number {
  return domain.type === "set" ? 2 ** R.size(undecided(domain)) : R.size(domain.values);
}

/** How many numbers it takes to show the domain to a propagator. */
export function listedSize(domain: Finite): number {
  return R.size(domain.type === "set" ? domain.upper : domain.values);
}

export function assignmentCount(domains: readonly Finite[]): number {
  return domains.reduce((count, domain) => count * valueCount(domain), 1);
}

export function subsets<T>(items: readonly T[]): T[][] {
  let all: T[][] = [[]];
  for (const item of items) all = all.concat(all.map((subset) => [...subset, item]));
  return all;
}

export function valuesOf(domain: Finite): Value[] {
  if (domain.type !== "set") return R.toValues(domain.values);
  return subsets(R.toValues(undecided(domain))).map((chosen) => R.union(domain.lower, R.fromValues(chosen)));
}

/** Every way to take one item from each list. The array that is yielded is reused. */
export function* product<T>(lists: readonly (readonly T[])[]): Generator<readonly T[]> {
  if (lists.some((list) => list.length === 0)) return;
  const at = lists.map(() => 0);
  const tuple = lists.map((list) => list[0]);
  for (let i = 0; i >= 0; ) {
    yield tuple;
    for (i = lists.length - 1; i >= 0; i--) {
      at[i] = (at[i] + 1) % lists[i].length;
      tuple[i] = lists[i][at[i]];
      if (at[i] > 0) break;
    }
  }
}

export function subdomainCount(domain: Finite): number {
  return domain.type === "set" ? 3 ** R.size(undecided(domain)) : 2 ** R.size(domain.values) - 1;
}

/** Every non-empty domain within this one. */
export function subdomains(domain: Finite): Finite[] {
  if (domain.type !== "set") {
    const chosen = subsets(R.toValues(domain.values)).slice(1);
    return chosen.map((values) => ({ type: domain.type, values: R.fromValues(values) }));
  }
  return subsets(R.toValues(undecided(domain))).flatMap((possible) =>
    subsets(possible).map((certain): Finite => {
      const lower = R.union(domain.lower, R.fromValues(certain));
      return { type: "set", lower, upper: R.union(domain.lower, R.fromValues(possible)) };
    }),
  );
}

/** What a propagator may rule out: each value of an integer, and each side of each undecided element of a set. */
export function possibilities<V>(variable: V, domain: Finite): Atom<V>[] {
  if (domain.type !== "set") return R.toValues(domain.values).map((value) => [variable, "=", value]);
  return R.toValues(undecided(domain)).flatMap((element): Atom<V>[] => [
    [variable, "in", element],
    [variable, "notin", element],
  ]);
}

/** The domains one step below this one: with one value fewer, or with one more element decided. */
export function oneStepNarrower(domain: Finite): Finite[] {
  if (isFixed(domain)) return [];
  return possibilities(0, domain).map((atom) => narrowed(domain, atom[1] === "=" ? [0, "!=", atom[2]] : atom));
}

export function allWithin(a: readonly Finite[] | undefined, b: readonly Finite[] | undefined): boolean {
  return a === undefined || (b !== undefined && a.every((domain, v) => isWithin(domain, b[v])));
}

export function domainsKey(domains: readonly Finite[]): string {
  return domains.map((domain) => (domain.type === "set" ? `${domain.lower}|${domain.upper}` : domain.values)).join(" ");
}

export function formatValue(value: Value): string {
  if (typeof value === "number") return `${value}`;
  const parts = value.flatMap(([low, high]) =>
    high - low > 3 ? `${low}..${high}` : R.toValues([[low, high]]).map(String),
  );
  return `{${parts.join(", ")}}`;
}

export function formatDomain(name: string, domain: Finite): string {
  if (isFixed(domain)) return `${name} = ${formatValue(valuesOf(domain)[0])}`;
  if (domain.type !== "set") return `${name} ∈ ${formatValue(domain.values)}`;
  return `${formatValue(domain.lower)} ⊆ ${name} ⊆ ${formatValue(domain.upper)}`;
}
