import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { solveModel } from "../../../src/engine/solve.js";
import { readFamilies } from "../../../src/minizinc/families/read.js";
import { loadSource } from "../../../src/minizinc/load.js";
import { readProject } from "../../../src/minizinc/source/project.js";
import { Budget } from "../../../src/model/budget.js";
import { instantiate } from "../../../src/model/families/instantiate.js";
import { type Model, renameArgs, scope } from "../../../src/model/model.js";
import { Partition } from "../../../src/model/partition.js";

const budget = Budget.of();

/** Reads a model's text, with no compiler. */
export async function familiesOf(text: string) {
  return readFamilies(await readProject([{ path: "m.mzn", text, encoding: "utf-8", marked: false }], budget));
}

/** Loads and compiles a model's text. */
export async function sourceOf(text: string, data = "") {
  const folder = mkdtempSync(join(tmpdir(), "propcert-"));
  try {
    writeFileSync(join(folder, "m.mzn"), text);
    return await loadSource([join(folder, "m.mzn")], { defines: data ? [data] : [], budget });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The values that the solutions give to these variables, by the constraints that are connected with them. */
async function projections(model: Model, names: readonly string[]) {
  const parts = new Partition();
  // When the compiler finds that a model has no solution, it keeps no variable.
  if (!model.variables.some((variable) => variable.names.includes(names[0]))) return "";
  const wanted = names.map((name) => model.variables.findIndex((variable) => variable.names.includes(name)));
  for (const together of [wanted, ...model.constraints.map(scope)])
    for (const v of together) parts.join(together[0], v);
  const kept = [...model.variables.keys()].filter((v) => parts.find(v) === parts.find(wanted[0]));
  const constraints = model.constraints
    .filter((constraint) => scope(constraint).length === 0 || kept.includes(scope(constraint)[0]))
    .map(({ defines, ...constraint }) => ({
      ...constraint,
      args: renameArgs(constraint.args, (v) => kept.indexOf(v)),
    }));
  const outputs = [
    { name: "all", dimensions: [[1, wanted.length]], values: wanted.map((v) => ({ v: kept.indexOf(v) })) },
  ];
  const found = new Set<string>();
  const part = {
    variables: kept.map((v) => model.variables[v]),
    constraints,
    goal: { kind: "satisfy", search: [] },
    outputs,
  };
  const note = ({ values }) => found.add(JSON.stringify(values.all).replaceAll("true", "1").replaceAll("false", "0"));
  await solveModel(part as Model, { all: true, budget, onSolution: note });
  return [...found].sort().join(" ");
}

/**
 * Compiles many cases at once, and lists those whose families have other solutions than the compiled constraints.
 * Each case declares variables of its own, with `§` at the end of their names.
 */
export async function misread(common: string, cases: readonly string[], data = "") {
  const text = [common, ...cases.map((written, k) => written.replaceAll("§", `_${k}`))].join("\n");
  const source = await sourceOf(text, data);
  const model = source.families.model();
  const given = await source.families.given(undefined, budget);
  const compiled = await source.flatten({}, budget);
  const names = model.variables.flatMap(({ name }) => given.cellNames[name]);
  const made = instantiate(model, given.data);
  const read = { ...made, variables: made.variables.map((variable, v) => ({ ...variable, names: [names[v]] })) };
  const wrong: string[] = [];
  for (const [k, written] of cases.entries()) {
    const own = names.filter((name) => new RegExp(`_${k}\\b`).test(name));
    if ((await projections(read, own)) !== (await projections(compiled, own))) wrong.push(written);
  }
  return { wrong, outside: model.outside, source };
}
