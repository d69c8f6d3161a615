import { basename } from "node:path";
import { canonical, checkArguments, type DomainOf } from "../../catalogue/index.js";
import { type Argument, type Constraint, type Goal, isArray, isRef, type Model } from "../../model/model.js";
import { UNBOUNDED } from "../../model/ranges.js";
import type { Item } from "../../model/source.js";
import { finish, isPause, type Steps } from "../steps.js";
import { errorAt, locator } from "../text.js";
import { type Assembly, baseType, isRaw, type Statement } from "./assembly.js";
import { elementNames, Naming } from "./naming.js";
import { parseJson } from "./parse-json.js";
import { parseText } from "./parse-text.js";

export interface FlatZinc {
  readonly model: Model;
  readonly items: Item[];
  /** The constraints as they stand in the text, in order. */
  readonly statements: readonly Statement[];
}

export const isJson = (text: string): boolean => /^\s*\{/.test(text);

/** Reads FlatZinc, as text or as JSON. A constraint is an item, and those with one `mzn_constraint_name` are one. */
export function readFlatZinc(text: string, file: string): FlatZinc {
  return finish(readingFlatZinc(text, file));
}

export function* readingFlatZinc(text: string, file: string): Steps<FlatZinc> {
  const flat = yield* (isJson(text) ? parseJson : parseText)(text, file);
  const { statements } = flat;
  const locate = locator(text);
  const place = `${basename(file)}:`;
  const domainOf: DomainOf = (v) => flat.domains[v];
  const items: Item[] = [];
  const byLabel = new Map<string | undefined, number>();
  const constraints: Constraint[] = [];
  for (const [i, { constraint, label, start, end }] of statements.entries()) {
    if (isPause(constraints.length)) yield;
    const problem = checkArguments(constraint, domainOf);
    if (problem && !constraint.args.some((arg) => isOutOfReach(arg, flat))) throw errorAt(problem, file, text, start);
    constraint.item = byLabel.get(label) ?? items.length;
    if (constraint.item === items.length) {
      const [{ line, column }, { line: endLine }] = [locate(start), locate(end - 1)];
      const sharesLine = [statements[i - 1], statements[i + 1]].some(
        (next) => next && locate(next.start).line === line,
      );
      const name = label || `${place}${line}${sharesLine ? `:${column}` : ""}`;
      items.push({ name, file, line, ...(sharesLine && { column }), endLine, text: text.slice(start, end) });
      if (label) byLabel.set(label, constraint.item);
    }
    constraints.push(canonical(constraint));
  }
  const outputs = flat.declarations
    .filter(({ printed }) => printed)
    .map(({ name, dimensions, values }) => ({ name, dimensions, values }));
  const variables = (yield* nameVariables(flat)).variables();
  yield;
  const goal = flat.goal as Goal;
  return { model: { variables, constraints: constraints.concat(flat.implicit), goal, outputs }, items, statements };
}

/** A huge integer or an unbounded set is well typed, though the catalogue cannot take it. */
function isOutOfReach(arg: Argument, flat: Assembly): boolean {
  if (isArray(arg)) return arg.some((operand) => isOutOfReach(operand, flat));
  if (isRef(arg)) return flat.domains[arg.v].type === "opaque" && baseType(flat.domains[arg.v]) !== "float";
  if (isRaw(arg)) return !arg.raw.startsWith('"') && baseType({ type: "opaque", text: arg.raw }) !== "float";
  return typeof arg === "object" && arg.set.some(([low, high]) => low === -UNBOUNDED || high === UNBOUNDED);
}

/** The modeller's own identifiers come first, then printed arrays. The rest name only what is still nameless. */
function* nameVariables({ ids, domains, declarations }: Assembly): Steps<Naming> {
  yield;
  const naming = new Naming(ids, domains);
  const declared = new Set(
    declarations.filter(({ dimensions }) => dimensions.length === 0).map(({ values }) => values[0]),
  );
  const rank = ({ name, dimensions, printed }: Assembly["declarations"][number]): number => {
    if (name.startsWith("X_INTRODUCED_")) return dimensions.length === 0 ? 3 : 4;
    return dimensions.length === 0 ? 0 : printed ? 1 : 2;
  };
  let count = 0;
  for (const declaration of declarations.toSorted((a, b) => rank(a) - rank(b))) {
    const names = elementNames(declaration);
    const always = rank(declaration) < 2;
    for (const [i, value] of declaration.values.entries()) {
      if (isPause(count++)) yield;
      const nameless = isRef(value) && !naming.isNamed(value.v);
      if (always || (nameless && (declaration.printed || declared.has(value) || ids[value.v] === ""))) {
        naming.add(value, names[i]);
      }
    }
  }
  return naming;
}
