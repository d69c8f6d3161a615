import { InputError } from "../../model/errors.js";
import { ModelIndex } from "../families/model-index.js";
import { reflectionIn } from "../families/whole-model.js";
import { parse } from "../syntax/parse.js";
import type { Expression, Item, Type } from "../syntax/tree.js";
import { bare, walk, words } from "../syntax/walk.js";
import { identifier, locator, type Span } from "../text.js";
import type { Data } from "./compile.js";
import { dependents, overlap, type Project } from "./project.js";

/** How a value is put together, down to its numbers, strings and sets. */
export type DataType =
  | { readonly kind: "value" | "optional" | "variable" | "annotation" }
  | { readonly kind: "array"; readonly dimensions: number; readonly element: DataType }
  | { readonly kind: "fields"; readonly fields: readonly (readonly [written: string, DataType])[] };

/** All that a model leaves to its data. */
export interface Inputs {
  readonly enums: readonly string[];
  /** The parameters without a value, and the decision variables that the given data assigns. */
  readonly values: readonly { readonly name: string; readonly type: DataType }[];
  /**
   * If the model reads domains, as with `ub`, the variables that data could fix. Fixing one then changes what the
   * constraints say, where otherwise it only leaves out solutions.
   */
  readonly watched: Inputs["values"];
  /** False if the data defines something by decision variables, or gives an annotation that constraints read. */
  readonly comparable: boolean;
}

/** Where a data file gives a name its value. JSON has no `value` expression. */
export interface Assignment extends Span {
  readonly name: string;
  readonly value?: Expression;
}

const assignments: WeakMap<Data, readonly Assignment[]> = new WeakMap();

/** The keys of the outermost object, each with the span of its text between the quotes. */
function keysOf(json: string): Assignment[] {
  const keys: Assignment[] = [];
  let depth = 0;
  for (const { 0: token, 1: key, index } of json.matchAll(/"([^"\\]*(?:\\.[^"\\]*)*)"(?:\s*:)?|[[\]{}]/g)) {
    if (key === undefined) depth += "[{".includes(token) ? 1 : -1;
    else if (depth === 1 && token.endsWith(":"))
      keys.push({ name: key, start: index + 1, end: index + 1 + key.length });
  }
  return keys;
}

export function assignmentsIn(data: Data): readonly Assignment[] {
  if (!assignments.has(data)) {
    const { text, path, format } = data;
    const items = format === "dzn" ? parse(text, path) : undefined;
    assignments.set(data, items?.filter((item) => item.kind === "assignment") ?? keysOf(text));
  }
  return assignments.get(data) ?? [];
}

export function itemsOf({ files }: Project): Item[] {
  return files.flatMap(({ outline }) => outline.tree);
}

/** The items of the files that stand in for some of MiniZinc's library. */
export function libraryItemsOf({ library }: Project): Item[] {
  return Object.entries(library).flatMap(([name, text]) => parse(text, name));
}

/**
 * The items of the model proper. An included file that assigns constants, as in `include "week.dzn"`, is data like any
 * other: it is changed or swapped while the model stays as it is. So those assignments are left out.
 */
export function itemsWithoutData({ files, roots }: Project): Item[] {
  const definitions = files.flatMap(({ outline }) => outline.definitions);
  const varying = dependents(definitions, ["var"]);
  const isData = (item: Item): boolean => item.kind === "assignment" && !overlap(words(item), varying);
  return files.flatMap((file) => file.outline.tree.filter((item) => roots.includes(file) || !isData(item)));
}

/** Throws `InputError` if two of the files give a value to one name of the model. */
export function checkDisjoint(project: Project, data: readonly Data[], areInstancesGiven: boolean): void {
  const declared = new Set(
    itemsOf(project).flatMap((item) => (item.kind === "declaration" || item.kind === "enum" ? item.name : [])),
  );
  const firstFile = new Map<string, Data>();
  for (const file of data.length > 1 ? data : []) {
    for (const { name, start } of assignmentsIn(file).filter((assignment) => declared.has(assignment.name))) {
      const other = firstFile.get(name) ?? file;
      firstFile.set(name, other);
      if (other === file) continue;
      const help = areInstancesGiven
        ? "data that is not listed after --instances is common to all instances"
        : "if each is an instance of the model, list them after --instances";
      const line = file.path === "-D" ? undefined : locator(file.text)(start).line;
      throw new InputError(`'${name}' already has a value from ${other.path}; ${help}`, { file: file.path, line });
    }
  }
}

function dataType(
  type: Type,
  synonyms: ReadonlyMap<string, Type>,
  inherited: Pick<Type, "inst" | "optional">,
): DataType {
  const own = { inst: type.inst ?? inherited.inst, optional: type.optional || inherited.optional };
  const within = (inner: Type): DataType => dataType(inner, synonyms, own);
  const fieldsOf = (inner: DataType): readonly (readonly [string, DataType])[] =>
    inner.kind === "fields" ? inner.fields : [];
  switch (type.kind) {
    case "arrayType":
      return { kind: "array", dimensions: type.indices.length, element: within(type.element) };
    case "tupleType":
      return { kind: "fields", fields: type.fields.map((field, i) => [`${i + 1}`, within(field)]) };
    case "recordType":
      return { kind: "fields", fields: type.fields.map((field) => [identifier(field.name), within(field.type)]) };
    case "joinedType": {
      const fields = [type.left, type.right].flatMap((side) => fieldsOf(within(side)));
      return {
        kind: "fields",
        fields: fields.map(([name, inner], i) => [/^\d/.test(name) ? `${i + 1}` : name, inner]),
      };
    }
    default: {
      const domain = type.kind === "domainType" ? bare(type.domain) : undefined;
      const name = domain?.kind === "identifier" ? domain.name : "";
      const meant = synonyms.get(name);
      // Leaving the synonym out ends a circle of them, which the compiler then reports.
      if (meant) return dataType(meant, new Map([...synonyms].filter(([other]) => other !== name)), own);
      if (type.kind === "basicType" && type.name === "ann") return { kind: "annotation" };
      return { kind: own.inst === "var" ? "variable" : own.optional ? "optional" : "value" };
    }
  }
}

function isAllVariables(type: DataType): boolean {
  if (type.kind === "array") return isAllVariables(type.element);
  return type.kind === "fields" ? type.fields.every(([, field]) => isAllVariables(field)) : type.kind === "variable";
}

function holds(type: DataType, kind: "annotation" | "variable"): boolean {
  if (type.kind === "array") return holds(type.element, kind);
  return type.kind === "fields" ? type.fields.some(([, field]) => holds(field, kind)) : type.kind === kind;
}

/** Whether one of these names, or what is defined by it, reaches more than the search, the output and annotations. */
function reachesConstraints(project: Project, names: readonly string[]): boolean {
  if (names.length === 0) return false;
  const definitions = project.files.flatMap(({ outline }) => outline.definitions);
  const reached = dependents(definitions, names);
  return itemsOf(project).some((item) => {
    if (item.kind === "solve") return item.objective !== undefined && overlap(words(item.objective), reached);
    if (item.kind === "declaration") return reached.has(item.name) && !words(item.type).has("ann");
    return (item.kind === "constraint" || item.kind === "assignment") && overlap(words(item), reached);
  });
}

export function inputsOf(project: Project, data: readonly Data[]): Inputs {
  const items = itemsWithoutData(project);
  const defined = new Set(items.flatMap((item) => (item.kind === "assignment" ? item.name : [])));
  const synonyms = new Map(items.flatMap((item) => (item.kind === "synonym" ? [[item.name, item.type] as const] : [])));
  const open = items
    .filter((item) => item.kind === "declaration" || item.kind === "enum")
    .filter(({ name, value }) => value === undefined && !defined.has(name));
  const given = data.flatMap(assignmentsIn);
  const included = itemsOf(project).filter((item) => item.kind === "assignment");
  const assigned = new Set([...given, ...included].map(({ name }) => name));
  const declared = open
    .filter((item) => item.kind === "declaration")
    .map(({ name, type }) => ({ name, type: dataType(type, synonyms, { inst: undefined, optional: false }) }));
  // A switch that an included file sets cannot be set otherwise for the analysis, so the guard must hold it.
  const switches = included.filter(({ name }) => /^mzn_ignore_\w+_constraints$/.test(name) && !defined.has(name));
  const values: Inputs["values"] = [
    ...declared.filter(({ name, type }) => assigned.has(name) || !isAllVariables(type)),
    ...switches.map(({ name }) => ({ name, type: { kind: "optional" as const } })),
  ];
  const definitions = project.files.flatMap(({ outline }) => outline.definitions);
  const varying = dependents(definitions, ["var"]);
  const annotations = values.filter(({ type }) => holds(type, "annotation")).map(({ name }) => name);
  return {
    enums: open.filter((item) => item.kind === "enum").map(({ name }) => name),
    values,
    watched: reflectionIn(new ModelIndex(items)) ? declared.filter(({ type }) => holds(type, "variable")) : [],
    comparable:
      given.every(({ name, value }) => !value || !varying.has(name) || !overlap(words(value), varying)) &&
      !reachesConstraints(project, annotations),
  };
}

const RANDOM: ReadonlySet<string> = new Set([
  ...["bernoulli", "binomial", "cauchy", "chisquared", "discrete_distribution", "exponential", "fdistribution"],
  ...["gamma", "lognormal", "normal", "poisson", "tdistribution", "uniform", "weibull"],
]);

/** A function of MiniZinc's library that the model or its data calls, and that gives another value on each run. */
export function randomCallIn(project: Project, data: readonly Data[]): string | undefined {
  const items = [...itemsOf(project), ...libraryItemsOf(project)].filter(({ kind }) => kind !== "output");
  const own = new Set(items.flatMap((item) => (item.kind === "function" ? item.name : [])));
  for (const root of [...items, ...data.flatMap(assignmentsIn).flatMap(({ value }) => value ?? [])]) {
    for (const node of walk(root))
      if (node.kind === "call" && RANDOM.has(node.name) && !own.has(node.name)) return node.name;
  }
  return undefined;
}
