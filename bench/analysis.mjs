/**
 * Whole-process time and peak memory of `analyze` on the instances of the paper's tables, beside one plain compile of
 * the same model, and of `verify` on the certificate.
 *
 *   node bench/analysis.mjs [--quick] [--profile ideal|gecode] [PART OF A NAME…]
 */
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { INSTANCES } from "./instances.mjs";
import { coldCompile, propcert } from "./yardstick.mjs";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { quick: { type: "boolean" }, profile: { type: "string", default: "ideal" } },
});

function row(instance, certificate) {
  const { name, files, defines } = instance;
  const compile = coldCompile(instance);
  const input = [...files, ...defines.flatMap((data) => ["-D", data])];
  const flags = ["--profile", options.profile, "--time-limit", "600", "--certificate", certificate, "--json"];
  const analysis = propcert(["analyze", ...input, ...flags]);
  const verification = propcert(["verify", certificate]);
  const verdicts = JSON.parse(analysis.stdout).constraints.map(({ verdict }) => verdict);
  return [
    name,
    ["redundant", "needed", "unknown"].map((kind) => verdicts.filter((verdict) => verdict === kind).length).join(" / "),
    compile.seconds.toFixed(1),
    analysis.seconds.toFixed(1),
    (analysis.seconds / compile.seconds).toFixed(1),
    Math.round(analysis.megabytes),
    verification.seconds.toFixed(1),
    (statSync(certificate).size / 1e6).toFixed(2),
  ];
}

const folder = mkdtempSync(join(tmpdir(), "propcert-"));
const chosen = INSTANCES.filter(
  ({ name, large }) => !(options.quick && large) && positionals.every((part) => name.includes(part)),
);
const print = (cells) => console.log(`| ${cells.join(" | ")} |`);
print([
  "Instance",
  "Redundant / needed / unknown",
  "Compile, s",
  "Analyse, s",
  "Ratio",
  "Peak, MB",
  "Verify, s",
  "Certificate, MB",
]);
console.log(`|---|---|${"--:|".repeat(6)}`);
try {
  for (const instance of chosen) print(row(instance, join(folder, "certificate.json")));
} finally {
  rmSync(folder, { recursive: true });
}
