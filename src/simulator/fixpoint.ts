import { meaning } from "../catalogue/index.js";
import { type Domain, isEmpty } from "../model/domain.js";
import { Unfinished } from "../model/errors.js";
import { and } from "../model/expr.js";
import { type Constraint, type Model, scope } from "../model/model.js";
import type { Ranges } from "../model/ranges.js";
import type { Level } from "../model/strength.js";
import { bit, Layout } from "./cells.js";
import { type Condition, Network, propagatorsOf } from "./propagators.js";
import { listTuples } from "./tuples.js";

export function conditionOf(constraint: Constraint, layout: Layout): Condition {
  const expr = meaning(constraint, (v) => layout.domains[v]);
  if (expr === undefined) throw new Unfinished(`${constraint.predicate} is not modelled`);
  return { expr: layout.overCells(expr), variables: scope(constraint).map((v) => layout.cellsOf(v)) };
}

/** `solv`: the greatest domains within these at which each constraint has each of its levels. Undefined is failure. */
export function fixpoint(
  posted: readonly { readonly constraint: Constraint; readonly levels: readonly Level[] }[],
  domains: readonly Domain[],
): Domain[] | undefined {
  if (domains.some(isEmpty)) return undefined;
  const layout = new Layout(domains);
  const space = { layout, initial: layout.encode(domains), relations: new Map() };
  const propagators = posted.flatMap(({ constraint, levels }) =>
    levels.flatMap((level) => propagatorsOf(conditionOf(constraint, layout), level, space)),
  );
  const state = new Network(propagators).solv([...space.initial]);
  return state && domains.map((_, v) => layout.decode(state, v));
}

/** The domains that one constraint leaves at a level. At `domain` this is `dsb` (Definition 3). Undefined is failure. */
export function propagate(level: Level, constraint: Constraint, domains: readonly Domain[]): Domain[] | undefined {
  return fixpoint([{ constraint, levels: [level] }], domains);
}

/** Every solution, as a value for each variable: a number, or the ranges of a set. */
export function solutions(model: Pick<Model, "variables" | "constraints">): (number | Ranges)[][] {
  const domains = model.variables.map(({ domain }) => domain);
  if (domains.some(({ type }) => type === "opaque")) throw new Unfinished("a variable is not an integer or a set");
  if (domains.some(isEmpty)) return [];
  const layout = new Layout(domains);
  const cells = domains.flatMap((_, v) => layout.cellsOf(v));
  const all = and(model.constraints.map((constraint) => conditionOf(constraint, layout).expr));
  return listTuples(all, cells, layout.encode(domains), layout).map((tuple) => {
    const state = tuple.map(bit);
    return domains.map(({ type }, v) => {
      const [cell] = layout.cellsOf(v);
      const domain = type === "set" ? layout.decode(state, v) : undefined;
      return domain?.type === "set" ? domain.lower : layout.values[cell][tuple[cell]];
    });
  });
}
