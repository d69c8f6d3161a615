import type { Certificate, OldCertificate } from "../audit/certificate.js";
import {
  type Coverage,
  coverageOfComparison,
  coverageOfSource,
  type FlatPair,
  type Mismatch,
} from "../audit/coverage.js";
import { flatModelOf } from "../audit/flat.js";
import { type CheckOptions, checkCertificate, type Refusal, type Tally } from "../audit/verify.js";
import { Rejected } from "../kernel/rejection.js";
import type { Budget } from "../model/budget.js";
import { describeScenario, type Source } from "../model/source.js";
import type { Profile } from "../model/strength.js";
import type { Verification } from "../prover/results.js";
import { labelAmong } from "../report/explain.js";
import { wordRefusal } from "../report/rejection.js";
import { wordStatement } from "../report/statement.js";
import { standalone } from "../smt/script.js";
import { solverOf } from "../solvers/index.js";
import { withLibraries } from "../solvers/libraries.js";

interface Checking {
  readonly budget: Budget;
  /** Sees each side condition once, as a whole SMT-LIB script that must be unsatisfiable. */
  readonly onQuery?: (smt: string) => void;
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
  { removed, version, profile }: Certificate | OldCertificate,
  pairs: readonly FlatPair[],
  sources: readonly Source[],
  budget: Budget,
): Promise<Coverage | Mismatch | undefined> {
  if (sources.length === 0) return undefined;
  if (sources.length > 1) return coverageOfComparison(removed, pairs, sources, budget);
  const source = await withLibraries(sources[0], profile as Profile, budget);
  return coverageOfSource(removed, pairs, source, { budget, plainOnly: version === 1 });
}

/** The names of the removed items: those that the source gives them, if there is one. */
function namesOf({ removed }: Certificate | OldCertificate, source: Source | undefined): string[] {
  if (!source) return removed.map(({ name }) => name);
  const gone = new Set(removed.map(({ index }) => index));
  const label = labelAmong(source.items.filter((_, index) => !gone.has(index)));
  return removed.map(({ index }) => label(source.items[index]));
}

/** `sources` is empty, or the model that was analysed, or the two that were compared, in either order. */
export async function verifyAbout(
  certificate: Certificate | OldCertificate,
  sources: readonly Source[],
  { budget, onQuery }: Checking,
): Promise<Verification> {
  const opened = await open(certificate).catch((error: unknown): Refusal => {
    if (error instanceof Rejected) return { kind: "kernel", rejection: error.rejection };
    throw error;
  });
  if ("kind" in opened) return wordRefusal(opened);
  const coverage = await coverageOf(certificate, opened.pairs, sources, budget);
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
    removed: namesOf(certificate, coverage?.about === "source" ? sources[0] : undefined),
    coverage,
    describeScenario,
  });
  return { accepted: true, ...statement, ...outcome };
}
