import { abridged } from "../../catalogue/format.js";
import { type DomainOf, meaning, traitsOf } from "../../catalogue/index.js";
import { variable } from "../../model/expr.js";
import { type Argument, type Constraint, isArray, isRef } from "../../model/model.js";
import { formatExpression, formatSet, grouped, type Words } from "./expressions.js";

type Template = (...args: string[]) => string;

const infix =
  (operator: string): Template =>
  (a, b) =>
    `${a} ${operator} ${b}`;
const operation =
  (operator: string): Template =>
  (a, b, result) =>
    `${result} = ${a} ${operator} ${b}`;
/** A global of the standard library, with the places of its arguments among the flat ones. */
const call =
  (name: string, ...places: number[]): Template =>
  (...args) =>
    `${name}(${(places.length > 0 ? places.map((place) => args[place]) : args).join(", ")})`;
/** An array whose first index is not 1 says so, as in `[0: a, b]`. */
const from = (first: string, array: string): string => (first === "1" ? array : `[${first}: ${array.slice(1)}`);

/** The flat predicates that MiniZinc writes otherwise than as their name and arguments, less `_int` or `_bool`. */
const TEMPLATES: readonly (readonly [RegExp, Template])[] = [
  [/^set_in$/, infix("in")],
  [/^set_eq$/, infix("=")],
  [/^set_ne$/, infix("!=")],
  [/^set_le$/, infix("<=")],
  [/^set_lt$/, infix("<")],
  [/^set_subset$/, infix("subset")],
  ...["union", "intersect", "diff", "symdiff"].map((name) => [new RegExp(`^set_${name}$`), operation(name)] as const),
  [/^set_card$/, (set, size) => `card(${set}) = ${size}`],
  [/^int_pow/, (base, exponent, result) => `${result} = pow(${base}, ${exponent})`],
  [/_element$/, (index, cells, result) => `${cells}[${index}] = ${result}`],
  [/_element_offset$/, (index, first, cells, result) => `${from(first, cells)}[${index}] = ${result}`],
  [
    /_element2d$/,
    (i, j, cells, rows, columns, result) => `array2d(${rows}, ${columns}, ${cells})[${i}, ${j}] = ${result}`,
  ],
  [/^array_set_union$/, (sets, all) => `${all} = array_union(${sets})`],
  [/^array_set_partition$/, call("partition_set")],
  [/^array_(int|bool)_lq$/, call("lex_lesseq")],
  [/^array_(int|bool)_lt$/, call("lex_less")],
  [/^maximum_arg_/, (xs, first, place) => `${place} = arg_max(${from(first, xs)})`],
  [/^minimum_arg_/, (xs, first, place) => `${place} = arg_min(${from(first, xs)})`],
  [/^inverse_offsets$/, (f, firstOfG, g, firstOfF) => `inverse(${from(firstOfF, f)}, ${from(firstOfG, g)})`],
  [/^int_set_channel$/, (xs, first, sets, other) => `int_set_channel(${from(first, xs)}, ${from(other, sets)})`],
  [/^link_set_to_booleans$/, (set, bs, first) => `link_set_to_booleans(${set}, ${from(first, bs)})`],
  [/^inverse_set$/, (f, g, first, other) => `inverse_set(${from(first, f)}, ${from(other, g)})`],
  [/^circuit$/, (first, next) => `circuit(${from(first, next)})`],
  [/^range$/, (xs, first, places, image) => `range(${from(first, xs)}, ${places}, ${image})`],
  [
    /^bin_packing_load$/,
    (loads, bins, weights, first) => `bin_packing_load(${from(first, loads)}, ${bins}, ${weights})`,
  ],
  [/^precede/, call("value_precede", 1, 2, 0)],
  [/^cumulatives$/, call("cumulative")],
  [/^nooverlap$/, call("diffn", 0, 2, 1, 3)],
  [/^schedule_unary$/, call("disjunctive_strict")],
];

/** Those whose meaning is as short as the constraint. */
const BY_MEANING =
  /^(formula$|(int|bool)_(?!set|pow)|bool2int|array_bool_(and|or|xor)|array_int_m|table_|all_different_)/;

/** A flat constraint as a modeller would write it. */
export function formatAsWritten(
  constraint: Pick<Constraint, "predicate" | "args" | "formula">,
  words: Words,
  domainOf: DomainOf,
): string {
  const { predicate, args } = constraint;
  const { reified } = traitsOf(constraint);
  const format = (arg: Argument): string => {
    if (isArray(arg)) return `[${abridged(arg, format, ", ")}]`;
    if (isRef(arg)) return grouped(formatExpression(variable(arg.v), words));
    return typeof arg !== "object" ? `${arg}` : "set" in arg ? formatSet(arg.set) : arg.raw;
  };
  const expression =
    BY_MEANING.test(predicate) || (/^set_in(_|$)/.test(predicate) && !args.slice(0, 2).every(isRef))
      ? meaning(constraint, domainOf)
      : undefined;
  if (expression !== undefined) return formatExpression(expression, words);
  if (reified) {
    const condition = formatAsWritten({ predicate: reified.name, args: args.slice(0, -1) }, words, domainOf);
    return `${format(args[args.length - 1])} ${reified.mode === "reif" ? "<->" : "->"} ${grouped(condition)}`;
  }
  const template = TEMPLATES.find(([pattern]) => pattern.test(predicate))?.[1];
  return (template ?? call(predicate.replace(/^(fzn|gecode)_|_(int|bool)$/g, "")))(...args.map(format));
}
