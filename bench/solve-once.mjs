/**
 * Searches one FlatZinc file with the quickest propagators, and prints the CPU time of the search alone, the JIT's
 * threads included. It stops at a number of nodes or of CPU seconds.
 *
 *   node bench/solve-once.mjs FILE NODES SECONDS [-a]
 */
import { prepare } from "../dist/engine/search/problem.js";
import { loadSource } from "../dist/minizinc/load.js";
import { Budget } from "../dist/model/budget.js";

const [file, nodes, seconds, all] = process.argv.slice(2);
const budget = Budget.of();
const model = await (await loadSource([file], { budget })).flatten({}, budget);
const { search, network } = await prepare(model, { propagation: "native", budget });
const { store, layout } = network;
const { kind, objective } = model.goal;
const began = process.cpuUsage();
const spent = () => Object.values(process.cpuUsage(began)).reduce((a, b) => a + b) / 1e6;
const result = {};
while (search.canGoOn(Number(nodes)) && !result.stopped) {
  if (search.run(Number(nodes), performance.now() + 25)) {
    if (kind !== "satisfy") result.objective = store.min(layout.cellsOf(objective.v)[0]);
    else if (!all) break;
    search.leaveSolution();
  } else if (spent() > Number(seconds)) result.stopped = 1;
}
Object.assign(result, { search: spent(), nodes: search.nodes, propagations: store.propagations });
for (const [name, value] of Object.entries(result)) console.log(`%%%mzn-stat: ${name}=${value}`);
