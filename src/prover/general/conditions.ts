import { holds } from "../../model/families/evaluate.js";
import { allEqual, forall, isIn, le, lt, not } from "../../model/families/logic.js";
import type { Data, Family, FamilyModel, Parameter } from "../../model/families/model.js";
import { keyOf, sameValue } from "../../model/families/polynomial.js";
import {
  type Access,
  apply,
  children,
  data,
  type Generator,
  hasVariables,
  index,
  subterms,
  type Term,
} from "../../model/families/term.js";
import { pairsOf } from "../../model/partition.js";
import { unique } from "./literals.js";

/** Conditions on the data, each stronger than the one before. */
export type Ladder = readonly Term[];

const MOST_LADDERS = 60;

/** The parameters that the terms mention, directly or through declarations. */
function parametersUnder(model: FamilyModel, terms: readonly Term[]): Parameter[] {
  const names = new Set<string>();
  const visit = (term: Term): void => {
    for (const inner of subterms(term)) {
      if (typeof inner === "number" || (inner.op !== "data" && inner.op !== "variable") || names.has(inner.name))
        continue;
      names.add(inner.name);
      const declared: Parameter | undefined = [...model.parameters, ...model.variables].find(
        ({ name }) => name === inner.name,
      );
      [...(declared?.indexSets ?? []), declared?.domain ?? 0, declared?.definition ?? 0].forEach(visit);
    }
  };
  terms.forEach(visit);
  return model.parameters.filter(
    ({ name, type, definition }) => names.has(name) && type === "int" && definition === undefined,
  );
}

function onParameters(model: FamilyModel, parameters: readonly Parameter[]): Ladder[] {
  const taken = new Set([...model.parameters, ...model.variables].map(({ name }) => name));
  const letters = [..."ijklpqrstuvw"].filter((letter) => !taken.has(letter));
  const over = ({ indexSets }: Parameter): Generator[] =>
    indexSets.map((set, i) => ({ name: letters[i] ?? `index${i}`, set }));
  const cell = (parameter: Parameter): Term => data(parameter.name, ...over(parameter).map(({ name }) => index(name)));
  const signs = parameters.map((parameter) =>
    [0, 1, 2, 3].map((low) => forall(over(parameter), le(low, cell(parameter)))),
  );
  const orders = pairsOf(parameters).flatMap(([a, b]) => {
    const [wider, other] = a.indexSets.length >= b.indexSets.length ? [a, b] : [b, a];
    const isComparable =
      a.enumName === b.enumName && other.indexSets.every((set, i) => keyOf(set) === keyOf(wider.indexSets[i]));
    const both = [
      [a, b],
      [b, a],
    ].map(([low, high]) => [le, lt].map((relate) => forall(over(wider), relate(cell(low), cell(high)))));
    return isComparable ? both : [];
  });
  const distinct = parameters
    .filter(({ indexSets }) => indexSets.length === 1 && letters.length > 1)
    .map(({ name, indexSets: [set] }) => {
      const [i, j] = letters.map(index);
      return [
        forall(
          [
            { name: i.name, set },
            { name: j.name, set, where: apply("ne", i, j) },
          ],
          apply("ne", data(name, i), data(name, j)),
        ),
      ];
    });
  return [...signs, ...distinct, ...orders];
}

function accessesIn(
  term: Term,
  generators: readonly Generator[],
): { access: Access; generators: readonly Generator[] }[] {
  if (typeof term === "number") return [];
  if ("generators" in term) return accessesIn(term.body, [...generators, ...term.generators]);
  const own =
    (term.op === "data" || term.op === "variable") && !term.args.some(hasVariables)
      ? [{ access: term, generators }]
      : [];
  return [...own, ...children(term).flatMap((child) => accessesIn(child, generators))];
}

const readsArray = (term: Term): boolean =>
  subterms(term).some((inner) => typeof inner !== "number" && inner.op === "data" && inner.args.length > 0);

/** That indices taken from the data are in range, and that they name different variables. */
function onIndices(model: FamilyModel, family: Family): Ladder[] {
  const accesses = accessesIn(family.body, family.generators);
  const inRange = accesses.flatMap(({ access, generators }) => {
    const { indexSets = [] } = [...model.parameters, ...model.variables].find(({ name }) => name === access.name) ?? {};
    return access.args.flatMap((arg, i) =>
      (generators.length > 0 && subterms(arg).some((inner) => typeof inner !== "number" && inner.op === "data")) ||
      readsArray(arg)
        ? [forall(generators, isIn(arg, indexSets[i]))]
        : [],
    );
  });
  const cells = accesses
    .filter(({ access, generators }) => access.op === "variable" && generators.length === family.generators.length)
    .map(({ access }) => access);
  const apart = pairsOf(cells).flatMap(([a, b]) => {
    const places =
      a.name === b.name
        ? [...a.args.keys()].filter((i) => readsArray(a.args[i]) && !sameValue(a.args[i], b.args[i]))
        : [];
    const [first, second] = [a, b].map(({ args }) => places.map((i) => args[i]));
    return places.length === 0
      ? []
      : [
          forall(
            family.generators,
            places.length === 1 ? apply("ne", first[0], second[0]) : not(allEqual(first, second)),
          ),
        ];
  });
  return [...inRange, ...apart].map((condition) => [condition]);
}

/** That a `where` of the family leaves nothing out. */
function onGuards({ generators }: Family): Ladder[] {
  return generators.flatMap(({ name, set, where }, i) =>
    where === undefined ? [] : [[forall([...generators.slice(0, i), { name, set }], where)]],
  );
}

/** Simple conditions that the given data meets, and that may be what a proof of the item lacks. */
export function candidateConditions(
  model: FamilyModel,
  item: string,
  premises: readonly string[],
  required: readonly Term[],
  given: Data,
): Ladder[] {
  const goals = model.families.filter((family) => family.item === item);
  const others = model.families.filter(
    (family) => family.item === undefined || (family.item !== item && premises.includes(family.item)),
  );
  const whole = (family: Family): Term => ({ op: "forall", generators: family.generators, body: family.body });
  const near = parametersUnder(model, goals.map(whole));
  const parameters = unique([...near, ...parametersUnder(model, others.map(whole))], ({ name }) => name).slice(0, 10);
  const ladders = [
    ...required.map((condition) => [condition]),
    ...goals.flatMap((family) => onIndices(model, family)),
    ...others.flatMap(onGuards),
    ...onParameters(model, parameters),
  ];
  const met = ladders
    .map((ladder) => ladder.filter((condition) => holds(condition, model, given)))
    .filter(({ length }) => length > 0);
  return unique(met, (ladder) => keyOf(ladder[0])).slice(0, MOST_LADDERS);
}
