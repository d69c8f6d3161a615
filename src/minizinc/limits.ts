/** Input beyond these is refused at once. docs/input.md states them. */
export const LIMITS = {
  fileBytes: 256 * 2 ** 20,
  /** Brackets within brackets, in FlatZinc and JSON. */
  flatNesting: 200,
  /** The same in a MiniZinc model. */
  sourceNesting: 2000,
  variables: 5_000_000,
  includedFiles: 2000,
} as const;
