import type { Budget } from "../../model/budget.js";
import { Unfinished } from "../../model/errors.js";
import type { FamilyModel } from "../../model/families/model.js";
import type { FamilySource } from "../../model/families/source.js";
import type { Compilations } from "../source/compilations.js";
import { assignmentsIn, inputsOf, itemsOf } from "../source/inputs.js";
import { readProject, requireReadable } from "../source/project.js";
import { readTextFile } from "../text.js";
import { givenData } from "./data.js";
import { literalData } from "./literals.js";
import { readFamilies } from "./read.js";

/** The families of a model whose data is not at hand. `folders` are searched for includes, as with `-I`. */
export async function familiesOfFiles(
  paths: readonly string[],
  folders: readonly string[],
  budget: Budget,
): Promise<FamilyModel> {
  const project = await readProject(await Promise.all(paths.map(readTextFile)), budget, folders);
  requireReadable(project);
  return readFamilies(project);
}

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
      const values = literalData(model(), files) ?? (await givenData(model(), compilations.of(scenario), budget));
      return { ...values, assigned };
    },
  };
}
