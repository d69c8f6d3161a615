import type { PostGlobal } from "../posting/global.js";

/** Dedicated propagators, by the catalogue's name of the predicate. */
export const GLOBALS: ReadonlyMap<string, PostGlobal> = new Map();
