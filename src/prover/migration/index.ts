/** Checks a certificate of version 1 by writing it as one of version 2. None of this is trusted: the result is checked. */
import { conforming, type OldCertificate } from "../../audit/certificate.js";
import { modelFingerprint } from "../../audit/flat.js";
import type { Certificate } from "../../audit/schema.js";
import { type CheckOptions, checkCertificate, type Refusal, type Tally } from "../../audit/verify.js";
import { translate } from "../../catalogue/foreign/index.js";
import { Conditions } from "../../kernel/conditions.js";
import { entry } from "../../kernel/format/expressions.js";
import { checkLemma } from "../../kernel/lemma.js";
import { Rejected } from "../../kernel/rejection.js";
import { checkComplete } from "../../kernel/rules.js";
import { State } from "../../kernel/state.js";
import { Kernel } from "../../kernel/theorem.js";
import type { Budget } from "../../model/budget.js";
import { OutOfTime, Unfinished } from "../../model/errors.js";
import { type Model, occurrences, searchVariables } from "../../model/model.js";
import { certify, type Route } from "../certificate/certify.js";
import type { Step } from "../normal/cluster.js";
import { type NormalModel, normalise } from "../normal/normalise.js";
import { isFailure } from "../steps/failure.js";
import { numbered } from "../steps/numbering.js";
import { Prover } from "../steps/prover.js";
import { derive } from "../steps/transition.js";
import { type Version1, version1Schema } from "./schema.js";
import { normalForms, StepReader } from "./steps.js";

export class Migration {
  /** The flat models as their files are read today, when other solvers' names for predicates are translated. */
  readonly before: Model;
  readonly after: Model;
  private readonly stated: readonly Model[];
  private readonly old: Version1;

  /** Throws `InputError` if it is malformed. */
  constructor({ content, file }: OldCertificate) {
    this.old = conforming(version1Schema, content, file);
    this.stated = [this.old.before, this.old.after].map((model) => ({ ...model, outputs: [] }));
    [this.before, this.after] = this.stated.map((model) => ({
      ...model,
      constraints: model.constraints.map(translate),
    }));
  }

  /**
   * The old steps are checked under the old strengths, so a certificate whose steps were changed is rejected. If they
   * are valid and rest on more than is assumed today, the claim is proved again, and stands if that succeeds.
   */
  async check(options: CheckOptions): Promise<Tally | Refusal> {
    try {
      return await this.checkOrThrow(options);
    } catch (error) {
      if (error instanceof Rejected) return { kind: "kernel", rejection: error.rejection };
      throw error;
    }
  }

  private async checkOrThrow(options: CheckOptions): Promise<Tally | Refusal> {
    const { old } = this;
    const [before, after] = this.stated;
    for (const { variables, constraints, goal } of [before, after]) {
      const used = [...constraints.flatMap(occurrences), ...searchVariables([goal.objective ?? 0, ...goal.search])];
      for (const v of used) entry(variables, v, "variable");
    }
    if (old.steps.length === 0 && modelFingerprint(before) === modelFingerprint(after)) {
      return checkCertificate(this.written({ unchanged: before }), options);
    }
    const [from, to] = normalForms([before, after], old.profile);
    const reader = new StepReader(old, [to, from]);
    const steps = old.steps.map(reader.step);
    const scripts = new Set<string>();
    const onScript = options.onScript && ((script: string): unknown => scripts.add(script));
    const outcome = await checkCertificate(this.written({ from, steps, to }), { ...options, onScript });
    const isValid =
      "kind" in outcome &&
      (outcome.kind === "withdrawn" ||
        outcome.kind === "misstated" ||
        (outcome.kind === "kernel" && (await this.isValidAsWritten(from, steps, to, reader, options.budget))));
    const route = isValid ? await this.proveAgain(options.budget) : undefined;
    if (route) return checkCertificate(this.written(route), options);
    for (const script of scripts) options.onScript?.(script);
    return outcome;
  }

  private written(route: Route): Certificate {
    const { profile, claim, removed } = this.old;
    return certify({ profile, claim, removed, derivations: [{ scenarios: [{}], route }] });
  }

  /**
   * A lemma counts the pieces of a meaning, which may be others on its own domains than on the model's. So this checks
   * each lemma as version 1 read it, and apart from that, that the steps fit.
   */
  private async isValidAsWritten(
    from: NormalModel,
    steps: readonly Step[],
    to: NormalModel,
    reader: StepReader,
    budget: Budget,
  ): Promise<boolean> {
    const { old } = this;
    const kernel = new Kernel();
    try {
      const state = new State((await kernel.normalise(from.hypotheses, from.normalisation, budget)).after);
      const conditions = new Conditions(kernel.z3, budget);
      for (const index of new Set(old.steps.map(({ lemma }) => lemma))) {
        checkLemma(reader.alone(old.lemmas[index]), conditions, checkComplete);
        await budget.pause();
      }
      await conditions.discharge();
      const derivation = numbered(from, steps, to, old.claim);
      for (const step of derivation.steps) state.take(step);
      state.match((await kernel.normalise(to.hypotheses, to.normalisation, budget)).after, derivation.match, old.claim);
      return true;
    } catch (error) {
      if (error instanceof Rejected) return false;
      throw error;
    }
  }

  private async proveAgain(budget: Budget): Promise<Route | undefined> {
    try {
      const [from, to] = this.stated.map((model) => normalise(model, this.old.profile));
      const derived = await derive(from, to, this.old.claim, new Prover(), budget);
      return isFailure(derived) ? undefined : { from, steps: derived.steps, to };
    } catch (error) {
      if (error instanceof Unfinished && !(error instanceof OutOfTime)) return undefined;
      throw error;
    }
  }
}
