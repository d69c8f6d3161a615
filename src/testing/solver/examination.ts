import fc from "fast-check";
import { isArray } from "../../model/model.js";
import { seededRandom } from "../../model/random.js";
import { assignmentCount } from "../domains.js";
import { hullOf } from "../propagator/support.js";
import { draw, drawSearch, narrowing, type Random, variation } from "./draw.js";
import type { Faults, Patience } from "./faults.js";
import type { Form, Solved } from "./instance.js";
import { judge, suspectsAmong } from "./judge.js";
import type { SolverProcess } from "./process.js";
import { Gauge, prunable } from "./strength.js";

export interface BatchRecord {
  passed: number;
  /** Batches of one that went wrong although the instance passed alone. */
  unusable: number;
}

/** What the examinations of one solver share. */
export interface Bench {
  readonly solver: SolverProcess;
  readonly faults: Faults;
  readonly patience: Patience;
  readonly seed: number;
  /** The strength annotations that the solver takes. */
  readonly annotations: readonly string[];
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
export class Examination {
  state: "untried" | "accepted" | "unsupported" = "untried";
  /** What the solver said, if it refused the form. */
  refusal: string = "";
  rounds: number = 0;
  cases: number = 0;
  readonly gauge: Gauge = new Gauge();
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
    private readonly bench: Bench,
  ) {}

  /**
   * Its share of the rounds. There is more to go wrong in an intricate predicate, and in one whose annotations choose
   * between algorithms. A batch that failed hints at a fault that is yet to be pinned down.
   */
  get weight(): number {
    const known = this.bench.faults.on(this.form);
    const hint = this.unexplained > 0 && known !== "plain" ? 2 : 1;
    return this.intricacy * (this.gauge.varies ? 2 : 1) * hint * (known === "plain" ? 0.25 : 1);
  }

  async round(): Promise<void> {
    const { predicate, spelling } = this.form;
    const round = this.rounds++;
    const random = seededRandom(fc.hash(`${this.bench.seed} ${spelling.name}/${predicate.parameters.length} ${round}`));
    if (this.state === "untried") await this.introduce(random);
    if (this.state !== "accepted") return;
    await this.compare(random, round);
    const readable = this.bench.readable && this.failedReadings < 2;
    if (readable && (round < 2 || round % 8 === 0)) await this.measure(random);
  }

  private *draws(random: Random, plain: boolean, count: number = MOST_DRAWS): Generator<Solved> {
    for (let i = 0; i < count; i++) {
      const solved = draw(this.form, random, plain);
      if (solved) yield solved;
    }
  }

  /** Finds out whether the solver takes the form. A refusal that does not name its reason gets a second try. */
  async introduce(random: Random = seededRandom(this.bench.seed)): Promise<void> {
    const { solver, faults, patience } = this.bench;
    let tries = 0;
    for (const drawn of this.draws(random, true)) {
      if (drawn.solutions.length === 0 || drawn.instance.domains.length === 0) continue;
      const solved = narrowing(random, drawn);
      const symptoms = await judge(solver, solved, patience.full);
      const kind = symptoms[0]?.kind;
      if (kind === "error" && ++tries < 2) continue;
      if (kind === "error" || kind === "unsupported") {
        this.state = "unsupported";
        this.refusal = symptoms[0].detail;
        return;
      }
      this.state = "accepted";
      this.cases++;
      const sample = Array.from(this.draws(random, true, 12), ({ instance }) => instance);
      const variables = sample.reduce((sum, { domains }) => sum + domains.length, 0) / Math.max(1, sample.length);
      const size = Math.min(variables, 6) * Math.min(solved.instance.args.filter(isArray).length, 2);
      // The reified forms of a predicate share most of their code with it.
      this.intricacy = Math.max(1, size ** 1.5 / (this.form.predicate.reifies ? 3 : 1));
      if (kind) await faults.record(solved, symptoms);
      return;
    }
  }

  private async compare(random: Random, round: number): Promise<void> {
    const { faults, annotations } = this.bench;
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
    const parents = large ? largestFirst([...this.draws(random, false)]) : this.draws(random, false);
    for (const parent of parents) {
      for (let i = 0; i < (parent.solutions.length === 0 ? 1 : large ? 10 : 3); i++) {
        const solved = variation(random, parent, choices);
        const exposure = faults.exposure(solved.instance);
        if (exposure.includes("hang") || (exposure.length > 0 && wary)) continue;
        if (solved.solutions.length === 0) unsatisfiable ??= solved;
        else batch.push(solved);
        solutions += solved.solutions.length;
        variables += solved.instance.domains.length;
      }
      if (solutions * variables > MOST_PRINTED || batch.length >= MOST_CASES) break;
    }
    // An instance with no solution would take the whole batch with it.
    const singles = unsatisfiable && round % 4 < 2 ? [unsatisfiable] : [];
    const useless = [this.batches, this.bench.batches].some(({ passed, unusable }) => passed === 0 && unusable > 1);
    if (useless || batch.length < 2) singles.push(...batch.slice(0, 4));
    else await this.together(random, batch);
    for (const solved of singles) await this.alone(solved);
  }

  private async together(random: Random, batch: readonly Solved[]): Promise<void> {
    const suspects = await suspectsAmong(this.bench.solver, batch, this.bench.patience.full);
    const records = [this.batches, this.bench.batches];
    this.cases += batch.length - suspects.length;
    if (suspects.length === 0) {
      for (const record of records) record.passed++;
    } else if (this.batches.passed === 0 && (await this.failsOnlyInBatch(suspects[0]))) {
      for (const record of records) record.unusable++;
    } else if (await this.isolate(random, suspects)) this.spoiled++;
    else this.unexplained++;
  }

  /** Whether the instance goes wrong by itself. */
  private async alone(solved: Solved): Promise<boolean> {
    const { solver, faults, patience } = this.bench;
    if (faults.exposure(solved.instance).includes("hang")) return false;
    const symptoms = await judge(solver, solved, patience.full);
    this.cases++;
    if (symptoms.length > 0 && symptoms[0].kind !== "unsupported") await faults.record(solved, symptoms);
    return symptoms.length > 0;
  }

  private async failsOnlyInBatch(solved: Solved): Promise<boolean> {
    const { solver, patience } = this.bench;
    return (await suspectsAmong(solver, [solved], patience.brief)).length > 0 && !(await this.alone(solved));
  }

  /** Halves the suspects down to one, and tries it alone: as it was, then with other searches. False if it passes. */
  private async isolate(random: Random, suspects: readonly Solved[]): Promise<boolean> {
    const { solver, patience } = this.bench;
    let left = suspects;
    while (left.length > 1) {
      const half = left.slice(0, left.length >> 1);
      const found = await suspectsAmong(solver, half, patience.brief);
      left = found.length > 0 ? found : left.slice(half.length);
    }
    let [{ instance, solutions }] = left;
    for (let tries = 0; tries < 5; tries++) {
      if (await this.alone({ instance, solutions })) return true;
      instance = { ...instance, search: drawSearch(random, instance) };
    }
    return false;
  }

  /** Each case is read under every annotation, so that the columns can be compared. */
  private async measure(random: Random): Promise<void> {
    const { solver, faults, patience, annotations } = this.bench;
    const columns = [undefined, ...["bounds", "domain"].filter((name) => annotations.includes(name))];
    const batch: Solved[] = [];
    let probes = 0;
    for (const parent of this.draws(random, true)) {
      for (let i = 0; i < 2 && parent.solutions.length > 0; i++) {
        const { instance, solutions } = narrowing(random, parent);
        const count = prunable({ instance, solutions }).length;
        if (count === 0 || assignmentCount(instance.domains.map(hullOf)) > 5000) continue;
        for (const annotation of columns) {
          if (faults.exposure({ ...instance, annotation }).length > 0) continue;
          batch.push({ instance: { ...instance, annotation }, solutions });
          probes += count;
        }
      }
      if (probes > MOST_PROBES) break;
    }
    if (batch.length > 0 && !(await this.gauge.measure(solver, batch, patience.brief))) this.failedReadings++;
  }
}
