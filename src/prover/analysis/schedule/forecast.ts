import type { Budget } from "../../../model/budget.js";
import { domainText } from "../../../model/domain.js";
import { type Constraint, type Model, scope } from "../../../model/model.js";
import { withStableIds } from "../../naming.js";
import { withoutConstraints } from "../../witness/components.js";
import { optional } from "../optional.js";
import type { Pruning } from "../pruning.js";
import { mergedItems } from "./triage.js";

/**
 * The flat model without one item, with no compile. It serves searches for witnesses only: a proof is always about
 * what the compiler wrote.
 */
export interface Forecast {
  without(item: number): Model | undefined;
}

/** A forecast is checked only if that takes this many times fewer compiles than it saves. */
const LEAST_SAVING = 3;

function withoutItems(model: Model, items: ReadonlySet<number | undefined>): Model {
  return withoutConstraints(model, ({ item }) => items.has(item));
}

/** The constraints other than definitions of introduced variables, and the definitions that those depend on. */
function live({ variables, constraints }: Model): Set<Constraint> {
  const definitions = new Map<number, Constraint>();
  const reached = new Set<Constraint>();
  for (const constraint of constraints) {
    const { defines } = constraint;
    if (defines === undefined || variables[defines].names.length > 0 || definitions.has(defines))
      reached.add(constraint);
    else definitions.set(defines, constraint);
  }
  const uses = new Set(constraints.flatMap((each) => scope(each).filter((v) => v !== each.defines)));
  for (const [v, definition] of definitions) {
    // A definition that nothing uses may still constrain its arguments, through the domain of its variable.
    if (!uses.has(v) && definition.item !== undefined) reached.add(definition);
  }
  for (const each of reached) for (const v of scope(each)) reached.add(definitions.get(v) ?? each);
  return reached;
}

/** Equal for two models with the same constraints on the same domains, whatever their order. */
function contents(given: Model): string {
  const { variables, constraints } = withStableIds({ ...given, constraints: [...live(given)] });
  const label = (v: number): string =>
    `${variables[v].names.join("=") || variables[v].id} ${domainText(variables[v].domain)}`;
  const declared = variables.flatMap(({ names }, v) => (names.length > 0 ? [label(v)] : []));
  const posted = constraints.map(({ predicate, args, annotation }) =>
    JSON.stringify([predicate, args, annotation], (key, value) => (key === "v" ? label(value) : value)),
  );
  return [...declared, ...posted].sort().join("\n");
}

/** Few groups of the items such that, of any two, each is in a group without the other. */
export function separatingGroups(items: readonly number[]): number[][] {
  for (let count = 2; ; count++) {
    // Each item gets its own choice of half of the groups, and no such choice holds another.
    const choices: number[] = [];
    for (let bits = 0; bits < 2 ** count; bits++) {
      if (bits.toString(2).replaceAll("0", "").length === count >> 1) choices.push(bits);
    }
    if (choices.length < items.length) continue;
    return Array.from({ length: count }, (_, group) => items.filter((_, i) => (choices[i] >> group) & 1));
  }
}

/**
 * Many small items are often independent: without some of them, the compiler writes the same model less their own
 * constraints. That is checked on separating groups, which would show a constraint that two items share, and a domain
 * or a simplification that one item gives to another. Undefined if the check fails, or would cost too much.
 */
export async function forecast(
  pruning: Pruning,
  asked: readonly number[],
  budget: Budget,
): Promise<Forecast | undefined> {
  const { model, variants } = pruning;
  if (!variants.source.compiled || asked.length < 2 * LEAST_SAVING) return undefined;
  const [owners, merged] = [new Set(model.constraints.map(({ item }) => item)), mergedItems(model)];
  const items = new Set(asked.filter((item) => owners.has(item) && !merged.has(item)));
  const groups = separatingGroups([...items]);
  if (items.size < LEAST_SAVING * groups.length) return undefined;
  const isForeseen = async (group: readonly number[]): Promise<boolean> => {
    const compiled = await optional(() => pruning.recalledWithout(group, budget));
    return compiled !== undefined && contents(compiled) === contents(withoutItems(model, new Set(group)));
  };
  const [first, ...rest] = groups;
  if (!(await isForeseen(first)) || (await Promise.all(rest.map(isForeseen))).includes(false)) return undefined;
  return { without: (item) => (items.has(item) ? withoutItems(model, new Set([item])) : undefined) };
}
