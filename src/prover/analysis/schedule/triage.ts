import { read } from "../../../catalogue/recognise.js";
import type { Budget } from "../../../model/budget.js";
import type { Model } from "../../../model/model.js";
import { cached } from "../../../model/partition.js";
import { rememberedScreen } from "../../cache/witnesses.js";
import type { Pruning } from "../pruning.js";

/** The cases, by what a cheap look at the flat model suggests. It decides nothing, and only orders the work. */
export interface Triage<Case> {
  /** They seem to be redundant together. */
  readonly promising: readonly Case[];
  /** The screen cannot see them, or they were too many for it. */
  readonly unscreened: readonly Case[];
}

/** The screen takes about 2 ms for each item, and its results come only at its end. */
export const MOST_SCREENED = 10_000;

/** Items that equate atoms. The compiler shares their Booleans among items, so a screen would blame the wrong one. */
export function mergedItems({ constraints }: Model): Set<number | undefined> {
  const merging = constraints.filter(
    (constraint) => constraint.defines === undefined && read(constraint)?.kind === "equivalence",
  );
  return new Set(merging.map(({ item }) => item));
}

const screens: WeakMap<Model, Map<string, Set<number>>> = new WeakMap();

/** With `together`, an item is promising only if it still seems redundant once the promising ones before it have gone. */
export async function triage<Case extends { readonly item: number }>(
  { model, profile, variants }: Pruning,
  cases: readonly Case[],
  together: boolean,
  budget: Budget,
): Promise<Triage<Case>> {
  const merged = variants.source.compiled ? mergedItems(model) : undefined;
  const owners = new Set(model.constraints.map(({ item }) => item));
  const visible = cases.filter(({ item }) => owners.has(item) && !merged?.has(item));
  const screened = new Set(visible.slice(0, MOST_SCREENED).map(({ item }) => item));
  // A very large model is screened once for the shortcut, and again if that removes nothing.
  const [known, question] = [cached(screens, model, () => new Map()), `${profile} ${together} ${[...screened]}`];
  const needed: Set<number> =
    known.get(question) ?? (await rememberedScreen(model, [...screened], { profile, budget, cumulative: together }));
  known.set(question, needed);
  return {
    promising: cases.filter(({ item }) => screened.has(item) && !needed.has(item)),
    unscreened: cases.filter(({ item }) => !screened.has(item)),
  };
}
