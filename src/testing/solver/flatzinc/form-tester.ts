import fc from "fast-check";
import { Dice } from "../../../model/dice.js";
import { isArray } from "../../../model/model.js";
import { assignmentCount } from "../../domains.js";
import { hullOf } from "../../propagator/support.js";
import { draw, drawSearch, narrowing, variation } from "../draw.js";
import type { Form } from "../form.js";
import type { Solved } from "../instance.js";
import { judge, runBatch } from "../judge.js";
import { canBeLarge } from "../large.js";
import { testNearLimit } from "../near-limit.js";
import type { Setup } from "../setup.js";
import { ConsistencyMeter, prunable } from "./consistency.js";

export interface BatchRecord {
  passed: number;
  /** Batches of one that went wrong although the instance passed alone. */
  unusable: number;
}

export interface FlatZincSetup extends Setup {
  /** Whether its root fixpoints can be read. */
  readonly readable: boolean;
  /** A solver may lack what batches are built from, for all predicates or only for some. */
  readonly batches: BatchRecord;
}

/** Every solution prints every variable of the batch, so its cost is the product of the two counts. */
const MOST_PRINTED = 60_000;
const MOST_CASES = 80;
const MOST_PROBES = 400;
const MOST_DRAWS = 60;

/** Those with no solution stay ahead, as they take no room in a batch. */
function largestFirst(drawn: Solved[]): Solved[] {
  const size = ({ instance, solutions }: Solved): number =>
    solutions.length === 0 ? Number.MAX_VALUE : instance.args.flat().length * Math.min(solutions.length, 3);
  return drawn.sort((a, b) => size(b) - size(a));
}

/** The testing of one form, a round at a time. Each round has a random source of its own, so none disturbs another. */
export class FormTester {
  state: "untried" | "accepted" | "unsupported" = "untried";
  /** What the solver said, if it refused the form. */
  refusal: string = "";
  rounds: number = 0;
  cases: number = 0;
  readonly meter: ConsistencyMeter = new ConsistencyMeter();
  /** Grows with the variables and arrays of a typical instance. */
  private intricacy: number = 1;
  private readonly batches: BatchRecord = { passed: 0, unusable: 0 };
  /** Batches that held a faulty instance. */
  private spoiled: number = 0;
  /** Batches that went wrong although no instance of theirs did alone. */
  private unexplained: number = 0;
  private failedReadings: number = 0;

  constructor(
    readonly form: Form,
    private readonly setup: FlatZincSetup,
  ) {}

  /**
   * Its share of the rounds. There is more to go wrong in an intricate predicate, and in one whose annotations choose
   * between algorithms. A batch that failed hints at a fault that is yet to be pinned down.
   */
  get weight(): number {
    const known = this.setup.faults.on(this.form);
    const hint = this.unexplained > 0 && known !== "plain" ? 2 : 1;
    return this.intricacy * (this.meter.varies ? 2 : 1) * hint * (known === "plain" ? 0.25 : 1);
  }

  async round(): Promise<void> {
    const round = this.rounds++;
    const dice = new Dice(fc.hash(`${this.setup.seed} ${this.form.name} ${round}`));
    if (this.state === "untried") await this.introduce(dice);
    if (this.state !== "accepted") return;
    await this.compareSolutions(dice, round);
    if (round % 8 === 1 && canBeLarge(this.form)) {
      this.cases += (await testNearLimit(this.setup, dice, [this.form])).length;
    }
    const readable = this.setup.readable && this.failedReadings < 2;
    if (readable && (round < 2 || round % 8 === 0)) await this.measure(dice);
  }

  private *draws(dice: Dice, plain: boolean, count: number = MOST_DRAWS): Generator<Solved> {
    for (let i = 0; i < count; i++) {
      const solved = draw(this.form, dice, plain);
      if (solved) yield solved;
    }
  }

  /** Finds out whether the solver takes the form. A refusal that does not name its reason gets a second try. */
  async introduce(dice: Dice = new Dice(this.setup.seed)): Promise<void> {
    const { solver, faults, limits } = this.setup;
    let tries = 0;
    for (const drawn of this.draws(dice, true)) {
      if (drawn.solutions.length === 0 || drawn.instance.domains.length === 0) continue;
      const solved = narrowing(dice, drawn);
      const symptoms = await judge(solver, solved, limits.full);
      const kind = symptoms[0]?.kind;
      if (kind === "error" && ++tries < 2) continue;
      if (kind === "error" || kind === "unsupported") {
        this.state = "unsupported";
        this.refusal = symptoms[0].detail;
        return;
      }
      this.state = "accepted";
      this.cases++;
      const sample = Array.from(this.draws(dice, true, 12), ({ instance }) => instance);
      const variables = sample.reduce((sum, { domains }) => sum + domains.length, 0) / Math.max(1, sample.length);
      const size = Math.min(variables, 6) * Math.min(solved.instance.args.filter(isArray).length, 2);
      // The reified forms of a predicate share most of their code with it.
      this.intricacy = Math.max(1, size ** 1.5 / (this.form.isReified ? 3 : 1));
      if (kind) await faults.record(solved, symptoms);
      return;
    }
  }

  private async compareSolutions(dice: Dice, round: number): Promise<void> {
    const { faults, annotations } = this.setup;
    const usual = [undefined, undefined, "bounds", "domain", "domain", "domain", "domain"];
    const choices = [
      ...usual.filter((name) => !name || annotations.includes(name)),
      annotations[round % annotations.length],
    ];
    const batch: Solved[] = [];
    let unsatisfiable: Solved | undefined;
    let solutions = 0;
    let variables = 0;
    // A known fault that spoils most batches is let in only now and then, and a hang never.
    const wary = this.spoiled * 4 > this.batches.passed && round % 4 !== 3;
    // Small instances are satisfiable more often and would crowd out the rest, so most rounds take the largest first.
    const large = round % 3 > 0;
    const parents = large ? largestFirst([...this.draws(dice, false)]) : this.draws(dice, false);
    for (const parent of parents) {
      for (let i = 0; i < (parent.solutions.length === 0 ? 1 : large ? 10 : 3); i++) {
        const solved = variation(dice, parent, choices);
        const known = faults.kindsKnownFor(solved.instance);
        if (known.includes("hang") || (known.length > 0 && wary)) continue;
        if (solved.solutions.length === 0) unsatisfiable ??= solved;
        else batch.push(solved);
        solutions += solved.solutions.length;
        variables += solved.instance.domains.length;
      }
      if (solutions * variables > MOST_PRINTED || batch.length >= MOST_CASES) break;
    }
    // An instance with no solution would take the whole batch with it.
    const singles = unsatisfiable && round % 4 < 2 ? [unsatisfiable] : [];
    const useless = [this.batches, this.setup.batches].some(({ passed, unusable }) => passed === 0 && unusable > 1);
    if (useless || batch.length < 2) singles.push(...batch.slice(0, 4));
    else await this.together(dice, batch);
    for (const solved of singles) await this.alone(solved);
  }

  private async together(dice: Dice, batch: readonly Solved[]): Promise<void> {
    const { passed, suspects } = await runBatch(this.setup.solver, batch, this.setup.limits.full);
    const records = [this.batches, this.setup.batches];
    this.cases += passed.length;
    if (suspects.length === 0) {
      for (const record of records) record.passed++;
    } else if (this.batches.passed === 0 && (await this.failsOnlyInBatch(suspects[0]))) {
      for (const record of records) record.unusable++;
    } else if (await this.isolate(dice, suspects)) this.spoiled++;
    else this.unexplained++;
  }

  /** Whether the instance goes wrong by itself. */
  private async alone(solved: Solved): Promise<boolean> {
    const { solver, faults, limits } = this.setup;
    if (faults.kindsKnownFor(solved.instance).includes("hang")) return false;
    const symptoms = await judge(solver, solved, limits.full);
    this.cases++;
    if (symptoms.length > 0 && symptoms[0].kind !== "unsupported") await faults.record(solved, symptoms);
    return symptoms.length > 0;
  }

  private async failsOnlyInBatch(solved: Solved): Promise<boolean> {
    const { solver, limits } = this.setup;
    return (await runBatch(solver, [solved], limits.brief)).suspects.length > 0 && !(await this.alone(solved));
  }

  /** Halves the suspects down to one, and tries it alone: as it was, then with other searches. False if it passes. */
  private async isolate(dice: Dice, suspects: readonly Solved[]): Promise<boolean> {
    const { solver, limits } = this.setup;
    let left = suspects;
    while (left.length > 1) {
      const half = left.slice(0, left.length >> 1);
      const found = (await runBatch(solver, half, limits.brief)).suspects;
      left = found.length > 0 ? found : left.slice(half.length);
    }
    let [{ instance, solutions }] = left;
    for (let tries = 0; tries < 5; tries++) {
      if (await this.alone({ instance, solutions })) return true;
      instance = { ...instance, search: drawSearch(dice, instance) };
    }
    return false;
  }

  /** Each case is read under every annotation, so that the columns can be compared. */
  private async measure(dice: Dice): Promise<void> {
    const { solver, faults, limits, annotations } = this.setup;
    const columns = [undefined, ...["bounds", "domain"].filter((name) => annotations.includes(name))];
    const batch: Solved[] = [];
    let probes = 0;
    for (const parent of this.draws(dice, true)) {
      for (let i = 0; i < 2 && parent.solutions.length > 0; i++) {
        const { instance, solutions } = narrowing(dice, parent);
        const count = prunable({ instance, solutions }).length;
        if (count === 0 || assignmentCount(instance.domains.map(hullOf)) > 5000) continue;
        for (const annotation of columns) {
          if (faults.kindsKnownFor({ ...instance, annotation }).length > 0) continue;
          batch.push({ instance: { ...instance, annotation }, solutions });
          probes += count;
        }
      }
      if (probes > MOST_PROBES) break;
    }
    if (batch.length > 0 && !(await this.meter.measure(solver, batch, limits.brief))) this.failedReadings++;
  }
}
