import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const flat = (...constraints) => `var 1..3: x :: output_var;\nvar 1..3: y :: output_var;
${constraints.map((text) => `constraint ${text};\n`).join("")}solve :: int_search([x, y], input_order, indomain_min, complete) satisfy;\n`;
const [LESS, APART] = ['int_lt(x, y) :: mzn_constraint_name("less")', 'int_ne(x, y) :: mzn_constraint_name("apart")'];

const FILES = {
  "m.mzn": `int: n; var 1..n: x; var 1..n: y; var 0.0..1.0: f;
constraint :: "less" x < y;
constraint :: "apart" redundant_constraint(x != y);
constraint :: "slack" x <= 5;
solve :: int_search([x, y], input_order, indomain_min) satisfy;
`,
  "both.fzn": flat(LESS, APART),
  "apart.fzn": flat(APART),
};

/** Each runs in the folder of the files, in this order. */
const COMMANDS = [
  "analyze m.mzn -D n=3 --profile ideal --check --certificate m.json -o p.mzn --html m.html",
  "verify m.json m.mzn -D n=3 --smt-out conditions",
  "analyze both.fzn --keep less -a -o p.fzn",
  "analyze both.fzn --only missing",
  "simulate both.fzn --without less --profile ideal",
  "compare both.fzn apart.fzn",
  "rules apart.fzn --only apart",
  "solve both.fzn -a -s --node-limit 100 --time-limit 50",
];

const spawnFrom =
  (root) =>
  (cwd, ...args) =>
    spawnSync(process.execPath, [join(root, "dist/cli/main.js"), ...args], { cwd, encoding: "utf8" });

/** The exports, flags and JSON of the propcert that is built in `root`. `propcert` runs its command in a folder. */
export async function observe(root, propcert = spawnFrom(root)) {
  const folder = mkdtempSync(join(tmpdir(), "propcert-released-"));
  const run = (words) => propcert(folder, ...words.split(" "));
  const inTurn = async (keys, observeOne) => {
    const found = {};
    for (const key of keys) found[key] = await observeOne(key);
    return found;
  };
  const exportsOf = async (path) => {
    const entries = Object.entries(await import(pathToFileURL(join(root, "dist", path))));
    const methods = (value) =>
      Object.getOwnPropertyNames(value?.prototype ?? {}).filter((name) => name !== "constructor");
    return Object.fromEntries(entries.map(([name, value]) => [name, methods(value)]));
  };
  try {
    for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
    const commands = ["analyze", "verify", "simulate", "compare", "rules", "solve", "test-solver"];
    const flagsOf = async (command) =>
      (await run(`${command} --help`)).stdout
        .match(/^ {2}-.*?(?= {2}|$)/gm)
        .flatMap((line) => line.match(/(?<= )--?[\w-]+/g));
    const resultOf = async (words) => {
      const { status, stdout } = await run(`${words} --json`);
      return { status, json: JSON.parse(stdout) };
    };
    return {
      exports: { propcert: await exportsOf("index.js"), "propcert/testing": await exportsOf("testing/index.js") },
      flags: await inTurn(commands, flagsOf),
      results: await inTurn(COMMANDS, resultOf),
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
