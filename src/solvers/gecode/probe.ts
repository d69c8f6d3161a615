/** Reads a FlatZinc solver's fixpoints. */
import { type Atom, restrict } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import { type Domain, isEmpty, meet, undecided } from "../../model/domain.js";
import type { Model, Ref } from "../../model/model.js";
import type { Answer, Query } from "../../model/oracle.js";
import * as R from "../../model/ranges.js";
import { Instrument, questions } from "./instrument.js";

/** The most values that one run reads. */
const PROBE_LIMIT = 30_000;

function breadth(domain: Domain): number {
  if (domain.type === "opaque") return 0;
  return domain.type === "set" ? 2 * R.size(undecided(domain)) : R.size(domain.values);
}

/** A query on a model. */
class Reading {
  constructor(
    private readonly model: Model,
    private readonly query: Query,
  ) {}

  /** It fails without the solver's help. */
  get isVoid(): boolean {
    return [...this.query.narrow.keys()].some((v) => isEmpty(this.limit(v)));
  }

  get cost(): number {
    return this.query.watch.reduce((sum, v) => sum + breadth(this.limit(v)), 0);
  }

  get atoms(): Atom[] {
    return this.query.watch.flatMap((v) => questions(v, this.limit(v)));
  }

  conditions(instrument: Instrument): Ref[] {
    return [...this.query.narrow.keys()].flatMap((v) => instrument.within(v, this.limit(v)));
  }

  /** `holds` is asked about each of `atoms`, in order. */
  domains(holds: (atom: Atom) => boolean): Map<number, Domain> {
    return new Map(
      this.query.watch.map((v) => [v, questions(v, this.limit(v)).filter(holds).reduce(restrict, this.limit(v))]),
    );
  }

  private limit(v: number): Domain {
    const { domain } = this.model.variables[v];
    return meet(domain, this.query.narrow.get(v) ?? domain);
  }
}

/** Answers what needs no solver, and has `read` answer the rest. It gives no answers if the model fails. */
async function answer(
  model: Model,
  queries: readonly Query[],
  read: (readings: readonly Reading[], instrument: Instrument) => Promise<Answer[] | undefined>,
): Promise<Answer[] | undefined> {
  const readings = queries.map((query) => new Reading(model, query));
  const open = model.variables.some(({ domain }) => isEmpty(domain)) ? [] : readings.filter(({ isVoid }) => !isVoid);
  if (open.reduce((sum, { cost }) => sum + cost, 0) > PROBE_LIMIT) return undefined;
  const answers = open.length > 0 ? await read(open, new Instrument(model)) : [];
  const byReading = new Map(answers?.map((each, i) => [open[i], each]));
  return answers && readings.map((reading) => byReading.get(reading) ?? "fails");
}

/**
 * Takes the steps one after another, as decisions of a single dive, and gives the fixpoint after each. A step that
 * fails is undone, as in a search. All fail if the model does. Undefined if the solver gives no answer in time, or
 * there are too many values to read.
 */
export function probe(
  model: Model,
  steps: readonly Query[],
  solver: string,
  budget: Budget,
): Promise<Answer[] | undefined> {
  return answer(model, steps, async (readings, instrument) => {
    for (const reading of readings) {
      instrument.decide([reading.conditions(instrument)]);
      instrument.read(reading.atoms);
    }
    const dives = await instrument.run(solver, budget);
    let next = 0;
    return dives?.flatMap((results) =>
      readings.map((reading) => {
        const survived = results[next++] === 1;
        const domains = reading.domains(() => results[next++] === 1);
        return survived ? domains : "fails";
      }),
    );
  });
}

/** As `probe`, but each query starts from the root. What several of them watch is declared to the solver once. */
export function probeEach(
  model: Model,
  queries: readonly Query[],
  solver: string,
  budget: Budget,
): Promise<Answer[] | undefined> {
  return answer(model, queries, async (readings, instrument) => {
    const atoms = new Map(readings.flatMap((reading) => reading.atoms.map((atom) => [`${atom}`, atom] as const)));
    const places = new Map(Array.from(atoms.keys(), (text, i) => [text, i + 1]));
    instrument.decide(readings.map((reading) => reading.conditions(instrument)));
    instrument.read([...atoms.values()]);
    const dives = await instrument.run(solver, budget);
    if (dives?.length !== readings.length && dives?.length !== 0) return undefined;
    return dives.map((results, i) =>
      results[0] === 1 ? readings[i].domains((atom) => results[places.get(`${atom}`) as number] === 1) : "fails",
    );
  });
}
