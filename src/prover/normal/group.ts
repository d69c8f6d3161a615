import { isArray, isRef, scope } from "../../model/model.js";
import { append, groupBy, Partition } from "../../model/partition.js";
import { reaches } from "../../model/strength.js";
import type { Part } from "./cluster.js";

/** Parts that make one cluster, by index, and the variables that are theirs alone. */
export interface Group {
  readonly members: readonly number[];
  readonly isLocal: (v: number) => boolean;
}

const LARGEST_COPY = 32;

/** 1 if the part is a clause that only ever needs `v` true, -1 if only false, otherwise 0. */
function polarity(part: Part, v: number): number {
  const isClause = part.predicate === "bool_clause" || (part.predicate === "array_bool_or" && part.args[1] === true);
  if (!isClause || !reaches(part, "domain") || part.ceiling === "none") return 0;
  const [positive, negative] = part.args.map((arg) => +(isArray(arg) && arg.some((b) => isRef(b) && b.v === v)));
  return positive - negative;
}

/**
 * Groups each constraint with the definitions that only it uses: parts are joined through an introduced variable that
 * no third part has. A Boolean that clauses share in one polarity propagates just as a copy for each clause would,
 * because a clause that holds with it false holds with it true. So its definition joins the group of each.
 */
export function groupParts(parts: readonly Part[], isIntroduced: (v: number) => boolean): Group[] {
  const scopes = parts.map((part) => scope(part).filter(isIntroduced));
  const users = new Map<number, number[]>();
  scopes.forEach((variables, index) => {
    for (const v of variables) append(users, v, index);
  });
  const partition = new Partition();
  for (const list of users.values()) if (list.length === 2) partition.join(list[0], list[1]);
  const groups = groupBy(parts.keys(), (index) => partition.find(index));

  const definitions = new Map<number, number>();
  for (const [v, list] of users) {
    if (list.length <= 2) continue;
    const sides = groupBy(list, (index) => polarity(parts[index], v));
    const others = sides.get(0);
    if (sides.size === 2 && others?.length === 1) definitions.set(v, partition.find(others[0]));
  }
  const mentions = (members: readonly number[]): number[] =>
    members.flatMap((index) => scopes[index].filter((v) => definitions.has(v)));
  const copied = new Map<number, readonly number[]>();
  for (const [v, root] of definitions) {
    const members = groups.get(root) ?? [];
    if (members.length <= LARGEST_COPY && mentions(members).length === 1) copied.set(v, members);
  }
  for (const v of copied.keys()) groups.delete(definitions.get(v) ?? -1);

  const isLocal = (v: number): boolean => copied.has(v) || (users.get(v)?.length ?? Number.POSITIVE_INFINITY) <= 2;
  return Array.from(groups.values(), (members) => ({
    members: [...members, ...[...new Set(mentions(members))].flatMap((v) => copied.get(v) ?? [])],
    isLocal,
  }));
}
