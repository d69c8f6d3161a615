/*
 * When Gecode's reasoning on the sizes of sets cannot prune.
 *
 * Limits on a size decide elements in one way only: a set is fixed once its lower limit is the number of elements that
 * it may have, or its upper limit the number that it must have. So where nothing is left to prune, an open set has more
 * undecided elements than it still needs, and room for at least one more. Each rule here starts from such domains,
 * follows the inequalities in Gecode's set/rel-op, and finds that they fix no set and do not fail.
 */
import { append } from "../../../model/partition.js";
import * as R from "../../../model/ranges.js";
import type { Channel } from "./set-channels.js";
import {
  type Apart,
  type Cover,
  isApart,
  isCover,
  type Relation,
  type SetRelations,
  type Size,
} from "./set-relations.js";

/** For each set, those of the relations that it is in. */
function bySet<T extends Relation>(relations: readonly T[]): (set: number) => readonly T[] {
  const lists = new Map<number, T[]>();
  for (const relation of relations) for (const set of relation.sets) append(lists, set, relation);
  return (set) => lists.get(set) ?? [];
}

const hasAll = ({ sets }: Channel | Relation, part: Relation): boolean => part.sets.every((set) => sets.includes(set));

/** Whether the cover says just what the channel does. */
function restates(cover: Relation, channel: Channel): boolean {
  const isWhole = isCover(cover) && !!cover.whole && R.equal(cover.whole, channel.whole);
  return isWhole && cover.sets.length === channel.sets.length && hasAll(channel, cover);
}

/**
 * The sizes are constants that add up, so there is no limit to move. Overlapping sets would make a union count fewer.
 * A partial union gets a constant size too, which tells nothing new only if it is the complement of one set.
 */
function addsUp(cover: Cover, { sizeOf, channels }: SetRelations): boolean {
  const sizes = cover.sets.map(sizeOf);
  const isFlat = cover.constraints.length === 1 || cover.sets.length === 3;
  return (
    sizes.every(({ least, most, isWatched }) => least === most && !isWatched) &&
    sizes.reduce((total, { least }) => total + least, 0) === (cover.whole && R.size(cover.whole)) &&
    (cover.kind === "partition" || (isFlat && channels.some((channel) => restates(cover, channel))))
  );
}

/** How many elements two sets surely have between them: those of their channel that its one other set has no room for. */
function sharedOut(apart: Apart, { sizeOf, channels }: SetRelations): number {
  const channel = channels.find((other) => other.sets.length <= 3 && hasAll(other, apart));
  const third = channel?.sets.filter((set) => !apart.sets.includes(set)).map(sizeOf)[0];
  return !channel || third?.isWatched ? 0 : Math.max(0, R.size(channel.whole) - (third?.most ?? 0));
}

/**
 * Two sets that are apart fail if they need more elements than they have between them, which takes two that each need
 * at least two. `disjoint` also lowers the upper limit of each to what the other does not need.
 *
 * A cover by just these two and a third may raise what they need, but only to what the third has no room for, and
 * those elements they do have between them.
 */
function neverCrowds(apart: Apart, raisers: (set: number) => readonly Relation[], known: SetRelations): boolean {
  const isOfThree = (other: Relation): boolean =>
    isCover(other) && !!other.whole && other.sets.length === 3 && hasAll(other, apart);
  const sizes = apart.sets.map(known.sizeOf);
  const room = sharedOut(apart, known);
  const isRaisedSafely = apart.sets.flatMap(raisers).every(isOfThree);
  if (apart.kind === "disjoint") {
    const spares = ({ least }: Size, other: Size): boolean =>
      least <= 0 || (!other.isWatched && least + other.most <= room);
    return isRaisedSafely && spares(sizes[0], sizes[1]) && spares(sizes[1], sizes[0]);
  }
  if (isRaisedSafely && sizes[0].least + sizes[1].least <= room) return true;
  return apart.sets.some((set, i) => sizes[i].least <= 1 && (isRaisedSafely || raisers(set).length === 0));
}

/** The relations that may move a limit on a size, or fail by one. The others never do, whatever these do. */
export function movingLimits(known: SetRelations): Relation[] {
  const left = known.relations.filter((relation) => !isCover(relation) || !addsUp(relation, known));
  const raisers = bySet(left.filter((relation) => relation.kind !== "size" && !isApart(relation)));
  return left.filter((relation) => !isApart(relation) || !neverCrowds(relation, raisers, known));
}

/**
 * Two sets that a channel makes complements. A limit on one is a limit on the other, and is reached just when the
 * first is, so every open set has solutions with more elements and with fewer.
 */
function areComplements(operations: readonly Relation[], { sizeOf, channels }: SetRelations): boolean {
  return channels.some((channel) => {
    const { sets, whole } = channel;
    const follows = (each: Relation): boolean => (isApart(each) ? hasAll(channel, each) : restates(each, channel));
    if (sets.length !== 2 || !operations.every(follows)) return false;
    const [a, b] = sets.map(sizeOf);
    return !a.isWatched && !b.isWatched && a.least + b.least <= R.size(whole) && R.size(whole) <= a.most + b.most;
  });
}

/**
 * Each undecided element of a partition has two sets to go to. It takes two capped sets to leave a third no choice, or
 * two that need elements to leave it none.
 */
function isLoosePartition(operations: readonly Relation[], { sizeOf }: SetRelations): boolean {
  const [only] = operations;
  if (operations.length > 1 || only.kind !== "partition" || !only.whole) return false;
  const sizes = only.sets.map(sizeOf);
  return (
    sizes.every(({ isWatched }) => !isWatched) &&
    sizes.filter(({ isCapped }) => isCapped).length <= 1 &&
    sizes.filter(({ least }) => least > 0).length <= 1
  );
}

/**
 * Unions with at most one capped set each, and sets kept apart. The others of such a union must take what the capped
 * one has no room for. It has room for one, so that never fixes them. And each is asked only for elements that none of
 * the others can take, so it does not crowd another set of that union.
 *
 * `disjoint` caps a set if the other needs elements. A union without other caps does not notice, if that other is in
 * it too and needs just one: the element that the one loses, the other can take.
 */
function areLooseUnions(operations: readonly Relation[], { sizeOf }: SetRelations): boolean {
  const [unions, aparts] = [operations.filter(isCover), operations.filter(isApart)];
  if (unions.some(({ kind }) => kind !== "union") || unions.length + aparts.length < operations.length) return false;
  const disjoints = bySet(aparts.filter(({ kind }) => kind === "disjoint"));
  const crowding = (set: number): number[] =>
    disjoints(set).flatMap(({ sets }) => sets.filter((other) => other !== set && sizeOf(other).least > 0));
  const isCapped = (set: number): boolean => sizeOf(set).isCapped || crowding(set).length > 0;
  const noticesNoCap = ({ sets, whole }: Cover): boolean =>
    !!whole &&
    sets.every((set) => !sizeOf(set).isCapped) &&
    sets.flatMap(crowding).every((other) => sets.includes(other) && sizeOf(other).least === 1);
  const capped = unions.filter((union) => union.sets.some(isCapped) && !noticesNoCap(union));
  const raisers = bySet(capped);
  const staysLoose = (apart: Apart): boolean =>
    apart.sets.some((set) => sizeOf(set).least <= 1) &&
    apart.sets.every((set) => !sizeOf(set).isWatched || crowding(set).length === 0) &&
    apart.sets.every((set) => isCapped(set) || raisers(set).every((union) => hasAll(union, apart)));
  const hasFewCaps = capped.length === 0 || unions.every(({ sets }) => sets.filter(isCapped).length <= 1);
  return hasFewCaps && aparts.every(staysLoose);
}

/** Whether some connected relations, all that move limits on their sets, never move one far enough to prune. */
export function isIdle(relations: readonly Relation[], known: SetRelations): boolean {
  const operations = relations.filter(({ kind }) => kind !== "size");
  return [areLooseUnions, isLoosePartition, areComplements].some((holds) => holds(operations, known));
}
