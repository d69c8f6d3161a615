/** The reading of a source as families is trusted by proofs for all data. These checks stand behind that trust. */
import type { Budget } from "../../model/budget.js";
import type { FamilyModel } from "../../model/families/model.js";
import type { GivenData } from "../../model/families/source.js";
import type { Scenario, Source } from "../../model/source.js";
import { disagreement } from "./compare.js";

export { auditFamilies } from "./stated.js";

export type Audited = { readonly given: GivenData } | { readonly fault: string };

/**
 * Instantiates the families of a source at the data of a scenario, and holds them against the compiled model.
 * With a `fault`, nothing may be claimed for all data. Throws `Unfinished` if the instance is too large to write out.
 */
export async function auditReading(source: Source, scenario: Scenario, budget: Budget): Promise<Audited> {
  const { families } = source;
  if (!families) return { fault: "the model is not stated over parameters" };
  const [flat, given] = await Promise.all([
    source.flatten({ scenario }, budget),
    families.given(scenario.instance, budget),
  ]);
  const fault = await disagreement(withoutIgnored(families.model(), scenario), given, flat, budget);
  return fault === undefined ? { given } : { fault };
}

/** An item that a switch turns off, in whole or in part, is not compared. */
function withoutIgnored(model: FamilyModel, { ignoring = [] }: Scenario): FamilyModel {
  const off = ignoring.map((mark) => (mark === "redundant_constraint" ? "redundant" : "symmetry"));
  const names = model.items.filter(({ marks }) => marks.some((mark) => off.includes(mark))).map(({ name }) => name);
  const mentions = model.variables.map(({ name }) => name);
  return {
    ...model,
    families: model.families.filter(({ item }) => item === undefined || !names.includes(item)),
    outside: [...model.outside, ...names.map((item) => ({ item, construct: "an ignored item", mentions }))],
  };
}
