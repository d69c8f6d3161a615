import type { PatternInUse } from "../../audit/parts.js";
import { type Argument, isArray, isRef } from "../../model/model.js";
import { append, groupBy, Partition } from "../../model/partition.js";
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
  readonly copies: readonly (readonly [Definition, number])[];
}

export interface Grouping {
  readonly groups: readonly Group[];
  readonly definitions: readonly Definition[];
  /** Whether an introduced variable belongs to one cluster alone, or is copied. */
  isLocal(v: number): boolean;
}

const LARGEST_COPY = 32;

/** 1 if the part is a clause that only ever needs `v` true, -1 if only false, otherwise 0. */
function polarity({ pattern: part, scope }: PatternInUse, v: number, traits: TraitsOf): number {
  const { clause, reified } = traits(part);
  const isClause = clause || (reified?.traits.clause && part.args.at(-1) === true);
  if (!isClause || !reaches(part, "domain") || part.ceiling === "none") return 0;
  const has = (arg: Argument | undefined): number =>
    +(arg !== undefined && isArray(arg) && arg.some((b) => isRef(b) && scope[b.v] === v));
  return has(part.args[0]) - has(part.args[1]);
}

/**
 * Groups each constraint with the definitions that only it uses: parts are joined through an introduced variable that
 * no third part has. A Boolean that clauses share in one polarity propagates just as a copy for each clause would,
 * because a clause that holds with it false holds with it true. So its definition joins the group of each.
 */
export function groupParts(
  parts: ReadonlyMap<number, PatternInUse>,
  isIntroduced: (v: number) => boolean,
  traits: TraitsOf,
): Grouping {
  const introduced = new Map<number, number[]>();
  const users = new Map<number, number[]>();
  parts.forEach(({ scope }, number) => {
    for (const v of scope) {
      if (!isIntroduced(v)) continue;
      append(introduced, number, v);
      append(users, v, number);
    }
  });
  const introducedIn = (number: number): readonly number[] => introduced.get(number) ?? [];
  const partition = new Partition();
  for (const list of users.values()) if (list.length === 2) partition.join(list[0], list[1]);
  const joined = groupBy(parts.keys(), (number) => partition.find(number));

  const shared = new Map<number, { root: number; helpful: 0 | 1 }>();
  for (const [v, list] of users) {
    if (list.length <= 2) continue;
    const sides = groupBy(list, (number) => polarity(parts.get(number) as PatternInUse, v, traits));
    const others = sides.get(0);
    if (sides.size !== 2 || others?.length !== 1) continue;
    shared.set(v, { root: partition.find(others[0]), helpful: sides.has(1) ? 1 : 0 });
  }
  const mentions = (members: readonly number[]): number[] => {
    const found: number[] = [];
    for (const number of members) for (const v of introducedIn(number)) if (shared.has(v)) found.push(v);
    return found;
  };
  const isPrivate = (v: number): boolean => (users.get(v)?.length ?? Number.POSITIVE_INFINITY) <= 2;
  const copied = new Map<number, Definition>();
  for (const [v, { root, helpful }] of shared) {
    const constraints = joined.get(root) ?? [];
    if (constraints.length === 0 || constraints.length > LARGEST_COPY || mentions(constraints).length !== 1) continue;
    const variables = [v, ...new Set(constraints.flatMap(introducedIn).filter(isPrivate))];
    copied.set(v, { variables, constraints, takers: [], helpful });
    joined.delete(root);
  }

  const groups = Array.from(joined.values(), (members): Group => {
    const copies: [Definition, number][] = [];
    for (const v of copied.size > 0 ? new Set(mentions(members)) : []) {
      const definition = copied.get(v);
      if (!definition) continue;
      const clauses = members.filter((number) => introducedIn(number).includes(v));
      copies.push([definition, definition.takers.push(clauses) - 1]);
    }
    return { members, copies };
  });
  return { groups, definitions: [...copied.values()], isLocal: (v) => copied.has(v) || isPrivate(v) };
}
