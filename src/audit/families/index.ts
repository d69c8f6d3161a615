/** The reading of a source as families is trusted by proofs for all data. These checks stand behind that trust. */
import type { Budget } from "../../model/budget.js";
import { OutOfTime, Unfinished } from "../../model/errors.js";
import type { FamilyModel } from "../../model/families/model.js";
import type { FamilySource, GivenData } from "../../model/families/source.js";
import { cached } from "../../model/partition.js";
import { type Scenario, type Source, scenarioKey } from "../../model/source.js";
import { disagreement } from "./compare.js";

export { auditFamilies, withCallsOf } from "./stated.js";

export type Audited = { readonly given: GivenData } | { readonly fault: string };

type Memo<T> = WeakMap<object, Map<string, Promise<T>>>;
const givens: Memo<GivenData> = new WeakMap();
const audits: Memo<Audited> = new WeakMap();

/** Works it out once for a source and a scenario, whoever asks. What ran out of time is tried again. */
function once<T>(memo: Memo<T>, owner: object, key: string, work: () => Promise<T>): Promise<T> {
  const known = cached(memo, owner, () => new Map<string, Promise<T>>());
  return cached(known, key, () =>
    work().catch((error) => {
      if (!(error instanceof Unfinished) || error instanceof OutOfTime) known.delete(key);
      throw error;
    }),
  );
}

/** The values of the parameters in a scenario. They are not audited. A source shares them with those split from it. */
export function givenIn(families: FamilySource, { instance }: Scenario, budget: Budget): Promise<GivenData> {
  return once(givens, families.given, JSON.stringify([instance]), () => families.given(instance, budget));
}

/**
 * Instantiates the families of a source at the data of a scenario, and holds them against the compiled model.
 * With a `fault`, nothing may be claimed for all data. Throws `Unfinished` if the instance is too large to write out.
 */
export async function auditReading(source: Source, scenario: Scenario, budget: Budget): Promise<Audited> {
  const { families } = source;
  if (!families) return { fault: "the model is not stated over parameters" };
  return once(audits, families, scenarioKey(scenario), async () => {
    const [flat, given] = await Promise.all([
      source.flatten({ scenario }, budget),
      givenIn(families, scenario, budget),
    ]);
    const fault = await disagreement(withoutIgnored(families.model(), scenario), given, flat, budget);
    return fault === undefined ? { given } : { fault };
  });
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
