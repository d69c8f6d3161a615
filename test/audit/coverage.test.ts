import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { loadFiles } from "../../src/api/load.js";
import { verifyAbout } from "../../src/api/verification.js";
import { familiesOfFiles } from "../../src/minizinc/families/index.js";
import { certifyRemovals } from "../../src/prover/analysis/certificate.js";
import { Pruning } from "../../src/prover/analysis/pruning.js";
import { Variants } from "../../src/prover/analysis/variants.js";
import { certifyForAllData } from "../../src/prover/certificate/certify.js";
import { proveForAllData } from "../../src/prover/general/index.js";
import { Prover } from "../../src/prover/steps/prover.js";
import { verified } from "../kernel/fixtures.js";
import { forever } from "../prover/models.js";

const folder = mkdtempSync(join(tmpdir(), "propcert-"));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name: string, text: string) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const MODEL = `int: n; var 1..n: x; var 1..n: y;
constraint :: "less" x < y;
constraint :: "most" x <= y;
constraint :: "near" y - x <= 4;
constraint :: "odd" redundant_constraint(x + y != 5);
solve satisfy;`;
const model = file("model.mzn", MODEL);
const withData = (sizes: Record<string, number>) =>
  loadFiles([model], {
    budget: forever(),
    instances: Object.entries(sizes).map(([name, n]) => file(name, `n = ${n};`)),
  });

/** A pruning in each scenario, which starts without some items and then removes others. */
async function pruned(source, scenarios, leftOut: number[], items: number[]) {
  const prunings = [];
  for (const scenario of scenarios) {
    const variants = new Variants(source, scenario);
    const pruning = new Pruning(
      variants,
      "ideal",
      new Prover(),
      await variants.flatten({ without: leftOut }, forever()),
    );
    expect(await pruning.remove(items, await pruning.without(items, forever()), forever())).toBeUndefined();
    prunings.push(pruning);
  }
  return prunings;
}

describe("a certificate for several scenarios", async () => {
  const source = await withData({ "a.dzn": 3, "b.dzn": 4 });
  const certificate = certifyRemovals(await pruned(source, source.scenarios, [], [1]), () => []);

  test("covers each, and knows an instance by its content", async () => {
    expect(certificate.derivations).toHaveLength(4);
    const verification = await verified(certificate, [await withData({ "renamed.dzn": 4 })]);
    expect(verification.proved).toContainEqual(
      expect.stringMatching(
        /compiled in 2 ways: on \S*renamed.dzn; on \S*renamed.dzn, with redundant_constraint ignored/,
      ),
    );
    expect(verification.assumed.join()).not.toContain("does not cover");
  });

  test("names the scenarios that it does not cover", async () => {
    const derivations = certificate.derivations.filter(({ scenarios }) => !scenarios[0].ignoring);
    const { assumed } = await verified({ ...certificate, derivations }, [source]);
    expect(assumed).toContainEqual(
      expect.stringMatching(/does not cover .*a.dzn, with redundant_constraint ignored; .*b.dzn/),
    );
  });

  test("is rejected for an instance that it does not have, whatever the file is called", async () => {
    expect(await verified(certificate, [await withData({ "b.dzn": 5 })])).toEqual({
      accepted: false,
      reason: expect.stringMatching(/other data than .*b.dzn/),
    });
  });

  test("is rejected if any derivation is wrong", async () => {
    const derivations = certificate.derivations.map((derivation, i) =>
      i === 2 ? { ...derivation, steps: [] } : derivation,
    );
    expect(await verified({ ...certificate, derivations })).toMatchObject({
      reason: expect.stringContaining("in derivation 3"),
    });
  });
});

describe("a proof for all data", async () => {
  const families = await familiesOfFiles([model], [], forever());
  const { theorem } = await proveForAllData({
    model: families,
    item: "most",
    premises: ["less"],
    profile: "ideal",
    budget: forever(),
  });
  const certificate = certifyForAllData([theorem], "ideal");
  const forged = (change) => {
    const copy = JSON.parse(JSON.stringify(certificate));
    change(copy, copy.allData[0]);
    return verified(copy);
  };

  test("verifies alone, with no data and with any", async () => {
    const scripts = [];
    for (const verification of [
      await verified(certificate, [], (smt) => scripts.push(smt)),
      await verifyAbout(certificate, [], { budget: forever(), families }),
      await verified(certificate, [await withData({ "large.dzn": 1_000_000 })]),
    ]) {
      expect(verification.proved).toContain("For all data, most adds no propagation.");
    }
    expect(scripts.length).toBeGreaterThan(0);
  });

  test("is not about a model with another constraint", async () => {
    const other = await familiesOfFiles([file("other.mzn", MODEL.replace("x < y", "x != y"))], [], forever());
    expect(await verifyAbout(certificate, [], { budget: forever(), families: other })).toMatchObject({
      reason: expect.stringContaining("less is not as the proof states it"),
    });
  });

  test.for([
    ["is checked", "side condition is false", (_, proof) => proof.cases.fill([])],
    [
      "covers no other item",
      "for which it has no proof",
      (c) => c.removed.push({ index: 2, name: "near", by: [], steps: 0 }),
    ],
    [
      "rests on no item that goes for the given data",
      "rests on less, which goes",
      (c) => c.removed.push({ index: 0, name: "less", by: [], steps: 0 }),
    ],
    [
      "rests on no item that can be switched off",
      "can be switched off",
      (_, proof) => proof.model.items[0].marks.push("redundant"),
    ],
  ])("%s", async ([, reason, change]) => {
    expect(await forged(change)).toEqual({ accepted: false, reason: expect.stringContaining(reason) });
  });

  test("lets a derivation start without its item", async () => {
    const source = await withData({ "a.dzn": 3 });
    const both = certifyRemovals(await pruned(source, source.scenarios.slice(0, 1), [1], [2]), () => [], {
      allData: [theorem],
    });
    expect(both.removed.map(({ name }) => name)).toEqual(["most", "near"]);
    expect((await verified(both, [source])).proved).toContain(
      "Both models lack most. The second model is the first without near.",
    );
    expect(await verified(both, [await withData({ "b.dzn": 9 })])).toMatchObject({ accepted: false });
  });
});
