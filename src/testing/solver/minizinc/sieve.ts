/** Runs batches that mix predicates, and finds the cases at fault in as few runs as it can. */
import type { Form } from "../form.js";
import type { Solved } from "../instance.js";
import { judge, runBatch, type Symptom } from "../judge.js";
import type { Progress, Setup } from "../setup.js";

export interface FormProgress extends Progress {
  /** How many times cases have been drawn for it. */
  rounds: number;
  /** How many of its cases the solver has refused. Each costs several runs, so a form is soon given up. */
  refusals: number;
}

const MOST_REFUSALS = 2;

function sizeOf({ instance, solutions }: Solved): number {
  return instance.args.flat().length + solutions.length;
}

export function isOpen({ state, refusals }: FormProgress): boolean {
  return state !== "unsupported" && refusals < MOST_REFUSALS;
}

export class Sieve {
  constructor(
    private readonly setup: Setup,
    private readonly progress: ReadonlyMap<Form, FormProgress>,
  ) {}

  /** False for a case that would only show again what is known. */
  isWanted({ instance }: Solved): boolean {
    return isOpen(this.of(instance.form)) && this.setup.faults.kindsKnownFor(instance).length === 0;
  }

  count(answered: readonly Solved[]): void {
    for (const { instance } of answered) {
      const own = this.of(instance.form);
      own.state = "accepted";
      own.cases++;
    }
  }

  /** Whether the case goes wrong by itself. */
  async alone(solved: Solved): Promise<boolean> {
    const { solver, faults, limits } = this.setup;
    const own = this.of(solved.instance.form);
    const symptoms = await judge(solver, solved, limits.full);
    const [symptom] = symptoms;
    // An error is a fault only in a predicate that the solver otherwise takes.
    if (symptom?.kind === "unsupported" || (symptom?.kind === "error" && own.state !== "accepted")) {
      own.refusal ||= symptom.detail;
      // An assertion in the library refuses these arguments, and may well pass others.
      own.refusals += /assertion failed/i.test(symptom.detail) ? 0.5 : 1;
      if (own.state === "untried" && own.refusals >= MOST_REFUSALS) own.state = "unsupported";
      return true;
    }
    this.count([solved]);
    if (symptom) await faults.record(solved, symptoms);
    return symptom !== undefined;
  }

  /** Tests satisfiable cases. True if one run passed them all. What a run leaves in doubt goes into smaller batches. */
  async sift(cases: readonly Solved[], limit: number = this.setup.limits.full): Promise<boolean> {
    const batch = cases.filter((solved) => this.isWanted(solved));
    if (batch.length <= 1) return batch.length === 0 || !(await this.alone(batch[0]));
    const { passed, suspects, failure } = await runBatch(this.setup.solver, batch, limit);
    this.count(passed);
    const named = suspects.length < batch.length ? suspects : this.namedIn(failure, batch);
    for (const solved of named.toSorted((a, b) => sizeOf(a) - sizeOf(b))) {
      if (this.isWanted(solved)) await this.alone(solved);
    }
    const left = batch.filter((solved) => !passed.includes(solved) && !named.includes(solved));
    const middle = named.length > 0 ? left.length : left.length >> 1;
    for (const part of [left.slice(0, middle), left.slice(middle)]) await this.sift(part, this.setup.limits.brief);
    return suspects.length === 0;
  }

  /** The cases of the form that a message names most fully. */
  private namedIn(failure: Symptom | undefined, batch: readonly Solved[]): Solved[] {
    const match = ({ instance: { form } }: Solved): number =>
      Math.max(0, ...[form.name, form.include ?? ""].map((name) => (failure?.detail.includes(name) ? name.length : 0)));
    const best = Math.max(...batch.map(match));
    return best === 0 ? [] : batch.filter((solved) => match(solved) === best).slice(0, MOST_REFUSALS);
  }

  private of(form: Form): FormProgress {
    return this.progress.get(form) as FormProgress;
  }
}
