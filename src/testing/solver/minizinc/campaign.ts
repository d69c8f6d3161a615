/** Tests a solver through MiniZinc. A run costs a compilation, so each holds cases of many predicates. */
import { availableParallelism } from "node:os";
import fc from "fast-check";
import { Dice } from "../../../model/dice.js";
import { BOOLEAN } from "../../../model/domain.js";
import { OutOfTime } from "../../../model/errors.js";
import { draw, variation, withObjective } from "../draw.js";
import { Faults } from "../faults.js";
import { type Form, selectForms } from "../form.js";
import type { Solved } from "../instance.js";
import { judge } from "../judge.js";
import { canBeLarge } from "../large.js";
import { testNearLimit } from "../near-limit.js";
import { type SolverReport, summarise } from "../report.js";
import { type CampaignOptions, expectTrivialAnswer, inParallel, type Setup, trivialModel } from "../setup.js";
import { defineGlobal } from "./definition.js";
import { miniZincForms } from "./forms.js";
import { type FormProgress, isOpen, Sieve } from "./sieve.js";
import type { MiniZincSolver } from "./solver.js";

/** A run has a fixed cost, so batches grow while they pass. One that fails has to be searched, so then they shrink. */
const BATCH_SIZES = { least: 16, first: 24, most: 64 };
const CASES_PER_ROUND = 2;
/** A form is done after this many rounds for each unit of its weight. */
const ROUNDS = 30;
const MOST_DRAWS = 20;
/** After this many ordinary batches comes a case with no solution, and after this many a batch of large values. */
const UNSATISFIABLE_EVERY = 2;
const LARGE_EVERY = 6;
/** Time is kept for shrinking: this many runs for each fault, up to this share of the whole. */
const RUNS_TO_SHRINK = 40;
const SHARE_TO_SHRINK = 0.35;

const ANNOTATIONS: readonly string[] = ["domain_propagation", "bounds_propagation"];

/** A global has more to go wrong than an operator. Its reified forms are mostly the standard library's. */
function weightOf(form: Form): number {
  return form.isReified ? 1 : form.include ? 6 : 2;
}

/** A search over a Boolean that the compiler has fixed. Most batches have one, so a fault there is sought first. */
async function testSearch(solver: MiniZincSolver, { faults, limits }: Setup): Promise<void> {
  const form = defineGlobal<[number]>("bool_search", {
    include: undefined,
    write: (b) => `${b}`,
    sample: (sampler) => [sampler.boolVar()],
    holds: (b) => b === 1,
  });
  const search = { order: [0], variable: "input_order", value: "indomain_min" };
  const solved = { instance: { form, args: [{ v: 0 }], domains: [BOOLEAN], search }, solutions: [[1]] };
  const symptoms = await judge(solver, solved, limits.full);
  if (symptoms.length === 0) return;
  if (symptoms[0].kind !== "unsupported") {
    await faults.record(solved, symptoms);
    await faults.shrinkNext();
  }
  solver.searchesBooleans = false;
}

/** `usual` is how many seconds a run of a small model takes. */
async function setUp(solver: MiniZincSolver, { seed, budget }: CampaignOptions): Promise<Setup & { usual: number }> {
  const ending = await solver.run(trivialModel(solver), ["-a"], budget.secondsLeft);
  expectTrivialAnswer(solver, ending);
  // The first run is slow while the embedded compiler warms up, so the second is the one that is timed.
  const annotated = await solver.run(trivialModel(solver, ANNOTATIONS), [], budget.secondsLeft);
  const usual = solver.lastSeconds;
  const limits = { full: Math.max(5, 20 * usual), brief: Math.max(2, 8 * usual) };
  const annotations = annotated.kind === "answer" ? ANNOTATIONS : [];
  const listsAll = ending.isComplete && ending.solutions.length === 2;
  return { solver, faults: new Faults(solver, limits, true), limits, seed, annotations, listsAll, usual };
}

class Campaign {
  readonly all: readonly FormProgress[];
  private readonly sieve: Sieve;
  private batches: number = 0;
  private batchSize: number = BATCH_SIZES.first;

  constructor(
    private readonly setup: Setup,
    forms: readonly Form[],
  ) {
    this.all = forms.map((form) => ({ form, state: "untried", refusal: "", cases: 0, rounds: 0, refusals: 0 }));
    this.sieve = new Sieve(setup, new Map(this.all.map((each) => [each.form, each])));
  }

  /** Runs the next batch. False if every form has had its share. */
  async step(): Promise<boolean> {
    const batch: Solved[] = [];
    const unsatisfiable: Solved[] = [];
    for (let next = this.furthestBehind(); next && batch.length < this.batchSize; next = this.furthestBehind()) {
      for (const solved of this.round(next)) (solved.solutions.length > 0 ? batch : unsatisfiable).push(solved);
    }
    const number = ++this.batches;
    const dice = new Dice(fc.hash(`${this.setup.seed} batch ${number}`));
    const growth = (await this.sieve.sift(batch)) ? 1.5 : 0.7;
    this.batchSize = Math.max(BATCH_SIZES.least, Math.min(BATCH_SIZES.most, this.batchSize * growth));
    // A case with no solution would take the whole batch with it.
    const singles = number % UNSATISFIABLE_EVERY === 0 ? unsatisfiable.filter((each) => this.sieve.isWanted(each)) : [];
    for (const solved of dice.some(singles, 1)) await this.sieve.alone(solved);
    const forms = this.all.filter((each) => each.state === "accepted" && isOpen(each) && canBeLarge(each.form));
    if (forms.length > 0 && number % (this.all.length < BATCH_SIZES.least ? 2 : LARGE_EVERY) === 0) {
      // A solver that refuses one predicate's large values must not hide the others', so a batch has few of them.
      const chosen = dice.some(forms, 3).map(({ form }) => form);
      this.sieve.count(await testNearLimit(this.setup, dice, chosen));
    }
    return batch.length > 0;
  }

  private furthestBehind(): FormProgress | undefined {
    const share = ({ form, rounds }: FormProgress): number => rounds / weightOf(form);
    const open = this.all.filter((each) => isOpen(each) && share(each) < ROUNDS);
    return open.reduce((a, b) => (share(b) < share(a) ? b : a), open[0]);
  }

  /** Each round has a random source of its own, so none disturbs another. */
  private round(own: FormProgress): Solved[] {
    const { seed, annotations, listsAll } = this.setup;
    const dice = new Dice(fc.hash(`${seed} ${own.form.name} ${own.rounds++}`));
    const cases: Solved[] = [];
    for (let draws = 0, satisfiable = 0; draws < MOST_DRAWS && satisfiable < CASES_PER_ROUND; draws++) {
      const drawn = draw(own.form, dice, false);
      if (!drawn) continue;
      const varied = variation(dice, drawn, [undefined, ...(listsAll ? annotations : [])]);
      const solved = listsAll ? varied : withObjective(dice, varied);
      if (solved.instance.domains.length === 0 || !this.sieve.isWanted(solved)) continue;
      cases.push(solved);
      if (solved.solutions.length > 0) satisfiable++;
    }
    return cases;
  }
}

/** Tests until the budget ends or every predicate has had its rounds. */
export async function testMiniZincSolver(solver: MiniZincSolver, options: CampaignOptions): Promise<SolverReport> {
  const { budget, onProgress } = options;
  const forms = selectForms(miniZincForms(/chuffed/i.test(solver.id)), options.predicates);
  const mostToShrink = SHARE_TO_SHRINK * budget.secondsLeft;
  const setup = await setUp(solver, options);
  const { faults, usual } = setup;
  if (setup.listsAll) await testSearch(solver, setup);
  const campaign = new Campaign(setup, forms);
  const workers = Math.min(availableParallelism(), 4);
  await inParallel(workers, async (isStopped) => {
    while (!isStopped()) {
      if (budget.expired) throw new OutOfTime();
      const cases = campaign.all.reduce((sum, each) => sum + each.cases, 0);
      onProgress?.(`${cases} cases, ${faults.count} faults`);
      const toShrink = Math.min(mostToShrink, (faults.unshrunkCount * RUNS_TO_SHRINK * usual) / workers);
      if (budget.secondsLeft < toShrink && (await faults.shrinkNext())) continue;
      if (!(await campaign.step()) && !(await faults.shrinkNext())) return;
    }
  });
  return { ...(await summarise(setup, campaign.all)), embedded: solver.minizinc === undefined, consistency: [] };
}
