import { InputError, Unfinished } from "../../model/errors.js";

/** Runs work that only adds to a verdict, and does without it if it meets a limit or a model that does not compile. */
export async function optional<T>(work: () => Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Unfinished || error instanceof InputError) return undefined;
    throw error;
  }
}
