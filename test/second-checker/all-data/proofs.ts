// "In a certificate" of docs/all-data.md. The page names no guards, so the names that start with `all-data` are ours.
import { allDistinct, demand, equal } from "../refusal.js";
import { FORMULAS } from "./inferences.js";
import { script } from "./smt.js";
import { data, index, isIn, meets, namesOf, not, subterms } from "./terms.js";
import { casesOf, Reader } from "./total-form.js";

const namesIn = (term) => subterms(term).flatMap((found) => found.term.name ?? []);

/** The names that the terms of an inference mention, at any depth. */
const mentionedBy = (value) =>
  typeof value === "object"
    ? [...(value.op && value.name ? [value.name] : []), ...Object.values(value).flatMap(mentionedBy)]
    : [];

/** `given` is asserted first. No inference may introduce a name that occurs in that, or in `alsoBefore`. */
function assertionsOf(given, inferences, context, alsoBefore = []) {
  const used = new Set([...given, ...alsoBefore].flatMap(namesIn));
  const formulas = inferences.map((inference) => {
    for (const name of mentionedBy(inference)) used.add(name);
    for (const name of inference.rule === "support" ? [inference.name] : (inference.names ?? [])) {
      const isTaken = [...used].some((other) => other === name || other.startsWith(`${name}#`));
      demand(name.startsWith("#") && !isTaken, "all-data-name");
      used.add(name);
    }
    const formula = FORMULAS[inference.rule](inference, context);
    for (const name of namesIn(formula)) used.add(name);
    return formula;
  });
  return [...given, ...formulas];
}

function sideConditionsOfProof({ model, item, provided = 1, floors, requires, lemmas, cases }, gone) {
  const declared = [...model.parameters, ...model.variables].map(({ name }) => name);
  demand(allDistinct(declared) && !declared.some((name) => name.includes("#")), "all-data-declaration");
  demand(!model.outside.some((constraint) => constraint.item === item), "all-data-outside");
  const total = (family) => new Reader(model).family(family);
  const premises = new Map();
  for (const { family, level } of floors) {
    demand(
      family < model.families.length && ![item, ...gone].includes(model.families[family].item),
      "all-data-premise",
    );
    premises.set(family, { family: total(model.families[family]), level });
  }
  const reader = new Reader(model);
  const assumed = [...model.assumptions, provided].map((term) => reader.plain(term));
  const condition = (given, ...rest) => script(assertionsOf([...assumed, ...given], ...rest), reader);

  const stated = model.families
    .filter((family) => family.item === item)
    .map(total)
    .flatMap(casesOf);
  demand(stated.length === cases.length, "all-data-cases");
  return [
    ...requires.map((own) =>
      condition([not(reader.plain(own.condition))], own.inferences, { premises: new Map(), lemmas: [] }),
    ),
    ...lemmas.map(({ names, statement, measure = 0, inferences }, proving) =>
      condition([not(statement)], inferences, { premises, lemmas, proving }, [measure, ...names.map(index)]),
    ),
    ...stated.map(({ family, variable }, i) => {
      const hasValue = variable ? isIn(index("value#"), data(`domain#${variable.name}`, ...variable.args)) : 1;
      const context = { premises, lemmas, proving: lemmas.length, family, variable };
      return condition([meets(family, namesOf(family.generators).map(index)), hasValue], cases[i], context);
    }),
  ];
}

/** Makes the demands of a certificate's `allData` that need no solver, and gives its side conditions. */
export function sideConditionsForAllData(proofs) {
  return proofs.flatMap((proof, i) => {
    demand(equal(proof.model, proofs[0].model), "all-data-model");
    return sideConditionsOfProof(
      proof,
      proofs.slice(0, i).map(({ item }) => item),
    );
  });
}
