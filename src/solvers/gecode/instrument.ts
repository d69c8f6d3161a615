import { writeFlatZinc } from "../../minizinc/flatzinc/write.js";
import { type Atom, entails, negate } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import { BOOLEAN, type Domain, isFixed, undecided } from "../../model/domain.js";
import type { Annotation, Argument, Constraint, Goal, Model, Ref, Variable } from "../../model/model.js";
import { cached } from "../../model/partition.js";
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
 *
 * Several dives fit in one run. The first decision picks a dive by its number, which is maximised from the least
 * upwards. So each dive ends in one solution, and the next begins at the root.
 */

/** A copy at Gecode's usual distance would make the memory quadratic in the number of readings. */
const COPY_DISTANCE = 5000;
/** Gecode scans all of a brancher's variables for each decision. */
const BRANCHER_SIZE = 64;

const name = (text: string): Annotation => ({ name: text, args: [] });

/** A model under extension by decisions and readings, whose results are printed as one array of integers. */
export class Instrument {
  private readonly variables: Variable[];
  private readonly constraints: Constraint[];
  private readonly search: Annotation[] = [];
  private readonly results: Ref[] = [];
  private readonly branched = new Set<string>();
  private readonly flags = new Map<string, Ref>();
  private diveNumber: Ref | undefined;

  constructor({ variables, constraints }: Model) {
    this.variables = variables.map(({ domain }, v) => ({ id: `v${v}`, names: [], domain }));
    this.constraints = constraints.map((constraint) => ({ ...constraint, defines: undefined }));
  }

  /**
   * Makes some conditions true if that does not fail. The result is 1 if so, else 0. With several lists of conditions,
   * it must be the first decision, and there is a dive for each.
   */
  decide(alternatives: readonly (readonly Ref[])[]): void {
    const dive =
      alternatives.length > 1 ? this.declare({ type: "int", values: [[1, alternatives.length]] }, true) : undefined;
    if (dive) this.branch([dive], "input_order", "indomain_min");
    this.diveNumber ??= dive;
    const taken = this.declare({ type: "int", values: [[0, 1]] }, true);
    for (const [i, conditions] of alternatives.entries()) {
      const when = [this.flag([taken.v, "=", 1]), ...(dive ? [this.flag([dive.v, "=", i + 1])] : [])];
      for (const condition of conditions) this.post("bool_clause", [condition], when);
    }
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
    const flag = cached(this.flags, `${v} within ${domain.values}`, () => {
      const fresh = this.declare(BOOLEAN);
      this.post("set_in_reif", { v }, { set: domain.values }, fresh);
      return fresh;
    });
    return [flag];
  }

  /** The results of each dive. There are none if the model fails. Undefined if the solver gives no answer. */
  async run(solver: string, budget: Budget): Promise<number[][] | undefined> {
    const all = this.diveNumber !== undefined;
    const { ended, stdout } = await launch(this.write(solver), {
      solver,
      budget,
      all,
      copyDistance: COPY_DISTANCE,
      toTheEnd: true,
    });
    if (ended !== "normally") return undefined;
    const { status, solutions } = readOutput(stdout);
    if (status === "unsatisfiable") return [];
    const results = solutions.map((text) => integerArray(assignments(text).get("readings") ?? ""));
    return results.length > 0 && results.every((some) => some !== undefined) ? results : undefined;
  }

  private write(solver: string): string {
    const { variables, constraints, results, diveNumber } = this;
    const search = [{ name: "seq_search", args: [this.search] }];
    // MiniZinc does not print a solution that reads like an earlier one, so the dive's number is printed last.
    const values = diveNumber ? [...results, diveNumber] : results;
    const outputs = [{ name: "readings", dimensions: [[1, values.length] as const], values }];
    const goal: Goal = diveNumber ? { kind: "maximize", objective: diveNumber, search } : { kind: "satisfy", search };
    const model: Model = { variables, constraints, goal, outputs };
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
export function questions(v: number, domain: Domain): Atom[] {
  if (domain.type === "opaque" || isFixed(domain)) return [];
  if (domain.type !== "set") return R.toValues(domain.values).map((value) => [v, "!=", value]);
  return R.toValues(undecided(domain)).flatMap((element): Atom[] => [
    [v, "in", element],
    [v, "notin", element],
  ]);
}
