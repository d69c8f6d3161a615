import { describe, expect, test } from "vitest";
import { loadFiles } from "../../../src/api/load.js";
import { strengths } from "../../../src/solvers/index.js";
import { verified } from "../../kernel/fixtures.js";
import { forever } from "../models.js";
import { modelPath, OLD, oldText } from "./fixtures.js";

/** The certificates whose claim is false, with the reason for which each is rejected. */
const FALSE = {
  "repeated-support": /lists a value twice/,
  "fixed-early": /^the proof is valid; assumption \d+ has been withdrawn: .*int_lin_eq/,
  "circuit-repeated": /^the proof is valid; assumption \d+ has been withdrawn: circuit/,
  "negative-count": /^the proof is valid; assumption \d+ has been withdrawn: global_cardinality/,
};

const load = (files: string[], defines: string[] = []) => loadFiles(files, { budget: forever(), defines });
const example = (file: string) => new URL(`../../../examples/${file}`, import.meta.url).pathname;

describe("a certificate of version 1", () => {
  test.for(OLD.filter((name) => !(name in FALSE)))("%s verifies alone", async (name) => {
    expect(await verified(oldText(name))).toMatchObject({ accepted: true });
  });

  test.for(Object.entries(FALSE))("%s is rejected, because its claim is false", async ([name, reason]) => {
    expect(await verified(oldText(name))).toMatchObject({ accepted: false, reason: expect.stringMatching(reason) });
  });

  test.for([
    ["globals-gecode", "globals.mzn"],
    ["sums-gecode", "sums.mzn"],
    ["narrowed-set-ideal", "narrowed-set.mzn"],
    ["flat-sets-gecode", "sets.fzn"],
    ["chain-ideal", "chain.fzn"],
    ["built-gecode", "built.mts"],
    ["other-names", "other-names.fzn"],
    ["nothing-removed", "pairs.mzn"],
    ["compare-stronger", "pairs.mzn", "whole.mzn"],
    ["compare-equivalent", "either.mzn", "pairs.mzn"],
  ])("%s verifies with its model files", async ([name, ...files]) => {
    const sources = await Promise.all(files.map((file) => load([modelPath(file)])));
    expect(await verified(oldText(name), sources)).toMatchObject({ accepted: true });
  });

  test("verifies with its data, and not with other data", async () => {
    const [own, other] = await Promise.all(["n=4", "n=5"].map((data) => load([example("queens.mzn")], [data])));
    expect(await verified(oldText("queens-gecode"), [own])).toMatchObject({ accepted: true });
    expect(await verified(oldText("queens-gecode"), [other])).toEqual({
      accepted: false,
      reason: "the certificate is about another model, or other data",
    });
  });

  test("is proved again if it rests on a row that has been corrected, unless its own steps are wrong", async () => {
    const certificate = JSON.parse(oldText("corrected-row"));
    const [{ floor }] = certificate.shapes[0].parts;
    const [today] = strengths({ ...certificate.before, outputs: [] }, "gecode");
    expect([floor, today.floor]).toEqual([["check"], []]);
    expect(await verified(certificate)).toMatchObject({ accepted: true, steps: 1 });
    certificate.lemmas[0].proof.image = [];
    expect(await verified(certificate)).toEqual({ accepted: false, step: 1, reason: "a part of the goal has no copy" });
  });

  test("covers only the plain scenario, and says so", async () => {
    const verification = await verified(oldText("marked-cover"), [await load([modelPath("marked-cover.mzn")])]);
    expect(verification.accepted && verification.assumed).toContainEqual(
      expect.stringMatching(/does not cover the model when it is compiled with redundant_constraint ignored/),
    );
  });

  test.for(["globals-gecode", "flat-sets-ideal", "langford-gecode"])(
    "%s is rejected with a step less",
    async (name) => {
      const certificate = JSON.parse(oldText(name));
      certificate.steps.pop();
      expect(await verified(certificate)).toMatchObject({
        accepted: false,
        reason: expect.not.stringContaining("valid"),
      });
    },
  );
});
