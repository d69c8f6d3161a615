import { domainText } from "../model/domain.js";
import { type Argument, isArray, isRef, type Model, scope } from "../model/model.js";
import { groupBy, Partition } from "../model/partition.js";

/**
 * A text for each of some constraints, by which the same ones are recognised in another compile of the model.
 * A variable is written with its domain, and with its name or else its place among those that have none.
 */
export function fingerprints({ variables, constraints }: Model, indices: readonly number[]): string[] {
  const labels = new Map<number, string>();
  const text = (arg: Argument): string => {
    if (isArray(arg)) return `[${arg.map(text)}]`;
    if (!isRef(arg)) return JSON.stringify(arg);
    const { names, domain } = variables[arg.v];
    if (!labels.has(arg.v)) labels.set(arg.v, `${JSON.stringify(names[0] ?? labels.size)}:${domainText(domain)}`);
    return labels.get(arg.v) as string;
  };
  return indices.map((index) => {
    const { predicate, args, annotation, formula } = constraints[index];
    return `${predicate}(${args.map(text)})${annotation ?? ""}${formula === undefined ? "" : JSON.stringify(formula)}`;
  });
}

/**
 * Groups the constraints that are connected through the variables that `links` accepts. A constraint with no such
 * variable is alone. Gives the group of each constraint, in the order of posting; one group is always one array.
 */
export function connectedGroups({ constraints }: Model, links: (v: number) => boolean): (readonly number[])[] {
  const connected = new Partition();
  const firstUser = new Map<number, number>();
  for (const [index, constraint] of constraints.entries()) {
    for (const v of scope(constraint).filter(links)) {
      if (!firstUser.has(v)) firstUser.set(v, index);
      connected.join(index, firstUser.get(v) as number);
    }
  }
  const groups = groupBy(constraints.keys(), (index) => connected.find(index));
  return constraints.map((_, index) => groups.get(connected.find(index)) as number[]);
}
