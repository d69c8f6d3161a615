import { list } from "./words.js";

/** What each result of the paper says of a constraint that it removes. */
const PHRASES: Readonly<Record<string, string>> = {
  "Lemma 1": "a constraint makes every inference that it implies",
  "Theorem 2": "what stays implies it",
  "Theorem 4": "a tree of constraints propagates as one",
  "Lemma 5": "other constraints make each of its inferences",
  "Corollary 8": "one constraint makes all its inferences through the channel",
  "Theorem 9": "some constraint makes each of its inferences through the channel",
  "Theorem 10": "a permutation channel keeps its variables different",
  "Theorem 11": "each variable takes exactly one value",
  "Theorem 12": "each element is in exactly one of the channelled sets",
  "Theorem 14": "what stays implies it through a channel that excludes nothing",
  "Theorem 15": "a set constraint and its Boolean form propagate alike",
  replay: "a chain of constraints makes each of its inferences",
};

/** "Theorem 11 (each variable takes exactly one value)". A number alone tells a modeller nothing. */
export function withPhrase(result: string): string {
  return Object.hasOwn(PHRASES, result) ? `${result} (${PHRASES[result]})` : result;
}

export function citeResults(results: readonly string[]): string {
  return list(results.map(withPhrase));
}
