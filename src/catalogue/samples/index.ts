/** Small random constraints, for tests. Nothing that gives a predicate its meaning may import this folder. */
import type { Domain } from "../../model/domain.js";
import type { Argument, Constraint } from "../../model/model.js";
import type { Definition } from "../definition.js";
import { RECIPES, type Recipe } from "./recipes.js";
import { ArgumentSampler, type DrawOptions } from "./sampler.js";

export type { Recipe } from "./recipes.js";
export { ArgumentSampler, type DrawOptions } from "./sampler.js";

/** Small arguments that are valid for the predicate. */
export function sampleArguments({ name, parameters, traits }: Definition, sampler: ArgumentSampler): Argument[] {
  const recipe = RECIPES.get(traits.reified?.name ?? name);
  if (!recipe) return parameters.map((parameter) => sampler.any(parameter));
  return traits.reified ? [...recipe(sampler), sampler.boolVar()] : recipe(sampler);
}

/** A small valid constraint over variables numbered from 0. It depends only on what `random` returns, within [0, 1). */
export function drawInstance(
  predicate: Definition,
  random: () => number,
  options: DrawOptions & { readonly recipe?: Recipe } = {},
): { domains: Domain[]; constraint: Constraint } {
  const sampler = new ArgumentSampler(random, options);
  const args = options.recipe?.(sampler) ?? sampleArguments(predicate, sampler);
  return { domains: sampler.domains, constraint: { predicate: predicate.name, args } };
}
