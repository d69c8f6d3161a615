import { type Atom, isPositive, negate, type Relation } from "../../model/atom.js";
import { type Domain, isInteger } from "../../model/domain.js";
import * as R from "../../model/ranges.js";

export function atomKey([variable, relation, value]: Atom<string | number>): string {
  return `${relation}${value}:${variable}`;
}

export function positive<V>(atom: Atom<V>): Atom<V> {
  return isPositive(atom) ? atom : negate(atom);
}

/** The fewest atoms that narrow `wide` to its non-empty part `narrow`. A hole costs an atom for each value in it. */
export function atomsBetween<V>(variable: V, wide: Domain, narrow: Domain): Atom<V>[] {
  const each = (relation: Relation, ranges: R.Ranges): Atom<V>[] =>
    R.toValues(ranges).map((value) => [variable, relation, value]);
  if (wide.type === "set" && narrow.type === "set") {
    return [
      ...each("in", R.subtract(narrow.lower, wide.lower)),
      ...each("notin", R.subtract(wide.upper, narrow.upper)),
    ];
  }
  if (!isInteger(wide) || !isInteger(narrow)) return [];
  const gone = R.subtract(wide.values, narrow.values);
  const low = R.min(narrow.values);
  const high = R.max(narrow.values);
  if (gone.length === 0) return [];
  if (low === high) return [[variable, "=", low]];
  if (R.size(gone) === 1) return each("!=", gone);
  const atoms = each("!=", R.intersect(gone, [[low, high]]));
  if (high < R.max(wide.values)) atoms.unshift([variable, "<=", high]);
  if (low > R.min(wide.values)) atoms.unshift([variable, ">=", low]);
  return atoms;
}
