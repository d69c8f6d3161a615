import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { analyze, load, verify } from "../../src/index.js";
import { CHAIN, folderWith, propcert } from "../cli/run.js";
import { save } from "../minizinc/folder.js";

const MODEL = `int: gap; int: top;
var 1..4: a; var 1..4: b;
constraint :: "gap" a + gap <= b;
constraint :: "apart" forall(i in 1..round(1.1))(a != b);
constraint :: "slack" a * b <= top;
constraint :: "kept" a + b <= top;
solve :: int_search([a, b], input_order, indomain_min) satisfy;
`;

test("the pruned file that is shipped is held against the original", async () => {
  const path = save({ "m.mzn": MODEL, "d.dzn": "gap = 1; top = 16;" });
  const about = await load([path("m.mzn"), path("d.dzn")]);
  const analysis = await analyze(about, { only: ["apart", "slack"] });
  const written = async (unguarded: boolean) =>
    `${Buffer.from(await analysis.pruned({ output: path("p.mzn"), unguarded }))}`;
  const check = async (text: string) => {
    writeFileSync(path("p.mzn"), text);
    return verify(analysis.certificate(), { about, pruned: await load([path("p.mzn"), path("d.dzn")]) });
  };
  const guarded = await written(false);
  const safe = { accepted: true, proved: expect.arrayContaining([expect.stringContaining("stops at a guard")]) };
  const unsafe = { accepted: true, assumed: expect.arrayContaining([expect.stringContaining("no guard for apart")]) };
  const refused = (why: string) => ({ accepted: false, reason: expect.stringContaining(why) });

  expect(await check(guarded.replace("a + gap", "a+gap /* as before */"))).toMatchObject(safe);
  expect(await check(await written(true))).toMatchObject(unsafe);
  expect(await check(guarded.replace("gap = 1", "gap <= 1"))).toMatchObject(unsafe);
  // It posts nothing for this data, so only the text shows that it has gone.
  expect(await check(guarded.replace('constraint :: "kept"', "%"))).toMatchObject(refused("m.mzn:6"));
  expect(await check(`${guarded}constraint a != 2;`)).toMatchObject(refused("is not in the original"));
});

test("pruned FlatZinc is held against the original as a flat model", async () => {
  const folder = folderWith({ "m.fzn": CHAIN });
  await propcert(folder, "analyze", "m.fzn", "-o", "p.fzn", "--certificate", "c.json");
  writeFileSync(
    `${folder}/q.fzn`,
    readFileSync(`${folder}/p.fzn`, "utf8").replace(/^constraint int_lt/m, "constraint int_le"),
  );
  const status = async (file: string) => (await propcert(folder, "verify", "c.json", "m.fzn", "--pruned", file)).status;
  expect([await status("p.fzn"), await status("q.fzn")]).toEqual([0, 1]);
});
