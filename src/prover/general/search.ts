import type { FamilyProof, Inference } from "../../kernel/families/proof.js";
import type { Scheme } from "../../kernel/families/schemes.js";
import { type Case, casesOf } from "../../kernel/families/theory.js";
import { and } from "../../model/families/logic.js";
import { keyOf } from "../../model/families/polynomial.js";
import type { Term } from "../../model/families/term.js";
import { groupBy } from "../../model/partition.js";
import { Attempt } from "./attempt.js";
import { proveFromRules } from "./completeness.js";
import type { Argument, Draft } from "./drafts.js";
import { unique } from "./literals.js";
import { nogoodsOf } from "./nogoods.js";
import { proveRule, rulesOf } from "./rules.js";
import { proveByTransfer, type Transfer, transfersOf } from "./transfer.js";
import type { Workspace } from "./workspace.js";

/** How one family of the item was proved. */
export interface Solution {
  readonly goal: Case;
  readonly cases: readonly Argument[];
  readonly transfer?: Transfer;
}

/** Where the search stopped: at a rule that it could not prove, or at a family that has no rules and no counterpart. */
export type Failure =
  | { readonly kind: "rule"; readonly goal: Case; readonly rule: Draft }
  | { readonly kind: "shape"; readonly goal: Case; readonly hasRules: boolean; readonly hasCounterpart: boolean }
  | { readonly kind: "requirement"; readonly condition: Term }
  | { readonly kind: "exhausted" };

export const lemmasIn = (inferences: readonly Inference[]): number[] =>
  inferences.flatMap((step) => (step.rule === "lemma" ? [step.lemma] : []));

async function everyCase(
  cases: readonly Case[],
  prove: (goal: Case, place: number) => Promise<Argument | undefined>,
): Promise<Argument[] | undefined> {
  const found: Argument[] = [];
  for (const [place, goal] of cases.entries()) {
    const argument = await prove(goal, place);
    if (!argument) return undefined;
    found.push(argument);
  }
  return found;
}

async function proveScheme(workspace: Workspace, scheme: Scheme, cases: readonly Case[]): Promise<Solution | Failure> {
  const [goal] = cases;
  const nogoods = nogoodsOf(scheme.body);
  const rules = nogoods?.flatMap((nogood) => rulesOf(workspace, scheme, nogood)) ?? [];
  // Completeness comes first, as it shows which of the rules are needed.
  const fromRules = nogoods && (await everyCase(cases, (each) => proveFromRules(workspace, each, nogoods, rules)));
  const needed = new Set(fromRules?.flatMap(({ inferences }) => lemmasIn(inferences)));
  let failure: Failure | undefined;
  for (const rule of rules.filter(({ lemma }) => needed.has(lemma))) {
    const argument = await proveRule(workspace, scheme, rule);
    Object.assign(workspace.lemmas[rule.lemma], argument);
    if (argument) continue;
    failure = { kind: "rule", goal, rule: workspace.lemmas[rule.lemma] };
    break;
  }
  if (fromRules && !failure) return { goal, cases: fromRules };
  const transfers = goal.focus ? transfersOf(workspace, scheme.body) : [];
  for (const transfer of transfers) {
    const found = await everyCase(cases, (each, place) => proveByTransfer(workspace, each, place, transfer));
    if (found) return { goal, cases: found, transfer };
  }
  return failure ?? { kind: "shape", goal, hasRules: nogoods !== undefined, hasCounterpart: transfers.length > 0 };
}

export async function proveItem(workspace: Workspace): Promise<Solution[] | Failure> {
  const { model, item } = workspace.question;
  const solutions: Solution[] = [];
  for (const [scheme, cases] of groupBy(casesOf(model, item), (goal) => goal.scheme)) {
    const outcome = await proveScheme(workspace, scheme, cases);
    if ("kind" in outcome) return outcome;
    solutions.push(outcome);
  }
  return solutions;
}

export function proveRequirement(workspace: Workspace, condition: Term): Promise<Argument | undefined> {
  const attempt = new Attempt(workspace, { kind: "requirement", condition });
  attempt.saturate();
  return attempt.conclude();
}

/** The lemmas that the inferences rest on, each after those that it uses. */
export function lemmasUnder(workspace: Workspace, inferences: readonly Inference[]): number[] {
  const [visited, order] = [new Set<number>(), [] as number[]];
  const visit = (number: number): void => {
    if (visited.has(number)) return;
    visited.add(number);
    lemmasIn(workspace.lemmas[number].inferences).forEach(visit);
    order.push(number);
  };
  lemmasIn(inferences).forEach(visit);
  return order;
}

/** The families whose floors the solutions use. */
export function familiesUnder(workspace: Workspace, solutions: readonly Solution[]): number[] {
  const inferences = solutions.flatMap(({ cases }) => cases.flatMap((argument) => argument.inferences));
  const all = [
    ...inferences,
    ...lemmasUnder(workspace, inferences).flatMap((number) => workspace.lemmas[number].inferences),
  ];
  return [...new Set(all.flatMap((step) => (step.rule === "support" ? [step.family] : [])))].sort((a, b) => a - b);
}

/** The proof, with only the lemmas and the conditions on the data that it uses. */
export function assemble(
  workspace: Workspace,
  solutions: readonly Solution[],
  floors: FamilyProof["floors"],
  requires: readonly (Argument & { readonly condition: Term })[],
): { proof: FamilyProof; conditions: Term[] } {
  const cases = solutions.flatMap((solution) => solution.cases);
  const order = lemmasUnder(
    workspace,
    cases.flatMap(({ inferences }) => inferences),
  );
  const drafts = order.map((number) => workspace.lemmas[number]);
  const renumber = ({ inferences }: Argument): Inference[] =>
    inferences.map((step) => (step.rule === "lemma" ? { ...step, lemma: order.indexOf(step.lemma) } : step));
  const conditions = unique(
    [...cases, ...drafts, ...requires].flatMap((argument) => argument.conditions),
    keyOf,
  );
  const { model, item } = workspace.question;
  const proof = {
    model,
    item,
    ...(conditions.length > 0 && { provided: and(...conditions) }),
    floors,
    requires: requires.map(({ condition, inferences }) => ({ condition, inferences })),
    lemmas: drafts.map((draft) => ({
      names: draft.names,
      statement: draft.statement,
      ...(draft.measure !== undefined && { measure: draft.measure }),
      inferences: renumber(draft),
    })),
    cases: cases.map(renumber),
  };
  return { proof, conditions };
}
