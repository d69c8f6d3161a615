import { createHash } from "node:crypto";

/** Plain data that says all that a result depends on. Its first part names the kind of result. */
export type MemoryKey = readonly [kind: string, ...parts: unknown[]];

/**
 * What earlier runs of this version of propcert found. Anyone may have edited it, so what is recalled is a hint that
 * must be checked again, or else a record that a search found nothing. Neither method throws.
 */
export interface Memory {
  /** Where it is kept. Another thread opens the same memory from this. */
  readonly folder: string;
  /** Undefined if nothing intact is stored under the key. */
  recall(key: MemoryKey): unknown;
  /** The value must survive `JSON.stringify`. */
  remember(key: MemoryKey, value: unknown): void;
}

/** A short stand-in for plain data in a key. */
export function hashOf(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex");
}
