import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import formats from "ajv-formats";

const SCHEMA = new URL(
  "../../node_modules/@microsoft/sarif-multitool-ts/assets/sarif-2.1.0.schema.json",
  import.meta.url,
);

/** Where a log departs from the SARIF 2.1.0 schema. */
export function sarifErrors(log: unknown) {
  const ajv = new Ajv({ allErrors: true, strict: false, unicodeRegExp: false, code: { optimize: false } });
  formats.default(ajv);
  const { $schema: _draft, id: _id, ...schema } = JSON.parse(readFileSync(SCHEMA, "utf8").replace(/^\uFEFF/, ""));
  return ajv.validate(schema, log) ? [] : ajv.errors;
}
