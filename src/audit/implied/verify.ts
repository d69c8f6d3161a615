import { checkFamilyProof } from "../../kernel/families/index.js";
import { readExpression } from "../../kernel/format/expressions.js";
import { checkQuery } from "../../kernel/implied/query.js";
import { Rejected } from "../../kernel/rejection.js";
import { Kernel } from "../../kernel/theorem.js";
import type { Budget } from "../../model/budget.js";
import type { FamilyModel } from "../../model/families/model.js";
import { describeScenario, type Source, scenarioKey } from "../../model/source.js";
import { auditFamilies } from "../families/index.js";
import { auditStrengths } from "../family-strengths/index.js";
import { auditImplied } from "./audit.js";
import type { ImpliedEntry } from "./schema.js";

export interface ImpliedChecking {
  /** The user's model, with its data or only as families. Without either, only the proofs themselves are checked. */
  readonly source?: Source;
  readonly families?: FamilyModel;
  /** The rest of the certificate holds for all data, so the model may come with other data than a query is about. */
  readonly allowsOtherData?: boolean;
  readonly budget: Budget;
  readonly onScript?: (script: string) => void;
}

/** What an entry shows, as a sentence, or why it is not accepted. */
type Outcome = { readonly proved: string } | { readonly fault: string };

async function forAllData(
  entry: Extract<ImpliedEntry, { allData: object }>,
  checking: ImpliedChecking,
): Promise<Outcome> {
  const { source, families = source?.families?.model(), budget, onScript } = checking;
  const { model, item, provided } = entry.allData;
  if (model.items[entry.index]?.name !== item || provided !== undefined) return { fault: "it is about another claim" };
  if (source && !families) return { fault: "the model is not stated over parameters" };
  const mismatch = families && auditFamilies(model, families);
  if (mismatch) return { fault: mismatch };
  const outcome = await checkFamilyProof(entry.allData, (scripts) => {
    for (const script of scripts) onScript?.(script);
    return new Kernel().z3.decide(scripts, budget);
  });
  if ("rejection" in outcome) return { fault: `${outcome.rejection.step}: ${outcome.rejection.reason}` };
  const [unmet] = auditStrengths(entry.allData, "ideal", true);
  if (unmet) return { fault: unmet };
  const name = families?.items[entry.index].name ?? item;
  return { proved: `For all data, the rest of the model as written implies ${name}.` };
}

async function forOneInstance(
  entry: Extract<ImpliedEntry, { steps: object }>,
  checking: ImpliedChecking,
): Promise<Outcome> {
  const { source, budget, onScript } = checking;
  const query = {
    domains: entry.domains,
    premises: entry.premises.map(readExpression),
    steps: entry.steps.map((step) => ({ ...step, shows: readExpression(step.shows) })),
  };
  const fault = await checkQuery(query, budget, onScript);
  if (fault) return { fault };
  const scenario = source?.scenarios.find((own) => scenarioKey(own) === scenarioKey(entry.scenario));
  const unattached = {
    proved: `The query for ${entry.name} is valid, but it was not matched to a model with its data.`,
  };
  if (!source || !scenario) return unattached;
  if (!(entry.index in source.items)) return { fault: "the model has no such item" };
  const [whole, rest] = await Promise.all(
    [[], [entry.index]].map((without) => source.flatten({ without, scenario }, budget)),
  );
  const mismatch = auditImplied({ ...entry, query }, whole, rest);
  if (mismatch) return checking.allowsOtherData ? unattached : { fault: mismatch };
  const where = describeScenario(scenario) || "on this data";
  return { proved: `The rest of the model as written implies ${source.items[entry.index].name} ${where}.` };
}

/** Checks the proofs that items are implied. Returns what they show, or the reason for rejecting the first bad one. */
export async function verifyImplied(
  entries: readonly ImpliedEntry[],
  checking: ImpliedChecking,
): Promise<{ readonly proved: string[] } | { readonly reason: string }> {
  const proved: string[] = [];
  for (const entry of entries) {
    const work = "allData" in entry ? forAllData(entry, checking) : forOneInstance(entry, checking);
    const outcome = await work.catch((error: unknown): Outcome => {
      if (error instanceof Rejected) return { fault: "an expression refers to a term that it lacks" };
      throw error;
    });
    if ("fault" in outcome) return { reason: `the proof that ${entry.name} is implied fails: ${outcome.fault}` };
    proved.push(outcome.proved);
  }
  return { proved };
}
