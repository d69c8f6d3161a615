import { expect, test } from "vitest";
import { judge } from "../../src/api/analysis.js";
import { selectItems } from "../../src/api/items.js";
import { valueLabels } from "../../src/cli/names.js";
import { Budget } from "../../src/model/budget.js";
import type { Judged, Redundant } from "../../src/prover/verdict.js";
import { formatPage } from "../../src/report/html/page.js";
import { formatItems } from "../../src/report/terminal.js";
import { load } from "../minizinc/folder.js";

async function analysed(text: string, only: string) {
  const { source, model } = await load(text);
  const request = { profile: "ideal" as const, budget: Budget.of(), only: selectItems(source.items, [only], "only") };
  const { report } = await judge(source, request);
  const item = (name: string) => report.constraints.find((judged) => judged.name === name) as Judged & Redundant;
  return { report, item, context: { files: source.files, labels: valueLabels([model]) } };
}

test("a proof is written as the modeller would, with the names of an enum's values", async () => {
  const { item } = await analysed(
    `enum Shift = {Early, Late, Night};
    var Shift: a; var Shift: b; var set of Shift: used; array[1..2] of var 1..3: row; var 1..2: i; var 1..3: e; var 1..3: f;
    constraint :: "rule" a = Night -> b = Early;
    constraint :: "weaker" a = Night -> b != Late;
    constraint :: "member" a in used;
    constraint :: "one_member" a = Late -> Late in used;
    constraint :: "access" row[i] = e;
    constraint :: "one_access" i = 1 -> row[1] = e;
    constraint :: "less" e < f;
    constraint :: "different" e != f;`,
    "weaker,one_member,one_access,different",
  );
  const told = (name: string) => item(name).proof.flatMap(({ goal, premises, rules }) => [goal, ...premises, ...rules]);
  expect(told("weaker").join()).toMatch(/b != Late/);
  expect(told("weaker").join()).not.toMatch(/\b[ab] !?= \d/);
  expect(told("one_member").join()).toMatch(/Late in used.*a in used/);
  expect(told("one_access")).toContain("[row[1], row[2]][i] = e");
  expect(told("different")).toEqual(["e != f", "e < f"]);
});

test("no report shows deopt or a flat predicate, and the absent value is <>", async () => {
  const { report, context } = await analysed(
    `var opt 1..3: o; var opt 1..3: p; var 0.0..1.0: share; var 1..3: x;
    constraint :: "strict" o < p;
    constraint :: "loose" o <= p;
    constraint :: "scaled" 2.0 * share <= x;`,
    "strict,loose,scaled",
  );
  const text = formatItems(report.constraints, report, context, { colour: false, width: Infinity }).join("\n");
  const page = formatPage("m", report, context);
  expect(text).toContain("arithmetic on floats is not modelled");
  expect(page).toContain("o &#60; p");
  expect(page).toContain("&#60;&#62;</td>");
  expect(text + page).not.toMatch(/deopt|float_lin|int2float|_reif/);
});
