import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { loadFiles } from "../../src/api/load.js";
import { modelPath } from "../prover/migration/fixtures.js";
import { forever } from "../prover/models.js";
import { verified } from "./fixtures.js";

/** Commit e6f85db wrote these certificates. They are never written again. */
const FOLDER = new URL("format-2/", import.meta.url);
const textOf = (file: string) => gunzipSync(readFileSync(new URL(file, FOLDER))).toString();

test.for(readdirSync(FOLDER))("%s, of an earlier release, verifies", async (file) => {
  expect(await verified(textOf(file))).toMatchObject({ accepted: true });
});

test.for([
  ["chain-gecode", "chain.fzn"],
  ["flat-sets-ideal", "sets.fzn"],
  ["globals-gecode", "globals.mzn"],
])("%s verifies with its model", async ([name, file]) => {
  const source = await loadFiles([modelPath(file)], { budget: forever() });
  expect(await verified(textOf(`${name}.json.gz`), [source])).toMatchObject({ accepted: true });
});
