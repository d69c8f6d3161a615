import { lookup, meaning, type Predicate } from "../../../../src/catalogue/index.js";
import { drawInstance } from "../../../../src/catalogue/samples/index.js";
import { BOOLEAN, type Domain, type IntDomain } from "../../../../src/model/domain.js";
import { evaluator } from "../../../../src/model/evaluate.js";
import type { Annotation, Argument, Constraint, Model, Ref } from "../../../../src/model/model.js";
import { isRef, renameArgs, scope } from "../../../../src/model/model.js";
import * as R from "../../../../src/model/ranges.js";
import { flatSource, type Source } from "../../../../src/model/source.js";
import { solutions } from "../../../../src/simulator/index.js";
import { between, modelOf, pick, type Random, someValues } from "./trials.js";

const INTEGER = `int_eq int_ne int_le int_lt int_eq_reif int_ne_reif int_le_reif int_lt_reif int_abs int_times int_max
  int_min int_plus int_div bool_eq bool_not bool_clause bool_xor array_bool_and bool_lin_eq bool_lin_le set_in_reif
  array_int_element array_var_int_element all_different_int table_int count array_int_maximum increasing_int
  array_int_lq global_cardinality_low_up nvalue`.split(/\s+/);
const LINEAR = ["eq", "eq", "eq", "le", "ne", "eq_reif", "ne_reif", "le_reif"].map((form) => `int_lin_${form}`);
const SETS = "set_in set_in_reif set_card set_card set_eq set_ne set_subset set_union set_intersect disjoint".split(
  " ",
);

const call = (predicate: string, ...args: Argument[]): Constraint => ({ predicate, args });
const pairs = <T>(items: readonly T[]) => items.flatMap((a, i) => items.slice(i + 1).map((b) => [a, b] as const));

/** Grows a model around one solution, and restates much of it, rightly or at another strength. */
class Draft {
  readonly domains: Domain[] = [];
  readonly solution: (number | R.Ranges)[] = [];
  readonly introduced = new Set<number>();
  readonly items: Constraint[][] = [];

  constructor(readonly random: Random) {}

  declare(domain: Domain, value: number | R.Ranges): Ref {
    this.solution.push(value);
    return { v: this.domains.push(domain) - 1 };
  }

  any(type: Domain["type"]): Ref | undefined {
    const fitting = [...this.domains.keys()].filter((v) => this.domains[v].type === type && !this.introduced.has(v));
    return fitting.length > 0 ? { v: pick(this.random, fitting) } : undefined;
  }

  holds(constraint: Constraint): boolean {
    const expr = meaning(constraint, (v) => this.domains[v]);
    return expr !== undefined && evaluator(expr)(this.solution) === 1;
  }

  /** An introduced Boolean with the reified constraint that defines it. */
  reify(predicate: string, ...args: Argument[]): [Ref, Constraint] {
    const flag = this.declare(BOOLEAN, +this.holds(call(predicate, ...args)));
    this.introduced.add(flag.v);
    return [flag, { ...call(`${predicate}_reif`, ...args, flag), defines: flag.v }];
  }

  add(...constraints: Constraint[]): void {
    if (constraints.length === 0 || !constraints.every((constraint) => this.holds(constraint))) return;
    const annotation = pick(this.random, [...Array(5), "domain", "domain", "bounds", "domain_propagation"]);
    this.items.push(constraints.map((constraint) => ({ ...constraint, annotation })));
  }
}

function drawConstraint(draft: Draft, predicate: string): Constraint | undefined {
  const { random } = draft;
  for (let attempt = 0; attempt < 30; attempt++) {
    const { domains, constraint } = drawInstance(lookup(predicate) as Predicate, random, { constants: true });
    const chosen = domains.map(({ type }) => draft.any(type)?.v ?? -1);
    if (chosen.includes(-1) || (new Set(chosen).size < chosen.length && random() < 0.9)) continue;
    const args = renameArgs(constraint.args, (v) => chosen[v]);
    if (predicate.startsWith("int_lin") && random() < 0.6) args[0] = (args[0] as number[]).map((a) => (a < 0 ? -1 : 1));
    if (chosen.length > 0 && draft.holds({ predicate, args })) return { predicate, args };
  }
  return undefined;
}

/** What the constraint allows of some of its integer variables, as a table. */
function projection(draft: Draft, constraint: Constraint): Constraint[] {
  const variables = scope(constraint);
  const kept = variables.filter((v) => draft.domains[v].type === "int" && draft.random() < 0.85);
  if (kept.length === 0 || variables.length > 4) return [];
  const local = { ...constraint, args: renameArgs(constraint.args, (v) => variables.indexOf(v)) };
  const domains = variables.map((v) => draft.domains[v]);
  const rows = [...solutions(modelOf(domains, [local]))].map((row) => kept.map((v) => row[variables.indexOf(v)]));
  const refs = kept.map((v) => ({ v }));
  return [call("table_int", refs, [...new Map(rows.map((row) => [`${row}`, row])).values()].flat() as number[])];
}

function restatements(draft: Draft, constraint: Constraint): Constraint[][] {
  const { predicate, args } = constraint;
  const [a, b, c] = args;
  const found = [[constraint], projection(draft, constraint)];
  if (predicate.startsWith("int_lin")) {
    const [coefficients, terms, total] = [a as number[], b as Ref[], c as number];
    const times = (factor: number) => [coefficients.map((x) => factor * x + 0), terms, factor * total + 0];
    found.push([call(predicate, coefficients.toReversed(), terms.toReversed(), ...args.slice(2))]);
    found.push([call(predicate, ...times(2), ...args.slice(3))]);
    if (/eq$|le$/.test(predicate)) found.push([call("int_lin_le", a, b, total + between(draft.random, 0, 1))]);
    if (predicate === "int_lin_eq") {
      found.push([call("int_lin_le", ...args), call("int_lin_le", ...times(-1))]);
      found.push([call("int_lin_ne", a, b, total + 1)]);
    }
  }
  if (/^int_(eq|ne|le)(_reif)?$/.test(predicate)) {
    found.push([call(predicate.replace("int", "int_lin"), [1, -1], [a, b] as Ref[], 0, ...args.slice(2))]);
  }
  if (/^int_(lin_)?(eq|ne|le)$/.test(predicate)) found.push([call(`${predicate}_reif`, ...args, true)]);
  if (predicate === "int_lt") found.push([call("int_ne", a, b)], [call("int_le", a, b)]);
  if (predicate === "int_max") found.push([call("int_le", a, c)], [call("array_int_maximum", c, [a, b] as Ref[])]);
  if (predicate === "bool_eq") found.push([call("bool_le", a, b), call("bool_le", b, a)]);
  if (predicate === "bool_clause") found.push([call(predicate, [...(a as Ref[]), draft.any("bool") as Ref], b)]);
  if (predicate === "all_different_int") {
    const apart = pairs(a as Ref[]).filter((pair) => pair.some(isRef));
    found.push(apart.map((pair) => call("int_ne", ...pair)));
  }
  if (predicate === "set_eq") found.push([call("set_subset", a, b)]);
  if (predicate === "set_union") found.push([call("set_subset", a, c)], [call(predicate, b, a, c)]);
  if (predicate === "set_intersect") found.push([call("set_subset", c, a)]);
  if (predicate === "disjoint") found.push([call("set_intersect", a, b, { set: [] })]);
  return found;
}

const INDICES = [1, 2, 3];
const INDEX: IntDomain = { type: "int", values: [[1, 3]] };

/** Three variables over 1..3 with a second viewpoint, and the constraints that the paper finds redundant there. */
function addChannel(draft: Draft, kind: string): void {
  const { random } = draft;
  const values = pick(random, [
    [1, 2, 3],
    [2, 3, 1],
    [3, 2, 1],
  ]);
  const x = values.map((value) => draft.declare(INDEX, value));
  const cells = INDICES.flatMap((i) => INDICES.map((j) => [i, j]));
  const link = ([flag, definition]: [Ref, Constraint], i: number, j: number) => [
    definition,
    call("int_eq_reif", x[i - 1], j, flag),
  ];
  if (kind === "permutation") {
    const y = INDICES.map((j) => draft.declare(INDEX, values.indexOf(j) + 1));
    if (random() < 0.5) draft.add(call("inverse_offsets", x, 1, y, 1));
    else draft.add(...cells.flatMap(([i, j]) => link(draft.reify("int_eq", y[j - 1], i), i, j)));
    draft.add(...pairs(y).map((pair) => call("int_ne", ...pair)));
  } else if (kind === "boolean") {
    const flags = cells.map(([i, j]) => draft.reify("int_eq", x[i - 1], j));
    const bits = flags.map(([flag]) => draft.declare({ type: "int", values: [[0, 1]] }, draft.solution[flag.v]));
    draft.add(...flags.flatMap(([flag, definition], k) => [definition, call("bool2int", flag, bits[k])]));
    draft.add(...INDICES.map((i) => call("int_lin_eq", [1, 1, 1], bits.slice(3 * i - 3, 3 * i), 1)));
    const columns = INDICES.map((j) => INDICES.map((i) => bits[3 * i + j - 4]));
    draft.add(...columns.map((column) => call(pick(random, ["int_lin_le", "int_lin_eq"]), [1, 1, 1], column, 1)));
  } else {
    const holders = (j: number) => R.fromValues(INDICES.filter((i) => values[i - 1] === j));
    const sets = INDICES.map((j) => draft.declare({ type: "set", lower: [], upper: [[1, 3]] }, holders(j)));
    if (random() < 0.5) draft.add(call("int_set_channel", x, 1, sets, 1));
    else draft.add(...cells.flatMap(([i, j]) => link(draft.reify("set_in", i, sets[j - 1]), i, j)));
    draft.add(...pairs(sets).map((pair) => call("disjoint", ...pair)));
    if (random() < 0.5) draft.add(...sets.map((set) => call("set_card", set, 1)));
  }
  if (random() < 0.5) draft.add(call("all_different_int", x));
  if (random() < 0.5) draft.add(...pairs(x).map((pair) => call("int_ne", ...pair)));
}

/** A satisfiable flat model in which many items are redundant or nearly so. */
export function drawSource(random: Random): { source: Source; model: Model } {
  const draft = new Draft(random);
  const kind = pick(random, ["plain", "plain", "linear", "linear", "sets", "permutation", "boolean", "set channel"]);
  const channelled = /permutation|boolean|channel/.test(kind);
  if (channelled) addChannel(draft, kind);
  for (let count = channelled ? 1 : kind === "sets" ? 2 : 4; count > 0; count--) {
    const domain = someValues(random, between(random, -2, 1), between(random, 2, 4)) as IntDomain;
    draft.declare(domain, pick(random, R.toValues(domain.values)));
  }
  for (let count = 2; count > 0; count--) {
    const flag = draft.declare(BOOLEAN, between(random, 0, 1));
    if (kind !== "linear" || random() < 0.5) continue;
    draft.add(call("bool2int", flag, draft.declare({ type: "int", values: [[0, 1]] }, draft.solution[flag.v])));
  }
  for (let count = kind === "sets" ? 3 : 0; count > 0; count--) {
    draft.declare({ type: "set", lower: [], upper: [[0, 2]] }, R.fromValues([0, 1, 2].filter(() => random() < 0.5)));
  }

  for (let count = channelled ? between(random, 1, 2) : between(random, 2, 5); count > 0; count--) {
    const family =
      kind.startsWith("set") && random() < 0.8 ? SETS : random() < (kind === "linear" ? 0.7 : 0.25) ? LINEAR : INTEGER;
    const constraint = drawConstraint(draft, pick(random, family));
    if (!constraint) continue;
    draft.add(constraint);
    const others = restatements(draft, constraint);
    for (let copies = between(random, 0, 2); copies > 0; copies--) draft.add(...pick(random, others));
  }
  if (random() < 0.4) {
    const sides = [0, 1].map(() => {
      const other = random() < 0.5 ? (draft.any("int") as Ref) : between(random, 0, 3);
      return draft.reify(pick(random, ["int_eq", "int_le", "int_ne"]), draft.any("int") as Ref, other);
    });
    const clause = call("bool_clause", [sides[0][0]], [sides[1][0]]);
    draft.add(...sides.map(([, definition]) => definition), clause);
  }

  const items = shuffle(random, draft.items);
  const constraints = items.flatMap((group, item) => group.map((constraint) => ({ ...constraint, item })));
  const whole = modelOf(draft.domains, constraints);
  const model = {
    ...whole,
    variables: whole.variables.map((variable, v) => (draft.introduced.has(v) ? { ...variable, names: [] } : variable)),
    outputs: whole.outputs.filter((_, v) => !draft.introduced.has(v)),
  };
  const names = items.map((_, i) => ({ name: `c${i}` }));
  return { model, source: flatSource(model, names) };
}

function shuffle<T>(random: Random, items: readonly T[]): T[] {
  const keyed = items.map((item) => ({ item, key: random() }));
  return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
}

/** The model with a search that looks only at domains. Variants of one model get the same from the same `random`. */
export function withSearch(model: Model, random: Random): Model {
  const name = (text: string): Annotation => ({ name: text, args: [] });
  const order = pick(random, ["input_order", "input_order", "first_fail", "anti_first_fail", "smallest"]);
  const value = pick(random, ["indomain_min", "indomain_max", "indomain_split", "indomain_median"]);
  const shown = shuffle(random, model.outputs).map(({ values }) => values[0] as Ref);
  // Runs of one type, so that decisions on integers, Booleans and sets interleave.
  const runs: Ref[][] = [];
  const typeOf = ({ v }: Ref) => model.variables[v].domain.type;
  for (const ref of shown) {
    const last = runs.at(-1);
    if (last && typeOf(last[0]) === typeOf(ref)) last.push(ref);
    else runs.push([ref]);
  }
  const searches = runs.map((run): Annotation => {
    const type = typeOf(run[0]);
    const plain = ["input_order", value === "indomain_max" ? value : "indomain_min"];
    return {
      name: `${type}_search`,
      args: [run, ...(type === "int" ? [order, value] : plain).map(name), name("complete")],
    };
  });
  return { ...model, goal: { kind: "satisfy", search: [{ name: "seq_search", args: [searches] }] } };
}
