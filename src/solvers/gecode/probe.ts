import { writeFlatZinc } from "../../minizinc/flatzinc/write.js";
import { type Atom, entails, negate, restrict } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import { BOOLEAN, type Domain, isEmpty, isFixed, meet, undecided } from "../../model/domain.js";
import type { Annotation, Argument, Constraint, Model, Ref, Variable } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import { assignments, integerArray, readOutput } from "../output.js";
import { dialectOf, launch } from "./launch.js";

/*
 * A FlatZinc solver shows only solutions, so its domains are read through the order in which it branches.
 * To learn whether an atom holds, add p in {0,1,3} and q in {0,2} with p + q >= 1 and atom -> p <= 1, and branch on
 * the larger of the two, least value first. If the atom does not hold yet, p goes first and gets 0. Otherwise q does,
 * and p gets 1. Neither decision reaches the model's variables.
 *
 * Those are declared as introduced and defined, which Gecode never branches on. So it prints the readings without
 * solving the model, however hard or unsatisfiable that is.
 */

/** Narrows some variables by one decision of the search, propagates, and reads some. */
export interface Step {
  readonly narrow: ReadonlyMap<number, Domain>;
  readonly watch: readonly number[];
}

export type Reading = Map<number, Domain> | "fails";

/** The most values that one run reads. */
const PROBE_LIMIT = 30_000;

/** A copy at Gecode's usual distance would make the memory quadratic in the number of readings. */
const COPY_DISTANCE = 5000;
/** Gecode scans all of a brancher's variables for each decision. */
const BRANCHER_SIZE = 64;

const name = (text: string): Annotation => ({ name: text, args: [] });

/** A model under extension by decisions and readings, whose results are printed as one array of integers. */
class Instrument {
  private readonly variables: Variable[];
  private readonly constraints: Constraint[];
  private readonly search: Annotation[] = [];
  private readonly results: Ref[] = [];
  private readonly branched = new Set<string>();
  private readonly flags = new Map<string, Ref>();

  constructor({ variables, constraints }: Model) {
    this.variables = variables.map(({ domain }, v) => ({ id: `v${v}`, names: [], domain }));
    this.constraints = constraints.map((constraint) => ({ ...constraint, defines: undefined }));
  }

  /** Makes the conditions true if that does not fail. The result is 1 if so, else 0. */
  decide(conditions: readonly Ref[]): void {
    const taken = this.declare({ type: "int", values: [[0, 1]] }, true);
    const flag = this.flag([taken.v, "=", 1]);
    for (const condition of conditions) this.post("bool_clause", [condition], [flag]);
    this.branch([taken], "input_order", "indomain_max");
    this.results.push(taken);
  }

  /** The result for each atom is 1 if it holds, else 0. */
  read(atoms: readonly Atom[]): void {
    const pairs = atoms.flatMap((atom) => {
      const p = this.declare({ type: "int", values: R.fromValues([0, 1, 3]) }, true);
      const q = this.declare({ type: "int", values: R.fromValues([0, 2]) }, true);
      this.post("int_le_imp", p, 1, this.flag(atom));
      this.post("int_lin_le", [-1, -1], [p, q], -1);
      this.results.push(p);
      return [p, q];
    });
    for (let i = 0; i < pairs.length; i += BRANCHER_SIZE) {
      this.branch(pairs.slice(i, i + BRANCHER_SIZE), "largest", "indomain_min");
    }
  }

  /** Booleans that together say that a variable lies in `domain`. */
  within(v: number, domain: Domain): Ref[] {
    const whole = this.variables[v].domain;
    if (domain.type !== "int") {
      const holding = questions(v, whole).filter((atom) => entails(domain, atom));
      return holding.map((atom) => this.flag(atom));
    }
    const flag = this.declare(BOOLEAN);
    this.post("set_in_reif", { v }, { set: domain.values }, flag);
    return [flag];
  }

  write(solver: string): string {
    const { variables, constraints, results } = this;
    const search = [{ name: "seq_search", args: [this.search] }];
    const outputs = [{ name: "readings", dimensions: [[1, results.length] as const], values: results }];
    const model: Model = { variables, constraints, goal: { kind: "satisfy", search }, outputs };
    return writeFlatZinc(model, { dialect: dialectOf(solver) }).replace(
      /^(var [^:\n]*: *)(\w+)[^=;\n]*/gm,
      (_, type: string, id: string) =>
        type + id + (this.branched.has(id) ? "" : " :: var_is_introduced :: is_defined_var"),
    );
  }

  /** A Boolean that is true as soon as the atom holds. */
  private flag(atom: Atom): Ref {
    const known = this.flags.get(`${atom}`);
    if (known) return known;
    const [v, relation, value] = atom;
    const isBoolean = this.variables[v].domain.type === "bool";
    if (isBoolean && value === 0) return { v };
    const flag = this.declare(BOOLEAN);
    if (isBoolean) this.post("bool_not", { v }, flag);
    else if (relation === "notin") this.post("bool_not", this.flag(negate(atom)), flag);
    else if (relation === "in") this.post("set_in_reif", value, { v }, flag);
    else this.post(relation === "=" ? "int_eq_reif" : "int_ne_reif", { v }, value, flag);
    this.flags.set(`${atom}`, flag);
    return flag;
  }

  private declare(domain: Domain, branched = false): Ref {
    const v = this.variables.length;
    this.variables.push({ id: `v${v}`, names: [], domain });
    if (branched) this.branched.add(`v${v}`);
    return { v };
  }

  private post(predicate: string, ...args: Argument[]): void {
    this.constraints.push({ predicate, args });
  }

  private branch(variables: readonly Ref[], order: string, value: string): void {
    this.search.push({ name: "int_search", args: [variables, name(order), name(value), name("complete")] });
  }
}

/** The atoms that say how far a domain has been narrowed. */
function questions(v: number, domain: Domain): Atom[] {
  if (domain.type === "opaque" || isFixed(domain)) return [];
  if (domain.type !== "set") return R.toValues(domain.values).map((value) => [v, "!=", value]);
  return R.toValues(undecided(domain)).flatMap((element): Atom[] => [
    [v, "in", element],
    [v, "notin", element],
  ]);
}

function breadth(domain: Domain): number {
  if (domain.type === "opaque") return 0;
  return domain.type === "set" ? 2 * R.size(undecided(domain)) : R.size(domain.values);
}

/**
 * Takes the steps one after another in a single run of the solver, and gives the fixpoint after each. A step that
 * fails is undone, as in a search. All fail if the model does. Undefined if the solver gives no answer in time, or
 * there are too many values to read.
 */
export async function probe(
  model: Model,
  steps: readonly Step[],
  solver: string,
  budget: Budget,
): Promise<Reading[] | undefined> {
  const limit = (v: number, { narrow }: Step): Domain => {
    const { domain } = model.variables[v];
    return meet(domain, narrow.get(v) ?? domain);
  };
  const isVoid = (step: Step): boolean => [...step.narrow.keys()].some((v) => isEmpty(limit(v, step)));
  if (model.variables.some(({ domain }) => isEmpty(domain))) return steps.map(() => "fails");
  const taken = steps.filter((step) => !isVoid(step));
  const breadths = taken.flatMap((step) => step.watch.map((v) => breadth(limit(v, step))));
  if (breadths.reduce((a, b) => a + b, 0) > PROBE_LIMIT) return undefined;
  if (taken.length === 0) return steps.map(() => "fails");

  const instrument = new Instrument(model);
  for (const step of taken) {
    instrument.decide([...step.narrow.keys()].flatMap((v) => instrument.within(v, limit(v, step))));
    instrument.read(step.watch.flatMap((v) => questions(v, limit(v, step))));
  }
  const { ended, stdout } = await launch(instrument.write(solver), {
    solver,
    budget,
    copyDistance: COPY_DISTANCE,
    toTheEnd: true,
  });
  if (ended !== "normally") return undefined;
  const { status, solutions } = readOutput(stdout);
  if (status === "unsatisfiable") return steps.map(() => "fails");
  const results = integerArray(assignments(solutions[0] ?? "").get("readings") ?? "");
  if (!results) return undefined;

  let next = 0;
  return steps.map((step) => {
    if (isVoid(step)) return "fails";
    const survived = results[next++] === 1;
    const domains = step.watch.map((v): [number, Domain] => {
      const holding = questions(v, limit(v, step)).filter(() => results[next++] === 1);
      return [v, holding.reduce(restrict, limit(v, step))];
    });
    return survived ? new Map(domains) : "fails";
  });
}
