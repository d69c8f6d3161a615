import type { Budget } from "../../model/budget.js";
import { type Domain, isInteger, meet } from "../../model/domain.js";
import type { Answer, Oracle, Query } from "../../model/oracle.js";
import * as R from "../../model/ranges.js";
import type { Witness } from "../verdict.js";
import { type Comparison, keptAtom, narrowingsFor, type Slot, type Start } from "./comparison.js";
import type { Contest } from "./contest.js";
import { choices } from "./dice.js";
import { MOST_SHOWN, present } from "./present.js";

/** A start from which the two models may differ, and the variables on which that would show, the likeliest first. */
export interface Question {
  readonly start: Start;
  readonly watch: readonly Slot[];
  /** Whether the start is as small as a good guess at the solver allows. */
  readonly isShrunk?: boolean;
}

interface Confirmed {
  readonly question: Question;
  readonly witness: Witness;
}

/** The solver is asked about each value of a watched variable. This many cost about as much as a run without any. */
const MOST_VALUES: number = 600;
/** The same, for the narrowed variables of all the starts of a run. */
const MOST_NARROWINGS: number = 3000;
/** A witness on more variables than this is worth two more runs, which try it without each of at most `MOST_PARTS` parts. */
const SMALL: number = 5;
const MOST_PARTS: number = 40;

function valuesOf({ weak }: Comparison, start: Start, slot: Slot): R.Ranges {
  const domain = start.get(slot) ?? weak.variables[slot.weak].domain;
  return isInteger(domain) ? domain.values : choices(domain);
}

/** The values that only `weak` has; and, in case the weak model needs one of the others, one of each kind. */
function outside(weak: Domain, strong: Domain): Domain[] {
  if (!isInteger(weak) || !isInteger(strong)) return [];
  const lost: Domain = { type: weak.type, values: R.subtract(weak.values, strong.values) };
  return [lost, { type: weak.type, values: R.fromValues([lost, strong].map((domain) => R.min(choices(domain)))) }];
}

/** The question about the variables on which the contest's engines differ from `start`, and then about `also`. */
export function questionAt(contest: Contest, start: Start, also: readonly Slot[] = []): Question {
  const cost = (slot: Slot): number => R.size(valuesOf(contest.comparison, start, slot));
  const difference = contest.replay(start, (found) => found);
  const differing = difference === undefined || difference === "fails" ? [] : difference.map(([slot]) => slot);
  const [cheapest] = differing.sort((a, b) => cost(a) - cost(b));
  if (!cheapest || cost(cheapest) <= MOST_VALUES / 4)
    return { start, watch: [...differing.slice(0, MOST_SHOWN), ...also] };
  // The variable is too wide to watch, so it is narrowed to what tells the two models apart.
  const lost = contest.replay(start, () =>
    outside(contest.domain(cheapest), contest.strong.engine.domain(cheapest.strong)),
  );
  const sharper = lost?.map((domain) => new Map(start).set(cheapest, domain)).find((next) => contest.differsFrom(next));
  return { start: sharper ?? start, watch: [cheapest, ...also] };
}

function omit(start: Start, slots: readonly Slot[]): Start {
  const fewer = new Map(start);
  for (const slot of slots) fewer.delete(slot);
  return fewer;
}

/** Asks a real solver for both fixpoints. Starting it costs more than a question does, so it gets many at once. */
export class Referee {
  /** False once the solver has given no answer: it cannot run the models. */
  isAvailable: boolean = true;
  private readonly asked: Set<string> = new Set();

  constructor(
    private readonly comparison: Comparison,
    private readonly oracle: Oracle,
    private readonly budget: Budget,
  ) {}

  /** The witness with the smallest start among the questions that were not asked before. */
  async confirm(questions: readonly Question[]): Promise<Witness | undefined> {
    const fresh = questions.filter(({ start, watch }) => {
      const key = JSON.stringify([[...start].sort(([a], [b]) => a.weak - b.weak), watch[0]]);
      return this.asked.size < this.asked.add(key).size;
    });
    const best = smallestOf(await this.ask(fresh));
    if (!best) return undefined;
    const { start, isShrunk } = best.question;
    return (start.size > SMALL && !isShrunk ? await this.shrink(best) : best).witness;
  }

  /** The witness at each question that has one. */
  async ask(all: readonly Question[]): Promise<(Confirmed | undefined)[]> {
    const questions = this.affordable(all);
    if (!this.isAvailable || questions.length === 0) return [];
    const [strong, weak] = await Promise.all(
      (["strong", "weak"] as const).map((side) =>
        this.oracle.fixpoints(
          this.comparison[side],
          questions.map((question) => this.query(side, question)),
          this.budget,
        ),
      ),
    );
    // A solver that the clock stopped has not refused.
    this.budget.check();
    this.isAvailable = strong !== undefined && weak !== undefined;
    return strong && weak ? questions.map((question, i) => this.judge(question, strong[i], weak[i])) : [];
  }

  /** One run finds the parts of the start that can go alone, and another how many of those can go together. */
  private async shrink(found: Confirmed): Promise<Confirmed> {
    const { start, watch } = found.question;
    const without = (slots: readonly Slot[]): Question => ({ start: omit(start, slots), watch });
    const slots = [...start.keys()];
    const length = Math.ceil(
      slots.length / Math.max(2, Math.min(MOST_PARTS, Math.floor(MOST_NARROWINGS / slots.length))),
    );
    const parts = Array.from({ length: Math.ceil(slots.length / length) }, (_, i) =>
      slots.slice(i * length, (i + 1) * length),
    );
    const alone = await this.ask(parts.map(without));
    const idle = parts.filter((_, i) => alone[i]);
    const together = await this.ask(idle.slice(1).map((_, i) => without(idle.slice(0, idle.length - i).flat())));
    return smallestOf([...together, ...alone]) ?? found;
  }

  private judge(question: Question, strong: Answer, weak: Answer): Confirmed | undefined {
    if (weak === "fails") return undefined;
    const { start, watch } = question;
    const without = (slot: Slot): Domain => (watch.includes(slot) ? weak.get(slot.weak) : start.get(slot)) as Domain;
    const within = (slot: Slot): Domain =>
      (strong !== "fails" && watch.includes(slot) ? strong.get(slot.strong) : start.get(slot)) as Domain;
    const differing = strong === "fails" ? [] : watch.filter((slot) => keptAtom(slot, without(slot), within(slot)));
    if (strong !== "fails" && differing.length === 0) return undefined;
    const fixpoints = { with: strong === "fails" ? strong : within, without };
    return {
      question: { ...question, watch: differing.slice(0, MOST_SHOWN) },
      witness: present(this.comparison, start, differing, fixpoints, this.oracle.name),
    };
  }

  /** As many of the questions as one run takes. Each watches its start too, as far as there is room. */
  private affordable(questions: readonly Question[]): Question[] {
    let narrowings = 0;
    const taken = questions.filter(({ start }, i) => {
      narrowings += start.size;
      return i === 0 || narrowings <= MOST_NARROWINGS;
    });
    const read = new Map<Slot, R.Ranges>();
    let room = MOST_VALUES;
    const admit = (start: Start, slots: Iterable<Slot>): Slot[] =>
      [...slots].filter((slot) => {
        const further = R.subtract(valuesOf(this.comparison, start, slot), read.get(slot) ?? []);
        if (R.size(further) > room) return false;
        room -= R.size(further);
        read.set(slot, R.union(read.get(slot) ?? [], further));
        return true;
      });
    for (const { start, watch } of taken) admit(start, watch.slice(0, 1));
    return taken.map((each) => ({ ...each, watch: admit(each.start, new Set([...each.watch, ...each.start.keys()])) }));
  }

  private query(side: "strong" | "weak", { start, watch }: Question): Query {
    const { variables } = this.comparison[side];
    const narrow = new Map<number, Domain>();
    for (const [v, domain] of narrowingsFor(side, start))
      narrow.set(v, meet(narrow.get(v) ?? variables[v].domain, domain));
    return { narrow, watch: [...new Set(watch.map((slot) => slot[side]))] };
  }
}

function smallestOf(answers: readonly (Confirmed | undefined)[]): Confirmed | undefined {
  return answers
    .filter((answer) => answer !== undefined)
    .sort((a, b) => a.question.start.size - b.question.start.size)[0];
}
