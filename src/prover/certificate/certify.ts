import { factsOf, type Hypotheses, hypothesesOf } from "../../audit/hypotheses.js";
import type { Certificate, WrittenModel } from "../../audit/schema.js";
import type { FamilyTheorem } from "../../kernel/families/index.js";
import { areDistinct } from "../../kernel/network.js";
import type { Normalisation } from "../../kernel/normalisation/steps.js";
import type { Claim } from "../../kernel/proof.js";
import { isEmpty } from "../../model/domain.js";
import type { Model } from "../../model/model.js";
import type { Scenario } from "../../model/source.js";
import type { Profile } from "../../model/strength.js";
import type { Step } from "../normal/cluster.js";
import type { NormalModel } from "../normal/normalise.js";
import { numbered } from "../steps/numbering.js";
import { TableWriter } from "./tables.js";

/** The steps between two normal forms, or one flat model that stays as it is. */
export type Route =
  | { readonly from: NormalModel; readonly steps: readonly Step[]; readonly to: NormalModel }
  | { readonly unchanged: Model };

export interface Contents {
  readonly profile: Profile;
  readonly claim: Claim;
  readonly removed: Certificate["removed"];
  /** In the order in which their items go. */
  readonly allData?: readonly FamilyTheorem[];
  readonly derivations: readonly {
    readonly scenarios: readonly Scenario[];
    /** The items that the first model already lacks. */
    readonly leftOut?: readonly number[];
    readonly route: Route;
  }[];
}

type Written = Omit<Certificate["derivations"][number], "scenarios" | "leftOut">;

function writeModel(
  tables: TableWriter,
  { variables, constraints, flat }: Hypotheses,
  proof: Normalisation,
): WrittenModel {
  return {
    variables: variables.map(({ name, domain }) => ({ name, domain: tables.domain(domain) })),
    constraints: constraints.map(tables.cluster),
    flat: {
      variables: flat.variables.map(({ names, domain }) => ({
        names: names.length > 0 ? names : undefined,
        domain: tables.domain(domain),
      })),
      calls: flat.constraints.map((call, i) => tables.call(call, constraints[i].shape)),
      goal: flat.goal,
    },
    normalisation: { ...proof, steps: proof.steps.map(tables.rewrite) },
  };
}

/** Nothing is written for a model that the kernel cannot be given, of which nothing is claimed either. */
function writeUnchanged(tables: TableWriter, model: Model, profile: Profile): Written | undefined {
  const hypotheses = hypothesesOf(model, factsOf(profile));
  const { variables } = hypotheses;
  if (variables.some(({ domain }) => isEmpty(domain)) || !areDistinct(variables.flatMap(({ name }) => name ?? []))) {
    return undefined;
  }
  const written = writeModel(tables, hypotheses, { steps: [], views: [], links: [] });
  return { before: written, after: written, steps: [], match: variables.map((_, v) => [v, v]) };
}

function writeRoute(tables: TableWriter, route: Route, { profile, claim }: Contents): Written | undefined {
  if ("unchanged" in route) return writeUnchanged(tables, route.unchanged, profile);
  const [before, after] = [route.from, route.to].map(({ hypotheses, normalisation, consulted }) => {
    for (const propagator of consulted) tables.consulted.add(propagator);
    return writeModel(tables, hypotheses, normalisation);
  });
  const { steps, match } = numbered(route.from, route.steps, route.to, claim);
  return {
    before,
    after,
    steps: steps.map(({ action, lemma, ports }) => ({ action, lemma: tables.lemma(lemma), ports })),
    match,
  };
}

/** Writes derivations as a certificate. It checks nothing. */
export function certify(contents: Contents): Certificate {
  const { profile, claim, removed } = contents;
  const tables = new TableWriter();
  const derivations = contents.derivations.flatMap(({ scenarios, leftOut, route }) => {
    const written = writeRoute(tables, route, contents);
    return written ? [{ scenarios, leftOut: leftOut?.length ? leftOut : undefined, ...written }] : [];
  });
  const allData = contents.allData?.length ? contents.allData.map(({ proof }) => proof) : undefined;
  return {
    format: "propcert-certificate",
    version: 2,
    profile,
    claim,
    removed,
    ...tables.finish(),
    derivations,
    allData,
  };
}

/** A certificate that has only proofs for all data, and so needs no instance. `by` names the results that prove an item. */
export function certifyForAllData(
  theorems: readonly FamilyTheorem[],
  profile: Profile,
  by: (item: number) => readonly string[] = () => [],
): Certificate {
  const removed = theorems.map(({ item: name, proof }) => {
    const index = proof.model.items.findIndex((item) => item.name === name);
    return { index, name, by: by(index), steps: 0 };
  });
  return certify({ profile, claim: "equivalent", removed, derivations: [], allData: theorems });
}
