/**
 * How the time of a whole `analyze` grows with ten times the items, and with ten times the variables.
 *
 *   node bench/scaling.mjs [--profile gecode|ideal] [--scale 1] [--keep FOLDER] [PART OF A NAME…]
 *
 * Every model is made of triples with a ≤ b, b ≤ c and a ≤ c, of which the third is redundant. Each is an item of its
 * own, or the first, second and third of all the triples are an item each. In a connected model the triples form a
 * chain: the c of one is the a of the next, so that a bound travels from end to end.
 */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { propcert } from "./yardstick.mjs";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    profile: { type: "string", default: "gecode" },
    scale: { type: "string", default: "1" },
    keep: { type: "string" },
  },
});

const PAIRS = ["ab", "bc", "ac"];
const each = (triples, write) => Array.from({ length: triples }, (_, i) => write(i + 1)).flat();

function miniZinc(triples, { areApart, isConnected }) {
  const cell = (x, i) => (isConnected && x === "c" ? `a[${i} + 1]` : `${x}[${i}]`);
  const constraints = areApart
    ? each(triples, (i) => PAIRS.map(([x, y]) => `constraint ${cell(x, i)} <= ${cell(y, i)};`))
    : PAIRS.map(([x, y]) => `constraint forall(i in 1..${triples})(${cell(x, "i")} <= ${cell(y, "i")});`);
  const lengths = isConnected ? { a: triples + 1, b: triples } : { a: triples, b: triples, c: triples };
  return [...Object.entries(lengths).map(([x, length]) => `array[1..${length}] of var 1..20: ${x};`), ...constraints];
}

function flatZinc(triples, { areApart, isConnected }) {
  const cell = (x, i) => (isConnected && x === "c" ? `a${i + 1}` : `${x}${i}`);
  const label = (pair) => (areApart ? "" : ` :: mzn_constraint_name("${pair}")`);
  const post = (pair, i) => `constraint int_le(${cell(pair[0], i)}, ${cell(pair[1], i)})${label(pair)};`;
  const names = new Set(each(triples, (i) => [..."abc"].map((x) => cell(x, i))));
  return [
    ...Array.from(names, (name) => `var 1..20: ${name} :: output_var;`),
    ...each(triples, (i) => PAIRS.map((pair) => post(pair, i))),
  ];
}

const FAMILIES = [false, true].flatMap((isConnected) =>
  [
    { name: "items, MiniZinc", write: miniZinc, extension: "mzn", areApart: true, triples: isConnected ? 100 : 10 },
    { name: "items, FlatZinc", write: flatZinc, extension: "fzn", areApart: true, triples: 100 },
    { name: "variables, MiniZinc", write: miniZinc, extension: "mzn", areApart: false, triples: 1000 },
    { name: "variables, FlatZinc", write: flatZinc, extension: "fzn", areApart: false, triples: 1000 },
  ].map((family) => ({ ...family, isConnected, name: `${family.name}, ${isConnected ? "connected" : "separate"}` })),
);

function measure(family, triples, folder) {
  const file = join(folder, `${family.name.replaceAll(", ", "-")}-${3 * triples}.${family.extension}`);
  writeFileSync(file, [...family.write(triples, family), "solve satisfy;\n"].join("\n"));
  const run = propcert(["analyze", file, "--profile", options.profile, "--time-limit", "600", "--json"]);
  const verdicts = JSON.parse(run.stdout).constraints.map(({ verdict }) => verdict);
  // A run that decided less did less work, so its time would say nothing.
  const wrong = verdicts.filter((verdict, i) => verdict !== (i % 3 === 2 ? "redundant" : "needed"));
  if (wrong.length > 0) throw new Error(`${file}: ${wrong.length} of ${verdicts.length} verdicts are not as expected`);
  return run;
}

const folder = options.keep ?? mkdtempSync(join(tmpdir(), "propcert-"));
mkdirSync(folder, { recursive: true });
console.log("| Growth in | From | To | Wall, s | Ratio | CPU, s | Ratio | Peak, MB |");
console.log(`|---|${"--:|".repeat(7)}`);
try {
  for (const family of FAMILIES.filter(({ name }) => positionals.every((part) => name.includes(part)))) {
    const triples = Math.ceil(family.triples * Number(options.scale));
    const [small, large] = [triples, 10 * triples].map((size) => measure(family, size, folder));
    const growth = (field) => [
      `${small[field].toFixed(1)} / ${large[field].toFixed(1)}`,
      (large[field] / small[field]).toFixed(1),
    ];
    const cells = [family.name, 3 * triples, 30 * triples, ...growth("seconds"), ...growth("cpuSeconds")];
    console.log(`| ${cells.join(" | ")} | ${Math.round(large.megabytes)} |`);
  }
} finally {
  if (!options.keep) rmSync(folder, { recursive: true });
}
