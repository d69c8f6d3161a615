import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { verifyAbout } from "../../../src/api/verification.js";
import { parseCertificate } from "../../../src/audit/certificate.js";
import { familiesOfFiles } from "../../../src/minizinc/families/index.js";
import { Budget } from "../../../src/model/budget.js";

const FOLDER = "proofs/all-data";
const ROW = /^\| \[[^\]]*\]\(([^)]*\.json)\) \| `([^`]*)` \| (\S+) \| ([^|]*) \|$/gm;
const ROWS = [...readFileSync(`${FOLDER}/README.md`, "utf8").matchAll(ROW)].map((row) => row.slice(1));
const hasCvc5 = spawnSync("cvc5", ["--version"]).status === 0;
/** Certificates share many side conditions, and cvc5 is asked each once. */
const confirmed = new Set<string>();

test("the index lists every certificate", () => {
  const files = readdirSync(FOLDER).filter((name) => name.endsWith(".json"));
  expect(ROWS.map(([file]) => file).sort()).toEqual(files.sort());
});

describe.for(ROWS)("%s", ([file, path, profile, removes]) => {
  const queries: string[] = [];

  test("verifies against its model, with no data and no condition", async () => {
    const budget = Budget.of(300);
    const certificate = parseCertificate(readFileSync(`${FOLDER}/${file}`, "utf8"), file);
    const families = await familiesOfFiles([path], [], budget);
    const verification = await verifyAbout(certificate, [], { budget, families, onQuery: (smt) => queries.push(smt) });
    expect(verification).toMatchObject({ accepted: true });
    expect(certificate.profile).toBe(profile);
    expect(certificate.allData.map(({ item, provided }) => provided ?? item)).toEqual(removes.split(", "));
    expect(queries.length).toBeGreaterThan(0);
  });

  test.skipIf(!hasCvc5)("has side conditions that cvc5 confirms", () => {
    const fresh = queries.filter((query) => !confirmed.has(query) && confirmed.add(query));
    const input = fresh.join("(reset)\n");
    const { stdout, stderr } = spawnSync("cvc5", ["--lang=smt2", "--strict-parsing"], { input, encoding: "utf8" });
    expect(stderr + stdout).toBe("unsat\n".repeat(fresh.length));
  });
});
