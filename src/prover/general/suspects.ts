import { axiomsOf } from "../../kernel/families/domains.js";
import { identifier } from "../../minizinc/text.js";
import type { Budget } from "../../model/budget.js";
import { Evaluation } from "../../model/families/evaluate.js";
import { dataFault, instantiate, makeData } from "../../model/families/instantiate.js";
import { and, eq, isIn } from "../../model/families/logic.js";
import type { Data, FamilyModel, Parameter, Value } from "../../model/families/model.js";
import { apply, data, type Term } from "../../model/families/term.js";
import * as R from "../../model/ranges.js";
import { FamilyScript } from "../../smt/families/script.js";
import { inquire } from "../../smt/inquiries.js";
import { optional } from "../analysis/optional.js";
import { failsAtRoot, findWitness } from "../witness/index.js";
import { product } from "./literals.js";

/** The side conditions that failed, each as formulas that Z3 may satisfy. */
export interface Doubts {
  readonly model: FamilyModel;
  readonly item: string;
  readonly failures: readonly (readonly Term[])[];
}

const EFFORT = 400_000;
/** The ranges within which the integers are sought, in turn. The first is where most models make sense. */
const SIZES = [
  [2, 4],
  [-1, 6],
  [0, 30],
  [-200, 200],
];
/** These scripts have products, so Z3 takes longer over them than over the side conditions. */
const CHARACTERS_IN_A_UNIT = 150;
const MOST_CELLS = 400;
const MOST_SCREENED_CELLS = 64;

async function valuesOf(
  model: FamilyModel,
  formulas: readonly Term[],
  terms: readonly Term[],
  budget: Budget,
): Promise<number[] | undefined> {
  const script = new FamilyScript(axiomsOf(model));
  for (const formula of formulas) script.assert(formula);
  const asked = terms.map((term, i) => `(declare-const asked${i} Int)(assert (= asked${i} ${script.integer(term)}))`);
  const question = terms.length > 0 ? `(get-value (${terms.map((_, i) => `asked${i}`).join(" ")}))` : "";
  const text = [...script.lines, ...asked].join("\n");
  budget.spend(text.length / CHARACTERS_IN_A_UNIT);
  const { answer, reply } = await inquire(text, question, budget, EFFORT);
  const values = [...reply.matchAll(/asked\d+\s+(\(-\s*)?(\d+)/g)].map(
    ([, minus, digits]) => (minus ? -1 : 1) * Number(digits),
  );
  return answer === "sat" && values.length === terms.length ? values : undefined;
}

/** Fixes the parameters one after another, as each may give the next its index sets. */
async function dataFor(
  model: FamilyModel,
  failure: readonly Term[],
  [low, high]: readonly number[],
  budget: Budget,
): Promise<Data | undefined> {
  const free = model.parameters.filter(({ definition }) => definition === undefined);
  const isEnd = ({ name }: Parameter): boolean => name.startsWith("min(index_set");
  const small = (term: Term, from: number): Term => isIn(term, apply("range", from, high));
  const scalars = free.filter(({ type, indexSets }) => type === "int" && indexSets.length === 0);
  const formulas = [
    ...failure,
    ...scalars.map((parameter) => (isEnd(parameter) ? eq(data(parameter.name), 1) : small(data(parameter.name), low))),
  ];
  const chosen = new Map<string, Value[]>();
  const soFar = (): Data | undefined =>
    makeData(model, ({ name, type }, place) => chosen.get(name)?.[place] ?? (type === "set" ? [] : 0));
  for (const { name, type, indexSets, domain } of free) {
    const evaluation = new Evaluation(model, soFar() ?? {});
    const ranges = indexSets.map((set) => evaluation.elements(set) ?? []);
    const elements =
      type === "set"
        ? R.intersect((domain === undefined ? undefined : evaluation.elements(domain)) ?? [[1, high]], [[-high, high]])
        : [];
    if (ranges.reduce((count, set) => count * R.size(set), Math.max(1, R.size(elements))) > MOST_CELLS)
      return undefined;
    const cells = product(ranges.map(R.toValues)).map((at) => data(name, ...at));
    const members = R.toValues(elements);
    const terms = cells.flatMap((cell) =>
      type === "set" ? members.map((element) => isIn(element, cell)) : [type === "bool" ? eq(cell, 1) : cell],
    );
    const modest =
      type === "int" && indexSets.length > 0 && domain === undefined ? cells.map((cell) => small(cell, -high)) : [];
    const values = await valuesOf(model, [...formulas, ...modest], terms, budget);
    if (!values) return undefined;
    formulas.push(and(...terms.map((term, i) => eq(term, values[i]))));
    chosen.set(
      name,
      type === "set" ? cells.map((_, i) => members.filter((_, j) => values[i * members.length + j])) : values,
    );
  }
  const complete = soFar();
  return complete && dataFault(model, complete) === undefined ? complete : undefined;
}

function dataText(model: FamilyModel, given: Data): string {
  const evaluation = new Evaluation(model, given);
  const valueText = (parameter: Parameter, value: Value): string => {
    if (typeof value !== "number")
      return `{${value.map((element) => valueText({ ...parameter, type: "int" }, element)).join(", ")}}`;
    if (parameter.type === "bool") return `${value === 1}`;
    return parameter.enumName === undefined ? `${value}` : `to_enum(${identifier(parameter.enumName)}, ${value})`;
  };
  const setText = (set: Term): string => {
    if (typeof set !== "number" && set.op === "data") return identifier(set.name);
    const elements = evaluation.elements(set) ?? [];
    return elements.length === 0 ? "1..0" : `${R.min(elements)}..${R.max(elements)}`;
  };
  const lines = model.parameters.flatMap((parameter) => {
    const { name, indexSets, definition, computed, text } = parameter;
    const size = model.parameters.find(
      (other) => parameter.isEnum && other.text === `card(${identifier(name)})` && !other.computed,
    );
    if (size) return [`${identifier(name)} = anon_enum(${given[size.name][0]});`];
    if (definition !== undefined || computed || text !== undefined) return [];
    const cells = given[name].map((value) => valueText(parameter, value)).join(", ");
    return [
      `${identifier(name)} = ${indexSets.length === 0 ? cells : `array${indexSets.length}d(${indexSets.map(setText).join(", ")}, [${cells}])`};`,
    ];
  });
  return `${lines.join("\n")}\n`;
}

/**
 * False if, with the families written out on this data, a quick search finds no domains from which the item prunes more.
 * That takes no compiler, and spares two compiles for most data.
 */
async function mayBeNeeded({ model, item }: Doubts, given: Data, budget: Budget): Promise<boolean> {
  const evaluation = new Evaluation(model, given);
  if (model.variables.some(({ name }) => evaluation.cells(name).count > MOST_SCREENED_CELLS)) return true;
  const whole = instantiate(model, given);
  const own = model.items.findIndex(({ name }) => name === item);
  const rest = { ...whole, constraints: whole.constraints.filter((constraint) => constraint.item !== own) };
  if (failsAtRoot(rest, "ideal", budget)) return false;
  return (await findWitness(whole, rest, { profile: "ideal", budget, effort: "quick" })) !== undefined;
}

/** Small data on which a step of the proof fails, as texts of `.dzn` files. The item may or may not be needed there. */
export async function suspectData({ doubts }: { readonly doubts?: Doubts }, budget: Budget): Promise<string[]> {
  if (!doubts) return [];
  const isPromising = new Map<string, boolean>();
  for (const failure of doubts.failures.slice(0, 3)) {
    let found = 0;
    for (const size of SIZES) {
      const given = isPromising.size < 3 && found < 2 ? await dataFor(doubts.model, failure, size, budget) : undefined;
      if (!given) continue;
      found++;
      const text = dataText(doubts.model, given);
      if (isPromising.has(text)) continue;
      isPromising.set(text, text.trim() !== "" && ((await optional(() => mayBeNeeded(doubts, given, budget))) ?? true));
    }
  }
  return [...isPromising].flatMap(([text, is]) => (is ? text : []));
}
