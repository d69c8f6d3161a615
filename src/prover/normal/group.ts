import type { Part, PatternInUse } from "../../audit/parts.js";
import { isArray, occurrences } from "../../model/model.js";
import { cached, Partition } from "../../model/partition.js";
import { reaches } from "../../model/strength.js";
import type { TraitsOf } from "./rewrite.js";

/** Constraints that define a Boolean for several groups of clauses, each of which gets a copy. */
export interface Definition {
  /** The Boolean, and then the variables that only the definition has. */
  readonly variables: readonly number[];
  readonly constraints: readonly number[];
  readonly takers: number[][];
  readonly helpful: 0 | 1;
}

/** The constraints that make one cluster: its own, and for each definition that it copies, its place among the takers. */
export interface Group {
  readonly members: readonly number[];
  readonly copies: readonly { readonly definition: Definition; readonly taker: number }[];
}

export interface Grouping {
  readonly groups: readonly Group[];
  readonly definitions: readonly Definition[];
  /** Whether an introduced variable belongs to one cluster alone, or is copied. */
  isLocal(v: number): boolean;
}

const LARGEST_COPY = 32;
const NO_COPIES: Group["copies"] = [];

/** The list with one more item. Most lists stay short, and `push` would give each of them room for 17. */
function extended<T>(list: T[] | undefined, item: T): T[] {
  if (!list || list.length === 1) return list ? [list[0], item] : [item];
  list.push(item);
  return list;
}

/** For each variable of a clause, 1 if it only ever needs it true, -1 if only false, otherwise 0. Empty for no clause. */
function polaritiesOf(part: Part, traits: TraitsOf): number[] {
  const { clause, reified } = traits(part);
  const isClause = clause || (reified?.traits.clause && part.args.at(-1) === true);
  if (!isClause || !reaches(part, "domain") || part.ceiling === "none") return [];
  const [positive, negative] = [part.args[0], part.args[1]].map(
    (arg) => new Set(arg !== undefined && isArray(arg) ? occurrences({ args: arg }) : []),
  );
  return part.scope.map((place) => +positive.has(place) - +negative.has(place));
}

/**
 * Groups each constraint with the definitions that only it uses: parts are joined through an introduced variable that
 * no third part has. A Boolean that clauses share in one polarity propagates just as a copy for each clause would,
 * because a clause that holds with it false holds with it true. So its definition joins the group of each.
 */
export function groupParts(
  parts: readonly (PatternInUse | undefined)[],
  isIntroduced: readonly boolean[],
  traits: TraitsOf,
  tick: () => void,
): Grouping {
  const users: (number[] | undefined)[] = isIntroduced.map(() => undefined);
  const order: number[] = [];
  parts.forEach((part, number) => {
    tick();
    for (const v of part?.scope ?? []) {
      if (!isIntroduced[v]) continue;
      if (!users[v]) order.push(v);
      users[v] = extended(users[v], number);
    }
  });
  const scopeOf = (number: number): readonly number[] => parts[number]?.scope ?? [];
  const partition = new Partition(parts.length);
  for (const list of users) if (list?.length === 2) partition.join(list[0], list[1]);
  // A group is kept at the place of its first member.
  const joined: (number[] | undefined)[] = parts.map(() => undefined);
  parts.forEach((part, number) => {
    tick();
    const root = partition.find(number);
    if (part) joined[root] = extended(joined[root], number);
  });

  const polarities = new Map<Part, readonly number[]>();
  const polarity = (number: number, v: number): number => {
    const { pattern, scope } = parts[number] as PatternInUse;
    const signs = polarities.get(pattern) ?? cached(polarities, pattern, () => polaritiesOf(pattern, traits));
    return signs.length > 0 ? signs[scope.indexOf(v)] : 0;
  };
  const shared = new Map<number, { root: number; helpful: 0 | 1 }>();
  for (const v of order) {
    tick();
    const list = users[v] ?? [];
    if (list.length <= 2) continue;
    const signs = list.map((number) => polarity(number, v));
    const other = signs.indexOf(0);
    if (other < 0 || signs.lastIndexOf(0) !== other || (signs.includes(1) && signs.includes(-1))) continue;
    shared.set(v, { root: partition.find(list[other]), helpful: signs.includes(1) ? 1 : 0 });
  }
  const isPrivate = (v: number): boolean => (users[v]?.length ?? Number.POSITIVE_INFINITY) <= 2;
  const copied: (Definition | undefined)[] = users.map(() => undefined);
  const definitions: Definition[] = [];
  shared.forEach(({ root, helpful }, v) => {
    tick();
    const constraints = joined[root];
    if (!constraints || constraints.length > LARGEST_COPY) return;
    const mentioned = constraints.length === 1 ? scopeOf(constraints[0]) : constraints.flatMap(scopeOf);
    if (mentioned.filter((u) => shared.has(u)).length !== 1) return;
    copied[v] = { variables: [v, ...new Set(mentioned.filter(isPrivate))], constraints, takers: [], helpful };
    definitions.push(copied[v]);
    joined[root] = undefined;
  });

  // The group that last took a copy of each Boolean.
  const lastTaker = new Int32Array(users.length).fill(-1);
  const groups: Group[] = [];
  for (const members of joined) {
    if (!members) continue;
    tick();
    let copies: Group["copies"][number][] | undefined;
    for (const number of definitions.length > 0 ? members : []) {
      for (const v of scopeOf(number)) {
        const definition = copied[v];
        if (!definition) continue;
        const { takers } = definition;
        if (lastTaker[v] === groups.length) takers[takers.length - 1].push(number);
        else copies = extended(copies, { definition, taker: takers.push([number]) - 1 });
        lastTaker[v] = groups.length;
      }
    }
    groups.push({ members, copies: copies ?? NO_COPIES });
  }
  return { groups, definitions, isLocal: (v) => copied[v] !== undefined || isPrivate(v) };
}
