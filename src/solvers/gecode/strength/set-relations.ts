/** Reads the set constraints of a model as what modellers mean by them: sizes, sets kept apart, and sets that cover another. */
import { isFixed } from "../../../model/domain.js";
import { type Argument, isRef, type Model, type Operand, occurrences, searchVariables } from "../../../model/model.js";
import { groupBy } from "../../../model/partition.js";
import * as R from "../../../model/ranges.js";
import { valuesOf } from "./row.js";
import { type Channel, channelsOf, distinctVariables } from "./set-channels.js";

/** What `set_card` says of a set. */
export interface Size {
  /** The highest that its lower limit can get, and the lowest that its upper limit can. */
  readonly least: number;
  readonly most: number;
  /** Whether the upper limit can be less than the number of elements that the set may have. */
  readonly isCapped: boolean;
  /** Whether the size is a variable that the search or another constraint sees. Its limits then move. */
  readonly isWatched: boolean;
}

interface Stated {
  /** The flat constraints that say it, by index. */
  readonly constraints: readonly number[];
  /** Its sets, without those that only hold a partial union. */
  readonly sets: readonly number[];
}

/** The union of the `sets` is `whole`, or else a set that no other constraint counts. */
export interface Cover extends Stated {
  readonly kind: "union" | "partition";
  readonly whole: R.Ranges | undefined;
}

/** Two sets share no element. `disjoint` lowers the upper limits of their sizes; an empty `intersection` only checks. */
export interface Apart extends Stated {
  readonly kind: "intersection" | "disjoint";
}

export type Relation = Cover | Apart | (Stated & { readonly kind: "size" | "other" });

export interface SetRelations {
  readonly relations: readonly Relation[];
  readonly channels: readonly Channel[];
  sizeOf(set: number): Size;
}

export const isCover = (relation: Relation): relation is Cover => /^(union|partition)$/.test(relation.kind);
export const isApart = (relation: Relation): relation is Apart => /^(intersection|disjoint)$/.test(relation.kind);

/** Finds the value of a set argument that has one from the start. */
function constantsOf({ variables, constraints }: Model): (arg: Argument) => R.Ranges | undefined {
  const literal = (arg: Argument): R.Ranges | undefined => {
    if (!isRef(arg)) return typeof arg === "object" && "set" in arg ? arg.set : undefined;
    const { domain } = variables[arg.v];
    return domain.type === "set" && isFixed(domain) ? domain.upper : undefined;
  };
  const equated = new Map<number, R.Ranges>();
  for (const { predicate, args } of constraints) {
    if (predicate === "set_card" && isRef(args[0]) && args[1] === 0) equated.set(args[0].v, []);
    if (predicate !== "set_eq") continue;
    for (const [one, other] of [args, args.toReversed()]) {
      const value = literal(other);
      if (value && isRef(one)) equated.set(one.v, value);
    }
  }
  return (arg) => literal(arg) ?? (isRef(arg) ? equated.get(arg.v) : undefined);
}

/** Whether a variable has no name, is not in the goal, and occurs just so many times. */
type Privacy = (v: number, times: number) => boolean;

function privacyOf({ variables, constraints, goal }: Model): Privacy {
  const uses = groupBy(constraints.flatMap(occurrences), (v) => v);
  const inGoal = new Set(searchVariables([...goal.search, goal.objective ?? 0]));
  return (v, times) => variables[v].names.length === 0 && !inGoal.has(v) && uses.get(v)?.length === times;
}

function sizesOf({ variables, constraints }: Model, isPrivate: Privacy): (set: number) => Size {
  const sizes = new Map<number, Size>();
  for (const { predicate, args } of constraints) {
    const [set, size] = args;
    if (predicate !== "set_card" || !isRef(set)) continue;
    const values = valuesOf(size, { domain: (v) => variables[v].domain });
    // A hole can carry a limit further than the set asks.
    const isWatched = values.length > 1 || (isRef(size) && R.size(values) > 1 && !isPrivate(size.v, 1));
    const [least, most] = isWatched ? [R.max(values), R.min(values)] : values[0];
    const { domain } = variables[set.v];
    sizes.set(set.v, { least, most, isCapped: domain.type !== "set" || most < R.size(domain.upper), isWatched });
  }
  return (set) => sizes.get(set) ?? { least: 0, most: R.UNBOUNDED, isCapped: false, isWatched: false };
}

/** `indices` are the constraints that can use cardinality bounds. Each is in one of the relations. */
export function readSetRelations(model: Model, indices: readonly number[]): SetRelations {
  const { variables, constraints } = model;
  const [constant, isPrivate] = [constantsOf(model), privacyOf(model)];
  const setsOf = (index: number): number[] =>
    occurrences(constraints[index]).filter((v) => variables[v].domain.type === "set");
  const users = groupBy(
    indices.flatMap((index) => setsOf(index).map((v) => ({ v, index }))),
    ({ v }) => v,
  );
  const usersOf = (v: number, predicates: RegExp): number[] =>
    (users.get(v) ?? []).map(({ index }) => index).filter((index) => predicates.test(constraints[index].predicate));
  const unions = /^(array_)?set_union$/;
  const resultOf = (index: number): Argument => constraints[index].args.at(-1) as Argument;

  /** The union that defines a set, if the set only passes that on to a further union. */
  const partialUnion = (operand: Argument): number | undefined => {
    if (!isRef(operand) || !isPrivate(operand.v, 2) || usersOf(operand.v, unions).length !== 2) return undefined;
    const defining = usersOf(operand.v, unions).filter((index) => {
      const result = resultOf(index);
      return isRef(result) && result.v === operand.v;
    });
    return defining.length === 1 ? defining[0] : undefined;
  };

  const cover = (top: number): Cover | undefined => {
    const kind = unions.test(constraints[top].predicate) ? "union" : "partition";
    const [members, leaves]: [number[], Operand[]] = [[top], []];
    for (const index of members) {
      for (const operand of constraints[index].args.slice(0, -1).flat()) {
        const inner = partialUnion(operand);
        if (inner === undefined) leaves.push(operand);
        else members.push(inner);
      }
    }
    const [result, sets] = [resultOf(top), distinctVariables(leaves)];
    const whole = constant(result);
    const isUncounted = isRef(result) && users.get(result.v)?.length === 1;
    return sets && (whole || isUncounted) ? { kind, constraints: members, sets, whole } : undefined;
  };

  const relationAt = (index: number): Relation | undefined => {
    const { predicate, args } = constraints[index];
    if (unions.test(predicate)) return partialUnion(resultOf(index)) === undefined ? cover(index) : undefined;
    if (predicate === "array_set_partition") return cover(index);
    const own = { constraints: [index], sets: setsOf(index) };
    if (predicate === "set_card") {
      return usersOf(own.sets[0], /^set_card$/).length === 1 ? { kind: "size", ...own } : undefined;
    }
    const isEmpty = predicate === "set_intersect" && constant(args[2])?.length === 0;
    const pair = (isEmpty || predicate === "disjoint") && distinctVariables(args.slice(0, 2) as Operand[]);
    return pair ? { kind: isEmpty ? "intersection" : "disjoint", ...own, sets: pair } : undefined;
  };

  const relations = indices.flatMap((index) => relationAt(index) ?? []);
  const read = new Set(relations.flatMap((relation) => relation.constraints));
  for (const index of indices) {
    if (!read.has(index)) relations.push({ kind: "other", constraints: [index], sets: setsOf(index) });
  }

  return { relations, channels: channelsOf(model), sizeOf: sizesOf(model, isPrivate) };
}
