// CPU time and memory of reading and pruning input, at a size and at ten times that size, each in its own process.
// Usage: node bench/input.mjs [CASE...]
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadSource, pruneSource } from "../dist/minizinc/load.js";
import { Budget } from "../dist/model/budget.js";

const repeat = (n, line, separator = "\n") => Array.from({ length: n }, (_, i) => line(i)).join(separator);
const id = (i) => `X_INTRODUCED_${i}_`;

const CASES = {
  flatzinc: {
    file: "model.fzn",
    size: 80_000,
    text: (n) => `${repeat(n, (i) => `var 1..${(i % 50) + 2}: ${id(i)};`)}
array [1..${n}] of var int: x :: output_array([1..${n}]) = [${repeat(n, id, ",")}];
${repeat(n, (i) => `constraint int_lin_le([1,-2],[${id(i)},${id((i * 7 + 1) % n)}],${i % 9});`)}
solve satisfy;`,
  },
  json: {
    file: "model.json",
    size: 65_000,
    text: (n) => `{"variables": {${repeat(n, (i) => `"${id(i)}": {"type": "int", "domain": [[1, 9]]}`, ",\n")}},
"constraints": [${repeat(n, (i) => `{"id": "int_lin_le", "args": [[1, -2], ["${id(i)}", "${id((i * 7 + 1) % n)}"], 3]}`, ",\n")}],
"output": [], "solve": {"method": "satisfy"}}`,
  },
  items: {
    file: "model.mzn",
    size: 1000,
    text: (n) => repeat(n, (i) => `var 1..9: v${i};\nconstraint v${i} != v${(i + 1) % n};`),
  },
  array: {
    file: "model.mzn",
    size: 10_000,
    text: (n) => `array[1..${n}] of var 1..9: x;\nconstraint forall(i in 2..${n})(x[i - 1] != x[i]);`,
  },
  table: {
    file: "model.mzn",
    size: 100_000,
    text: (n) => `array[int] of int: a = [${repeat(n, (i) => i % 977, ", ")}];\nvar 1..${n}: i;\nconstraint a[i] > 3;`,
  },
};

if (process.argv[2] === "--measure") {
  const source = await loadSource([process.argv[3]], { budget: Budget.of() });
  const half = source.items.flatMap((_, i) => (i % 2 === 0 ? [i] : []));
  pruneSource(source, half, process.argv[3]);
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  console.log(JSON.stringify({ seconds: (userCPUTime + systemCPUTime) / 1e6, mb: maxRSS / 1024 }));
} else {
  const folder = mkdtempSync(join(tmpdir(), "propcert-input-"));
  const rows = [];
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CASES)) {
    const { file, size, text } = CASES[name];
    const path = join(folder, file);
    const [small, large] = [size, 10 * size].map((n) => {
      writeFileSync(path, text(n));
      return JSON.parse(execFileSync(process.execPath, [process.argv[1], "--measure", path], { encoding: "utf8" }));
    });
    rows.push({
      case: name,
      n: 10 * size,
      "file MB": +(statSync(path).size / 2 ** 20).toFixed(1),
      "CPU s": +large.seconds.toFixed(1),
      "peak MB": Math.round(large.mb),
      "time ratio": +(large.seconds / small.seconds).toFixed(1),
      "memory ratio": +(large.mb / small.mb).toFixed(1),
    });
  }
  rmSync(folder, { recursive: true });
  console.table(rows);
}
