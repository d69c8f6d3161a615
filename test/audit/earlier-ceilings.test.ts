import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { verified } from "../kernel/fixtures.js";

// It has one propagator for three set_cards and one for two set_intersects. Today only some of each have a ceiling.
test("a certificate that gives no set constraint beside card a ceiling is accepted", async () => {
  const certificate = JSON.parse(readFileSync(new URL("sets-without-ceilings.json", import.meta.url), "utf8"));
  expect(await verified(certificate)).toMatchObject({ accepted: true });
});
