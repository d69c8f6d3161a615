import { type Pass, shrinkAsync } from "../../model/shrink.js";
import { byCause, type Finding, hasNeedsOf, isSameCondition } from "./causes.js";
import type { Form } from "./form.js";
import { bestSolutions, type Instance, needsOf, type Solved, solve } from "./instance.js";
import { type FaultKind, formatSolution, judge, modelOf, type Symptom } from "./judge.js";
import { plainerInstances, simplerInstances } from "./simpler.js";
import type { RunLimits, Solver } from "./solver.js";

/** A model on which the solver goes wrong. */
export interface Example {
  /** As the solver knows it. */
  readonly predicate: string;
  readonly kind: FaultKind;
  readonly detail: string;
  /** What shrinking could not take away, such as the annotation, a repeated variable or large values. */
  readonly needs: readonly string[];
  /** False if shrinking did not come to its end. */
  readonly shrunk: boolean;
  /** The whole model, for a solver that was tested through MiniZinc. */
  readonly minizinc?: string;
  /** The whole model for a FlatZinc solver. Otherwise what `minizinc` compiles to, if that is known. */
  readonly flatzinc?: string;
}

export interface Fault extends Example {
  /** An example for each other predicate that seems to go wrong for the same reason. */
  readonly alsoIn: readonly Example[];
}

interface Entry extends Finding {
  shrunk: boolean;
  /** `done` once shrinking has nothing left to try. */
  shrinking: "waiting" | "running" | "done";
  /** The file to report, as it was run. */
  report: string;
  flatzinc?: string;
  /** The models that shrinking has run, so that it can be resumed. */
  readonly tried: Set<string>;
}

const MOST_LISTED = 8;
/** When shrinking is put off, the faults take turns of this many runs. */
const RUNS_PER_TURN = 15;

/** The comments hold nothing that varies from run to run, so the file that is reported is the file that was run. */
function reportOf(solver: Solver, solved: Solved, kind: Symptom["kind"]): string {
  const { instance } = solved;
  const solutions = bestSolutions(solved);
  const count = `${solutions.length || "no"} solution${solutions.length === 1 ? "" : "s"}`;
  const wanted = !instance.weights
    ? `With -a, this should give ${count}.`
    : `This should give ${solutions.length === 0 ? count : solutions.length === 1 ? "the solution:" : `one of ${count}:`}`;
  const listed = solutions.slice(0, MOST_LISTED).map((solution) => `%   ${formatSolution(instance, solution)}\n`);
  const more = solutions.length > MOST_LISTED ? "%   ...\n" : "";
  return `% ${instance.form.name}: ${kind}\n% ${wanted}\n${listed.join("")}${more}${modelOf(solver, instance)}`;
}

/** Tries each candidate once. After a success it goes on from the same place, as runs are too dear to start over. */
function inTurn(candidatesOf: (instance: Instance) => Instance[]): Pass<Instance> {
  return function* (best) {
    for (let at = 0, candidates = candidatesOf(best()); at < candidates.length; ) {
      const from = best();
      yield candidates[at];
      if (best() === from) at++;
      else candidates = candidatesOf(best());
    }
  };
}

/** The findings so far, each shrunk, and grouped by cause. */
export class Faults {
  private readonly entries: Entry[] = [];

  /**
   * With `shrinksLater`, for a solver whose runs are dear, `record` only finds out what a fault needs.
   * The rest is left to `shrinkNext`, and is done for one finding of each cause.
   */
  constructor(
    private readonly solver: Solver,
    private readonly limits: RunLimits,
    private readonly shrinksLater: boolean = false,
  ) {}

  get count(): number {
    return byCause(this.entries).length;
  }

  /** How many of the faults are yet to be shrunk. */
  get unshrunkCount(): number {
    return this.unshrunk().length;
  }

  /** Whether the predicate has a known fault, and if so whether one shows with nothing special. */
  on({ predicate }: Form): "none" | "special" | "plain" {
    const own = this.entries.map(({ solved }) => solved.instance).filter(({ form }) => form.predicate === predicate);
    return own.length === 0 ? "none" : own.some((instance) => needsOf(instance).length === 0) ? "plain" : "special";
  }

  /** The kinds of known fault that this instance has all it takes to meet. */
  kindsKnownFor(instance: Instance): Symptom["kind"][] {
    const isRelevant = (form: Form): boolean =>
      form.predicate === instance.form.predicate ||
      (this.shrinksLater && instance.form.isReified && isSameCondition(form, instance.form));
    const met = this.entries.filter((entry) => isRelevant(entry.solved.instance.form) && hasNeedsOf(instance, entry));
    return met.flatMap(({ kinds }) => [...kinds]);
  }

  /** Shrinks and keeps a finding, unless it is known. A hang must happen twice, since the machine may have stalled. */
  async record(solved: Solved, symptoms: readonly Symptom[]): Promise<void> {
    const known = this.kindsKnownFor(solved.instance);
    if (symptoms.some(({ kind }) => known.includes(kind))) return;
    const [symptom] = symptoms;
    if (symptom.kind === "hang" && !(await this.shows(solved, "hang", this.limits.full))) return;
    const kinds = new Set(symptoms.map(({ kind }) => kind));
    const tried = new Set([modelOf(this.solver, solved.instance)]);
    const report = reportOf(this.solver, solved, symptom.kind);
    const entry: Entry = { solved, symptom, kinds, report, shrunk: false, shrinking: "waiting", tried };
    this.entries.push(entry);
    await this.shrink(entry, !this.shrinksLater);
  }

  /** Gives a turn to the fault that has had the fewest runs. False if there is none to give it to. */
  async shrinkNext(): Promise<boolean> {
    const [entry] = this.unshrunk().sort((a, b) => a.tried.size - b.tried.size);
    if (entry) await this.shrink(entry, true, RUNS_PER_TURN);
    return entry !== undefined;
  }

  private unshrunk(): Entry[] {
    return byCause(this.entries).flatMap(([first]) => (first.shrinking === "waiting" ? [first] : []));
  }

  private async shows(solved: Solved, kind: Symptom["kind"], limit: number): Promise<Symptom[] | undefined> {
    const symptoms = await judge(this.solver, solved, limit, reportOf(this.solver, solved, kind));
    return symptoms.some((symptom) => symptom.kind === kind) ? symptoms : undefined;
  }

  /** The entry's fault on another instance, if it shows there. */
  private async retry(entry: Entry, instance: Instance): Promise<Pick<Finding, "solved" | "symptom"> | undefined> {
    const { kind, detail } = entry.symptom;
    const solved = solve(instance);
    if (!solved || (kind === "lost-solution" && solved.solutions.length === 0)) return undefined;
    if (entry.tried.size === entry.tried.add(modelOf(this.solver, instance)).size) return undefined;
    const symptoms = await this.shows(solved, kind, this.limits[kind === "hang" ? "brief" : "full"]);
    const symptom = symptoms?.find((each) => each.kind === kind);
    if (!symptoms || !symptom) return undefined;
    // Errors are told apart by their messages, and a crash from a bad pointer may come and go.
    if (kind === "error" && symptom.detail.replace(/\d+/g, "") !== detail.replace(/\d+/g, "")) return undefined;
    if (kind === "crash" && !(await this.shows(solved, kind, this.limits.full))) return undefined;
    for (const each of symptoms) entry.kinds.add(each.kind);
    return { solved, symptom };
  }

  /** What it has so far is in the entry if the time ends. */
  private async shrink(entry: Entry, wholly: boolean, mostRuns: number = Number.POSITIVE_INFINITY): Promise<void> {
    const isHang = entry.symptom.kind === "hang";
    const last = entry.tried.size + mostRuns;
    let best = { solved: entry.solved, symptom: entry.symptom };
    const pass = inTurn((each) => (wholly ? simplerInstances(each, best.symptom.solution) : plainerInstances(each)));
    const keep = (): void => {
      Object.assign(entry, best, {
        report: reportOf(this.solver, best.solved, best.symptom.kind),
        flatzinc: undefined,
      });
    };
    const shows = async (instance: Instance): Promise<boolean> => {
      const found = await this.retry(entry, instance);
      if (found) best = found;
      if (found && !isHang) keep();
      return found !== undefined;
    };
    entry.shrinking = "running";
    await shrinkAsync(entry.solved.instance, [pass], shows, () => entry.tried.size < last);
    // A hang was shrunk under the brief limit, so it has to be seen again under the full one.
    if (best.solved !== entry.solved && (await this.shows(best.solved, "hang", this.limits.full))) keep();
    const isDone = wholly && entry.tried.size < last;
    entry.shrunk = isDone && best.solved === entry.solved;
    entry.flatzinc ??= await this.solver.flatten(entry.report, this.limits.full);
    if (this.solver.language === "minizinc") {
      entry.flatPredicates = Array.from(entry.flatzinc?.matchAll(/^constraint (\w+)/gm) ?? [], ([, name]) => name);
    }
    entry.shrinking = isDone ? "done" : "waiting";
  }

  private exampleOf({ solved, symptom, shrunk, report, flatzinc }: Entry): Example {
    const { form, annotation } = solved.instance;
    const needs = needsOf(solved.instance).map((need) => (need === "annotation" ? `:: ${annotation}` : need));
    const kind = symptom.kind as FaultKind;
    const model = { flatzinc, [this.solver.language]: report };
    return { predicate: form.name, kind, detail: symptom.detail, needs, shrunk, ...model };
  }

  list(): Fault[] {
    const faults = byCause(this.entries).map((group): Fault => {
      const examples = group.map((entry) => this.exampleOf(entry));
      const [first, ...alsoIn] = examples.filter(
        ({ predicate }, i) => examples.findIndex((other) => other.predicate === predicate) === i,
      );
      return { ...first, alsoIn };
    });
    return faults.sort((a, b) => a.predicate.localeCompare(b.predicate, "en"));
  }
}
