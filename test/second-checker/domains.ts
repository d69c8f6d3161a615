// "Words and notation": ranges, domains and atoms. A missing end is ±Infinity here.
import { demand, equal } from "./refusal.js";

const NO_END = Number.MAX_SAFE_INTEGER;

export function readRanges(written) {
  const ranges = written.map(([low, high]) => [low === -NO_END ? -Infinity : low, high === NO_END ? Infinity : high]);
  ranges.forEach(([low, high], i) => {
    demand(low <= high && low !== NO_END && high !== -NO_END, "malformed");
    demand(i === 0 || ranges[i - 1][1] + 1 < low, "malformed");
  });
  return ranges;
}

const intersect = (a, b) =>
  a.flatMap(([p, q]) => b.map(([r, s]) => [Math.max(p, r), Math.min(q, s)])).filter(([low, high]) => low <= high);

function complement(ranges) {
  const lows = [-Infinity, ...ranges.map(([, high]) => high + 1)];
  const highs = [...ranges.map(([low]) => low - 1), Infinity];
  return lows.map((low, i) => [low, highs[i]]).filter(([low, high]) => low !== Infinity && high !== -Infinity);
}

const unite = (a, b) => complement(intersect(complement(a), complement(b)));
const isSubset = (a, b) => equal(intersect(a, b).map(String), a.map(String));
export const without = (a, b) => intersect(a, complement(b));
export const contains = (ranges, value) => ranges.some(([low, high]) => low <= value && value <= high);
export const sizeOf = (ranges) => ranges.reduce((size, [low, high]) => size + (high - low + 1), 0);

export function listOf(ranges) {
  if (sizeOf(ranges) > 1_000_000) throw new Error("the second checker cannot list so many values");
  return ranges.flatMap(([low, high]) => Array.from({ length: high - low + 1 }, (_, i) => low + i));
}

export function readDomain(written) {
  if (written.type === "opaque") return written;
  if (written.type === "set") {
    const upper = readRanges(written.upper);
    demand(Number.isFinite(sizeOf(upper)), "malformed");
    return { type: "set", lower: readRanges(written.lower), upper };
  }
  const domain = { type: written.type, values: readRanges(written.values) };
  demand(domain.type === "int" || isZeroOne(domain), "malformed");
  return domain;
}

export const integers = (values) => ({ type: "int", values });
export const isInteger = (domain) => domain?.type === "int" || domain?.type === "bool";
export const isZeroOne = (domain) => isInteger(domain) && isSubset(domain.values, [[0, 1]]);
export const kindOf = (domain) => (isInteger(domain) ? "integer" : domain.type);

export function isEmpty(domain) {
  if (isInteger(domain)) return domain.values.length === 0;
  return domain.type === "set" && !isSubset(domain.lower, domain.upper);
}

export function isFixed(domain) {
  if (isInteger(domain)) return sizeOf(domain.values) === 1;
  return domain.type === "set" && equal(domain.lower, domain.upper);
}

export function isWithin(a, b) {
  if (a.type !== b.type) return false;
  if (a.type === "opaque") return a.text === b.text;
  if (a.type === "set") return isEmpty(a) || (isSubset(b.lower, a.lower) && isSubset(a.upper, b.upper));
  return isSubset(a.values, b.values);
}

export const isSameDomain = (a, b) => isWithin(a, b) && isWithin(b, a);

export function meet(a, b) {
  if (a.type === "opaque") return a;
  if (a.type === "set") return { type: "set", lower: unite(a.lower, b.lower), upper: intersect(a.upper, b.upper) };
  return { type: a.type, values: intersect(a.values, b.values) };
}

export const fillHoles = (domain) =>
  isInteger(domain) ? { ...domain, values: [[domain.values[0][0], domain.values.at(-1)[1]]] } : domain;

const isSetRelation = (relation) => relation === "in" || relation === "notin";

export function fits([variable, relation], domains) {
  return isSetRelation(relation) ? domains[variable]?.type === "set" : isInteger(domains[variable]);
}

export function negate([variable, relation, value]) {
  if (relation === "<=") return [variable, ">=", value + 1];
  if (relation === ">=") return [variable, "<=", value - 1];
  return [variable, { "=": "!=", "!=": "=", in: "notin", notin: "in" }[relation], value];
}

/** The integers of which an atom is true. */
export function rangesOf([, relation, value]) {
  if (relation === "<=") return [[-Infinity, value]];
  if (relation === ">=") return [[value, Infinity]];
  return relation === "=" ? [[value, value]] : complement([[value, value]]);
}

export function holds(atom, domains) {
  const [variable, relation, value] = atom;
  const domain = domains[variable];
  if (relation === "in") return contains(domain.lower, value);
  if (relation === "notin") return !contains(domain.upper, value);
  return isSubset(domain.values, rangesOf(atom));
}

/** Narrows `domains` so that the atom holds. Returns false if that leaves its variable no value. */
export function makeHold(atom, domains) {
  const [variable, relation, value] = atom;
  const old = domains[variable];
  if (relation === "in") domains[variable] = { ...old, lower: unite(old.lower, [[value, value]]) };
  else if (relation === "notin") domains[variable] = { ...old, upper: without(old.upper, [[value, value]]) };
  else domains[variable] = meet(old, integers(rangesOf(atom)));
  return !isEmpty(domains[variable]);
}
