import { lookup } from "../../src/catalogue/index.js";
import { drawInstance } from "../../src/catalogue/samples/index.js";
import { renameArgs } from "../../src/model/model.js";
import { pick } from "./harness.js";

/** A few constraints that share variables where their types allow it. Every variable is an output. */
export function randomModel(random, names, count = 3) {
  const variables = [];
  const constraints = Array.from({ length: count }, () => {
    const { domains, constraint } = drawInstance(lookup(pick(random, names)), random, { constants: true });
    const taken = new Set();
    const places = domains.map((domain) => {
      const alike = [...variables.keys()].filter((v) => variables[v].domain.type === domain.type && !taken.has(v));
      const shared = alike.length > 0 && (variables.length > 4 || random() < 0.6);
      const v = shared
        ? pick(random, alike)
        : variables.push({ id: `v${variables.length}`, names: [`v${variables.length}`], domain }) - 1;
      taken.add(v);
      return v;
    });
    return { ...constraint, args: renameArgs(constraint.args, (v) => places[v]) };
  });
  const outputs = variables.map(({ id }, v) => ({ name: id, dimensions: [], values: [{ v }] }));
  return { variables, constraints, goal: { kind: "satisfy", search: [] }, outputs };
}
