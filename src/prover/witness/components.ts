/** A search costs time in proportion to the model, so it is confined to the part that can show a difference. */
import type { Budget } from "../../model/budget.js";
import type { Domain } from "../../model/domain.js";
import { type Constraint, type Model, occurrences, renameArgs, scope, searchVariables } from "../../model/model.js";
import { cached, Partition } from "../../model/partition.js";

/**
 * The constraints at these indices, in that order, on their own variables, numbered afresh. `rank` orders the variables
 * that the search names, and the search only lists them.
 */
export function subModel(
  whole: Model,
  indices: readonly number[],
  domainOf: (v: number) => Domain,
  rank: ReadonlyMap<number, number> = new Map(),
): Model {
  const used = [...new Set(indices.flatMap((i) => scope(whole.constraints[i])))].sort((a, b) => a - b);
  const places = new Map(used.map((v, place) => [v, place]));
  const rename = (v: number): number => places.get(v) as number;
  const constraints = indices.map((i) => {
    const { args, defines } = whole.constraints[i];
    return { ...whole.constraints[i], args: renameArgs(args, rename), defines: places.get(defines ?? -1) };
  });
  const searched = used.filter((v) => rank.has(v)).sort((a, b) => Number(rank.get(a)) - Number(rank.get(b)));
  return {
    variables: used.map((v) => ({ ...whole.variables[v], domain: domainOf(v) })),
    constraints,
    goal: { kind: "satisfy", search: [searched.map((v) => ({ v: rename(v) }))] },
    outputs: [],
  };
}

/** Some constraints of a model, which share neither a variable nor an item with the others. */
export class Component {
  private own: Model | undefined;
  /** Those of its constraints in the whole model. */
  readonly indices: number[] = [];

  constructor(
    private readonly whole: Model,
    private readonly rank: ReadonlyMap<number, number>,
  ) {}

  get model(): Model {
    const { whole, indices, rank } = this;
    if (indices.length === whole.constraints.length) return whole;
    this.own ??= subModel(whole, indices, (v) => whole.variables[v].domain, rank);
    return this.own;
  }
}

/** The model on the same variables, less the constraints that are gone. A search can then share the model's engines. */
export function withoutConstraints(model: Model, isGone: (constraint: Constraint, index: number) => boolean): Model {
  return { ...model, constraints: model.constraints.filter((constraint, i) => !isGone(constraint, i)) };
}

const known: WeakMap<Model, readonly Component[]> = new WeakMap();

/** The component of each constraint, by index. */
export function componentsOf(model: Model, budget?: Budget): readonly Component[] {
  return cached(known, model, () => {
    const connected = new Partition();
    const firstUser = new Int32Array(model.variables.length).fill(-1);
    const firstOfItem: number[] = [];
    for (const [i, constraint] of model.constraints.entries()) {
      budget?.checkAt(i);
      for (const v of occurrences(constraint)) {
        if (firstUser[v] < 0) firstUser[v] = i;
        else connected.join(i, firstUser[v]);
      }
      if (constraint.item === undefined) continue;
      firstOfItem[constraint.item] ??= i;
      connected.join(i, firstOfItem[constraint.item]);
    }
    const rank = new Map([...new Set(searchVariables(model.goal.search))].map((v, place) => [v, place]));
    const components = new Map<number, Component>();
    return model.constraints.map((_, i) => {
      budget?.checkAt(i);
      const component = cached(components, connected.find(i), () => new Component(model, rank));
      component.indices.push(i);
      return component;
    });
  });
}

/**
 * The two models without what is not connected with their difference, if `weak` is `strong` less the constraints `off`.
 * What is cut away does the same in both from every start, since the model is taken not to fail at the root.
 */
export function cutDown(
  strong: Model,
  weak: Model,
  off: readonly number[] | undefined,
  budget?: Budget,
): [Model, Model] {
  const all = off?.length ? componentsOf(strong, budget) : [];
  const [component, ...others] = new Set(off?.map((i) => all[i]));
  if (!component || others.length > 0 || component.model === strong) return [strong, weak];
  const { model, indices } = component;
  const gone = new Set(off);
  return [model, withoutConstraints(model, (_, i) => gone.has(indices[i]))];
}
