import type { Budget } from "../../model/budget.js";
import type { Domain } from "../../model/domain.js";
import { type Expr, leaves, not } from "../../model/expr.js";
import { groupBy } from "../../model/partition.js";
import { script } from "../../smt/script.js";
import { type Answer, decide } from "../../smt/solver.js";
import { linearScript } from "./linear.js";

/** A condition that follows from some facts. The facts are the premises, and then what the earlier steps show. */
export interface Deduction {
  readonly shows: Expr;
  readonly from: readonly number[];
  /** It follows even when all that is not linear is forgotten, which is far easier for Z3 to see. */
  readonly linear?: boolean;
}

/** A proof that conditions hold in every assignment, within the domains, that meets the premises. */
export interface Query {
  readonly domains: readonly (readonly [variable: number, domain: Domain])[];
  readonly premises: readonly Expr[];
  readonly steps: readonly Deduction[];
}

/** Eliminating the compiler's definitions first makes Z3 about three times as quick on a large query. */
const LARGE_QUERY =
  "(check-sat-using (then simplify propagate-values solve-eqs simplify (using-params smt :arith.solver 2 :relevancy 0)))";
const LARGE_FROM = 3000;

export interface Question {
  readonly facts: readonly Expr[];
  readonly shows: Expr;
  readonly linear?: boolean;
}

function scriptOf({ facts, shows, linear }: Question, domainOf: (v: number) => Domain): string {
  return linear ? linearScript(facts, shows, domainOf) : script([...facts, not(shows)], domainOf);
}

/** Z3's answer on each question. `unsat` means that its facts imply what it shows. */
export async function ask(
  questions: readonly Question[],
  domainOf: (v: number) => Domain,
  budget: Budget,
  effort = 0,
): Promise<Answer[]> {
  const scripts = questions.map((question) => scriptOf(question, domainOf));
  const answers: Answer[] = [];
  for (const [isLarge, places] of groupBy(scripts.keys(), (i) => scripts[i].length > LARGE_FROM)) {
    const some = places.map((i) => scripts[i]);
    const given = await decide(some, budget, effort, isLarge ? LARGE_QUERY : undefined);
    for (const [k, i] of places.entries()) answers[i] = given[k];
  }
  return answers;
}

/** Why the query proves nothing, or undefined if Z3 confirms every step. */
export async function checkQuery(
  { domains, premises, steps }: Query,
  budget: Budget,
  onScript?: (script: string) => void,
): Promise<string | undefined> {
  const declared = new Map(domains);
  if (declared.size < domains.length) return "a variable has two domains";
  const facts = [...premises, ...steps.map(({ shows }) => shows)];
  const isWellTyped = (fact: Expr): boolean =>
    leaves(fact).every(({ op, v }) =>
      (op === "member" ? ["set"] : ["int", "bool"]).includes(`${declared.get(v)?.type}`),
    );
  if (!facts.every(isWellTyped)) return "a variable has no domain, or one of another type";
  const circular = steps.findIndex(({ from }, i) => from.some((fact) => !(fact >= 0 && fact < premises.length + i)));
  if (circular >= 0) return `step ${circular + 1} uses a fact that does not come before it`;

  const questions = steps.map(({ shows, from, linear }) => ({ facts: from.map((fact) => facts[fact]), shows, linear }));
  const domainOf = (v: number): Domain => declared.get(v) as Domain;
  if (onScript) for (const question of questions) onScript(scriptOf(question, domainOf));
  const answers = await ask(questions, domainOf, budget);
  const failed = answers.findIndex((answer) => answer !== "unsat");
  return failed < 0 ? undefined : `Z3 does not confirm step ${failed + 1}`;
}
