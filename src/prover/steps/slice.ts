import type { Propagation, PropagationEvent } from "../../engine/propagation.js";
import type { Inference } from "../../kernel/proof.js";
import { type Atom, entails, isSetAtom, type Link, negate } from "../../model/atom.js";
import { type Domain, isFixed, isInteger } from "../../model/domain.js";
import { Unfinished } from "../../model/errors.js";
import type { Constraint } from "../../model/model.js";
import { append, cached, isForest } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { type Level, reaches } from "../../model/strength.js";
import { atomsBetween } from "../normal/atoms.js";
import { movesBeforeFailure } from "./bounds-failure.js";

export interface Actor {
  readonly constraint: Constraint;
  readonly scope: readonly number[];
  readonly floor: readonly Level[];
}

/** A propagation as it stands. The events before `firstEvent` are listed by variable in `rootEvents`. */
export interface Trace {
  readonly engine: Propagation;
  readonly actors: readonly Actor[];
  readonly links: readonly Link[];
  readonly rootEvents: ReadonlyMap<number, readonly number[]>;
  readonly firstEvent: number;
  readonly assumed: readonly Atom[];
}

/** An event that the conclusion rests on. */
interface Need {
  /** What is wanted of it: some atoms that each remove one value, or all that it did. */
  atoms: Atom[] | "all";
  /** The needs that rest on it. The conclusion is `undefined`. */
  readonly dependents: (Need | undefined)[];
  inference?: Inference;
  /** Inferences that must come just before that one. */
  leadUp?: readonly Inference[];
}

const FEW_VALUES = 16;
const LARGEST_TREE = 200;
const MOST_ATOMS = 100_000;

/** The atoms that say what an event did. Those of a propagator on bounds stop short of any hole that they reached. */
function atomsOf({ variable, before, after }: PropagationEvent, onBounds: boolean): Atom[] {
  if (!isInteger(before) || !isInteger(after)) return atomsBetween(variable, before, after);
  const gone = R.subtract(before.values, after.values);
  if (R.size(R.intersect(gone, R.hull(after.values))) > MOST_ATOMS) throw new Unfinished("a domain is too large");
  if (!onBounds) return atomsBetween(variable, before, after);
  const below = R.intersect(gone, [[-R.UNBOUNDED, R.min(after.values)]]);
  const above = R.intersect(gone, [[R.max(after.values), R.UNBOUNDED]]);
  const atoms: Atom[] = below.length > 0 ? [[variable, ">=", R.max(below) + 1]] : [];
  return above.length > 0 ? [...atoms, [variable, "<=", R.min(above) - 1]] : atoms;
}

/** A propagator on bounds does not see holes, so a bound that passed some is inferred as far as each in turn. */
function boundsOnTheWay({ variable, before, after }: PropagationEvent): Atom[] {
  if (!isInteger(before) || !isInteger(after)) return [];
  const below = R.intersect(before.values, [[-R.UNBOUNDED, R.min(after.values) - 1]]).slice(0, -1);
  const above = R.intersect(before.values, [[R.max(after.values) + 1, R.UNBOUNDED]])
    .slice(1)
    .reverse();
  return [
    ...below.map(([, high]): Atom => [variable, ">=", high + 1]),
    ...above.map(([low]): Atom => [variable, "<=", low - 1]),
  ];
}

const directions: WeakMap<Link, readonly Link[]> = new WeakMap();

function directionsOf(link: Link): Link[] {
  const [a, b] = link;
  return [link, [b, a], [negate(a), negate(b)], [negate(b), negate(a)]];
}

/** Walks back from a conclusion to the events that it rests on. */
class Slicer {
  readonly links: Set<Link> = new Set();
  private readonly needs: Map<number, Need> = new Map();
  private readonly recent: Map<number, number[]> = new Map();
  private runStart: number = Number.POSITIVE_INFINITY;
  private readonly events: readonly PropagationEvent[];

  constructor(private readonly trace: Trace) {
    this.events = trace.engine.events;
    for (let at = trace.firstEvent; at < this.events.length; at++) append(this.recent, this.events[at].variable, at);
  }

  holds(atom: Atom, time: number = this.events.length): boolean {
    return entails(this.domainAt(atom[0], time), atom);
  }

  wantAtom(atom: Atom, dependent?: Need): void {
    const first = this.eventsOn(atom[0]).find((at) => entails(this.events[at].after, atom));
    if (first === undefined || entails(this.events[first].before, atom)) return;
    if (atom[1] === "!=" || isSetAtom(atom)) this.want(first, [atom], dependent);
    else this.wantDomain(atom[0], first + 1, dependent);
  }

  wantFailure(): void {
    const { engine, actors } = this.trace;
    const cause = engine.conflict ?? -1;
    if (cause in actors) {
      const need: Need = { atoms: "all", dependents: [undefined], inference: { by: [cause], gives: "fail" } };
      const { constraint, floor } = actors[cause];
      if (!reaches({ floor }, "boundsD") && reaches({ floor }, "boundsZ")) {
        const moves = movesBeforeFailure(constraint, (v) => this.domainAt(v, this.events.length));
        need.leadUp = moves.map((gives) => ({ by: [cause], gives }));
      }
      this.needs.set(this.events.length, need);
      for (const v of actors[cause].scope) this.wantDomain(v, this.events.length, need);
      return;
    }
    const clash = this.directions(cause).find(([from, to]) => this.holds(from) && this.holds(negate(to)));
    if (!clash) throw new Unfinished("the engine failed without a cause");
    this.links.add(clash);
    for (const atom of [clash[0], negate(clash[1])]) this.wantAtom(atom);
  }

  /** Follows what is wanted back to its causes, and returns all that it met, latest first. */
  close(): Need[] {
    const met: Need[] = [];
    for (let at = this.events.length; met.length < this.needs.size; at--) {
      const need = this.needs.get(at);
      if (!need) continue;
      met.push(need);
      if (at === this.events.length) continue;
      const direction = this.directionOf(at);
      if (direction) {
        this.links.add(direction);
        this.wantAtom(direction[0], need);
      } else if (this.events[at].cause in this.trace.actors) this.explain(at, need);
    }
    return met;
  }

  private explain(at: number, need: Need): void {
    const event = this.events[at];
    const actor = this.trace.actors[event.cause];
    const isOpen = (v: number): boolean => !isFixed(this.domainAt(v, at));
    const inFull = reaches(actor, "domain") || (reaches(actor, "forward") && actor.scope.filter(isOpen).length <= 1);
    const single = inFull && need.atoms !== "all" && need.atoms.length <= FEW_VALUES ? need.atoms : undefined;
    const gives = single ? [...new Map(single.map((atom) => [String(atom), atom])).values()] : atomsOf(event, !inFull);
    need.inference = { by: [event.cause], gives };
    if (!inFull) need.leadUp = boundsOnTheWay(event).map((atom) => ({ by: [event.cause], gives: [atom] }));
    // Whether a value has a support does not depend on the other values of its own variable.
    const alone = single !== undefined && !isSetAtom(single[0]);
    // Nor does a domain consistent propagator need what it has itself just pruned.
    const time = reaches(actor, "domain") ? this.startOfRun(at) : at;
    for (const v of actor.scope) if (!alone || v !== event.variable) this.wantDomain(v, time, need);
  }

  /** The first of the events up to this one that have its cause, with no other between. It is asked of later ones first. */
  private startOfRun(at: number): number {
    if (at < this.runStart) {
      this.runStart = at;
      while (this.events[this.runStart - 1]?.cause === this.events[at].cause) this.runStart--;
    }
    return this.runStart;
  }

  private domainAt(v: number, time: number): Domain {
    const next = this.eventsOn(v).find((at) => at >= time);
    return next === undefined ? this.trace.engine.domain(v) : this.events[next].before;
  }

  private eventsOn(v: number): readonly number[] {
    const [root, recent] = [this.trace.rootEvents.get(v), this.recent.get(v)];
    return root && recent ? [...root, ...recent] : (root ?? recent ?? []);
  }

  /** Wants all that was known of a variable at some time. An assumption or a link that fixes it says all. */
  private wantDomain(v: number, time: number, dependent?: Need): void {
    if (this.trace.assumed.some((atom) => atom[0] === v && atom[1] === "=" && this.holds(atom, time))) return;
    const events = this.eventsOn(v);
    for (let i = events.length - 1; i >= 0; i--) {
      const at = events[i];
      if (at >= time) continue;
      this.want(at, "all", dependent);
      if (this.directionOf(at)?.[1][1] === "=") return;
    }
  }

  /** The atom that a link read and the one that it established, if a link caused the event. */
  private directionOf(at: number): Link | undefined {
    const { cause, variable, before, after } = this.events[at];
    return this.directions(cause).find(
      ({ 0: from, 1: to }) => to[0] === variable && entails(after, to) && !entails(before, to) && this.holds(from, at),
    );
  }

  private directions(cause: number): readonly Link[] {
    const { links, actors } = this.trace;
    const link = cause >= actors.length ? links[cause - actors.length] : undefined;
    return link ? cached(directions, link, () => directionsOf(link)) : [];
  }

  private want(at: number, atoms: Atom[] | "all", dependent?: Need): void {
    const need = cached(this.needs, at, (): Need => ({ atoms: [], dependents: [] }));
    need.atoms = atoms === "all" || need.atoms === "all" ? "all" : [...need.atoms, ...atoms];
    need.dependents.push(dependent);
  }
}

/** One inference for all, if the constraints form a tree and nothing that they infer returns to them by a link. */
function collapse(needs: readonly Need[], { actors, engine }: Trace): Inference | undefined {
  const feeding = new Set<Need | undefined>();
  for (const need of needs) {
    const viaLink = need.dependents.some((dependent) => feeding.has(dependent));
    if (need.inference && viaLink) return undefined;
    if (!need.inference && (viaLink || need.dependents.some((dependent) => dependent?.inference))) feeding.add(need);
  }
  const cited = new Set<number>();
  for (const { inference } of needs) for (const index of inference?.by ?? []) cited.add(index);
  const by = [...cited].sort((a, b) => a - b);
  // A set stands for several unknowns, so two constraints that share one form a cycle.
  const isSet = (v: number): boolean => engine.domain(v).type === "set";
  const scopes = by.map((index) => actors[index].scope.concat(actors[index].scope.filter(isSet).map((v) => -1 - v)));
  if (by.length > LARGEST_TREE || !by.every((index) => reaches(actors[index], "domain")) || !isForest(scopes)) {
    return undefined;
  }
  const gives: Atom[] = [];
  for (const { inference, dependents } of needs.toReversed()) {
    if (!inference || dependents.every((dependent) => dependent?.inference)) continue;
    if (inference.gives === "fail") return { by, gives: "fail" };
    for (const atom of inference.gives) gives.push(atom);
  }
  return { by, gives };
}

/** The inferences and links by which the trace reached the atoms or, if it did not, failed. */
export function slice(trace: Trace, targets: readonly Atom[] | "fail"): { inferences: Inference[]; links: Link[] } {
  const slicer = new Slicer(trace);
  if (targets !== "fail" && targets.every((atom) => slicer.holds(atom)))
    for (const atom of targets) slicer.wantAtom(atom);
  else slicer.wantFailure();
  const needs = slicer.close();
  const inferences: Inference[] = [];
  for (const { inference, leadUp = [] } of needs.toReversed()) if (inference) inferences.push(...leadUp, inference);
  const whole = inferences.length > 1 ? collapse(needs, trace) : undefined;
  return { inferences: whole ? [whole] : inferences, links: [...slicer.links] };
}
