import { fold } from "../../model/expr.js";
import { occurrences } from "../../model/model.js";
import type { Cluster, Part, Port } from "../normal/cluster.js";
import type { LemmaGoal, PartOf } from "./draft.js";
import type { PremiseIndex } from "./premise-index.js";
import { outerPorts } from "./subproblem.js";

const MOST_PARTS = 4;

/** The names of the variables in the part's formula, and `name value` for each test of one against a value. */
function mentions({ ports }: Cluster, part: Part): Set<string> {
  const names = occurrences(part).map((v) => String(ports[v]));
  const found = new Set(names);
  fold(part.formula ?? 0, (node) => {
    if (typeof node === "number" || node.op !== "eq") return;
    const [tested, value] = node.args;
    if (typeof tested === "object" && tested.op === "var") found.add(`${names[tested.v]} ${value}`);
  });
  return found;
}

/**
 * A global may prune all that some formulas do, as `bin_packing_load` does a sum for each bin. These are the formulas
 * that speak of most of the goal's ports. Such a global reaches far beyond the goal, so it is not in its neighbourhood.
 */
export function formulasOfGlobals(goal: LemmaGoal, available: PremiseIndex): PartOf[] {
  const ports = outerPorts(goal);
  const near = new Set(
    ports.slice(0, 2).flatMap((port) => available.reach(port).flatMap((name) => available.touching(name))),
  );
  const parts = [...near].flatMap((cluster) =>
    cluster.shape.parts[0].formula === undefined
      ? cluster.shape.parts.flatMap(({ formula }, i): PartOf[] => (formula === undefined ? [] : [[cluster, i]]))
      : [],
  );
  if (parts.length === 0) return [];
  const spellings = ports.map((port: Port) =>
    typeof port === "string" ? [port] : available.links.classOf(port).map(([name, , value]) => `${name} ${value}`),
  );
  const scores = parts.map(([cluster, i]) => {
    const found = mentions(cluster, cluster.shape.parts[i]);
    return spellings.filter((texts) => texts.some((text) => found.has(text))).length;
  });
  const best = Math.max(ports.length / 2, ...scores);
  return parts.filter((_, i) => scores[i] === best).slice(0, MOST_PARTS);
}
