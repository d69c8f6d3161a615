/** Inputs with wide domains. Some faults need many values at once: a fixed buffer, a bit set of one word. */
import { Dice } from "../../model/dice.js";
import { undecided } from "../../model/domain.js";
import * as R from "../../model/ranges.js";
import { assignmentCount, type Finite, fixedTo, listedSize } from "../domains.js";
import { type Case, MOST_ASSIGNMENTS, startsOf, stepsFrom } from "./cases.js";
import type { Subject } from "./subject.js";
import { hullOf } from "./support.js";

/** The random domains of `Cases` have at most this many values. */
const NARROW = 8;
/** Just past the sizes of machine words and of likely buffers. */
const WIDTHS: readonly number[] = [9, 12, 17, 33, 40, 65, 70, 129, 257];
/** What stands in for a declared domain that is too wide to show. */
const STAND_IN_WIDTH = 1100;

/** The option `runs` pays for everything: a wide case for every 20, and a dive for every 100. */
const RUNS_PER_CASE = 20;
const RUNS_PER_DIVE = 100;
/** In assignments: for a test on the declared domains and each run, on a random wide case, and on a step of a dive. */
const DECLARED_EFFORT_PER_RUN = 300;
const CASE_EFFORT = 5000;
const DIVE_EFFORT = 500;

/** Beyond this many values in a domain, trying each neighbour of an input would take too long. */
const MOST_VALUES_TO_VARY = 80;

/** What a propagator may narrow: the values of an integer, or the undecided elements of a set. */
function openPart(domain: Finite): R.Ranges {
  return domain.type === "set" ? undecided(domain) : domain.values;
}

function withOpenPart(domain: Finite, part: R.Ranges): Finite {
  return domain.type === "set" ? { ...domain, upper: R.union(domain.lower, part) } : { ...domain, values: part };
}

/** `count` consecutive members, after the first `skipped`. */
function window(ranges: R.Ranges, skipped: number, count: number): R.Ranges {
  let before = 0;
  return ranges.flatMap(([low, high]): R.Range[] => {
    const part: R.Range = [low + Math.max(0, skipped - before), Math.min(high, low + skipped + count - 1 - before)];
    before += high - low + 1;
    return part[0] <= part[1] ? [part] : [];
  });
}

/** `place` is 0 for the least values and 1 for the greatest. Without it, the window is as near zero as it can be. */
function windowOf(domain: Finite, width: number, place?: number): Finite {
  const open = openPart(domain);
  const room = Math.max(0, R.size(open) - width);
  const nearZero = R.size(R.intersect(open, [[1 - R.UNBOUNDED, -1]])) - (width >> 1);
  const skipped = place === undefined ? Math.max(0, Math.min(room, nearZero)) : Math.floor(place * room);
  return withOpenPart(domain, window(open, skipped, width));
}

/** One or all of the variables are wide. With one, the rest are so narrow that each test can usually be decided. */
function randomWide(dice: Dice, declared: readonly Finite[], widest: number): Finite[] {
  const candidates = [...declared.keys()].filter((v) => R.size(openPart(declared[v])) > NARROW);
  const only = dice.chance(0.6) ? dice.pick(candidates) : undefined;
  // Variables that are related are most telling when their windows meet.
  const place = dice.pick([undefined, undefined, 0, 1, dice.random()]);
  const width = Math.min(widest, dice.pick(WIDTHS));
  return declared.map((domain, v) => {
    const wide = windowOf(domain, width, place);
    const values = R.toValues(openPart(wide));
    if (values.length === 0) return wide;
    if (only !== undefined && v !== only) {
      const few = withOpenPart(wide, R.fromValues(dice.some(values, dice.int(1, 3))));
      return domain.type !== "set" && dice.chance(0.3)
        ? fixedTo(domain, dice.pick([values[0], values[values.length - 1]]))
        : few;
    }
    const holes = dice.pick([0, 0, 0.1, 0.5]);
    return withOpenPart(wide, R.fromValues(values.filter((_, i) => i === 0 || !dice.chance(holes))));
  });
}

/** The declared domains, each rule's premise on them, and random wide domains. None if narrow inputs cover them. */
export function wideCases(subject: Subject, options: { seed: number; runs: number; widest: number }): Case[] {
  const { seed, runs, widest } = options;
  const { declared } = subject.layout;
  const hasWide = declared.some((domain) => R.size(openPart(domain)) > NARROW);
  if (!hasWide && assignmentCount(declared.map(hullOf)) <= MOST_ASSIGNMENTS) return [];
  const width = Math.min(widest, STAND_IN_WIDTH);
  const isTooWide = (domain: Finite): boolean => listedSize(domain) > widest;
  const roots = (declared.some(isTooWide) ? [undefined, 0, 1] : [undefined]).map((place) =>
    declared.map((domain) => (isTooWide(domain) ? windowOf(domain, width, place) : domain)),
  );
  const effort = Math.max(CASE_EFFORT, (DECLARED_EFFORT_PER_RUN * runs) / roots.length);
  const dice = new Dice(seed);
  const many = (count: number): Finite[][] =>
    Array.from({ length: Math.ceil(count) }, () => randomWide(dice, declared, widest));
  const isStateful = typeof subject.spec.propagator !== "function";
  return [
    ...roots.flatMap((root) => startsOf(subject, root)).map((domains) => ({ subject, domains, steps: [], effort })),
    ...many(runs / RUNS_PER_CASE).map((domains) => ({ subject, domains, steps: [], effort: CASE_EFFORT })),
    ...many(isStateful ? runs / RUNS_PER_DIVE : 0).map((domains) => {
      const rolls = Array.from({ length: 30 }, () => dice.below(2 ** 30));
      return { subject, domains, steps: stepsFrom(domains, rolls), effort: DIVE_EFFORT };
    }),
  ];
}

export function canListNeighbours({ domains, effort }: Case): boolean {
  return effort === undefined || domains.every((domain) => listedSize(domain) <= MOST_VALUES_TO_VARY);
}

/** A pass of shrinking that cuts ever smaller pieces off the ends of each wide domain. */
export function* trimmed(best: () => Case): Generator<Case> {
  if (best().effort === undefined) return;
  for (const v of best().domains.keys()) {
    // A fault that shows with little effort is cheaper to shrink.
    for (const effort of [DIVE_EFFORT, CASE_EFFORT]) if (effort < (best().effort ?? 0)) yield { ...best(), effort };
    const size = (): number => R.size(openPart(best().domains[v]));
    for (let cut = size() >> 1; cut > 0; cut >>= 1) {
      for (const skipped of [0, cut]) {
        if (size() <= cut) continue;
        const { domains } = best();
        const kept = window(openPart(domains[v]), skipped, size() - cut);
        yield { ...best(), domains: domains.with(v, withOpenPart(domains[v], kept)) };
      }
    }
  }
}
