import type { Certificate } from "../kernel/certificate.js";
import { verifyCertificate } from "../kernel/verify.js";
import type { Budget } from "../model/budget.js";
import { compared } from "../model/compared.js";
import { InputError } from "../model/errors.js";
import type { Source } from "../model/source.js";
import { isNamed, labelAmong } from "../report/explain.js";
import type { Verification } from "./results.js";

interface Checking {
  readonly budget: Budget;
  readonly onQuery?: (smt: string) => void;
}

function notAbout(why: string): Verification {
  return { accepted: false, reason: `the certificate is not about this model: ${why}` };
}

/** Checks that the certificate is about `source`, with and without the items that it says it removes. */
async function verifyRemoval(certificate: Certificate, source: Source, checking: Checking): Promise<Verification> {
  for (const { index, name } of certificate.removed) {
    const item = source.items[index];
    if (item === undefined) return notAbout(`it removes ${name}, and the model has no such constraint`);
    // The name of an unnamed item changes when the file is renamed, or gains a comment.
    const same = isNamed(item) ? item.name === name : /:\d+$/.test(name);
    if (!same) return notAbout(`it removes ${name}, and the model has ${item.name} in that place`);
  }
  const without = certificate.removed.map(({ index }) => index);
  const [before, after] = await Promise.all([
    source.flatten({}, checking.budget),
    source.flatten({ without }, checking.budget).catch((error: unknown) => {
      if (error instanceof InputError) return error;
      throw error;
    }),
  ]);
  if (after instanceof InputError) return notAbout(`without what it removes, the model is not valid: ${after.message}`);
  const gone = new Set(without);
  const staying = source.items.filter((_, index) => !gone.has(index));
  const label = labelAmong(staying);
  const removed = certificate.removed.map((removal) => ({ ...removal, name: label(source.items[removal.index]) }));
  return verifyCertificate({ ...certificate, removed }, { ...checking, about: { before, after } });
}

/** `sources` is empty, or the model that was analysed, or the two that were compared, in either order. */
export async function verifyAbout(
  certificate: Certificate,
  sources: readonly Source[],
  checking: Checking,
): Promise<Verification> {
  if (sources.length === 0) return verifyCertificate(certificate, checking);
  if (sources.length === 1) return verifyRemoval(certificate, sources[0], checking);
  const [first, second] = await Promise.all(sources.map((source) => source.flatten({}, checking.budget)));
  const [a, b] = compared(first, second);
  const forward = await verifyCertificate(certificate, { ...checking, about: { before: a, after: b, given: "first" } });
  if (forward.accepted || forward.step !== undefined) return forward;
  const backward = await verifyCertificate(certificate, {
    ...checking,
    about: { before: b, after: a, given: "second" },
  });
  return backward.accepted || backward.step !== undefined ? backward : forward;
}
