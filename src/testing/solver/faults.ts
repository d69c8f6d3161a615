import { type Form, type Instance, type Solved, solve, type Trait, traitsOf } from "./instance.js";
import { type FaultKind, flatZincOf, formatSolution, judge, type Symptom } from "./judge.js";
import type { SolverProcess } from "./process.js";
import { simplerInstances } from "./shrink.js";

export interface Fault {
  /** As the solver knows it. */
  readonly predicate: string;
  readonly kind: FaultKind;
  readonly detail: string;
  /** What shrinking could not take away: the annotation, a repeated variable, `bool2int`. */
  readonly needs: readonly string[];
  /** False if the time ended before shrinking did. */
  readonly shrunk: boolean;
  /** A whole file, which shows the fault when the solver runs it with `-a`. */
  readonly flatzinc: string;
}

/** In seconds: how long a run may take, and how long while shrinking a hang. */
export interface Patience {
  readonly full: number;
  readonly brief: number;
}

interface Entry {
  readonly form: Form;
  /** Every kind that was seen on the way to the smallest file. One cause often has several. */
  readonly kinds: Set<Symptom["kind"]>;
  solved: Solved;
  symptom: Symptom;
  shrunk: boolean;
}

const MOST_LISTED = 8;

function includesAll(traits: readonly Trait[], { solved }: Entry): boolean {
  return traitsOf(solved.instance).every((trait) => traits.includes(trait));
}

/** The comments hold nothing that varies from run to run, so the file that is reported is the file that was run. */
function reportOf({ instance, solutions }: Solved, kind: Symptom["kind"]): string {
  const count = `${solutions.length || "no"} solution${solutions.length === 1 ? "" : "s"}`;
  const listed = solutions.slice(0, MOST_LISTED).map((solution) => `%   ${formatSolution(instance, solution)}\n`);
  const more = solutions.length > MOST_LISTED ? "%   ...\n" : "";
  const heading = `% ${instance.form.spelling.name}: ${kind}\n% With -a, this should give ${count}.\n`;
  return `${heading}${listed.join("")}${more}${flatZincOf(instance)}`;
}

/**
 * The faults found so far. Two findings are one fault if they have a predicate and a kind in common,
 * and one needs all that the other needs.
 */
export class Faults {
  private entries: Entry[] = [];

  constructor(
    private readonly solver: SolverProcess,
    private readonly patience: Patience,
  ) {}

  get count(): number {
    return this.entries.length;
  }

  /** Whether the predicate has a known fault, and if so whether one shows with nothing special. */
  on({ predicate }: Form): "none" | "special" | "plain" {
    const own = this.entries.filter(({ form }) => form.predicate === predicate);
    return own.length === 0 ? "none" : own.some((entry) => includesAll([], entry)) ? "plain" : "special";
  }

  private covering(instance: Instance): Entry[] {
    const traits = traitsOf(instance);
    return this.entries.filter(
      (entry) => entry.form.predicate === instance.form.predicate && includesAll(traits, entry),
    );
  }

  /** The kinds of known fault that this instance has all it takes to meet. */
  exposure(instance: Instance): Symptom["kind"][] {
    return this.covering(instance).flatMap(({ kinds }) => [...kinds]);
  }

  /** Shrinks and keeps a finding, unless it is known. A hang must happen twice, since the machine may have stalled. */
  async record(solved: Solved, symptoms: readonly Symptom[]): Promise<void> {
    const known = this.exposure(solved.instance);
    if (symptoms.some(({ kind }) => known.includes(kind))) return;
    const [symptom] = symptoms;
    if (symptom.kind === "hang" && !(await this.shows(solved, "hang", this.patience.full))) return;
    const kinds = new Set(symptoms.map(({ kind }) => kind));
    const entry: Entry = { form: solved.instance.form, kinds, solved, symptom, shrunk: false };
    this.entries.push(entry);
    await this.shrink(entry);
    const same = (wide: Entry, narrow: Entry): boolean =>
      wide !== narrow &&
      this.covering(narrow.solved.instance).includes(wide) &&
      [...narrow.kinds].some((kind) => wide.kinds.has(kind));
    const repeated = this.entries.some((other) => same(other, entry));
    this.entries = this.entries.filter((other) => (repeated ? other !== entry : !same(entry, other)));
  }

  private async shows(solved: Solved, kind: Symptom["kind"], limit: number): Promise<Symptom[] | undefined> {
    const symptoms = await judge(this.solver, solved, limit, reportOf(solved, kind));
    return symptoms.some((symptom) => symptom.kind === kind) ? symptoms : undefined;
  }

  /** Goes round the simpler instances until none shows the fault. What it has is in the entry if the time ends. */
  private async shrink(entry: Entry): Promise<void> {
    const { kind, detail } = entry.symptom;
    const tried = new Set([flatZincOf(entry.solved.instance)]);
    let best = { solved: entry.solved, symptom: entry.symptom };
    let candidates = simplerInstances(best.solved.instance, best.symptom.solution);
    for (let at = 0, misses = 0; misses < candidates.length; ) {
      const solved = solve(candidates[at % candidates.length]);
      const fresh = solved && tried.size < tried.add(flatZincOf(solved.instance)).size;
      const hopeful = fresh && (kind !== "lost-solution" || solved.solutions.length > 0);
      const symptoms = hopeful && (await this.shows(solved, kind, this.patience[kind === "hang" ? "brief" : "full"]));
      const symptom = symptoms ? symptoms.find((each) => each.kind === kind) : undefined;
      // Errors are told apart by their messages, and a crash from a bad pointer may come and go.
      const stands =
        solved &&
        symptom &&
        (kind !== "error" || symptom.detail.replace(/\d+/g, "") === detail.replace(/\d+/g, "")) &&
        (kind !== "crash" || (await this.shows(solved, kind, this.patience.full)));
      if (!stands) {
        at++;
        misses++;
        continue;
      }
      for (const each of symptoms || []) entry.kinds.add(each.kind);
      best = { solved, symptom };
      if (kind !== "hang") Object.assign(entry, best);
      at %= candidates.length;
      candidates = simplerInstances(solved.instance, symptom.solution);
      misses = 0;
    }
    if (kind === "hang" && (await this.shows(best.solved, kind, this.patience.full))) entry.solved = best.solved;
    entry.shrunk = entry.solved === best.solved;
  }

  list(): Fault[] {
    const faults = this.entries.map(({ form, solved, symptom, shrunk }): Fault => {
      const needs = traitsOf(solved.instance).map((t) => (t === "annotation" ? `:: ${solved.instance.annotation}` : t));
      const kind = symptom.kind as FaultKind;
      const flatzinc = reportOf(solved, kind);
      return { predicate: form.spelling.name, kind, detail: symptom.detail, needs, shrunk, flatzinc };
    });
    return faults.sort((a, b) => a.predicate.localeCompare(b.predicate, "en"));
  }
}
