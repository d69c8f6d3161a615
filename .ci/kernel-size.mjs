// Prints the size of what `verify` trusts: the kernel with all that it imports, and the audit beyond that.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const LIMIT = 3400;
const IMPORT = /^(?:import|export)\s(?:[^;"]*?\sfrom\s+)?"(\.[^"]+)";|(?<![.\w])import\(\s*"(\.[^"]+)"/gm;

const source = fileURLToPath(new URL("../src", import.meta.url));
const textOf = (file) => readFileSync(join(source, file), "utf8");
const all = readdirSync(source, { recursive: true }).filter((file) => file.endsWith(".ts"));
const under = (...folders) => all.filter((file) => folders.some((folder) => file.startsWith(`${folder}/`)));
const without = (files, ...others) => files.filter((file) => !others.flat().includes(file));
const lines = (files) => files.reduce((total, file) => total + textOf(file).split("\n").length - 1, 0);

/** The files and all that they import, types included. */
function closure(roots) {
  const reached = new Set(roots);
  for (const file of reached) {
    for (const match of textOf(file).matchAll(IMPORT)) {
      reached.add(join(dirname(file), (match[1] ?? match[2]).replace(/\.js$/, ".ts")));
    }
  }
  return [...reached];
}

const kernel = closure(without(under("kernel"), under("kernel/format", "kernel/families", "kernel/implied")));
const format = without(closure(under("kernel/format")), kernel);
const further = without(closure(under("kernel/families", "kernel/implied")), kernel, format);
const audit = without(under("audit"), kernel);
const rows = [
  ["The kernel for one instance, with all that it imports", kernel],
  ["Reading a certificate for it", format],
  ["What the kernels for all data and for implied items add", further],
  ["The audit", audit],
  ["What the audit imports besides", without(closure(audit), audit, kernel, format, further)],
];
for (const [name, files] of rows)
  console.log(`${name}: ${lines(files).toLocaleString("en-US")} lines in ${files.length} files`);

const faults = without(kernel, under("kernel", "model", "smt")).map((file) => `The kernel imports src/${file}.`);
if (lines(kernel) > LIMIT) faults.push(`The kernel may have ${LIMIT} lines.`);
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
