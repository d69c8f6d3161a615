import type { Model } from "../model/model.js";

/** The modeller's names for the Boolean variables of the models. */
export function booleanNames(models: readonly Model[]): Set<string> {
  return new Set(
    models.flatMap(({ variables }) => variables.flatMap(({ names, domain }) => (domain.type === "bool" ? names : []))),
  );
}
