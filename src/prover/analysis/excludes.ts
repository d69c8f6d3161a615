import { Propagation } from "../../engine/propagation.js";
import type { Budget } from "../../model/budget.js";
import { Dice } from "../../model/dice.js";
import { type Domain, undecided } from "../../model/domain.js";
import type { Model } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import { subModel } from "../witness/components.js";
import { Graph } from "../witness/graph.js";

const MOST_CONSTRAINTS = 40;
const TRIES = 8;
/** No value is drawn from more choices than this. */
const MOST_CHOICES = 100_000;

function randomValue(domain: Domain, dice: Dice): Domain {
  if (domain.type === "opaque") return domain;
  const choices = domain.type === "set" ? undecided(domain) : domain.values;
  if (choices.length === 0 || R.size(choices) > MOST_CHOICES) return domain;
  if (domain.type !== "set") return { type: domain.type, values: R.fromValues([dice.member(choices)]) };
  const members = R.union(domain.lower, R.fromValues(R.toValues(choices).filter(() => dice.chance(0.5))));
  return { type: "set", lower: members, upper: members };
}

/**
 * Whether some of the item's flat constraints, with the definitions below them, reject random values of the declared
 * variables. It takes no compile. It is only a guess, since other items may have narrowed what those definitions give.
 */
export function seemsToExclude(model: Model, item: number, budget: Budget): boolean {
  const [graph, dice] = [Graph.of(model, budget), new Dice()];
  const own = [...model.constraints.keys()].filter((i) => model.constraints[i].item === item && !graph.isDefinition(i));
  const indices = new Set(dice.some(own, MOST_CONSTRAINTS).flatMap((i) => graph.cone(i).constraints));
  if (indices.size === 0) return false;
  const { variables, constraints } = subModel(model, [...indices], (v) => model.variables[v].domain);
  const engine = new Propagation(
    variables.map(({ domain }) => domain),
    constraints.map((constraint) => ({ constraint, levels: "native" })),
    { budget },
  );
  if (!engine.propagate()) return true;
  for (let tries = 0; tries < TRIES; tries++) {
    engine.push();
    const fits = variables.every(
      ({ names, domain }, v) => !names.length || engine.narrow(v, randomValue(domain, dice)),
    );
    if (!fits || !engine.propagate()) return true;
    engine.pop();
  }
  return false;
}
