/**
 * Every third of a long list of like cases, or all of them if `PROPCERT_ALL_CASES` is set, as it is in CI.
 * It suits lists in which each case costs several compiles.
 */
export function someOf<T>(cases: readonly T[]): T[] {
  return cases.filter((_, i) => process.env.PROPCERT_ALL_CASES || i % 3 === 0);
}
