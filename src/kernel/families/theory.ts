import type { FamilyModel, Parameter } from "../../model/families/model.js";
import { apply, data, hasVariables, subterms, type Term } from "../../model/families/term.js";
import { cached } from "../../model/partition.js";
import type { Axioms } from "../../smt/families/script.js";
import { axiomsOf } from "./domains.js";
import { Meaning } from "./meaning.js";
import type { FamilyProof, Floor } from "./proof.js";
import { demand } from "./refusal.js";
import { goalSchemes, type Occurrence, occurrences, premiseSchemes, type Scheme } from "./schemes.js";

/** That every value of the variable at `focus` has a support. A body with no variables has one case, with no focus. */
export interface Case {
  readonly family: number;
  readonly scheme: Scheme;
  readonly focus?: Occurrence;
}

export function casesOf(model: FamilyModel, item: string): Case[] {
  demand(
    model.items.some(({ name }) => name === item),
    `the model has no item ${item}`,
  );
  demand(!model.outside.some((part) => part.item === item), "a part of the item is outside the fragment");
  return model.families.flatMap((source, family) =>
    (source.item === item ? goalSchemes(model, source) : []).flatMap((scheme) => {
      const foci = occurrences(scheme.body);
      return foci.length > 0 ? foci.map((focus) => ({ family, scheme, focus })) : [{ family, scheme }];
    }),
  );
}

/** Names are distinct and not reserved, and a declaration mentions only earlier parameters. */
function checkDeclarations({ parameters, variables }: FamilyModel): void {
  const earlier = new Set<string>();
  for (const declaration of [...parameters, ...variables]) {
    const { name, indexSets, domain, definition }: Parameter = declaration;
    const isEarlier = (term: Term): boolean =>
      typeof term === "number" || (term.op !== "variable" && (term.op !== "data" || earlier.has(term.name)));
    demand(!earlier.has(name) && !name.includes("#"), `the name ${name} is taken`);
    demand(
      [...indexSets, domain ?? 0, definition ?? 0].flatMap(subterms).every(isEarlier),
      `${name} is declared too early`,
    );
    demand(definition === undefined || indexSets.length === 0, `the array ${name} has a definition`);
    earlier.add(name);
  }
}

/** All that a proof may take for granted: the declarations, the conditions on the data, and the floors. */
export class Theory {
  readonly axioms: Axioms;
  readonly assumptions: readonly Term[];
  readonly #schemes: Map<number, Scheme[]> = new Map();

  constructor(private readonly claim: Pick<FamilyProof, "model" | "item" | "provided" | "floors">) {
    const { model, provided } = claim;
    checkDeclarations(model);
    const withinDomains = model.parameters.flatMap(({ name, type, domain, definition }) =>
      domain === undefined || definition === undefined
        ? []
        : [apply(type === "set" ? "subset" : "in", data(name), domain)],
    );
    this.axioms = axiomsOf(model);
    this.assumptions = [...withinDomains, ...model.assumptions, provided ?? 1].map((term) => this.onData(term));
  }

  onData(condition: Term): Term {
    demand(!hasVariables(condition), "a condition on the data mentions a variable");
    return new Meaning(this.claim.model).truth(condition);
  }

  premise(family: number): { level: Floor["level"]; schemes: Scheme[] } {
    const { model, floors, item } = this.claim;
    const floor = floors.find((candidate) => candidate.family === family);
    const source = model.families[family];
    demand(floor && source, `no floor is stated for family ${family}`);
    demand(source.item !== item, "the item is its own premise");
    return { level: floor.level, schemes: cached(this.#schemes, family, () => premiseSchemes(model, source)) };
  }
}
