import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { formatCertificate } from "../../src/audit/certificate.js";
import { loadSource } from "../../src/minizinc/load.js";
import { type AnalyzeOptions, analyzeSource } from "../../src/prover/analyze.js";
import { compareModels } from "../../src/prover/compare.js";
import { simulate } from "../../src/simulator/index.js";
import { verified } from "../kernel/fixtures.js";
import { forever } from "./models.js";

const folder = mkdtempSync(join(tmpdir(), "propcert-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** A source remembers its compiles, so the tests on one text share it. */
const sources = new Map<string, ReturnType<typeof loadSource>>();
function load(text: string, extension = "mzn") {
  if (!sources.has(text)) {
    const path = join(folder, `m${sources.size}.${extension}`);
    writeFileSync(path, text);
    sources.set(text, loadSource([path], { budget: forever() }));
  }
  return sources.get(text);
}

/** Analyses a model, and checks the certificate as it would be read back. */
async function analyze(text: string, options: Partial<AnalyzeOptions> = {}, extension = "mzn") {
  const source = await load(text, extension);
  const analysis = await analyzeSource(source, {
    profile: "ideal",
    budget: forever(),
    verdictsOnly: true,
    ...options,
  });
  expect(await verified(formatCertificate(analysis.certificate), [source])).toMatchObject({
    accepted: true,
  });
  return { ...analysis, source, verdicts: analysis.report.constraints.map(({ verdict }) => verdict) };
}

describe.for(["ideal", "gecode"] as const)("under %s", (profile) => {
  test("unbounded variables are reasoned about without listing rules", async () => {
    const { verdicts } = await analyze(
      "var int: a; var int: b; var int: c; constraint a != c + 7; constraint a >= b; constraint b >= c; constraint a >= c;",
      { profile, only: [3] },
    );
    expect(verdicts).toEqual(["redundant"]);
  });

  test("an equation on wide domains covers its halves", async () => {
    const { verdicts } = await analyze(
      "var 0..100000: x; var 0..100000: y; var 0..100000: z; constraint x + y = z; constraint x + y <= z + 5;",
      { profile },
    );
    expect(verdicts).toEqual(["needed", "redundant"]);
  });

  test("a definition that a redundant item shares with one that stays is kept", async () => {
    const { verdicts, before, after } = await analyze(
      `var 1..4: x; var 1..4: y; var 0..3: d; var 0..4: e;
       constraint abs(x - y) < d; constraint d <= e; constraint abs(x - y) <= e;`,
      { profile, only: [2] },
    );
    expect(verdicts).toEqual(["redundant"]);
    expect((await simulate(before, after, { profile: "ideal", budget: forever() })).outcome).toBe("same");
  });

  test("a float makes only its own item unknown", async () => {
    const { verdicts } = await analyze(
      "var 1..3: x; var 1..3: y; var 0.0..1.0: f; constraint x < y; constraint x != y; constraint f >= 0.5;",
      { profile, only: [1, 2] },
    );
    expect(verdicts).toEqual(["redundant", "unknown"]);
  });
});

test("a constraint whose parts form a cycle is held only to what its propagators prune", async () => {
  // As one domain consistent constraint it would fail at once. Its parts fail only when x or y is fixed, as the others do.
  const { verdicts } = await analyze(
    `var 1..3: x :: output_var; var 1..3: y :: output_var; var 1..3: t :: var_is_introduced;
     constraint int_lin_eq([1, -1], [x, y], 0); constraint int_ne(x, y);
     constraint int_ne(x, t) :: mzn_constraint_name("cycle");
     constraint int_max(x, x, t) :: mzn_constraint_name("cycle");
     solve satisfy;`,
    { only: [2] },
    "fzn",
  );
  expect(verdicts).toEqual(["redundant"]);
});

test("Gecode's bounds on an unbounded variable can make its definition prune", async () => {
  const model = `var 0..100000: x :: output_var; var int: t :: var_is_introduced;
    constraint int_lin_le([100000, -1], [x, t], 0); solve satisfy;`;
  expect((await analyze(model, { profile: "ideal" }, "fzn")).verdicts).toEqual(["redundant"]);
  expect((await analyze(model, { profile: "gecode" }, "fzn")).verdicts).not.toEqual(["redundant"]);
});

test("of many flat constraints written twice, one of each pair goes", async () => {
  const names = Array.from({ length: 8 }, (_, i) => `x${i}`);
  const pairs = names.flatMap((a, i) => names.slice(i + 1).map((b) => [a, b]));
  const model = [
    ...names.map((name) => `var 1..9: ${name} :: output_var;`),
    ...pairs.flatMap(([a, b]) => [
      `constraint int_ne(${a}, ${b});`,
      `constraint int_lin_ne([1, -1], [${b}, ${a}], 0);`,
    ]),
    "solve satisfy;",
  ];
  const { verdicts } = await analyze(model.join("\n"), {}, "fzn");
  expect(pairs.map((_, i) => verdicts.slice(2 * i, 2 * i + 2).sort())).toEqual(
    pairs.map(() => ["needed", "redundant"]),
  );
});

test("the flat constraints inside an item that stays are pruned too", async () => {
  const model = "array[1..5] of var 1..7: x; constraint forall(i, j in 1..5 where i < j)(x[i] <= x[j]);";
  const { verdicts, report, before, flat } = await analyze(model, { pruneFlat: true });
  expect(verdicts).toEqual(["needed"]);
  expect(report.flat).toEqual({ removed: 6, total: 10 });
  expect((await simulate(before, flat, { profile: "ideal", budget: forever() })).outcome).toBe("same");
});

test("a certificate is the same bytes each time, and is not about another model", async () => {
  const text = (high: number) => `var 1..${high}: x; var 1..4: y; constraint :: "a" x < y; constraint :: "b" x != y;`;
  const [first, second, other] = await Promise.all([analyze(text(4)), analyze(`${text(4)}\n`), load(text(2))]);
  expect(formatCertificate(first.certificate)).toBe(formatCertificate(second.certificate));
  expect(await verified(first.certificate, [other])).toMatchObject({
    accepted: false,
  });
});

test("the report notes a search that looks at more than the domains", async () => {
  const notes = async (pick: string) =>
    (
      await analyze(
        `var 1..4: x; var 1..4: y; constraint x < y; constraint x != y; solve :: int_search([x, y], ${pick}, indomain_min) satisfy;`,
      )
    ).report.notes;
  expect(await notes("first_fail")).toEqual([]);
  expect(await notes("dom_w_deg")).toEqual([expect.stringContaining("dom_w_deg")]);
});

describe("compare", () => {
  const declarations = 'include "all_different.mzn"; array[1..3] of var 1..4: x;';
  const MODELS = {
    pairs: "constraint forall(i, j in 1..3 where i < j)(x[i] != x[j]);",
    more: "constraint forall(i, j in 1..3 where i != j)(2 * x[i] != 2 * x[j]) /\\ x[1] + x[2] >= 3;",
    global: "constraint all_different(x);",
    ordered: "constraint x[1] <= x[2];",
  };

  test.for([
    ["pairs", "more", "equivalent"],
    ["global", "pairs", "first-stronger"],
    ["pairs", "global", "second-stronger"],
    ["pairs", "ordered", "incomparable"],
  ])("%s and %s: %s", async ([a, b, relation]) => {
    const models = await Promise.all(
      [a, b].map(async (name) => (await load(declarations + MODELS[name])).flatten({}, forever())),
    );
    const comparison = await compareModels(...models, { profile: "ideal", budget: forever() });
    expect(comparison.relation).toBe(relation);
    const { certificate } = comparison;
    const accepted = certificate && (await verified(certificate)).accepted;
    expect(accepted).toBe(relation === "incomparable" ? undefined : true);
  });
});

test("an item stays if the search is computed from the domains that it narrows", async () => {
  const model = (order: string) => `array[1..3] of var 1..9: x;
    constraint x[3] <= 4; constraint x[1] + 2 * x[3] <= 9; constraint x[2] != x[3];
    solve :: int_search(${order}, input_order, indomain_min) satisfy;`;
  const { report } = await analyze(model("sort_by(x, [dom_size(x[i]) | i in 1..3])"), { only: [0] });
  expect(report.constraints).toMatchObject([{ verdict: "unknown", reason: expect.stringContaining("search") }]);

  const { verdicts, certificate } = await analyze(model("x"), { only: [0] });
  expect(verdicts).toEqual(["redundant"]);
  const forged = JSON.parse(formatCertificate(certificate));
  forged.derivations[0].after.flat.goal.search = [];
  expect(await verified(forged)).toMatchObject({
    accepted: false,
    reason: expect.stringContaining("the search differs"),
  });
});

test("a search variable that only one compile fixes is the same variable", async () => {
  const { verdicts } = await analyze(
    `var 1..3: x; var 1..3: y; var 1..3: z;
    constraint x = 1; constraint x < y; constraint y < z;
    solve :: int_search([x, y, z], input_order, indomain_min) satisfy;`,
    { only: [0] },
  );
  expect(verdicts).toEqual(["redundant"]);
});

test.for(["ideal", "gecode"] as const)(
  "under %s, an item that prunes nothing stays if its local variables rule out a solution",
  async (profile) => {
    const pigeons = (holes: number, more: string) =>
      `constraint let { var 1..${holes}: a; var 1..${holes}: b; var 1..${holes}: c } in
        a != b /\\ b != c /\\ a != c /\\ ${more};`;
    const judged = async (item: string) =>
      (
        await analyze(`var 1..3: x; var 1..3: y; constraint x <= y; ${item}`, {
          verdictsOnly: false,
          profile,
          only: [1],
        })
      ).report.constraints;
    const stays = [{ verdict: "unknown", reason: expect.stringContaining("changes the solutions") }];
    expect(await judged(pigeons(2, "x + a <= y + 7"))).toMatchObject(stays);
    expect(await judged(pigeons(3, "(x = 2 -> a < 3 /\\ b < 3 /\\ c < 3)"))).toMatchObject(stays);
    expect(await judged(pigeons(3, "(x = 2 -> a < 3 /\\ b < 3)"))).toMatchObject([{ verdict: "redundant" }]);
  },
);

test("an all-different covers the one on the other side of a permutation channel, but the channel alone does not", async () => {
  const { verdicts } = await analyze(`include "alldifferent.mzn";
    array[1..12] of var 1..12: x; array[1..12] of var 1..12: y;
    constraint alldifferent(x); constraint alldifferent(y);
    constraint forall(i, j in 1..12)(x[i] = j <-> y[j] = i);`);
  expect(verdicts).toEqual(["needed", "redundant", "needed"]);
});

test("on Gecode a circuit covers the ban on loops, and also the disequalities, which stay as its pruning depends on order", async () => {
  const { report } = await analyze(
    `include "circuit.mzn"; array[1..5] of var 1..5: next;
    constraint forall(i in 1..5)(next[i] != i);
    constraint forall(i, j in 1..5 where i < j)(next[i] != next[j]);
    constraint circuit(next);`,
    { profile: "gecode", only: [0, 1] },
  );
  const staying = { verdict: "unknown", reason: expect.stringContaining("adds no pruning of its own") };
  expect(report.constraints).toMatchObject([{ verdict: "redundant" }, staying]);
});
