import { type Domain, isInteger, undecided } from "../../model/domain.js";
import * as R from "../../model/ranges.js";

/** How far from its finite end a value of an endless domain is drawn. */
const REACH: number = 100;

/** The values, or undecided elements, on which an open variable may be split. They are never near an endless end. */
export function choices(domain: Domain): R.Ranges {
  if (!isInteger(domain)) return domain.type === "set" ? undecided(domain) : [];
  const { values } = domain;
  const [low, high] = [R.min(values), R.max(values)];
  if (high - low < 2 ** 24) return values;
  const centre = Math.min(Math.max(0, low), high);
  const near = R.intersect(values, [[centre - REACH, centre + REACH]]);
  if (near.length > 0) return near;
  const nearest = R.min(R.intersect(values, [[centre, high]]));
  return [[nearest, nearest]];
}
