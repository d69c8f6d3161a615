/** The proofs for all data in a certificate. */
import { checkFamilyProof, type FamilyProof, type FamilyRejection, FamilyTheorem } from "../kernel/families/index.js";
import { Unfinished } from "../model/errors.js";
import type { FamilyModel } from "../model/families/model.js";
import { termText } from "../model/families/print.js";
import type { Source } from "../model/source.js";
import type { Profile } from "../model/strength.js";
import { auditFamilies, withCallsOf } from "./families/index.js";
import { auditStrengths } from "./family-strengths/index.js";
import type { Certificate } from "./schema.js";

type Sections = Pick<Certificate, "removed" | "allData">;

export type AllDataRefusal =
  | ({ readonly kind: "all-data"; readonly item: string } & FamilyRejection)
  | { readonly kind: "all-data-withdrawn"; readonly item: string; readonly reason: string }
  | { readonly kind: "rests-on-removed" | "rests-on-marked"; readonly item: string; readonly premise: string }
  | { readonly kind: "not-removed"; readonly item: string };

/** What one proof for all data shows. */
export interface ForAllData {
  /** The item's index in the source. */
  readonly item: number;
  readonly provided?: string;
  /** The items that it rests on which a switch can turn off. It must then be turned off with them. */
  readonly marked: readonly string[];
}

const indexOf = ({ model }: FamilyProof, name: string): number => model.items.findIndex((item) => item.name === name);

function premisesOf({ model, floors }: FamilyProof): string[] {
  return [...new Set(floors.flatMap(({ family }) => model.families[family]?.item ?? []))];
}

/** What the proofs say that they show. */
export function claimsForAllData({ allData = [] }: Sections): ForAllData[] {
  return allData.map((proof) => ({
    item: indexOf(proof, proof.item),
    provided: proof.provided === undefined ? undefined : termText(proof.provided, proof.model),
    marked: premisesOf(proof).filter((name) => proof.model.items[indexOf(proof, name)]?.marks.length > 0),
  }));
}

/** Whether each removed item has a proof for all data, so that the certificate needs no instance. */
export function needsNoInstance({ removed, allData = [] }: Sections): boolean {
  const proved = new Set(allData.map((proof) => indexOf(proof, proof.item)));
  return removed.length > 0 && removed.every(({ index }) => proved.has(index));
}

/** Has the kernel check each proof, and audits what it assumes and rests on. `decide` asks Z3. */
export async function checkAllData(
  certificate: Certificate,
  decide: Parameters<typeof checkFamilyProof>[1],
): Promise<AllDataRefusal | undefined> {
  const { allData = [], removed, profile } = certificate;
  const decided: typeof decide = async (scripts) => {
    const answers = await decide(scripts);
    if (answers.includes("sat") || !answers.includes("unknown")) return answers;
    throw new Unfinished("Z3 could not decide a side condition");
  };
  const theorems: FamilyTheorem[] = [];
  for (const proof of allData) {
    const outcome = await checkFamilyProof(proof, decided);
    const rejection = "theorem" in outcome ? FamilyTheorem.together([...theorems, outcome.theorem]) : outcome.rejection;
    if (rejection) return { kind: "all-data", item: proof.item, ...rejection };
    if ("theorem" in outcome) theorems.push(outcome.theorem);
  }
  const gone = new Set(removed.map(({ index }) => index));
  for (const proof of allData) {
    const { item, model } = proof;
    if (!gone.has(indexOf(proof, item))) return { kind: "not-removed", item };
    const isImplied = model.items[indexOf(proof, item)].marks.includes("redundant");
    for (const premise of premisesOf(proof)) {
      const at = indexOf(proof, premise);
      if (gone.has(at) && !allData.some((other) => other.item === premise))
        return { kind: "rests-on-removed", item, premise };
      const goesWithIt = model.items[at]?.marks.every((mark) => mark === "redundant" && isImplied);
      if (!goesWithIt) return { kind: "rests-on-marked", item, premise };
    }
    const [reason] = auditStrengths(proof, profile as Profile);
    if (reason) return { kind: "all-data-withdrawn", item, reason };
  }
  return undefined;
}

/** How the model that the proofs state differs from the user's: a source, or its families if it was given no data. */
export function otherFamilies(
  certificate: Sections & { readonly profile: string },
  given: Source | FamilyModel,
): string | undefined {
  const [first] = certificate.allData ?? [];
  if (!first) return undefined;
  const partly = claimsForAllData(certificate).find(
    ({ item, marked }) => marked.length > 0 && !given.items[item]?.claimedImplied,
  );
  const unmarked = partly && `${partly.marked[0]} can be switched off, and what rests on it is not marked as a whole`;
  const differenceFrom = (read: FamilyModel): string | undefined => {
    const difference = auditFamilies(first.model, read) ?? unmarked;
    if (difference !== undefined || !read.outside.some(({ call }) => call)) return difference;
    const model = withCallsOf(first.model, read);
    return certificate.allData?.flatMap((proof) =>
      auditStrengths({ ...proof, model }, certificate.profile as Profile),
    )[0];
  };
  if (!("flatten" in given)) return differenceFrom(given);
  if (!given.families) return "it is not stated over parameters";
  if (given.families.idealOnly && certificate.profile !== "ideal") {
    return "a built model has proofs for all data only under the profile ideal";
  }
  return differenceFrom(given.families.model());
}
