// Holds src/ to the import table of docs/architecture.md, and refuses circles of imports.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";

const ALLOWED = {
  model: [],
  smt: ["model"],
  kernel: ["model", "smt"],
  catalogue: ["model"],
  builder: ["model", "catalogue"],
  minizinc: ["model", "catalogue"],
  solvers: ["model", "catalogue", "minizinc"],
  audit: ["model", "kernel", "catalogue", "minizinc", "solvers"],
  simulator: ["model", "catalogue"],
  engine: ["model", "catalogue"],
  prover: ["model", "smt", "kernel", "catalogue", "builder", "minizinc", "solvers", "audit", "engine"],
  tuning: ["model", "smt", "kernel", "catalogue", "builder", "minizinc", "solvers", "audit", "engine", "prover"],
  testing: ["model", "catalogue", "simulator", "minizinc", "solvers"],
  report: [],
};
const WIRING = ["cli", "api", "index.ts"];
/** A dependency belongs to the folders that wrap it. */
const PACKAGES = {
  commander: ["cli"],
  "fast-check": ["testing"],
  jiti: ["api"],
  minizinc: ["minizinc"],
  "z3-solver": ["smt"],
  zod: ["kernel", "audit", "prover"],
};
const IMPORT = /^(?:import|export)\s+(type\s)?(?:[^;"]*?\sfrom\s+)?"([^"]+)";|(?<![.\w])import\(\s*"([^"]+)"/gm;

const source = process.argv[2] ?? fileURLToPath(new URL("../src", import.meta.url));

function violation(file, specifier, typeOnly) {
  const from = file.split(sep)[0];
  if (specifier.startsWith("node:")) return from === "report" ? "report does no input or output" : undefined;
  if (!specifier.startsWith(".")) {
    const name = specifier.split("/")[0];
    return PACKAGES[name]?.includes(from) ? undefined : `${from} may not import the package ${name}`;
  }
  const to = relative(source, join(source, dirname(file), specifier)).split(sep)[0];
  if (to === from || WIRING.includes(from) || ALLOWED[from]?.includes(to)) return undefined;
  if (from === "report" && !WIRING.includes(to))
    return typeOnly ? undefined : `report may import only types from ${to}`;
  return `${from} may not import ${to}`;
}

/** One circle for each import that closes one, in a graph from each file to the files that it imports. */
function circlesIn(graph) {
  const circles = [];
  const done = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file]);
    else if (!done.has(file)) {
      for (const next of graph.get(file) ?? []) visit(next, [...path, file]);
      done.add(file);
    }
  };
  for (const file of graph.keys()) visit(file, []);
  return circles;
}

const graph = new Map();
const files = readdirSync(source, { recursive: true }).filter((file) => file.endsWith(".ts"));
const faults = files.flatMap((file) => {
  const top = file.split(sep)[0];
  if (!(top in ALLOWED) && !WIRING.includes(top)) return [`src/${file}: ${top} has no row in the import table`];
  const text = readFileSync(join(source, file), "utf8");
  const imports = [...text.matchAll(IMPORT)];
  const own = imports.map((match) => match[2] ?? match[3]).filter((specifier) => specifier.startsWith("."));
  graph.set(file, new Set(own.map((specifier) => join(dirname(file), specifier).replace(/\.js$/, ".ts"))));
  return imports.flatMap((match) => {
    const fault = violation(file, match[2] ?? match[3], match[1] !== undefined);
    return fault ? [`src/${file}:${text.slice(0, match.index).split("\n").length}: ${fault}`] : [];
  });
});
faults.push(...circlesIn(graph).map((circle) => `a circle of imports: ${circle.join(" -> ")}`));
console.log(faults.join("\n") || `The imports of ${files.length} files follow the rules.`);
process.exitCode = faults.length > 0 ? 1 : 0;
