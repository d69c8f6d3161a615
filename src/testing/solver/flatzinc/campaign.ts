import { availableParallelism } from "node:os";
import { Unfinished } from "../../../model/errors.js";
import { Faults } from "../faults.js";
import { type Form, flatZincForms, selectForms } from "../form.js";
import { type SolverReport, summarise } from "../report.js";
import { type CampaignOptions, expectTrivialAnswer, inParallel, trivialModel } from "../setup.js";
import { ANNOTATIONS } from "../simpler.js";
import type { Solver } from "../solver.js";
import { ConsistencyMeter } from "./consistency.js";
import { type FlatZincSetup, FormTester } from "./form-tester.js";

/** A form is done after this many rounds for each unit of its weight. */
const ROUNDS = 40;

async function annotationsTaken(solver: Solver, limit: number): Promise<readonly string[]> {
  const takes = async (names: readonly string[]): Promise<boolean> => {
    const { kind } = await solver.run(trivialModel(solver, names), ["-a"], limit);
    return kind !== "error" && kind !== "unsupported";
  };
  if (await takes(ANNOTATIONS)) return ANNOTATIONS;
  const taken: string[] = [];
  for (const name of ANNOTATIONS) if (await takes([name])) taken.push(name);
  // A solver that refuses them all may only lack int_le.
  return taken.length > 0 || (await takes(["defines_var(x1)"])) ? taken : ANNOTATIONS;
}

/** Times the solver on a model with no constraint, and finds out what it can be asked. */
async function setUp(solver: Solver, { seed, budget }: CampaignOptions): Promise<FlatZincSetup & { works: boolean }> {
  const allowance = Math.min(15, budget.secondsLeft / 4);
  const ending = await solver.run(trivialModel(solver), ["-a"], allowance);
  const died = ending.kind === "hang" || (ending.kind === "crash" && ending.bySignal);
  if (!died) expectTrivialAnswer(solver, ending);
  if (ending.kind === "hang" && allowance < 1)
    throw new Unfinished("the time limit is too short for the solver to start");
  const usual = died ? 0 : solver.lastSeconds;
  const full = Math.max(Math.min(allowance / 2, 5), 1, 10 * usual);
  const limits = { full, brief: Math.min(full, 0.5 + 5 * usual) };
  const works = ending.kind === "answer" && ending.solutions.length === 2;
  const annotations = works ? await annotationsTaken(solver, limits.brief) : ANNOTATIONS;
  const readable = works && (await new ConsistencyMeter().measure(solver, [], limits.full));
  const faults = new Faults(solver, limits);
  const batches = { passed: 0, unusable: 0 };
  return { solver, faults, limits, seed, annotations, listsAll: true, readable, batches, works };
}

/** Gives the next round to the form that is furthest behind its share. No two rounds of a predicate overlap. */
async function testForms(all: readonly FormTester[], { onProgress }: CampaignOptions, faults: Faults): Promise<void> {
  const busy = new Set<Form["predicate"]>();
  const nameCounts = new Map<Form["predicate"], number>();
  const progress = (each: FormTester): number =>
    (each.rounds * (nameCounts.get(each.form.predicate) ?? 1)) / each.weight;
  // Cases are drawn and judged on this one thread, which a few solvers are enough to keep busy.
  await inParallel(Math.min(availableParallelism() + 1, 4), async (isStopped) => {
    while (!isStopped()) {
      const open = all.filter((each) => each.state !== "unsupported" && !busy.has(each.form.predicate));
      const next = open.reduce((a, b) => (progress(b) < progress(a) ? b : a), open[0]);
      if (!next || progress(next) >= ROUNDS) return;
      const { predicate, name } = next.form;
      const cases = all.reduce((sum, each) => sum + each.cases, 0);
      onProgress?.(`${cases} cases, ${faults.count} faults, testing ${name}`);
      busy.add(predicate);
      await next.round();
      busy.delete(predicate);
      const accepted = all.filter((each) => each.form.predicate === predicate && each.state === "accepted");
      nameCounts.set(predicate, accepted.length || 1);
    }
  });
}

/** Tests a FlatZinc solver from outside, until the budget ends or every predicate has had its rounds. */
export async function testFlatZincSolver(solver: Solver, options: CampaignOptions): Promise<SolverReport> {
  const forms = selectForms(flatZincForms(), options.predicates);
  const setup = await setUp(solver, options);
  const all = forms.map((form) => new FormTester(form, setup));
  // A solver that goes wrong with no constraint at all has one fault, not one for each predicate.
  await inParallel(setup.works ? 0 : 1, async () => {
    for (const each of all) {
      await each.introduce();
      if (each.state === "accepted") break;
    }
  });
  if (setup.faults.count === 0) await testForms(all, options, setup.faults);
  const consistency = all.flatMap(({ form, meter }) => meter.list(form.name));
  return { ...(await summarise(setup, all)), embedded: false, consistency };
}
