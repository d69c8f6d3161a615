export { OutOfTime, OutOfWork, Unfinished } from "./limits.js";

/** A place in a user's file. Lines and columns count from 1. */
export interface Location {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

/** Bad input or usage. The message is for the user and starts with the place, when there is one. */
export class InputError extends Error {
  override readonly name: string = "InputError";

  constructor(
    readonly reason: string,
    readonly location?: Location,
  ) {
    const place = location && [location.file, location.line, location.column].filter((part) => part !== undefined);
    super(place ? `${place.join(":")}: ${reason}` : reason);
  }
}

/** The result of the work, or the `InputError` with which it fails. Any other error is thrown. */
export async function orInputError<T>(work: Promise<T>): Promise<T | InputError> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
