import { z } from "zod";
import { InputError } from "../model/errors.js";
import { isProfile } from "../solvers/index.js";
import { type Certificate, certificateSchema, headingSchema } from "./schema.js";

export type { Certificate };

/** A certificate of version 1, of which only the heading has been read. `prover/migration` reads the rest. */
export interface OldCertificate extends Pick<Certificate, "profile" | "claim" | "removed"> {
  readonly version: 1;
  readonly allData?: undefined;
  readonly file: string;
  readonly content: unknown;
}

/** The most characters that a certificate may have. */
const LARGEST_CERTIFICATE: number = 256 * 2 ** 20;
const DEEPEST = 1000;

function depthOf(text: string): number {
  let deepest = 0;
  for (let i = 0, depth = 0, quoted = false; i < text.length; i++) {
    const character = text[i];
    if (character === '"') quoted = !quoted;
    else if (quoted) i += +(character === "\\");
    else if (character === "[" || character === "{") deepest = Math.max(deepest, ++depth);
    else if (character === "]" || character === "}") depth--;
  }
  return deepest;
}

/** The value as the schema reads it, or an `InputError` that says where it departs from that. */
export function conforming<T>(schema: z.ZodType<T>, value: unknown, file: string): T {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  const place = z.core.toDotPath(path) || "its top level";
  throw new InputError(`the certificate is malformed at ${place}: ${message}`, { file });
}

function asCertificate(value: unknown, file: string): Certificate | OldCertificate {
  const location = { file };
  const { format, version } = (value ?? {}) as { format?: unknown; version?: unknown };
  if (format !== "propcert-certificate") throw new InputError("this is not a propcert certificate", location);
  if (typeof version === "number" && version > 2) {
    throw new InputError(`the certificate has version ${version} of the format, and needs a later propcert`, location);
  }
  const certificate =
    version === 1
      ? {
          ...conforming(z.object({ ...headingSchema.shape, version: z.literal(1) }), value, file),
          file,
          content: value,
        }
      : conforming(certificateSchema, value, file);
  if (isProfile(certificate.profile)) return certificate;
  throw new InputError(
    `the certificate is for the profile ${certificate.profile}, which this propcert lacks`,
    location,
  );
}

/** Reads the text of a certificate, or throws `InputError`. */
export function parseCertificate(text: string, file: string): Certificate | OldCertificate {
  if (text.length > LARGEST_CERTIFICATE) {
    throw new InputError(`a certificate may be at most ${LARGEST_CERTIFICATE / 2 ** 20} MB`, { file });
  }
  if (depthOf(text) > DEEPEST) throw new InputError(`a certificate may be nested at most ${DEEPEST} deep`, { file });
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = /position (\d+)/.exec(message)?.[1] ?? (/end of JSON/.test(message) ? text.length : undefined);
    const line = position === undefined ? undefined : text.slice(0, Number(position)).split("\n").length;
    throw new InputError(`the certificate is cut short or is not JSON: ${message}`, { file, line });
  }
  return asCertificate(value, file);
}

/** Lists whose entries are too short for a line each. */
const ON_ONE_LINE: ReadonlySet<string> = new Set([
  "scenarios",
  "leftOut",
  "match",
  "views",
  "links",
  "flat",
  "without",
  "split",
]);

/** About how long the texts are that `certificateTexts` gives. */
const TEXT_LENGTH = 60_000;

function* formatted(value: unknown, key: string, indent: string): Generator<string> {
  const inner = `${indent} `;
  if (typeof value !== "object" || value === null || ON_ONE_LINE.has(key)) return yield JSON.stringify(value);
  if (!Array.isArray(value)) {
    const fields = Object.entries(value).filter(([, field]) => field !== undefined);
    for (const [i, [name, field]] of fields.entries()) {
      yield `${i === 0 ? "{" : ","}\n${inner}"${name}": `;
      yield* formatted(field, name, inner);
    }
    return yield `${fields.length === 0 ? "{\n" : ""}\n${indent}}`;
  }
  let text = "[";
  for (let i = 0; i < value.length; i++) {
    text += `${i === 0 ? "" : ","}\n${inner}${key === "derivations" ? "" : JSON.stringify(value[i])}`;
    if (key !== "derivations" && text.length < TEXT_LENGTH) continue;
    yield text;
    text = "";
    if (key === "derivations") yield* formatted(value[i], "", inner);
  }
  yield value.length > 0 ? `${text}\n${indent}]` : "[]";
}

/** What `formatCertificate` gives, a little at a time, so that a large one is never in memory as a whole. */
export function* certificateTexts(certificate: Certificate): Generator<string> {
  yield* formatted(certificate, "", "");
  yield "\n";
}

/** JSON with a line for each variable, constraint, step and entry of a table. */
export function formatCertificate(certificate: Certificate): string {
  return [...certificateTexts(certificate)].join("");
}

export function certificateJsonSchema(): object {
  return z.toJSONSchema(certificateSchema, { io: "input" });
}
