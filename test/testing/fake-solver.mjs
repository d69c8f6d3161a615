// A FlatZinc solver for int_le and int_lt on listed domains, with the fault that its first argument names.
// It knows none of the predicates that batches are built from.
import { spawn } from "node:child_process";
import { appendFileSync, readFileSync } from "node:fs";

const [fault, log] = process.argv.slice(2);
const text = readFileSync(process.argv.at(-1), "utf8");
const span = (low, high) => Array.from({ length: high - low + 1 }, (_, i) => low + i);
const constraints = [...text.matchAll(/^constraint (\w+)\((.*?)\)/gm)].map(([, name, args]) => [
  name,
  ...args.split(","),
]);
const unknown = constraints.find(([name]) => name !== "int_le" && name !== "int_lt");
if (unknown) {
  console.error(`Error: unknown predicate ${unknown[0]}`);
  process.exit(1);
}

let assignments = [{}];
for (const [, domain, name] of text.matchAll(/^var (\S+): (\w+)/gm)) {
  const numbers = domain.match(/-?\d+/g).map(Number);
  const values = domain.includes("..") ? span(...numbers) : numbers;
  assignments = assignments.flatMap((partial) => values.map((value) => ({ ...partial, [name]: value })));
}
const holds = (values, [name, ...args]) => {
  const [a, b] = args.map((arg) => values[arg] ?? Number(arg));
  return name === "int_le" || fault === "accepts" ? a <= b : a < b;
};
let solutions = assignments.filter((values) => constraints.every((constraint) => holds(values, constraint)));

if (fault === "always crashes") process.kill(process.pid, "SIGSEGV");
if (constraints.some(([name]) => name === "int_lt")) {
  if (fault === "loses") solutions = solutions.filter((values) => !Object.values(values).includes(2));
  if (fault === "repeats") solutions = [...solutions, ...solutions];
  if (fault === "crashes") process.kill(process.pid, "SIGSEGV");
  if (fault === "hangs") {
    const child = spawn("sleep", ["60"], { stdio: "inherit" });
    appendFileSync(log, `${process.pid}\n${child.pid}\n`);
    await new Promise((resume) => setTimeout(resume, 60_000));
  }
}
for (const values of solutions) {
  for (const [name, value] of Object.entries(values)) console.log(`${name} = ${value};`);
  console.log("----------");
}
console.log(solutions.length > 0 ? "==========" : "=====UNSATISFIABLE=====");
