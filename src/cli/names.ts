import type { Model } from "../model/model.js";
import type { Labels, Members } from "../report/context.js";

const TRUTH_VALUES: Members = new Map([
  [0, "false"],
  [1, "true"],
]);

export function valueLabels(models: readonly Model[]): Labels {
  const labels = new Map<string, Members>();
  for (const { names, domain, members } of models.flatMap(({ variables }) => variables)) {
    const known = domain.type === "bool" ? TRUTH_VALUES : members;
    if (known) for (const name of names) labels.set(name, known);
  }
  return labels;
}

/** The variables, or whole arrays, that only one of two models declares. */
export function unsharedNames(models: readonly [Model, Model]): string[] {
  const [a, b] = models.map(({ variables }) => new Set(variables.flatMap(({ names }) => names)));
  const stem = (name: string): string => name.split("[")[0];
  const shared = new Set([...a].filter((name) => b.has(name)).map(stem));
  const lone = [...a, ...b].filter((name) => !(a.has(name) && b.has(name)));
  return [...new Set(lone.map((name) => (shared.has(stem(name)) ? name : stem(name))))];
}
