import type { Rule } from "../../model/atom.js";
import { isEmpty, meet } from "../../model/domain.js";
import { InputError } from "../../model/errors.js";
import { cached } from "../../model/partition.js";
import { allWithin, domainsKey, type Finite, listedSize } from "../domains.js";
import type { Variables } from "../variables.js";
import { GaveUp } from "./effort.js";
import type { ArgumentLayout } from "./places.js";
import type { AnySpec, Propagator, Rival, StatefulPropagator } from "./spec.js";
import { closure, type Levels, type Solutions } from "./support.js";

export type Posted = ReturnType<StatefulPropagator<Variables>["post"]>;

/** One call of the propagator. Failure is undefined. */
export interface Call {
  readonly from: readonly Finite[];
  readonly to: readonly Finite[] | undefined;
}

/** The calls from `start` until one changes nothing, fails, adds to a domain or throws. */
export interface Trial {
  readonly start: readonly Finite[];
  readonly calls: readonly Call[];
  readonly end: readonly Finite[] | undefined;
  readonly thrown?: { readonly error: unknown };
  /** True if the calls were stopped before a fixpoint, since they went on narrowing wide domains a little at a time. */
  readonly isCutShort?: boolean;
}

/** After the first few calls, those from one start may be shown this many values in all. */
const MOST_VALUES_SHOWN = 200_000;

function isTooMany(calls: number, domains: readonly Finite[]): boolean {
  return calls > 3 && calls * domains.reduce((sum, domain) => sum + listedSize(domain), 0) > MOST_VALUES_SHOWN;
}

/** The propagator under test, with its relation and claims, for one layout of its variables. */
export class Subject {
  readonly holds: Solutions["holds"];
  readonly levels: Levels;
  readonly rules: readonly Rule[];
  private readonly trials: Map<string, Trial> = new Map();

  constructor(
    readonly spec: AnySpec,
    readonly layout: ArgumentLayout,
  ) {
    const { relation, reifiedBy, halfReifiedBy, consistency } = spec;
    this.holds = (values) => {
      const assignment = layout.assignment(values);
      const truth = relation(assignment);
      if (typeof truth !== "boolean") {
        throw new InputError(`relation returned ${truth}, not true or false, for ${layout.formatAssignment(values)}`);
      }
      if (reifiedBy !== undefined) return truth === (assignment[reifiedBy] === 1);
      return truth || (halfReifiedBy !== undefined && assignment[halfReifiedBy] === 0);
    };
    this.levels = layout.names.map((_, v) =>
      layout.places.flatMap(({ key }, p) =>
        layout.slots[p] === v ? ((typeof consistency === "object" ? consistency[key] : consistency) ?? []) : [],
      ),
    );
    this.rules = (spec.rules ?? []).map(({ when, gives }) => ({
      when: when.map((atom) => layout.resolve(atom)),
      gives: gives === "fail" ? gives : gives.map((atom) => layout.resolve(atom)),
    }));
  }

  post(domains: readonly Finite[], propagator: Propagator<Variables> = this.spec.propagator): Posted {
    if (typeof propagator !== "function") return propagator.post(this.layout.domains(domains));
    return { propagate: propagator, push: () => {}, pop: () => {} };
  }

  /** `prepare` gives the propagator to call. What it throws is the propagator's fault too. */
  run(start: readonly Finite[], prepare: () => Posted): Trial {
    const calls: Call[] = [];
    let from = start;
    try {
      for (const posted = prepare(); ; ) {
        const to = this.layout.read(posted.propagate(this.layout.domains(from)), from);
        calls.push({ from, to });
        if (!to || !allWithin(to, from) || allWithin(from, to)) return { start, calls, end: to };
        if (isTooMany(calls.length, to)) return { start, calls, end: to, isCutShort: true };
        from = to;
      }
    } catch (error) {
      return { start, calls, end: undefined, thrown: { error } };
    }
  }

  /** What a newly posted propagator does. */
  trial(start: readonly Finite[]): Trial {
    return cached(this.trials, domainsKey(start), () => this.run(start, () => this.post(start)));
  }

  fixpointOf(rival: Rival<Variables>, start: readonly Finite[], solutions: Solutions): readonly Finite[] | undefined {
    if (typeof rival === "string") {
      const levels = start.map(() => [rival]);
      return closure(solutions, levels, start);
    }
    const posted = [rival].flat().map((propagator) => this.post(start, propagator));
    for (let domains = start, calls = 0; ; calls++) {
      if (isTooMany(calls, domains)) throw new GaveUp();
      const before = domains;
      for (const each of posted) {
        const to = this.layout.read(each.propagate(this.layout.domains(domains)), domains);
        if (!to) return undefined;
        domains = domains.map((domain, v) => meet(domain, to[v]) as Finite);
        if (domains.some(isEmpty)) return undefined;
      }
      if (allWithin(before, domains)) return domains;
    }
  }
}
