import { isRef, type Model } from "../model/model.js";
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
  for (const model of models) {
    for (const name of withZeroForAbsent(model)) labels.set(name, new Map([...(labels.get(name) ?? []), [0, "<>"]]));
  }
  return labels;
}

/** Where 0 is no value of an optional variable, the compiler makes it stand for the absent one. */
function withZeroForAbsent({ variables, constraints }: Model): string[] {
  return constraints.flatMap(({ predicate, args: [value, zero, flag] }) => {
    if (predicate !== "int_ne_reif" || zero !== 0 || !isRef(value) || !isRef(flag)) return [];
    const isItsFlag = (name: string): boolean => variables[flag.v].names.includes(name.replace(/^deopt/, "occurs"));
    return variables[value.v].names.filter((name) => name.startsWith("deopt(") && isItsFlag(name));
  });
}

/** The variables, or whole arrays, that only one of two models declares. */
export function unsharedNames(models: readonly [Model, Model]): string[] {
  const [a, b] = models.map(({ variables }) => new Set(variables.flatMap(({ names }) => names)));
  const stem = (name: string): string => name.split("[")[0];
  const shared = new Set([...a].filter((name) => b.has(name)).map(stem));
  const lone = [...a, ...b].filter((name) => !(a.has(name) && b.has(name)));
  return [...new Set(lone.map((name) => (shared.has(stem(name)) ? name : stem(name))))];
}
