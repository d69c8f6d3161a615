import { getHeapStatistics } from "node:v8";
import { InputError } from "../model/errors.js";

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

/**
 * Returns a check that refuses a file once reading it has filled two fifths of Node's heap. Building the model takes
 * about as much again, and running out would kill the process with no word of why.
 */
export function heapGuard(file: string): () => void {
  const { used_heap_size: before, heap_size_limit: limit } = getHeapStatistics();
  return () => {
    if (getHeapStatistics().used_heap_size - before < 0.4 * limit) return;
    const megabytes = Math.round(limit / 2 ** 20);
    const advice = `set NODE_OPTIONS=--max-old-space-size=${2 * megabytes} or more`;
    throw new InputError(`the model is too large for Node's heap of ${megabytes} MB: ${advice}`, { file });
  };
}
