// A FlatZinc solver for int_le, int_lt and two sums on listed domains, with the fault that its first argument names.
// It knows none of the predicates that batches are built from.
import { spawn } from "node:child_process";
import { appendFileSync, readFileSync } from "node:fs";

const span = (low, high) => Array.from({ length: high - low + 1 }, (_, i) => low + i);

function relations(fault) {
  const sum = (as, xs) => {
    const terms = as.map((a, i) => (fault === "takes 0 for 1" ? a || 1 : a) * xs[i]);
    return terms.reduce((total, term) => (fault === "overflows" ? (total + term) | 0 : total + term), 0);
  };
  return {
    int_le: (a, b) => a <= b,
    int_lt: (a, b) => (fault === "accepts" ? a <= b : a < b),
    int_lin_le: (as, xs, c) => sum(as, xs) <= c,
    int_lin_ne: (as, xs, c) => sum(as, xs) !== c,
  };
}

/** What the solver prints. `strikes` is true if a crash or a hang is due. */
export function solve(text, fault) {
  const known = relations(fault);
  const constraints = [...text.matchAll(/^constraint (\w+)\((.*?)\)/gm)];
  const unknown = constraints.find(([, name]) => !known[name]);
  if (unknown) return { code: 1, stdout: "", stderr: `Error: unknown predicate ${unknown[1]}\n` };
  let assignments = [{}];
  for (const [, domain, name] of text.matchAll(/^var (\S+): (\w+)/gm)) {
    const numbers = domain.match(/-?\d+/g).map(Number);
    if (numbers.some((number) => (number | 0) !== number)) return { code: 1, stdout: "", stderr: "Error: too large\n" };
    const values = domain.includes("..") ? span(...numbers) : numbers;
    assignments = assignments.flatMap((partial) => values.map((value) => ({ ...partial, [name]: value })));
  }
  const holds = (values, [, name, args]) => known[name](...JSON.parse(`[${args.replace(/x\d+/g, (x) => values[x])}]`));
  let solutions = assignments.filter((values) => constraints.every((constraint) => holds(values, constraint)));
  const strikes = constraints.some(([, name]) => name === "int_lt");
  if (strikes && fault === "loses") solutions = solutions.filter((values) => !Object.values(values).includes(2));
  if (strikes && fault === "repeats") solutions = [...solutions, ...solutions];
  const lines = solutions.flatMap((values) => [
    ...Object.entries(values).map(([x, v]) => `${x} = ${v};`),
    "----------",
  ]);
  const stdout = `${[...lines, solutions.length > 0 ? "==========" : "=====UNSATISFIABLE====="].join("\n")}\n`;
  return { code: 0, stdout, stderr: "", strikes };
}

if (process.argv[1].endsWith("fake-solver.mjs")) {
  const [fault, log] = process.argv.slice(2);
  const { code, stdout, stderr, strikes } = solve(readFileSync(process.argv.at(-1), "utf8"), fault);
  if (fault === "always crashes" && code === 0) process.kill(process.pid, "SIGSEGV");
  if (fault === "hangs" && strikes) {
    const child = spawn("sleep", ["60"], { stdio: "inherit" });
    appendFileSync(log, `${process.pid}\n${child.pid}\n`);
    await new Promise((resume) => setTimeout(resume, 60_000));
  }
  process.stdout.write(stdout);
  process.stderr.write(stderr);
  process.exitCode = code;
}
