import { claimsForAllData } from "../audit/all-data.js";
import type { Certificate, OldCertificate } from "../audit/certificate.js";
import { modelFingerprint } from "../audit/flat.js";
import { sameGoal } from "../audit/goal.js";
import { compareTexts, guardKey } from "../audit/shipped.js";
import { guardItem } from "../minizinc/guard.js";
import { compilationsOf, dataConditions } from "../minizinc/load.js";
import type { Budget } from "../model/budget.js";
import { InputError, orInputError, Unfinished } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { describeScenario, instancesAmong, type Scenario, type Source, scenarioKey } from "../model/source.js";
import type { Profile } from "../model/strength.js";
import { compareModels } from "../prover/compare.js";
import type { Verification } from "../prover/results.js";
import { mentionByLine } from "../report/labels.js";
import { list } from "../report/words.js";
import { withLibraries } from "../solvers/libraries.js";

type Sentences = { readonly proved: string[]; readonly assumed: string[] };

/** The kernel checks any difference afresh: the file may keep inactive items, or lack further flat constraints. */
async function differenceOf(
  proved: Model,
  shipped: Model,
  profile: Profile,
  budget: Budget,
): Promise<string | undefined> {
  if (modelFingerprint(proved) === modelFingerprint(shipped)) return undefined;
  const names = new Set(shipped.variables.flatMap((variable) => variable.names));
  const printed = proved.outputs.find(({ name }) => !shipped.outputs.some((output) => output.name === name));
  if (printed || names.size === 0) return `it does not print ${printed?.name ?? "any variable"}`;
  if (!sameGoal(proved, shipped)) return "its objective or its search is not the original's";
  const { relation, reason } = await compareModels(proved, shipped, { profile, budget });
  if (relation === "equivalent") return undefined;
  if (relation !== "unknown") return "it does not propagate as the original does";
  budget.check();
  throw new Unfinished(`the pruned file could not be compared with the certificate's model: ${reason}`);
}

/** What the text of the pruned file makes true on other data, or why it is not the original with items deleted. */
async function onOtherData(
  certificate: Certificate | OldCertificate,
  original: Source,
  shipped: Source,
  budget: Budget,
): Promise<Sentences | string> {
  const [before, after] = [original, shipped].map((source) => compilationsOf(source)?.project);
  if (!before || !after) return { proved: [], assumed: [] };
  const difference = compareTexts(before, after, new Set(certificate.removed.map(({ index }) => index)));
  if (difference.kind !== "deletes") {
    const place = `${difference.at.file}:${difference.at.line}`;
    return difference.kind === "adds"
      ? `the item at ${place} is not in the original`
      : `it lacks or changes the item at ${place}, which the certificate does not remove`;
  }
  if (!original.takesData) return { proved: [], assumed: [] };
  const hasGuard = (alternatives: readonly (readonly string[])[] | undefined): boolean =>
    alternatives !== undefined && difference.guards.has(guardKey(guardItem(alternatives, "")));
  const general = certificate.version === 1 ? [] : claimsForAllData(certificate);
  const limited = difference.deleted.filter((item) => {
    const claim = general.find((proof) => proof.item === item);
    return !claim || (claim.provided !== undefined && !hasGuard([[claim.provided]]));
  });
  const onData = limited.length > 0 || difference.onVariables.size > 0 ? await dataConditions(original, budget) : [];
  // An assertion that flattens an expression over variables, if only for its bounds, can post a constraint.
  const expected = [onData ?? [], ...general.map(({ provided }) => (provided ? [[provided]] : []))];
  const known = new Set(expected.flatMap((guard) => (guard.length > 0 ? guardKey(guardItem(guard, "")) : [])));
  const stranger = [...difference.onVariables].find(([key]) => !known.has(key))?.[1];
  if (stranger) {
    const why = `the assertion at ${stranger.file}:${stranger.line} reads variables, and is not a guard for that data`;
    return { proved: [], assumed: [`The pruned file meets only the given data: ${why}.`] };
  }
  if (limited.length === 0 || hasGuard(onData)) {
    return {
      proved: ["On any other data, the pruned file has the original's solutions or stops at a guard."],
      assumed: [],
    };
  }
  const names = list(limited.map((item) => mentionByLine(original.items[item])));
  return {
    proved: [],
    assumed: [`The pruned file meets only the given data: it has no guard for ${names} that admits just that.`],
  };
}

/** A condition on which a proof for all data rests, and which some of the given data does not meet. */
async function unmetProviso(
  certificate: Certificate | OldCertificate,
  original: Source,
  budget: Budget,
): Promise<string | undefined> {
  const compilations = compilationsOf(original);
  const claims = certificate.version === 1 ? [] : claimsForAllData(certificate).filter(({ provided }) => provided);
  if (!compilations || claims.length === 0) return undefined;
  const questions = claims.map(({ provided }) => `show(${provided})`);
  for (const scenario of instancesAmong(original.scenarios)) {
    const answers = await compilations.of(scenario).evaluate(questions, "", budget);
    const unmet = claims.find((_, i) => answers[i] !== "true");
    if (!unmet) continue;
    const name = mentionByLine(original.items[unmet.item]);
    return `${name} can go provided that ${unmet.provided}, which ${scenario.instance ?? "this data"} does not meet`;
  }
  return undefined;
}

/** Extends the acceptance of a certificate about `original` to the pruned file that the user ships. */
export async function verifyShipped(
  accepted: Extract<Verification, { accepted: true }>,
  certificate: Certificate | OldCertificate,
  [original, shipped]: readonly [Source, Source],
  budget: Budget,
): Promise<Verification> {
  const refuse = (why: string): Verification => ({
    accepted: false,
    reason: `the pruned file is not what the certificate proves: ${why}`,
  });
  const text = await onOtherData(certificate, original, shipped, budget);
  if (typeof text === "string") return refuse(text);
  const unmet = await unmetProviso(certificate, original, budget);
  if (unmet) return refuse(unmet);

  const profile = certificate.profile as Profile;
  const [whole, pruned] = await Promise.all(
    [original, shipped].map((source) => withLibraries(source, profile, budget)),
  );
  const without = certificate.removed.map(({ index }) => index);
  // FlatZinc is one scenario of its model. A source is held against the original in each that either of them has.
  const all = shipped.compiled ? [...whole.scenarios, ...pruned.scenarios] : [whole.scenarios[0]];
  const scenarios = new Map(all.map((scenario): [string, Scenario] => [scenarioKey(scenario), scenario]));
  for (const scenario of scenarios.values()) {
    const [proved, actual] = await Promise.all([
      whole.flatten({ without, scenario }, budget),
      orInputError(pruned.flatten({ scenario }, budget)),
    ]);
    const why = actual instanceof InputError ? actual.message : await differenceOf(proved, actual, profile, budget);
    if (why) return refuse([describeScenario(scenario), why].filter(Boolean).join(", "));
  }
  const same = "The pruned file propagates as the original does without the removed items, and has the same goal.";
  return {
    ...accepted,
    proved: [...accepted.proved, same, ...text.proved],
    assumed: [...accepted.assumed, ...text.assumed],
  };
}
