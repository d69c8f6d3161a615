/**
 * FlatZinc forgets the modeller's names: arrays are flattened, equal variables merged, fixed and unused ones dropped.
 * So the model is compiled together with a roll call: a constraint for each declared variable, with a predicate that
 * has no definition. The compiler keeps each one, with its arguments resolved, and they are then taken out again.
 */
import { type Constraint, isArray, type Operand, type Output } from "../../model/model.js";
import { isRaw } from "../flatzinc/assembly.js";
import { type Naming, subscripts } from "../flatzinc/naming.js";
import { errorAt, quote, unquote } from "../text.js";
import type { DeclarationItem } from "./outline.js";
import { dependents, type ModelFile, overlap } from "./project.js";

/** A type as `minizinc --model-types-only` writes it. */
export interface Type {
  readonly type?: string;
  readonly dim?: number;
  /** Added here, for an array of arrays. */
  readonly element?: Type;
  readonly field_types?: readonly Type[] | Readonly<Record<string, Type>>;
}

export interface Declared extends DeclarationItem {
  readonly file: ModelFile;
  /** Its type cannot be read off its declaration. */
  readonly structured: boolean;
}

const CALL = "propcert_declared_";
const HEAD = "string: name, string: part, bool: printed, array[int] of int: bounds, array[int] of string: labels";
/** The library has `index_set_1of6`, and nothing for more dimensions. */
const MOST_DIMENSIONS = 6;
const MOST_MEMBERS = 1000;

/** One overload of `propcert_call` for each type. `deopt(<>)` would make the model fail, so it is 0 instead. */
function overloads(suffix: string, type: string, zero: string | undefined): string[] {
  const pass = (callee: string, part: string, x: string): string =>
    `${CALL}${callee}(name, ${part}, printed, bounds, labels, ${x})`;
  const plain = [
    `predicate ${CALL}${suffix}(${HEAD}, array[int] of var ${type}: x);`,
    `predicate propcert_call(${HEAD}, array[int] of var ${type}: x) = ${pass(suffix, "part", "x")};`,
  ];
  if (zero === undefined) return plain;
  const value = `if not is_fixed(e) then deopt(e) elseif absent(fix(e)) then ${zero} else deopt(fix(e)) endif`;
  const parts = [pass("bool", '"occurs"', "[occurs(e) | e in x]"), pass(suffix, '"deopt"', `[${value} | e in x]`)];
  return [...plain, `predicate propcert_call(${HEAD}, array[int] of var opt ${type}: x) = ${parts.join(" /\\ ")};`];
}

/** The members of the enum of `x`, one to a line. For plain integers `enum_of` is infinite. */
const MEMBERS: string = `let { any: s = enum_of(x) } in if s subset 1..${MOST_MEMBERS} then join("\\n", [show(e) | e in s]) else "" endif`;

function membersFunction(type: string, body: string): string {
  return `function string: propcert_members(array[int] of var ${type}: x) = ${body};`;
}

const PRELUDE: string = [
  ...overloads("int", "int", "0"),
  ...overloads("bool", "bool", "false"),
  ...overloads("float", "float", "0.0"),
  ...overloads("set", "set of int", undefined),
  // Every type has an overload of its own, since a coercion would add constraints to the model.
  ...["bool", "opt bool", "float", "opt float"].map((type) => membersFunction(type, '""')),
  ...["$$E", "opt $$E", "set of $$E"].map((type) => membersFunction(type, MEMBERS)),
  "function array[int] of int: propcert_bounds(set of int: s) = if card(s) = 0 then [1, 0] else [min(s), max(s)] endif;",
].join(" ");

/** The top-level declarations that are, or may hold, decision variables. */
export function declaredVariables(files: readonly ModelFile[]): Declared[] {
  const definitions = files.flatMap((file) => file.outline.definitions);
  const synonyms = definitions.filter(({ isType }) => isType);
  const structures = new Set(["any", "tuple", "record", ...synonyms.map(({ name }) => name)]);
  const varTypes = dependents(synonyms, ["var"]);
  const varying = dependents(definitions, ["var"]);
  return files.flatMap((file) =>
    file.outline.declarations
      .filter(({ name, typeWords }) => overlap(typeWords, varTypes) || (typeWords.has("any") && varying.has(name)))
      .map((declaration) => ({
        ...declaration,
        file,
        structured: declaration.nested || overlap(declaration.typeWords, structures),
      })),
  );
}

/** The source of the roll call. Line `i + 2` is about `declared[i]`. `types` is needed for the structured ones. */
export function rollCall(
  declared: readonly Declared[],
  types: Readonly<Record<string, Type>>,
  isEmbedded = true,
): string {
  // Only the type of an array is wanted for its enum. Given the variables, the embedded compiler may try to evaluate
  // their definitions. MiniZinc 2.6 does not, and cannot infer the type of an empty array.
  const ofSameType = (array: string): string => (isEmbedded ? `if false then ${array} else [] endif` : array);
  const lines = declared.map(({ name, file, start, dimensions, typeWords, structured, printed }) => {
    if (dimensions > MOST_DIMENSIONS) {
      throw errorAt(`'${name}' has more dimensions than the limit of ${MOST_DIMENSIONS}`, file.path, file.text, start);
    }
    const listed = structured && Object.hasOwn(types, name) ? types[name] : { dim: dimensions };
    const type = typeWords.has("tuple") ? listed : unwrapped(listed);
    return `constraint ${calls(quote(name), `'${name}'`, type, { printed, ofSameType }, 0)};`;
  });
  return [PRELUDE, ...lines].join("\n");
}

/** The compiler lists an array of arrays as an array of tuples with one field. */
function unwrapped(type: Type): Type {
  const [only, other] = Array.isArray(type.field_types) ? type.field_types : [];
  return type.dim && only?.dim && !other ? { dim: type.dim, element: unwrapped(only) } : type;
}

interface Manner {
  readonly printed: boolean;
  ofSameType(array: string): string;
}

/** `name` is a MiniZinc expression for the name of `value`. */
function calls(name: string, value: string, type: Type, manner: Manner, depth: number): string {
  const { printed, ofSameType } = manner;
  const { dim = 0, field_types: fields } = type;
  const indexSets = Array.from({ length: dim }, (_, i) => `index_set${dim > 1 ? `_${i + 1}of${dim}` : ""}(${value})`);
  if ((fields || type.element) && dim > 0) {
    const indices = indexSets.map((_, i) => `propcert_${depth}_${i}`);
    const element = `${name} ++ "[${indices.map((index) => `\\(${index})`)}]"`;
    const body = calls(element, `${value}[${indices}]`, type.element ?? { ...type, dim: 0 }, manner, depth + 1);
    return `forall(${indices.map((index, i) => `${index} in ${indexSets[i]}`)})(${body})`;
  }
  if (fields) {
    const parts = Object.entries(fields).map(([key, field]) => {
      const [shown, written] = Array.isArray(fields) ? [Number(key) + 1, Number(key) + 1] : [key, `'${key}'`];
      return calls(`${name} ++ ${quote(`.${shown}`)}`, `(${value}).${written}`, field, manner, depth);
    });
    return parts.join(" /\\ ") || "true";
  }
  if (type.type !== undefined && !["int", "bool", "float"].includes(type.type)) return "true";
  const bounds = indexSets.map((set) => `propcert_bounds(${set})`).join(" ++ ") || "[]";
  const values = dim > 0 ? `array1d(${value})` : `[${value}]`;
  const labels = [`propcert_members(${ofSameType(values)})`, ...indexSets.map(labelsOf)];
  return `propcert_call(${name}, "", ${printed}, ${bounds}, [${labels}], ${values})`;
}

/** The members of an enumerated index set, one to a line. Adding 0 turns a member into its number. */
function labelsOf(set: string): string {
  const plain = `card(${set}) = 0 \\/ forall(propcert_i in ${set} where propcert_i = min(${set}))(show(propcert_i) = show(propcert_i + 0))`;
  return `if ${plain} then "" else join("\\n", [show(propcert_i) | propcert_i in ${set}]) endif`;
}

export function isRollCall({ predicate }: Constraint): boolean {
  return predicate.startsWith(CALL);
}

/** Names the variables of one answer to the roll call, and returns them if a solver should print them. */
export function answer({ args }: Constraint, naming: Naming): Output[] {
  const [name, part] = args.slice(0, 2).map(text);
  const [bounds, [enumeration, ...labels], values] = args.slice(3).filter(isArray);
  const dimensions = labels.map((_, i) => [bounds[2 * i], bounds[2 * i + 1]] as [number, number]);
  const indices = dimensions.map(([low, high], i) => {
    const members = text(labels[i]);
    return members ? members.split("\n") : Array.from({ length: high - low + 1 }, (_, step) => low + step);
  });
  const wrap = (whole: string): string => (part ? `${part}(${whole})` : whole);
  const names = dimensions.length > 0 ? subscripts(indices).map((subscript) => `${name}[${subscript}]`) : [name];
  const listed = part === "occurs" ? "" : text(enumeration);
  const members = listed ? new Map(listed.split("\n").map((member, i) => [i + 1, member])) : undefined;
  for (const [i, value] of values.entries()) naming.add(value, wrap(names[i]), members);
  return args[2] === true ? [{ name: wrap(name), dimensions, values }] : [];
}

function text(arg: Operand | readonly Operand[]): string {
  return isRaw(arg) ? unquote(arg.raw) : "";
}
