/**
 * A small item in a large connected model is tried among the constraints near it, so that its cost does not grow with
 * the model. That only suggests a start. The whole model then has to bear it out, which takes one propagation.
 */
import { negate } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import { Dice } from "../../model/dice.js";
import type { Domain } from "../../model/domain.js";
import type { Model } from "../../model/model.js";
import type { Witness } from "../verdict.js";
import { type Comparison, canShareEngine, compare, narrowingsFor, type Slot, type Start } from "./comparison.js";
import { subModel } from "./components.js";
import { smallest } from "./confirm.js";
import { Contest, type Difference } from "./contest.js";
import { sizeOf } from "./effort.js";
import { Explorer } from "./explore.js";
import { Graph } from "./graph.js";
import { present } from "./present.js";
import type { Reading } from "./reading.js";
import { Side } from "./side.js";
import { Stability } from "./stable.js";
import { Targets } from "./targets.js";

/** The size of a neighbourhood, as `sizeOf` counts it: this much, and so many times that of the item. */
const ROOM = { least: 60, perItem: 8 } as const;
/** A neighbourhood is worth building only if the model is this many times as large. */
const LEAST_SAVING: number = 5;
const STEPS: number = 150;

/** A start from which two models differ, and how. */
export interface Lead {
  readonly start: Start;
  readonly difference: Difference;
}

/**
 * The constraints `off`, followed by those nearest to them that are not `gone`. Undefined if those would be much of the
 * model.
 */
export function constraintsAround(
  model: Model,
  off: readonly number[],
  gone?: ReadonlySet<number>,
): number[] | undefined {
  const graph = Graph.of(model);
  const sizeOfSome = (some: Iterable<number>): number => [...some].reduce((sum, i) => sum + graph.scopes[i].length, 0);
  const roomFor = (some: Iterable<number>): number => ROOM.least + ROOM.perItem * sizeOfSome(some);
  if (off.length === 0 || LEAST_SAVING * roomFor(off) > sizeOf(model)) return undefined;
  const taken = new Set([...off, ...off.flatMap((i) => graph.cone(i).constraints).filter((i) => !gone?.has(i))]);
  let room = roomFor(taken);
  if (LEAST_SAVING * room > sizeOf(model)) return undefined;
  const seen = new Set<number>();
  for (const at of taken) {
    for (const v of graph.scopes[at]) {
      for (const i of seen.has(v) ? [] : (graph.users.get(v) ?? [])) {
        if (room-- <= 0) return [...taken];
        if (taken.has(i) || gone?.has(i) || graph.scopes[i].length > room) continue;
        taken.add(i);
        room -= graph.scopes[i].length - 1;
      }
      seen.add(v);
    }
  }
  return [...taken];
}

/** Some constraints of a model, with and without the first few of them. */
export class Neighbourhood {
  private readonly contest: Contest;
  private readonly explorer: Explorer;

  /** `around` is from `constraintsAround`, for the constraints `whole.off`. */
  constructor(
    private readonly whole: Comparison,
    around: readonly number[],
    domainOf: (v: number) => Domain,
    [withIt, withoutIt]: readonly [Reading, Reading],
    private readonly budget: Budget,
  ) {
    const { profile } = whole;
    const model = subModel(whole.strong, around, domainOf);
    const off = (whole.off ?? []).map((_, place) => place);
    const comparison = { ...compare(model, model, profile), off };
    const dice = new Dice();
    this.contest = new Contest(
      comparison,
      Side.build(model, profile, withIt, budget),
      Side.build(model, profile, withoutIt, budget, off),
    );
    this.explorer = new Explorer(this.contest, new Targets(comparison, [], dice), dice, budget);
  }

  differsAtRoot(): boolean {
    return this.explorer.at([]) !== undefined;
  }

  /** A lead on the variables of the whole model. Shrinking its start takes at most `mostTries` propagations. */
  async lead(mostTries?: number): Promise<Lead | undefined> {
    const { contest, whole } = this;
    const candidate = await this.explorer.dive(STEPS);
    const start = candidate && (await smallest(contest, candidate, this.budget, mostTries));
    const difference = start && contest.replay(start, (found) => found);
    if (!start || !difference) return undefined;
    const inWhole = ({ name }: Slot): Slot => whole.byName.get(name) as Slot;
    return {
      start: new Map(Array.from(start, ([slot, domain]) => [inWhole(slot), domain])),
      difference: difference === "fails" ? difference : difference.map(([slot, ...claim]) => [inWhole(slot), ...claim]),
    };
  }
}

/**
 * Follows a lead in an engine of the whole model, without the constraints `off`. If that does not make up the
 * difference, `inspect` is given the variables on which it still shows. The engine keeps what those constraints pruned
 * at the root, so it may prune more than the model without them, but never less.
 */
export function followLead<T>(
  { start, difference }: Lead,
  weak: Side,
  off: readonly number[],
  inspect: (differing: readonly Slot[]) => T,
): T | undefined {
  weak.suspend(off);
  try {
    if (!weak.descend(narrowingsFor("weak", start))) return undefined;
    if (difference === "fails") return inspect([]);
    const kept = difference.filter(([slot, ...claim]) => !weak.engine.entails(negate([slot.weak, ...claim])));
    return kept.length > 0 ? inspect(kept.map(([slot]) => slot)) : undefined;
  } finally {
    weak.unwind();
    weak.resume(off);
  }
}

/** A witness found near the constraints that the weak model lacks, if those are a small part of a large model. */
export async function witnessNearby(comparison: Comparison, budget: Budget): Promise<Witness | undefined> {
  const { strong: model, profile, off } = comparison;
  Graph.of(model, budget);
  const around = off && constraintsAround(model, off);
  if (!off || !around || !canShareEngine(comparison, off)) return undefined;
  const readings = ["cheap floor", "cheap ceiling"] as const;
  const [strong, weak] = readings.map((reading) => Side.borrow(model, profile, reading, budget));
  try {
    if (weak.failed) return undefined;
    const lead = await new Neighbourhood(comparison, around, (v) => weak.engine.domain(v), readings, budget).lead();
    const confirm = (start: Start, suggested: readonly Slot[]): Witness | undefined => {
      const isAlive = strong.descend(narrowingsFor("strong", start));
      const differing = suggested.filter(
        (slot) => isAlive && !strong.engine.covers(slot.strong, weak.engine, slot.weak),
      );
      if (isAlive && differing.length === 0) return undefined;
      const stability = new Stability(comparison, weak, new Dice(), budget);
      if (stability.isBeyond([...start.keys(), ...differing]) || !stability.isStable()) return undefined;
      const fixpoints = {
        with: isAlive ? (slot: Slot): Domain => strong.engine.domain(slot.strong) : ("fails" as const),
        without: (slot: Slot): Domain => weak.engine.domain(slot.weak),
      };
      return present(comparison, start, differing, fixpoints, "engine");
    };
    return lead && followLead(lead, weak, off, (differing) => confirm(lead.start, differing));
  } finally {
    strong.release();
    weak.release();
  }
}
