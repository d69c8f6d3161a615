import { basename } from "node:path/posix";
import { InputError, type Location, Unfinished } from "../../model/errors.js";
import { CRASHED, inLibrary, type Job, type Outcome } from "../compiler.js";

interface Place {
  readonly filename?: string;
  readonly firstLine?: number;
  readonly firstColumn?: number;
}

/** A line of `minizinc --json-stream`. */
interface Message {
  readonly type?: string;
  readonly what?: string;
  readonly message?: string;
  readonly location?: Place;
  readonly stack?: readonly { readonly location?: Place }[];
  readonly cycle?: readonly string[];
}

/** Turns a place in the compiler's virtual files into the user's own, unless it is in the library. */
export type Relocate = (alias: string, line?: number, column?: number) => Location | undefined;

function messages(stdout: string): Message[] {
  return stdout.split("\n").flatMap((line): Message[] => {
    try {
      return line.startsWith("{") ? [JSON.parse(line)] : [];
    } catch {
      return [];
    }
  });
}

/** What the compiler leaves unsaid, in brackets. */
function hint({ message = "", location }: Message, files: Job["files"]): string {
  const missing = /no function or predicate with name `(\w+)' found/.exec(message)?.[1];
  if (missing && inLibrary(`${missing}.mzn`)) return ' (add: include "globals.mzn";)';
  // Only an installed compiler can find fault with its own library.
  if (
    /^no function .* `inverse\(array\[int\] of var opt/.test(message) &&
    /\/std\/inverse_fn/.test(location?.filename ?? "")
  ) {
    return "\n(this MiniZinc cannot include globals.mzn for its Gecode: include the file of each global that you use)";
  }
  if (!message.includes("invalid token") || !location?.filename || !location.firstLine) return "";
  const line = files[basename(location.filename)]?.split("\n")[location.firstLine - 1] ?? "";
  const code = [...line][(location.firstColumn ?? 0) - 1]?.codePointAt(0);
  return code === undefined ? "" : ` (the character U+${code.toString(16).toUpperCase().padStart(4, "0")})`;
}

/** Why a run of the compiler failed, in terms of the user's files. `model` is blamed if no place is known. */
export function failure(
  { code, stdout, stderr }: Outcome,
  files: Job["files"],
  relocate: Relocate,
  model: string,
): Error {
  const error = messages(stdout).find(({ type }) => type === "error");
  const said = error?.message ?? (stderr.trim() || stdout.trim());
  if (/out of memory|bad_alloc|enlarge memory|\bOOM\b/i.test(said)) {
    return new Unfinished(`${model}: the model is too large for the memory of the embedded MiniZinc compiler`);
  }
  if (!error && code === CRASHED) {
    const cause = /call stack|out of bounds/.test(said) ? "; the model may nest or recurse too deeply" : "";
    return new InputError(`the MiniZinc compiler crashed (${said.split("\n")[0]})${cause}`, { file: model });
  }
  const places = [error?.location, ...(error?.stack ?? []).map(({ location }) => location).reverse()];
  // The compiler counts the lines of JSON from 0.
  const locate = ({ filename, firstLine = 0, firstColumn }: Place = {}): Location | undefined => {
    if (!filename) return undefined;
    const alias = basename(filename);
    return alias.endsWith(".json") ? relocate(alias, firstLine + 1) : relocate(alias, firstLine, firstColumn);
  };
  const location = places.map(locate).find((found) => found !== undefined);
  const what = error?.what && !said.startsWith(error.what) ? error.what : "";
  const reason = [what, said.replace(/^\s*symbol error: /, "") || error?.cycle?.join(", ")]
    .filter(Boolean)
    .join(": ")
    .replace(/(?:\/minizinc\/+)?(propcert-[\w-]+\.\w+)/g, (whole, alias: string) => relocate(alias)?.file ?? whole)
    .replace(/\/usr\/share\/minizinc\/\w+\//g, "")
    .trim();
  return new InputError(
    (reason || "the MiniZinc compiler failed") + hint(error ?? {}, files),
    location ?? { file: model },
  );
}
