import { type Domain, isInteger, isWithin } from "../../model/domain.js";
import type { Evaluation } from "../../model/families/evaluate.js";
import { cellVariables } from "../../model/families/instantiate.js";
import type { FamilyModel } from "../../model/families/model.js";
import type { GivenData } from "../../model/families/source.js";
import type { Model } from "../../model/model.js";

/** A cell of one of the families' variable arrays, with its declared domain. */
export interface Cell {
  readonly array: string;
  readonly name: string;
  readonly domain: Domain;
  /** Its variable in the compiled model. */
  readonly v: number;
}

/** All the cells in order, or how the compiled model contradicts their declarations. */
export function matchCells(model: FamilyModel, given: GivenData, flat: Model, evaluation: Evaluation): Cell[] | string {
  const byName = new Map(flat.variables.flatMap(({ names }, v) => names.map((name): [string, number] => [name, v])));
  const declared = cellVariables(model, evaluation);
  const cells: Cell[] = [];
  for (const { name: array } of model.variables) {
    const names = given.cellNames[array];
    if (names.length !== evaluation.cells(array).count) return `the compiler gives ${array} another size`;
    for (const name of names) {
      const [v, { domain }] = [byName.get(name), declared[cells.length]];
      const compiled = v === undefined ? undefined : flat.variables[v].domain;
      const comparable =
        compiled && isInteger(compiled) && isInteger(domain) ? { ...compiled, type: domain.type } : compiled;
      if (v === undefined || !comparable || !isWithin(comparable, domain))
        return `the compiler gives ${name} another domain`;
      cells.push({ array, name, domain, v });
    }
  }
  return cells;
}
