import type { Ranges } from "../model/ranges.js";
import type { Narrowing, Witness } from "../prover/verdict.js";
import type { Labels, Members } from "./context.js";
import { plainName } from "./notation.js";
import { list } from "./words.js";

type SetBounds = Exclude<Narrowing, Ranges>;

const MOST_GIVENS = 12;
const MOST_EFFECTS = 2;
const MOST_LISTED = 4;

export function isSetBounds(domain: Narrowing): domain is SetBounds {
  return "in" in domain;
}

export function holds(ranges: Ranges, value: number): boolean {
  return ranges.some(([low, high]) => low <= value && value <= high);
}

/** The intervals into which the ends of the ranges cut the integers. Each lies wholly in or out of each of them. */
export function pieces(all: readonly Ranges[]): Ranges {
  const cuts = [...new Set(all.flat().flatMap(([low, high]) => [low, high + 1]))].sort((a, b) => a - b);
  return cuts.slice(1).map((next, i) => [cuts[i], next - 1]);
}

function without(a: Ranges, b: Ranges): Ranges {
  return pieces([a, b]).filter(([low]) => holds(a, low) && !holds(b, low));
}

export function size(ranges: Ranges): number {
  return ranges.reduce((sum, [low, high]) => sum + high - low + 1, 0);
}

export function formatRange([low, high]: Ranges[number], members?: Members): string {
  const bound = (n: number): string =>
    members?.get(n) ?? (Math.abs(n) >= Number.MAX_SAFE_INTEGER ? `${n < 0 ? "-" : ""}infinity` : String(n));
  return low === high ? bound(low) : `${bound(low)}..${bound(high)}`;
}

/** "3", "2..7" or "{1, 2, 5..9}". */
function formatValues(ranges: Ranges, members: Members | undefined): string {
  // The absent value is no end of a range.
  const parts = (
    members?.get(0) === "<>" && holds(ranges, 0) ? [[0, 0] as const, ...without(ranges, [[0, 0]])] : ranges
  )
    .flatMap(
      ([low, high]): Ranges =>
        high === low + 1
          ? [
              [low, low],
              [high, high],
            ]
          : [[low, high]],
    )
    .map((range) => formatRange(range, members));
  if (parts.length === 1) return parts[0];
  return `{${(parts.length > 12 ? [...parts.slice(0, 10), "…", parts.at(-1)] : parts).join(", ")}}`;
}

/** What is known of a variable, in the shorter of two ways: the values left, or those gone. */
export function describeDomain(name: string, domain: Narrowing, initial?: Narrowing, members?: Members): string {
  const show = (ranges: Ranges): string => formatValues(ranges, members);
  if (isSetBounds(domain)) {
    const facts = [
      ...(domain.in.length > 0 ? [`holds ${show(domain.in)}`] : []),
      ...(domain.out.length > 0 ? [`lacks ${show(domain.out)}`] : []),
    ];
    return `${name} ${facts.join(" but ") || "is open"}`;
  }
  if (size(domain) === 1) return `${name} = ${show(domain)}`;
  if (initial && !isSetBounds(initial)) {
    const gone = without(initial, domain);
    const isShorter = gone.length > 0 && gone.length < domain.length && size(gone) < size(domain);
    if (size(gone) === 1 && (isShorter || size(domain) > 2)) return `${name} != ${show(gone)}`;
    if (isShorter) return `${name} not in ${show(gone)}`;
  }
  if (domain.length === 1 && domain[0][1] >= Number.MAX_SAFE_INTEGER) return `${name} >= ${domain[0][0]}`;
  if (domain.length === 1 && domain[0][0] <= -Number.MAX_SAFE_INTEGER) return `${name} <= ${domain[0][1]}`;
  return `${name} in ${show(domain)}`;
}

/** What the stronger fixpoint knows of one variable that the weaker does not. */
function effects(name: string, strong: Narrowing, weak: Narrowing, members: Members | undefined): string[] {
  // One value makes the point of an inference, so a long list is only counted.
  const show = (ranges: Ranges): string =>
    ranges.length > MOST_LISTED
      ? `${size(ranges)} values (${formatRange(ranges[0], members)}, ${formatRange(ranges[1], members)}, …)`
      : formatValues(ranges, members);
  if (isSetBounds(strong) && isSetBounds(weak)) {
    const [added, dropped] = [without(strong.in, weak.in), without(strong.out, weak.out)];
    return [
      ...(added.length > 0 ? [`puts ${show(added)} into ${name}`] : []),
      ...(dropped.length > 0 ? [`keeps ${show(dropped)} out of ${name}`] : []),
    ];
  }
  if (isSetBounds(strong) || isSetBounds(weak)) return [];
  const gone = without(weak, strong);
  if (gone.length === 0) return [];
  if (size(strong) === 1) return [`fixes ${describeDomain(name, strong, undefined, members)}`];
  return [size(gone) > 1e9 ? `infers ${describeDomain(name, strong)}` : `removes ${show(gone)} from ${name}`];
}

/** Who acts in a witness's story, such as "it" and "the rest of the model". */
interface Cast {
  readonly stronger: string;
  readonly weaker: string;
}

/** "given x[1] = 2, it removes 3 from y[2]; the rest of the model does not". */
export function tellWitness(witness: Witness, labels: Labels, { stronger, weaker }: Cast): string {
  const givens = Object.entries(witness.domain).map(([name, domain]) =>
    describeDomain(plainName(name), domain, witness.initial[name], labels.get(name)),
  );
  const start = givens.length === 0 ? "before any search" : `given ${list(givens, MOST_GIVENS)}`;
  if (witness.with === "fails") {
    const rest = witness.confirmedBy === "solution" ? "has a solution there" : "does not";
    return `${start}, ${stronger} finds a contradiction; ${weaker} ${rest}`;
  }
  const found = Object.entries(witness.with).flatMap(([name, domain]) =>
    Object.hasOwn(witness.without, name)
      ? effects(plainName(name), domain, witness.without[name], labels.get(name))
      : [],
  );
  const told = found.length > MOST_EFFECTS ? `${found[0]}, among other things` : list(found);
  return `${start}, ${stronger} ${told || "prunes further"}; ${weaker} does not`;
}
