/** What it takes to keep compiler output between runs. */
import { createHash } from "node:crypto";
import { InputError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { Lexer } from "../syntax/lexer.js";

/** A hash of a model's text that its comments and its layout do not change. */
export function hashOfWords(text: string): string {
  const hash = createHash("sha256");
  const lexer = new Lexer(text, "");
  try {
    for (let token = lexer.next(); token.kind !== "end"; token = lexer.next()) {
      hash.update(`${token.end - token.start} ${text.slice(token.start, token.end)}`);
    }
  } catch (error) {
    // The compiler will say what is wrong with it.
    if (!(error instanceof InputError)) throw error;
    hash.update(text);
  }
  return hash.digest("hex");
}

/** The flat models that were read from the cache, or compiled with a shorter library. No theorem may be about one. */
export const unfitForProofs: WeakSet<Model> = new WeakSet();
