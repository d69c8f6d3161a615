import { readFamilies } from "../../../src/minizinc/families/read.js";
import { readProject } from "../../../src/minizinc/source/project.js";
import { decode } from "../../../src/minizinc/text.js";
import { Budget } from "../../../src/model/budget.js";
import { makeData } from "../../../src/model/families/instantiate.js";
import { proveForAllData } from "../../../src/prover/general/index.js";

export const budget = () => Budget.of(300);

/** The families of a model whose items are given by name. */
export async function families(declarations: string, items: Record<string, string>) {
  const constraints = Object.entries(items).map(([name, text]) => `constraint :: "${name}" ${text};`);
  const text = `include "globals.mzn";\n${declarations}\n${constraints.join("\n")}\nsolve satisfy;`;
  return readFamilies(await readProject([decode(Buffer.from(text), "model.mzn")], budget()));
}

/** Asks about the item `goal`, with all others as premises. A parameter's value is a number, or one for each cell. */
export async function ask(declarations, items, { profile = "ideal", values = undefined } = {}) {
  const model = await families(declarations, items);
  const data = values && makeData(model, ({ name }, place) => values[name][place] ?? values[name]);
  const premises = Object.keys(items).filter((name) => name !== "goal");
  return proveForAllData({ model, item: "goal", premises, profile, data, budget: budget() });
}
