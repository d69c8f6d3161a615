import { claimsForAllData, needsNoInstance, otherFamilies } from "../audit/all-data.js";
import type { Certificate, OldCertificate } from "../audit/certificate.js";
import {
  type Coverage,
  coverageOfComparison,
  coverageOfSource,
  type FlatPair,
  type Mismatch,
  wrongItem,
} from "../audit/coverage.js";
import { flatModelOf } from "../audit/flat.js";
import { verifyImplied } from "../audit/implied/verify.js";
import { type CheckOptions, checkCertificate, type Refusal, type Tally } from "../audit/verify.js";
import { Rejected } from "../kernel/rejection.js";
import type { Budget } from "../model/budget.js";
import { InputError } from "../model/errors.js";
import type { FamilyModel } from "../model/families/model.js";
import { describeScenario, type Source } from "../model/source.js";
import type { Profile } from "../model/strength.js";
import type { Verification } from "../prover/results.js";
import { labelAmong } from "../report/explain.js";
import { wordRefusal } from "../report/rejection.js";
import { wordStatement } from "../report/statement.js";
import { standalone } from "../smt/standalone.js";
import { solverOf } from "../solvers/index.js";
import { withLibraries } from "../solvers/libraries.js";
import { acceptedTogether, conjunctsIn, misfit, sourceFor } from "./conjuncts.js";

interface Checking {
  /** The pruned model that the user ships, to be held against the one source. */
  readonly shipped?: Source;
  readonly budget: Budget;
  /** Sees each side condition once, as a whole SMT-LIB script that must be unsatisfiable. */
  readonly onQuery?: (smt: string) => void;
  /** In place of a source, for a certificate that `needsNoInstance`: the model with no data. */
  readonly families?: FamilyModel;
  /** Beside `families`: the model with no data in which conjuncts count as items. */
  readonly splitFamilies?: FamilyModel;
}

interface Opened {
  readonly pairs: readonly FlatPair[];
  check(options: CheckOptions): Promise<Tally | Refusal>;
}

async function open(certificate: Certificate | OldCertificate): Promise<Opened> {
  if (certificate.version === 1) {
    const { Migration } = await import("../prover/migration/index.js");
    const migration = new Migration(certificate);
    return { pairs: [migration], check: (options) => migration.check(options) };
  }
  const pairs = certificate.derivations.map(({ before, after, leftOut }) => ({
    before: flatModelOf(certificate, before),
    after: flatModelOf(certificate, after),
    leftOut,
  }));
  return { pairs, check: (options) => checkCertificate(certificate, options) };
}

async function coverageOf(
  certificate: Certificate | OldCertificate,
  pairs: readonly FlatPair[],
  sources: readonly Source[],
  { budget, families }: Checking,
): Promise<Coverage | Mismatch | undefined> {
  const { removed, version, profile } = certificate;
  if (sources.length > 1) return coverageOfComparison(removed, pairs, sources, budget);
  const source = sources.at(0);
  const given = source ?? families;
  if (!given) return undefined;
  const wrong = source && wrongItem(removed, source);
  if (wrong) return wrong;
  const message = otherFamilies(certificate, given);
  if (message) return { kind: "other-families", message };
  if (needsNoInstance(certificate)) return { about: "families" };
  if (!source) throw new InputError("the certificate is about an instance, so the model needs its data");
  const inLibraries = await withLibraries(source, profile as Profile, budget);
  return coverageOfSource(removed, pairs, inLibraries, { budget, plainOnly: version === 1 });
}

/** The name of each removed item, by its index: the one that the model gives it, if there is a model. */
function namesOf(
  { removed }: Certificate | OldCertificate,
  source?: Source,
  families?: FamilyModel,
): Map<number, string> {
  const gone = new Set(removed.map(({ index }) => index));
  const label = labelAmong(source?.items.filter((_, index) => !gone.has(index)) ?? []);
  return new Map(
    removed.map(({ index, name }) => [
      index,
      source ? label(source.items[index]) : (families?.items[index].name ?? name),
    ]),
  );
}

/** Extends the acceptance of a certificate's whole items to its conjuncts, whose proof is a certificate too. */
async function withConjuncts(
  accepted: Extract<Verification, { accepted: true }>,
  certificate: Certificate | OldCertificate,
  sources: readonly Source[],
  { budget, onQuery, families, splitFamilies }: Checking,
): Promise<Verification> {
  const section = conjunctsIn(certificate);
  if (!section) return accepted;
  const refuse = (why: string): Verification => ({ accepted: false, reason: `the proof for the conjuncts: ${why}` });
  const split = sources.length === 1 ? sourceFor(section, sources[0]) : undefined;
  const why = misfit(certificate, section);
  if (why) return refuse(why);
  if (sources.length > 0 && !split) return refuse("it is about one MiniZinc model");
  if (split && section.proof.removed.some(({ index }) => !split.pieces[index]?.conjunct)) {
    return refuse("it removes what is no conjunct of the model");
  }
  const own = await verifyAbout(section.proof, split ? [split] : [], { budget, onQuery, families: splitFamilies });
  if (!own.accepted) return { ...own, ...refuse(own.reason) };
  return acceptedTogether(accepted, own, namesOf(certificate, sources.at(0), families), section);
}

/** `sources` is empty, or the model that was analysed, or the two that were compared, in either order. */
export async function verifyAbout(
  certificate: Certificate | OldCertificate,
  sources: readonly Source[],
  checking: Checking,
): Promise<Verification> {
  const { budget, onQuery, families } = checking;
  const opened = await open(certificate).catch((error: unknown): Refusal => {
    if (error instanceof Rejected) return { kind: "kernel", rejection: error.rejection };
    throw error;
  });
  if ("kind" in opened) return wordRefusal(opened);
  const coverage = await coverageOf(certificate, opened.pairs, sources, checking);
  if (coverage && "kind" in coverage) return wordRefusal(coverage);
  const seen = new Set<string>();
  const onScript =
    onQuery && ((script: string): unknown => seen.size < seen.add(script).size && onQuery(standalone(script)));
  const outcome = await opened.check({ budget, onScript });
  if ("kind" in outcome) return wordRefusal(outcome);
  const statement = wordStatement({
    claim: certificate.claim,
    profile: certificate.profile,
    solver: solverOf(certificate.profile as Profile).name,
    sizes: opened.pairs.map(({ before, after }) => [before.constraints.length, after.constraints.length]),
    removed: namesOf(certificate, sources.length === 1 ? sources[0] : undefined, families),
    leftOut: [...new Set(opened.pairs.flatMap(({ leftOut = [] }) => leftOut))],
    allData: claimsForAllData(certificate),
    hasItems: sources.length === 1,
    coverage,
    describeScenario,
  });
  const entries = certificate.version === 1 ? [] : (certificate.implied ?? []);
  const source = sources.length === 1 ? sources[0] : undefined;
  const allowsOtherData = coverage?.about === "families";
  const implied = await verifyImplied(entries, { source, families, allowsOtherData, budget, onScript });
  if ("reason" in implied) return { accepted: false, ...implied };
  const proved = [...statement.proved, ...implied.proved];
  const accepted = await withConjuncts(
    { accepted: true, ...statement, proved, ...outcome },
    certificate,
    sources,
    checking,
  );
  if (!accepted.accepted || !checking.shipped) return accepted;
  const { verifyShipped } = await import("./shipped.js");
  return verifyShipped(accepted, certificate, [sources[0], checking.shipped], budget);
}
