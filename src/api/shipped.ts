import { claimsForAllData, type ForAllData } from "../audit/all-data.js";
import type { Certificate, OldCertificate } from "../audit/certificate.js";
import { modelFingerprint } from "../audit/flat.js";
import { sameGoal } from "../audit/goal.js";
import { compareTexts, type Droppable, guardKey } from "../audit/shipped.js";
import { guardItem } from "../minizinc/guard.js";
import { compilationsOf, dataConditions } from "../minizinc/load.js";
import type { SplitSource } from "../minizinc/source/split.js";
import type { Budget } from "../model/budget.js";
import { InputError, orInputError, Unfinished } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { describeScenario, instancesAmong, type Scenario, type Source, scenarioKey } from "../model/source.js";
import type { Profile } from "../model/strength.js";
import { compareModels } from "../prover/compare.js";
import type { Verification } from "../prover/results.js";
import { mentionByLine, mentionConjunct } from "../report/labels.js";
import { list } from "../report/words.js";
import { withLibraries } from "../solvers/libraries.js";
import { conjunctsIn, sourceFor } from "./conjuncts.js";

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

/** An item or a conjunct that a certificate removes. */
interface Removal {
  readonly name: string;
  /** Its proof for all data, if it has one. */
  readonly claim: ForAllData | undefined;
}

/** All that a certificate lets go from a model. */
interface Removals {
  readonly items: ReadonlyMap<number, Removal>;
  readonly conjuncts: readonly (Removal & Droppable)[];
  /** The items that the conjuncts' proof does not rest on. */
  readonly without: readonly number[];
}

function removalsIn(
  certificate: Certificate | OldCertificate,
  nameOf: (index: number) => string,
): Map<number, Removal> {
  const claims = certificate.version === 1 ? [] : claimsForAllData(certificate);
  return new Map(
    certificate.removed.map(({ index }) => [
      index,
      { name: nameOf(index), claim: claims.find(({ item }) => item === index) },
    ]),
  );
}

function removalsOf(certificate: Certificate | OldCertificate, original: Source, split?: SplitSource): Removals {
  const items = removalsIn(certificate, (index) => mentionByLine(original.items[index]));
  const section = conjunctsIn(certificate);
  if (!section || !split) return { items, conjuncts: [], without: [] };
  const conjuncts = [...removalsIn(section.proof, (index) => mentionConjunct(split.items[index]))].flatMap(
    ([index, removal]) => {
      const { item, conjunct } = split.pieces[index];
      return conjunct ? { ...removal, item, conjunct } : [];
    },
  );
  return { items, conjuncts, without: section.without };
}

function provisosOf({ items, conjuncts }: Removals): { name: string; provided: string }[] {
  return [...items.values(), ...conjuncts].flatMap(({ name, claim }) =>
    claim?.provided ? { name, provided: claim.provided } : [],
  );
}

/** What the text of the pruned file makes true on other data, or why it is not the original with items deleted. */
async function onOtherData(
  removals: Removals,
  original: Source,
  shipped: Source,
  budget: Budget,
): Promise<Sentences | string> {
  const [before, after] = [original, shipped].map((source) => compilationsOf(source)?.project);
  if (!before || !after) return { proved: [], assumed: [] };
  const difference = compareTexts(before, after, new Set(removals.items.keys()), removals.conjuncts);
  if (difference.kind !== "deletes") {
    const place = `${difference.at.file}:${difference.at.line}`;
    return difference.kind === "adds"
      ? `the item at ${place} is not in the original`
      : `it lacks or changes the item at ${place}, which the certificate does not remove`;
  }
  const dropped = removals.conjuncts.filter((conjunct) => difference.dropped.includes(conjunct));
  const premise = difference.deleted.find((item) => !removals.without.includes(item));
  if (dropped.length > 0 && premise !== undefined) {
    return `it lacks both ${dropped[0].name} and ${mentionByLine(original.items[premise])}, which the conjunct's proof keeps`;
  }
  if (!original.takesData) return { proved: [], assumed: [] };
  const hasGuard = (alternatives: readonly (readonly string[])[] | undefined): boolean =>
    alternatives !== undefined && difference.guards.has(guardKey(guardItem(alternatives, "")));
  const limited = [...difference.deleted.flatMap((item) => removals.items.get(item) ?? []), ...dropped].filter(
    ({ claim }) => !claim || (claim.provided !== undefined && !hasGuard([[claim.provided]])),
  );
  const onData = limited.length > 0 || difference.onVariables.size > 0 ? await dataConditions(original, budget) : [];
  // An assertion that flattens an expression over variables, if only for its bounds, can post a constraint.
  const expected = [onData ?? [], ...provisosOf(removals).map(({ provided }) => [[provided]])];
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
  const names = list(limited.map(({ name }) => name));
  return {
    proved: [],
    assumed: [`The pruned file meets only the given data: it has no guard for ${names} that admits just that.`],
  };
}

/** A condition on which a proof for all data rests, and which some of the given data does not meet. */
async function unmetProviso(removals: Removals, original: Source, budget: Budget): Promise<string | undefined> {
  const compilations = compilationsOf(original);
  const claims = provisosOf(removals);
  if (!compilations || claims.length === 0) return undefined;
  const questions = claims.map(({ provided }) => `show(${provided})`);
  for (const scenario of instancesAmong(original.scenarios)) {
    const answers = await compilations.of(scenario).evaluate(questions, "", budget);
    const unmet = claims.find((_, i) => answers[i] !== "true");
    if (!unmet) continue;
    return `${unmet.name} can go provided that ${unmet.provided}, which ${scenario.instance ?? "this data"} does not meet`;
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
  const section = conjunctsIn(certificate);
  const split = section && sourceFor(section, original);
  const removals = removalsOf(certificate, original, split);
  const text = await onOtherData(removals, original, shipped, budget);
  if (typeof text === "string") return refuse(text);
  const unmet = await unmetProviso(removals, original, budget);
  if (unmet) return refuse(unmet);

  const profile = certificate.profile as Profile;
  const [whole, pruned] = await Promise.all(
    [original, shipped].map((source) => withLibraries(source, profile, budget)),
  );
  const without = [...removals.items.keys()];
  const byConjuncts = split && (await withLibraries(split, profile, budget));
  const conjuncts = section?.proof.removed.map(({ index }) => index);
  /** The conjuncts' proof may start from a model that keeps inactive items, so that one is compared too. */
  const differenceIn = async (scenario: Scenario, proved: Model, actual: Model): Promise<string | undefined> => {
    if (!byConjuncts) return differenceOf(proved, actual, profile, budget);
    const [start, end] = await Promise.all(
      [[], conjuncts].map((without) => byConjuncts.flatten({ without, scenario }, budget)),
    );
    return (await differenceOf(proved, start, profile, budget)) ?? differenceOf(end, actual, profile, budget);
  };
  // FlatZinc is one scenario of its model. A source is held against the original in each that either of them has.
  const all = shipped.compiled ? [...whole.scenarios, ...pruned.scenarios] : [whole.scenarios[0]];
  const scenarios = new Map(all.map((scenario): [string, Scenario] => [scenarioKey(scenario), scenario]));
  for (const scenario of scenarios.values()) {
    const [proved, actual] = await Promise.all([
      whole.flatten({ without, scenario }, budget),
      orInputError(pruned.flatten({ scenario }, budget)),
    ]);
    const why = actual instanceof InputError ? actual.message : await differenceIn(scenario, proved, actual);
    if (why) return refuse([describeScenario(scenario), why].filter(Boolean).join(", "));
  }
  const same = "The pruned file propagates as the original does without the removed items, and has the same goal.";
  return {
    ...accepted,
    proved: [...accepted.proved, same, ...text.proved],
    assumed: [...accepted.assumed, ...text.assumed],
  };
}
