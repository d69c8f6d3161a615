import fc from "fast-check";
import { isEmpty, isWithin, undecided } from "../model/domain.js";
import * as R from "../model/ranges.js";
import type { Finite } from "./domains.js";
import { simplerDomains, without } from "./size.js";
import { fromPlain, type IntValues, int, type SetBounds, set, toPlain } from "./variables.js";

/** The most consecutive values that one random domain spans, however wide the variable is. */
const SPAN = 8;

/** Some consecutive members: mostly those around zero, and otherwise at an end or anywhere. */
function windowOf(ranges: R.Ranges): fc.Arbitrary<number[]> {
  if (R.size(ranges) <= SPAN) return fc.constant(R.toValues(ranges));
  const from = (start: number): number[] => {
    const rest = R.intersect(ranges, [[start, R.UNBOUNDED]]).slice(0, SPAN);
    return R.toValues(rest.map(([low, high]) => [low, Math.min(high, low + SPAN)])).slice(0, SPAN);
  };
  const last = Math.max(R.min(ranges), R.max(ranges) - SPAN + 1);
  const starts = fc.oneof(
    { weight: 4, arbitrary: fc.constant(Math.min(-SPAN / 2, last)) },
    { weight: 2, arbitrary: fc.constantFrom(R.min(ranges), last) },
    { weight: 1, arbitrary: fc.integer({ min: R.min(ranges), max: last }) },
  );
  return starts.map(from);
}

/** Non-empty domains within `declared`: singletons, intervals and sets with holes, or set bounds. */
export function domainsWithin(declared: Finite): fc.Arbitrary<Finite> {
  const rolls = fc.noBias(fc.array(fc.nat(839), { minLength: SPAN + 3, maxLength: SPAN + 3 }));
  const window = windowOf(declared.type === "set" ? undecided(declared) : declared.values);
  return fc.tuple(window, rolls).map(([values, [style, a, b, ...each]]): Finite => {
    if (declared.type === "set") {
      const kinds = [2, 3, 3, 5][style % 4];
      const where = (wanted: (kind: number) => boolean): R.Ranges =>
        R.union(declared.lower, R.fromValues(values.filter((_, i) => wanted(each[i] % kinds))));
      return { type: "set", lower: where((kind) => kind === 1), upper: where((kind) => kind > 0) };
    }
    const [i, j] = [a % values.length, b % values.length];
    const styles = [
      [values[i]],
      [values[i], values[j]],
      values.slice(Math.min(i, j), Math.max(i, j) + 1),
      values.filter((_, k) => k === i || each[k] % 3 === 0),
      values.filter((_, k) => k === i || each[k] % 2 === 0),
      values.filter((_, k) => k === i || each[k] % 6 > 0),
    ];
    return { type: declared.type, values: R.fromValues(styles[style % styles.length]) };
  });
}

/** Shrinks by the value alone, so that shrinking ends only where no single step keeps the failure. */
class Stepwise<T> extends fc.Arbitrary<T> {
  constructor(
    private readonly source: fc.Arbitrary<T>,
    private readonly accepts: (value: unknown) => boolean,
    private readonly simpler: (value: T) => IterableIterator<T>,
  ) {
    super();
  }

  generate(random: fc.Random, bias: number | undefined): fc.Value<T> {
    return new fc.Value(this.source.generate(random, bias).value, undefined);
  }

  canShrinkWithoutContext(value: unknown): value is T {
    return this.accepts(value);
  }

  shrink(value: T): fc.Stream<fc.Value<T>> {
    return fc.stream(this.simpler(value)).map((simpler) => new fc.Value(simpler, undefined));
  }
}

function plainDomains<T>(declared: Finite): fc.Arbitrary<T> {
  const allowed = (domain: Finite | undefined): boolean => !!domain && !isEmpty(domain) && isWithin(domain, declared);
  const plain = (domain: Finite): T => toPlain(domain) as T;
  return new Stepwise(
    domainsWithin(declared).map(plain),
    (value) => allowed(fromPlain(declared.type, value)),
    (value) =>
      fc
        .stream(simplerDomains(fromPlain(declared.type, value) as Finite))
        .filter(allowed)
        .map(plain),
  );
}

/** Non-empty integer domains: singletons, intervals and sets with holes. They shrink to fewer values, nearer zero. */
export function intDomains({ min = -4, max = 4 }: { min?: number; max?: number } = {}): fc.Arbitrary<IntValues> {
  return plainDomains(int(min, max));
}

/** Bounds of a set variable. They shrink to fewer elements, fewer of them undecided, and nearer zero. */
export function setDomains({ min = -1, max = 3 }: { min?: number; max?: number } = {}): fc.Arbitrary<SetBounds> {
  return plainDomains(set(min, max));
}

/** The arguments of a constraint. Each is a constant, or the variable with that index in `domains`. */
export interface ArgumentList<D, C> {
  readonly domains: readonly D[];
  readonly args: readonly ({ readonly variable: number } | { readonly constant: C })[];
}

export interface ArgumentListOptions<C> {
  /** By default 1. */
  readonly minLength?: number;
  /** By default 4, or `minLength` if that is more. */
  readonly maxLength?: number;
  /** Whether a variable may occur twice. By default it may. */
  readonly repeats?: boolean;
  /** What may stand in place of a variable. By default nothing. */
  readonly constants?: fc.Arbitrary<C>;
}

/** Argument lists with repeated variables and constants. They shrink to short lists of distinct variables. */
export function argumentLists<D, C = never>(
  domains: fc.Arbitrary<D>,
  { minLength = 1, maxLength = Math.max(4, minLength), repeats = true, constants }: ArgumentListOptions<C> = {},
): fc.Arbitrary<ArgumentList<D, C>> {
  type List = ArgumentList<D, C>;
  // Numbers the variables in order of first occurrence, and drops those that are unused.
  const tidy = (all: readonly D[], args: List["args"]): List => {
    const used = [...new Set(args.flatMap((arg) => ("variable" in arg ? arg.variable : [])))];
    const renumbered = args.map((arg) => ("variable" in arg ? { variable: used.indexOf(arg.variable) } : arg));
    return { domains: used.map((v) => all[v]), args: renumbered };
  };
  const shrinks = <T>(arbitrary: fc.Arbitrary<T> | undefined, value: T): Iterable<T> =>
    arbitrary?.canShrinkWithoutContext(value) ? arbitrary.shrink(value, undefined).map((next) => next.value) : [];
  function* simpler({ domains: all, args }: List): Generator<List> {
    if (args.length > minLength) for (const i of args.keys()) yield tidy(all, without(args, i));
    for (const [i, arg] of args.entries()) {
      if ("constant" in arg) {
        for (const constant of shrinks(constants, arg.constant)) yield tidy(all, args.with(i, { constant }));
      } else if (args.slice(0, i).some((earlier) => "variable" in earlier && earlier.variable === arg.variable)) {
        yield tidy([...all, all[arg.variable]], args.with(i, { variable: all.length }));
      }
    }
    for (const v of all.keys()) for (const next of shrinks(domains, all[v])) yield tidy(all.with(v, next), args);
  }
  const place = fc.tuple(fc.noBias(fc.nat(4 * maxLength + 3)), domains, constants ?? fc.constant(undefined));
  const lists = fc.array(place, { minLength, maxLength }).map((places) => {
    const args: List["args"][number][] = [];
    for (const [i, [roll, , constant]] of places.entries()) {
      if (repeats && i > 0 && roll % 4 === 0) args.push(args[(roll / 4) % i]);
      else args.push(constants && roll % 4 === 1 ? { constant: constant as C } : { variable: i });
    }
    return tidy(
      places.map(([, domain]) => domain),
      args,
    );
  });
  return new Stepwise(lists, () => false, simpler);
}
