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
 * Whether some of the item's flat constraints reject random values of the declared variables. It takes no compile. Other
 * items may have narrowed the introduced variables, so values that the definitions alone reject show nothing.
 */
export function seemsToExclude(model: Model, item: number, budget: Budget): boolean {
  const [graph, dice] = [Graph.of(model, budget), new Dice()];
  const own = [...model.constraints.keys()].filter((i) => model.constraints[i].item === item && !graph.isDefinition(i));
  const indices = [...new Set(dice.some(own, MOST_CONSTRAINTS).flatMap((i) => graph.cone(i).constraints))];
  if (indices.length === 0) return false;
  const { variables, constraints } = subModel(model, indices, (v) => model.variables[v].domain);
  const [definitions, whole] = [constraints.filter((_, i) => graph.isDefinition(indices[i])), constraints].map(
    (posted) =>
      new Propagation(
        variables.map(({ domain }) => domain),
        posted.map((constraint) => ({ constraint, levels: "native" })),
        { budget },
      ),
  );
  if (!definitions.propagate()) return false;
  if (!whole.propagate()) return true;
  for (let tries = 0; tries < TRIES; tries++) {
    const values = variables.map(({ names, domain }) => (names.length > 0 ? randomValue(domain, dice) : undefined));
    const accepts = (engine: Propagation): boolean => {
      engine.push();
      const isAccepted = values.every((value, v) => !value || engine.narrow(v, value)) && engine.propagate();
      engine.pop();
      return isAccepted;
    };
    if (accepts(definitions) && !accepts(whole)) return true;
  }
  return false;
}
