import { isFixed } from "../model/domain.js";
import { type Model, renameArgs } from "../model/model.js";
import { cached } from "../model/partition.js";
import type { Profile } from "../model/strength.js";
import { connectedGroups, fingerprints } from "./fingerprint.js";
import { assessments, knownSolverFaults, orderDependent, plainRunFaults, solverOf } from "./index.js";

type Group = readonly number[];

/** Why a deletion may change the search. It does not if the two models of `unlessEquivalent` have the same fixpoints. */
export interface Obstacle {
  readonly reason: string;
  readonly unlessEquivalent?: readonly [before: Model, after: Model];
}

function groupsOf(model: Model): Group[] {
  return connectedGroups(model, (v) => !isFixed(model.variables[v].domain));
}

/**
 * Those of these constraints of `model` that `other` does not have with all that they are connected with, each with
 * that group. If the solver may post them in another order, only one that is alone is undisturbed.
 */
function disturbed(indices: readonly number[], model: Model, other: Model, reorders = false): Map<number, Group> {
  if (indices.length === 0) return new Map();
  const known = new Set(Array.from(new Set(groupsOf(other)), (group) => fingerprints(other, group).join()));
  const groups = groupsOf(model);
  const answers = new Map<Group, boolean>();
  const isNew = (group: Group): boolean =>
    (reorders && group.length > 1) || cached(answers, group, () => !known.has(fingerprints(model, group).join()));
  return new Map(indices.filter((index) => isNew(groups[index])).map((index) => [index, groups[index]]));
}

function connectedWith({ constraints }: Model, index: number, fault: string | undefined): Obstacle {
  return { reason: `it is connected with ${constraints[index].predicate}, and ${fault}` };
}

function plainRunObstacle(model: Model, other: Model, profile: Profile): Obstacle | undefined {
  const faults = plainRunFaults(model, profile);
  const [index] = disturbed([...faults.keys()], model, other).keys();
  return index === undefined ? undefined : connectedWith(model, index, faults.get(index));
}

/** The constraints but for which variables they are on. A proof of equivalence pairs those. */
function outline({ constraints }: Model, indices: Iterable<number>): string {
  const calls = Array.from(indices, (index) => constraints[index]);
  return JSON.stringify(
    calls.map(({ predicate, args, annotation }) => [predicate, renameArgs(args, () => 0), annotation]),
  );
}

/**
 * A propagator that is faulty or not monotonic has no one fixpoint. It is sure to do the same in both models if all that
 * it is connected with is the same, or if the solver's queues let it see the same domains at each of its turns.
 */
function orderObstacle(before: Model, after: Model, profile: Profile): Obstacle | undefined {
  const { name, scheduling } = solverOf(profile);
  const sensitive = orderDependent(after, profile);
  if (sensitive.length === 0 || scheduling?.postedAlike(before, after)) return undefined;
  const reorders = scheduling?.mayReorder(before, after);
  const later = disturbed(sensitive, after, before, reorders);
  const [index] = later.keys();
  if (index === undefined) return undefined;
  const faults = knownSolverFaults(after, profile);
  const faulty = [...later.keys()].find((each) => faults.has(each));
  if (faulty !== undefined) return connectedWith(after, faulty, faults.get(faulty));

  const { predicate } = after.constraints[index];
  const subject = `what ${name} prunes for ${predicate}`;
  const reason = `it adds no pruning of its own, but ${subject} depends on the order of events, which deleting it may change`;
  const earlier = disturbed(orderDependent(before, profile), before, after, reorders);
  if (!scheduling || outline(before, earlier.keys()) !== outline(after, later.keys())) return { reason };
  const waiting: number[][] = [];
  for (const [model, groups] of [
    [before, earlier],
    [after, later],
  ] as const) {
    const own: number[] = [];
    for (const group of new Set(groups.values())) {
      const turns = scheduling.turnsIn(model, group, assessments(model, profile));
      if ("waiting" in turns) own.push(...turns.waiting);
      else if (turns.rival === [...groups.keys()][0]) return { reason };
      else return { reason: `${reason}, since it takes turns with ${model.constraints[turns.rival].predicate}` };
    }
    waiting.push(own);
  }
  if (outline(before, waiting[0]) !== outline(after, waiting[1])) return { reason };
  if (waiting[1].length === 0) return undefined;
  return {
    reason: `${reason}: it may prune before ${predicate} has its turn, so the search can grow or shrink without it`,
    unlessEquivalent: [scheduling.betweenTurns(before, waiting[0]), scheduling.betweenTurns(after, waiting[1])],
  };
}

/** The proof takes a constraint that both models have to get one propagator, which another order of posting may undo. */
function postingObstacle(before: Model, after: Model, profile: Profile): Obstacle | undefined {
  const { name, scheduling } = solverOf(profile);
  const index = assessments(after, profile).findIndex(({ postingDependent }) => postingDependent);
  if (index < 0 || !scheduling?.mayReorder(before, after)) return undefined;
  const subject = `the propagator that ${name} picks for ${after.constraints[index].predicate}`;
  return {
    reason: `it adds no pruning of its own, but ${subject} depends on the order of posting, which deleting it may change`,
  };
}

/**
 * Why a solver may search `after` otherwise than `before`, although floors and ceilings prove the same fixpoints.
 * `compiled` says that users run the two through MiniZinc.
 */
export function obstacleToDeletion(
  before: Model,
  after: Model,
  profile: Profile,
  compiled: boolean,
): Obstacle | undefined {
  const inPlainRuns = compiled
    ? (plainRunObstacle(after, before, profile) ?? plainRunObstacle(before, after, profile))
    : undefined;
  return inPlainRuns ?? orderObstacle(before, after, profile) ?? postingObstacle(before, after, profile);
}
