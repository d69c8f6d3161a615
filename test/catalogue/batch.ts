import { Budget } from "../../src/model/budget.js";
import { BOOLEAN, type Domain } from "../../src/model/domain.js";
import { type Constraint, type Model, type Operand, renameArgs } from "../../src/model/model.js";
import * as R from "../../src/model/ranges.js";
import { solutions } from "../../src/simulator/index.js";
import { runGecode } from "../../src/solvers/gecode/run.js";

export interface Instance {
  domains: Domain[];
  constraint: Constraint;
}

export interface Case extends Instance {
  solutions: (number | R.Ranges)[][];
}

const variablesOf = (domains: Domain[]) => domains.map((domain, v) => ({ id: `v${v}`, names: [`v${v}`], domain }));

export function modelOf({ domains, constraint }: Instance): Model {
  return {
    variables: variablesOf(domains),
    constraints: [constraint],
    goal: { kind: "satisfy", search: [] },
    outputs: [],
  };
}

export const solve = (instance: Instance): Case => ({ ...instance, solutions: solutions(modelOf(instance)) });

/** A solution as one number: its place in the product of the domains. */
function digits(domains: Domain[]) {
  let weight = 1;
  return domains.flatMap((domain, v) => {
    const next = (base: number) => {
      weight *= base;
      return weight / base;
    };
    if (domain.type === "opaque") return [];
    if (domain.type !== "set") return [{ v, weight: next(R.size(R.hull(domain.values))), element: undefined }];
    return R.toValues(domain.upper).map((element) => ({ v, weight: next(2), element: element as number | undefined }));
  });
}

export function codes({ domains, solutions }: Case): number[] {
  const digit = (value: number | R.Ranges, element = 0) =>
    typeof value === "number" ? value : +R.contains(value, element);
  const code = (solution: Case["solutions"][number]) =>
    digits(domains).reduce((total, { v, weight, element }) => total + weight * digit(solution[v], element), 0);
  return solutions.map(code).sort((a, b) => a - b);
}

/**
 * Gecode's solutions of many satisfiable cases, as `codes`, from one run. A selector frees one case at a time and pins
 * the others to a solution, so the run has the sum of their solutions and not the product.
 */
export async function solveOnGecode(cases: Case[], solver: string): Promise<number[][]> {
  const domains: Domain[] = [];
  const constraints: Constraint[] = [];
  const fresh = (domain: Domain) => ({ v: domains.push(domain) - 1 });
  const integer = (low: number, high: number) => fresh({ type: "int", values: [[low, high]] });
  const post = (predicate: string, ...args: Constraint["args"]) => constraints.push({ predicate, args });
  const selector = integer(0, cases.length - 1);
  const searched: Record<string, Operand[]> = { int: [selector], bool: [], set: [] };
  const results = cases.map((one, index) => {
    const refs = one.domains.map(fresh);
    for (const [v, { type }] of one.domains.entries()) searched[type].push(refs[v]);
    constraints.push({ ...one.constraint, args: renameArgs(one.constraint.args, (v) => refs[v].v) });
    const parts = digits(one.domains).map(({ v, weight, element }) => {
      if (one.domains[v].type === "int") return { weight, ref: refs[v] };
      const [truth, ref] = [element === undefined ? refs[v] : fresh(BOOLEAN), integer(0, 1)];
      if (element !== undefined) post("set_in_reif", element, refs[v], truth);
      post("bool2int", truth, ref);
      return { weight, ref };
    });
    const code = integer(-1e9, 1e9);
    post("int_lin_eq", [...parts.map(({ weight }) => weight), -1], [...parts.map(({ ref }) => ref), code], 0);
    const [isFree, isPinned] = [fresh(BOOLEAN), fresh(BOOLEAN)];
    post("int_eq_reif", selector, index, isFree);
    post("int_eq_reif", code, codes(one)[0], isPinned);
    post("bool_clause", [isFree, isPinned], []);
    return code;
  });
  const result = integer(-1e9, 1e9);
  const place = integer(1, cases.length);
  post("int_lin_eq", [1, -1], [place, selector], 1);
  post("array_var_int_element", place, results, result);

  const name = (text: string) => ({ name: text, args: [] });
  const phases = Object.entries(searched)
    .filter(([, refs]) => refs.length > 0)
    .map(([type, refs]) => ({
      name: `${type}_search`,
      args: [refs, ...["input_order", "indomain_min", "complete"].map(name)],
    }));
  const model: Model = {
    variables: variablesOf(domains),
    constraints,
    goal: { kind: "satisfy", search: [{ name: "seq_search", args: [phases] }] },
    outputs: Object.entries({ selector, result }).map(([text, ref]) => ({ name: text, dimensions: [], values: [ref] })),
  };
  const run = await runGecode(model, { solver, all: true, budget: Budget.of(60) });
  const found = cases.map(() => new Set<number>());
  for (const text of run.solutions) {
    const read = (key: string) => Number(new RegExp(`${key} = (-?\\d+)`).exec(text)?.[1]);
    found[read("selector")].add(read("result"));
  }
  return found.map((set) => [...set].sort((a, b) => a - b));
}
