/**
 * Solves one FlatZinc file again and again for two seconds, and prints the least solve time: that of a program which
 * has already used the solver, so that the JIT has compiled it.
 *
 *   node bench/solve-warm.mjs FILE [-a]
 */
import { load, solve } from "../dist/index.js";

const [file, all] = process.argv.slice(2);
const model = await load(file);
const end = performance.now() + 2000;
const times = [];
while (times.length < 2 || performance.now() < end) {
  const { statistics } = await solve(model, { all: all === "-a" });
  times.push(statistics.solveTime);
}
console.log(`%%%mzn-stat: solveTime=${Math.min(...times)}`);
