import { availableParallelism } from "node:os";
import { allPredicates, lookup, type Predicate } from "../../catalogue/index.js";
import type { Budget } from "../../model/budget.js";
import { InputError, Unfinished } from "../../model/errors.js";
import { type Bench, Examination } from "./examination.js";
import { type Fault, Faults } from "./faults.js";
import type { Form } from "./instance.js";
import { type Ending, endingOf, readSolution } from "./output.js";
import { SolverProcess } from "./process.js";
import { ANNOTATIONS } from "./shrink.js";
import { Gauge, type Measurement } from "./strength.js";

export interface SolverTestOptions {
  /** Any of their names. By default all of the catalogue. */
  readonly predicates?: readonly string[];
  readonly seed: number;
  readonly budget: Budget;
  readonly onProgress?: (message: string) => void;
}

export interface SolverReport {
  readonly command: readonly string[];
  readonly seed: number;
  readonly runs: number;
  readonly faults: readonly Fault[];
  readonly tested: readonly { readonly predicate: string; readonly cases: number }[];
  readonly consistency: readonly Measurement[];
  /** Predicates that the solver refused under every name, with what it said to the first. */
  readonly unsupported: readonly { readonly predicate: string; readonly message: string }[];
  /** Predicates that the run did not get to. */
  readonly untested: readonly string[];
}

/** A form is done after this many rounds for each unit of its weight. */
const ROUNDS = 40;

function select(names: readonly string[] | undefined): readonly Predicate[] {
  const has = (predicate: Predicate, name: string): boolean => predicate.spellings.some((each) => each.name === name);
  for (const name of names ?? []) {
    if (lookup(name)) continue;
    const near = allPredicates().filter((predicate) => !predicate.reifies && predicate.name.includes(name));
    const hint =
      near.length > 0
        ? `; there are ${near
            .slice(0, 8)
            .map((predicate) => predicate.name)
            .join(", ")}`
        : "";
    throw new InputError(`the catalogue has no predicate ${name}${hint}`);
  }
  return allPredicates().filter((predicate) => names?.some((name) => has(predicate, name)) ?? true);
}

function greeting(constraint: string): string {
  return `var 1..2: x1 :: output_var;\n${constraint}solve satisfy;\n`;
}

function isGreeted(ending: Ending): boolean {
  return ending.kind === "answer" && ending.solutions.every((text) => readSolution(text, "x", 1));
}

/** Times the solver on a model with no constraint, and finds out what it can be asked. */
async function setUp(solver: SolverProcess, { seed, budget }: SolverTestOptions): Promise<Bench & { sane: boolean }> {
  const allowance = Math.min(15, budget.secondsLeft / 4);
  const run = await solver.run(greeting(""), ["-a"], allowance);
  const ending = endingOf(run);
  const died = run.stopped !== undefined || run.code === null || run.code > 128;
  if (!died && !isGreeted(ending)) {
    const said = ending.kind === "answer" ? "it printed no value for the variable" : ending.detail;
    throw new InputError(
      `${solver.command.join(" ")} -a FILE did not solve a FlatZinc model with one variable: ${said}`,
    );
  }
  if (run.stopped && allowance < 1) throw new Unfinished("the time limit is too short for the solver to start");
  const usual = died ? 0 : run.seconds;
  const full = Math.max(Math.min(allowance / 2, 5), 1, 10 * usual);
  const patience = { full, brief: Math.min(full, 0.5 + 5 * usual) };
  const sane = ending.kind === "answer" && ending.solutions.length === 2;
  const takes = async (names: readonly string[]): Promise<boolean> => {
    const constraints = names.map((name) => `constraint int_le(x1,2) :: ${name};\n`).join("");
    const { kind } = endingOf(await solver.run(greeting(constraints), ["-a"], patience.brief));
    return kind !== "error" && kind !== "unsupported";
  };
  let annotations = ANNOTATIONS;
  if (sane && !(await takes(ANNOTATIONS))) {
    const taken: string[] = [];
    for (const name of ANNOTATIONS) if (await takes([name])) taken.push(name);
    // A solver that refuses them all may only lack int_le.
    if (taken.length > 0 || (await takes(["defines_var(x1)"]))) annotations = taken;
  }
  const readable = sane && (await new Gauge().measure(solver, [], patience.full));
  const batches = { passed: 0, unusable: 0 };
  return { solver, faults: new Faults(solver, patience), patience, seed, annotations, readable, batches, sane };
}

/** Gives the next round to the form that is furthest behind its share. No two rounds of a predicate overlap. */
async function examine(
  all: readonly Examination[],
  { budget, onProgress }: SolverTestOptions,
  faults: Faults,
): Promise<void> {
  const busy = new Set<Predicate>();
  const names = new Map<Predicate, number>();
  const progress = (each: Examination): number => (each.rounds * (names.get(each.form.predicate) ?? 1)) / each.weight;
  let stopped = false;
  const work = async (): Promise<void> => {
    while (!stopped) {
      const open = all.filter((each) => each.state !== "unsupported" && !busy.has(each.form.predicate));
      const next = open.reduce((a, b) => (progress(b) < progress(a) ? b : a), open[0]);
      if (!next || progress(next) >= ROUNDS) return;
      const { predicate, spelling } = next.form;
      const cases = all.reduce((sum, each) => sum + each.cases, 0);
      onProgress?.(`${cases} cases, ${faults.count} faults, testing ${spelling.name}`);
      busy.add(predicate);
      await budget.pause();
      await next.round();
      busy.delete(predicate);
      names.set(
        predicate,
        all.filter((each) => each.form.predicate === predicate && each.state === "accepted").length || 1,
      );
    }
  };
  const stop = (error: unknown): never => {
    stopped = true;
    throw error;
  };
  // Cases are drawn and judged on this one thread, which a few solvers are enough to keep busy.
  const workers = Array.from({ length: Math.min(availableParallelism() + 1, 4) }, () => work().catch(stop));
  for (const result of await Promise.allSettled(workers)) if (result.status === "rejected") throw result.reason;
}

function summarise(
  all: readonly Examination[],
): Pick<SolverReport, "tested" | "consistency" | "unsupported" | "untested"> {
  const accepted = all.filter(({ state }) => state === "accepted");
  const others = [...new Set(all.map(({ form }) => form.predicate))]
    .map((predicate) => ({ predicate: predicate.name, forms: all.filter(({ form }) => form.predicate === predicate) }))
    .filter(({ forms }) => !forms.some(({ state }) => state === "accepted"));
  const refused = others.filter(({ forms }) => forms.every(({ state }) => state === "unsupported"));
  return {
    tested: accepted.map(({ form, cases }) => ({ predicate: form.spelling.name, cases })),
    consistency: accepted.flatMap(({ form, gauge }) => gauge.list(form.spelling.name)),
    unsupported: refused.map(({ predicate, forms }) => ({ predicate, message: forms[0].refusal })),
    untested: others.filter((each) => !refused.includes(each)).map(({ predicate }) => predicate),
  };
}

/** Tests a FlatZinc solver from outside, until the budget ends or every predicate has had its rounds. */
export async function testSolver(command: readonly string[], options: SolverTestOptions): Promise<SolverReport> {
  const forms = select(options.predicates).flatMap((predicate) =>
    predicate.spellings.map((spelling): Form => ({ predicate, spelling })),
  );
  const solver = new SolverProcess(command, options.budget);
  try {
    const bench = await setUp(solver, options);
    const all = forms.map((form) => new Examination(form, bench));
    try {
      // A solver that goes wrong with no constraint at all has one fault, not one for each predicate.
      for (const each of bench.sane ? [] : all) {
        await each.introduce();
        if (each.state === "accepted") break;
      }
      if (bench.faults.count === 0) await examine(all, options, bench.faults);
    } catch (error) {
      if (!(error instanceof Unfinished && options.budget.secondsLeft < 0.01)) throw error;
    }
    return { command, seed: options.seed, runs: solver.runs, faults: bench.faults.list(), ...summarise(all) };
  } finally {
    solver.close();
  }
}
