import { Unfinished } from "../../model/errors.js";
import type { FamilyModel } from "../../model/families/model.js";
import type { FamilySource } from "../../model/families/source.js";
import type { Compilations } from "../source/compilations.js";
import { assignmentsIn, inputsOf, itemsOf } from "../source/inputs.js";
import { givenData } from "./data.js";
import { readFamilies } from "./read.js";

/** The families of a project, which are read when they are first asked for, and the values of their parameters. */
export function familySource(compilations: Compilations): FamilySource {
  const { project, scenarios } = compilations;
  let read: FamilyModel | undefined;
  const model = (): FamilyModel => {
    read ??= readFamilies(project);
    return read;
  };
  return {
    model,
    async given(instance, budget) {
      const scenario = scenarios.find((candidate) => candidate.instance === instance) ?? scenarios[0];
      const files = compilations.dataOf(scenario);
      if (!inputsOf(project, files).comparable) throw new Unfinished("the data defines variables by other variables");
      const inModel = itemsOf(project).flatMap((item) => ("value" in item && item.value ? item.name : []));
      const names = new Set([...inModel, ...files.flatMap(assignmentsIn).map(({ name }) => name)]);
      const assigned = model().variables.flatMap(({ name }) => (names.has(name) ? name : []));
      return { ...(await givenData(model(), compilations.of(scenario), budget)), assigned };
    },
  };
}
