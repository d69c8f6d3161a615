import { InvalidArgumentError } from "commander";
import type { Judged } from "../prover/verdict.js";

/** What `--fail-on` can name, and how each shows in a verdict. */
const TESTS = {
  redundant: (item: Judged): boolean => item.verdict === "redundant" && !item.inactive,
  "not-implied": (item: Judged): boolean =>
    item.claimedImplied === true && item.verdict !== "redundant" && item.implied === false,
  unknown: (item: Judged): boolean => item.verdict === "unknown",
} as const;

export type FailOn = keyof typeof TESTS;
export const FINDINGS = Object.keys(TESTS) as FailOn[];

/** Parses a list with commas between, which may be given several times. */
export function parseFindings(text: string, earlier: FailOn[] = []): FailOn[] {
  const words = text.split(",").map((word) => word.trim());
  const known = words.filter((word): word is FailOn => Object.hasOwn(TESTS, word));
  if (known.length < words.length)
    throw new InvalidArgumentError(`It takes ${FINDINGS.join(", ")}, with commas between.`);
  return [...earlier, ...known];
}

export function hasFinding(items: readonly Judged[], findings: readonly FailOn[]): boolean {
  return findings.some((finding) => items.some(TESTS[finding]));
}
