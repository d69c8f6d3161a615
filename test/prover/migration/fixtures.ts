import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";

/** Commit f20f17f wrote these certificates. They are never written again. */
const FOLDER = new URL("fixtures/", import.meta.url);

export const OLD = readdirSync(FOLDER).flatMap((file) => /^(.*)\.json\.gz$/.exec(file)?.[1] ?? []);
export const oldText = (name: string) => gunzipSync(readFileSync(new URL(`${name}.json.gz`, FOLDER))).toString();
export const modelPath = (file: string) => fileURLToPath(new URL(`models/${file}`, FOLDER));
