import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CHAIN, folderWith, propcert, spawnPropcert } from "./run.js";

const verdicts = (stdout: string) =>
  Object.fromEntries(
    JSON.parse(stdout).constraints.map(({ name, verdict }: Record<string, string>) => [name, verdict]),
  );
const lacking = (name: string) => CHAIN.replace(new RegExp(`.*"${name}".*\n`), "");

test("analyze writes its three outputs and measures, and verify ties the certificate to the model", async () => {
  const folder = folderWith({
    "m.fzn": CHAIN,
    "other.fzn": CHAIN.replace("1..4: z", "1..5: z"),
    "smt/condition-99999.smt2": "",
    "smt/notes.txt": "",
  });
  const read = (name: string) => readFileSync(join(folder, name), "utf8");
  const outputs = ["-o", "out.fzn", "--certificate", "proof.json", "--html", "page.html"];
  const { status, stdout, stderr } = await propcert(
    folder,
    "analyze",
    "m.fzn",
    ...outputs,
    "--measure",
    "-a",
    "--check",
    "--json",
  );
  expect({ status, stderr }).toEqual({ status: 1, stderr: "" });
  expect(verdicts(stdout)).toEqual({ less: "needed", different: "redundant", "m.fzn:6": "needed" });
  const { profile, flat, measurement } = JSON.parse(stdout);
  expect({ profile, flat }).toEqual({ profile: "gecode", flat: { removed: 1, total: 3 } });
  expect(measurement.original).toMatchObject({ finished: true, solutions: 4 });
  expect(measurement.pruned).toMatchObject({ finished: true, solutions: 4, failures: measurement.original.failures });
  expect(read("out.fzn").match(/int_\w\w\(/g)).toEqual(["int_lt(", "int_lt("]);
  expect(read("page.html")).toContain("One run of each model");

  const accepted = await propcert(folder, "verify", "proof.json", "m.fzn", "--smt-out", "smt");
  expect(accepted).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^accepted.*proved.*without different.*assumed/s),
  });
  expect(readdirSync(join(folder, "smt"))).toContain("notes.txt");
  expect(readdirSync(join(folder, "smt"))).not.toContain("condition-99999.smt2");
  expect(read("smt/condition-00001.smt2")).toContain("(check-sat)");
  expect(await propcert(folder, "verify", "proof.json", "other.fzn")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^rejected.*another model/),
  });
  writeFileSync(join(folder, "renamed.json"), read("proof.json").replace('"different"', '"less"'));
  expect(await propcert(folder, "verify", "renamed.json", "m.fzn")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("it removes less"),
  });
  writeFileSync(join(folder, "cut.json"), read("proof.json").slice(0, 200));
  expect((await propcert(folder, "verify", "cut.json")).status).toBe(2);
});

test("an included file is an input, and its items are pruned", async () => {
  const folder = folderWith({
    "m.mzn": 'include "lib/more.mzn";\nvar 1..3: x; var 1..3: y;\nconstraint x < y;\nsolve satisfy;\n',
    "lib/more.mzn": "constraint x != y;\n",
  });
  expect(await propcert(folder, "analyze", "m.mzn", "-o", "lib/more.mzn")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("would overwrite the input"),
  });
  const { status, stdout } = await propcert(
    folder,
    "analyze",
    "m.mzn",
    "--profile",
    "ideal",
    "--keep",
    "m.mzn:3",
    "-o",
    "pruned.mzn",
  );
  expect(status).toBe(0);
  expect(stdout).toContain("lib/more.mzn:1: redundant\n 1 | constraint x != y;\n   = covered by line 3 of m.mzn");
  expect(readFileSync(join(folder, "pruned.mzn"), "utf8")).toContain("% constraint x != y;");
});

test("a time limit that leaves nothing decided still gives a report", async () => {
  const folder = folderWith({ "m.mzn": "var 1..3: x; var 1..3: y;\nconstraint x < y;\nsolve satisfy;\n" });
  const { status, stdout } = await spawnPropcert(folder, "analyze", "m.mzn", "--time-limit", "0.05", "--json");
  expect(status).toBe(0);
  expect(JSON.parse(stdout).constraints).toMatchObject([{ name: "m.mzn:2", verdict: "unknown", cause: "time" }]);
});

test("a module imports propcert from any folder, and what it prints stays out of the results", async () => {
  const folder = folderWith({
    "m.ts": `import { ModelBuilder, range } from "propcert";
const model: ModelBuilder = new ModelBuilder();
const [x, y] = model.intArray("x", 2, range(1, 3));
console.log("built");
export default model.constraint("less", x.lt(y)).constraint(x.ne(y));`,
  });
  const { stdout, stderr } = await spawnPropcert(folder, "analyze", "m.ts", "--json", "--html", "page.html");
  expect(readFileSync(join(folder, "page.html"), "utf8")).toContain("export default model.constraint(");
  expect(stderr).toBe("built\n");
  expect(JSON.parse(stdout)).toMatchObject({
    profile: "ideal",
    constraints: [{ verdict: "needed" }, { verdict: "redundant", line: 5 }],
  });
});

test("simulate gives 0, 1 or 3", async () => {
  const names = [..."abcdefghijkl"];
  const sum = (name: string, most: number) =>
    `constraint int_lin_le([${names.map(() => 1)}], [${names}], ${most}) :: mzn_constraint_name("${name}");\n`;
  const folder = folderWith({
    "m.fzn": CHAIN,
    "wide.fzn": `${names.map((name) => `var 0..2: ${name};\n`).join("")}${sum("tight", 9)}${sum("loose", 10)}solve satisfy;\n`,
  });
  const run = async (...args: string[]) => {
    const { status, stdout } = await propcert(folder, "simulate", ...args);
    return `${status} ${stdout}`;
  };
  expect(await run("m.fzn", "--without", "different")).toMatch(/^0 same.*\nvisited: [\d,]+ domains/);
  expect(await run("m.fzn", "--without", "less")).toMatch(/^1 different.*\nsmallest: .*the full model/);
  expect(await run("wide.fzn", "--without", "loose")).toMatch(/^3 too many.*--samples/s);
  expect(await run("wide.fzn", "--without", "loose", "--samples", "5", "--seed", "7")).toMatch(
    /^3 sampled.*no proof.*5 domains.*seed 7/s,
  );
});

test("compare names the stronger model, and its certificate verifies against both", async () => {
  const folder = folderWith({ "a.fzn": CHAIN, "same.fzn": lacking("different"), "weak.fzn": lacking("less") });
  expect(await propcert(folder, "compare", "a.fzn", "same.fzn")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^equivalent/),
  });
  const { status, stdout } = await propcert(folder, "compare", "weak.fzn", "a.fzn", "--certificate", "proof.json");
  expect(status).toBe(1);
  expect(stdout).toMatch(/^stronger: a.fzn propagates.*\nwitness: .*; weak.fzn /);
  expect(await propcert(folder, "verify", "proof.json", "weak.fzn", "a.fzn")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("The first model is the one given second"),
  });
});

test("compare refuses enums whose members are in another order", async () => {
  const model = (members: string) => `enum C = {${members}}; var C: x; var C: y; constraint x < y;`;
  const folder = folderWith({ "a.mzn": model("R, G, B"), "b.mzn": model("R, B, G") });
  expect(await propcert(folder, "compare", "a.mzn", "b.mzn")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("the enum of x has G in one model where the other has B"),
  });
});

test("an item that shares its name with one that stays is told by its line", async () => {
  const folder = folderWith({
    "m.mzn": 'var 1..4: x; var 1..4: y;\nconstraint :: "order" x < y;\nconstraint :: "order" x != y;',
  });
  const analysed = await propcert(folder, "analyze", "m.mzn", "--certificate", "proof.json");
  expect(analysed.stdout).toContain("order (line 3) can be deleted");
  expect((await propcert(folder, "verify", "proof.json", "m.mzn")).stdout).toContain("without order (line 3).");
});

test("rules lists them in the modeller's names", async () => {
  const { status, stdout } = await propcert(folderWith({ "m.fzn": CHAIN }), "rules", "m.fzn", "--only", "different");
  expect(status).toBe(0);
  expect(stdout).toMatch(/^different \(line 5\): 8 rules in 1 flat constraint/);
  expect(stdout).toContain("x = 2  ->  y != 2");
});
