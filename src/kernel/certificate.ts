import { z } from "zod";
import { InputError } from "../model/errors.js";
import { type Certificate, certificateSchema } from "./schema.js";

export type { Certificate };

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

/** Checks that a value has the form of a certificate, or throws `InputError`. */
function asCertificate(value: unknown, file: string): Certificate {
  const location = { file };
  const { format, version } = (value ?? {}) as { format?: unknown; version?: unknown };
  if (format !== "propcert-certificate") throw new InputError("this is not a propcert certificate", location);
  if (typeof version === "number" && version > 1) {
    throw new InputError(`the certificate has version ${version} of the format, and needs a later propcert`, location);
  }
  const parsed = certificateSchema.safeParse(value);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(
    `the certificate is malformed at ${z.core.toDotPath(path) || "its top level"}: ${message}`,
    location,
  );
}

/** Reads the text of a certificate, or throws `InputError`. */
export function parseCertificate(text: string, file: string): Certificate {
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

/** JSON with a line for each variable, constraint, shape, rule set, lemma and step. */
export function formatCertificate(certificate: Certificate): string {
  const format = (value: unknown, indent: string): string => {
    const inner = `${indent} `;
    if (typeof value !== "object" || value === null) return JSON.stringify(value);
    if (Array.isArray(value)) {
      const lines = value.map((entry) => inner + JSON.stringify(entry));
      return lines.length > 0 ? `[\n${lines.join(",\n")}\n${indent}]` : "[]";
    }
    const fields = Object.entries(value).filter(([, field]) => field !== undefined);
    return `{\n${fields.map(([key, field]) => `${inner}"${key}": ${format(field, inner)}`).join(",\n")}\n${indent}}`;
  };
  return `${format(certificate, "")}\n`;
}

export function certificateJsonSchema(): object {
  return z.toJSONSchema(certificateSchema, { io: "input" });
}
