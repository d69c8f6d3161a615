/**
 * The embedded compiler brings MiniZinc's `gecode_presolver` library. An installed one uses Gecode's own, which keeps
 * other globals whole. Each library here is `gecode_presolver` with the files replaced in which that matters.
 *
 * What Gecode's own library changes without changing a fixpoint is left out: half reification, reified tables, and
 * `element` with an offset.
 */
import { STANDARD_LIBRARY } from "../../minizinc/compiler.js";
import { type Constraint, isRef, type Model, type Operand, scope } from "../../model/model.js";
import { pairsOf } from "../../model/partition.js";
import type { Library, SourceText } from "../solver.js";

const VARS = "array[int] of var int";
const OPTIONALS = "array[int] of var opt int";

/** A predicate that reaches the solver as one constraint, of which nothing is known. */
function whole(name: string, parameters: Record<string, string>): Record<string, string> {
  const entries = Object.entries(parameters);
  const head = entries.map(([id, type]) => `${type}: ${id}`);
  const passed = entries.flatMap(([id, type]) =>
    type === OPTIONALS
      ? [
          [`${VARS}: ${id}`, `[if is_fixed(e) /\\ absent(fix(e)) then 0 else deopt(e) endif | e in ${id}]`],
          [`array[int] of var bool: has_${id}`, `[occurs(e) | e in ${id}]`],
        ]
      : [[`${type}: ${id}`, id]],
  );
  const declaration = `predicate whole_${name}(${passed.map(([parameter]) => parameter)});`;
  const definition = `predicate fzn_${name}(${head}) = whole_${name}(${passed.map(([, argument]) => argument)});`;
  return { [`fzn_${name}.mzn`]: `${declaration}\n${definition}\n` };
}

function wholeArgument(end: "max" | "min"): Record<string, string> {
  const name = `${end}imum_arg_bool`;
  return {
    [`fzn_arg_${end}_bool.mzn`]: `
predicate gecode_${name}_offset(array[int] of var bool: x, int: first, var int: i);
predicate fzn_${name}(array[int] of var bool: x, var int: i) = gecode_${name}_offset(x, min(index_set(x)), i);`,
  };
}

/** The standard library gives lookups at the same two indices one flat index, through which they prune together. */
function lookupIn2d(name: string, type: string): string {
  const head = `predicate array_var_${name}_element2d_nonshifted(var int: i, var int: j, array[int, int] of var ${type}: x, var ${type}: y)`;
  const [rows, columns] = ["index_set_1of2(x)", "index_set_2of2(x)"];
  if (name === "int" || name === "bool") {
    return `predicate gecode_${name}_element2d(var int: i, var int: j, array[int] of var ${type}: x, set of int: rows, set of int: columns, var ${type}: y);
${head} = gecode_${name}_element2d(i, j, array1d(x), ${rows}, ${columns}, y);`;
  }
  const place = `((i - min(${rows})) * card(${columns}) + j - min(${columns}) + 1) :: domain`;
  return `${head} = array_var_${name}_element_nonshifted(${place}, array1d(x), y);`;
}

const WHOLE_GLOBALS: Record<string, string> = {
  "fzn_disjunctive_strict.mzn": `
predicate gecode_schedule_unary(${VARS}: s, array[int] of int: d);
predicate whole_disjunctive_strict(${VARS}: s, ${VARS}: d);
predicate fzn_disjunctive_strict(${VARS}: s, ${VARS}: d) =
  forall(e in d)(e >= 0) /\\ if is_fixed(d) then gecode_schedule_unary(s, fix(d)) else whole_disjunctive_strict(s, d) endif;`,
  ...whole("disjunctive", { s: VARS, d: VARS }),
  ...whole("disjunctive_opt", { s: OPTIONALS, d: VARS }),
  ...whole("disjunctive_strict_opt", { s: OPTIONALS, d: VARS }),
  ...whole("cumulative_opt", { s: OPTIONALS, d: VARS, r: VARS, b: "var int" }),
  ...whole("sliding_among_int", { low: "int", up: "int", width: "int", x: VARS, values: "set of int" }),
  ...whole("sliding_among_bool", { low: "int", up: "int", width: "int", x: "array[int] of var bool", value: "bool" }),
  ...wholeArgument("max"),
  ...wholeArgument("min"),
};

const WHOLE_LOOKUPS: Record<string, string> = {
  "redefinitions-2.5.2.mzn": Object.entries({ int: "int", bool: "bool", float: "float", set: "set of int" })
    .map(([name, type]) => lookupIn2d(name, type))
    .join("\n"),
};

const CALLS_WHOLE_GLOBAL = /^(fzn_)?(disjunctive|cumulative|sliding_among|arg_(max|min)|m(ax|in)imum_arg|writes_seq)/;

/** Whether two lookups in arrays of variables share an index that the compiler computed from two. */
function sharesFlatIndex({ constraints, variables }: Model): boolean {
  const uses = new Map<number, number>();
  for (const constraint of constraints) for (const v of scope(constraint)) uses.set(v, (uses.get(v) ?? 0) + 1);
  const computed = new Set(
    constraints.filter((c) => c.predicate === "int_lin_eq" && scope(c).length > 2).flatMap(scope),
  );
  return constraints.some(
    ({ predicate, args: [index] }) =>
      /^array_var_(int|bool)_element$/.test(predicate) &&
      isRef(index) &&
      variables[index.v].names.length === 0 &&
      computed.has(index.v) &&
      (uses.get(index.v) ?? 0) > 2,
  );
}

/** Gecode's own library, as the MiniZinc IDE has it. */
export const OWN_LIBRARY: Library = {
  name: "gecode-own",
  matters: ({ identifiers }, model) =>
    [...identifiers].some((id) => CALLS_WHOLE_GLOBAL.test(id)) || sharesFlatIndex(model),
  files: () => ({ ...WHOLE_GLOBALS, ...WHOLE_LOOKUPS }),
};

/** Gecode 6.2.0's library names its files in a way that MiniZinc 2.6 no longer looks for, so these are decomposed. */
const DECOMPOSED: readonly string[] = [
  ...["lex_less", "lex_lesseq", "member"].flatMap((name) => [`${name}_int`, `${name}_bool`]),
  ...["member_int_reif", "member_bool_reif", "value_precede_int", "value_precede_set"],
  ...["all_equal_int", "arg_max_int", "arg_min_int"],
];

/** Files whose globals reach Gecode there as they do here, or are decomposed into something that prunes alike. */
const POSTED_ALIKE =
  /^(table|count|global_cardinality|bin_packing|(in|de)creasing|at_(least|most)|exactly|(among|circuit|diffn|disjoint|disjunctive\w*|distribute|int_set_channel|inverse|inverse_set|link_set_to_booleans|nvalue|partition_set|range|regular|roots|sort|sum_pred|sliding_sum)\.)/;
const ONLY_DISTINCT = /^(all_?different|cumulative)\.mzn$/;

/** That compiler stops with a type error at this file, so such a model has no run there. */
export const runsOnDebian = ({ includes }: SourceText): boolean => !includes.has("globals.mzn");

/** An `all_different` that the modeller asks to be domain consistent is taken at their word. A note says so. */
export const asksForDomain = ({ predicate, annotation }: Constraint): boolean =>
  predicate === "all_different_int" && annotation === "domain";

function withPairs(model: Model): Model {
  const isSplit = (constraint: Constraint): boolean =>
    constraint.predicate === "all_different_int" && !asksForDomain(constraint);
  if (!model.constraints.some(isSplit)) return model;
  const constraints = model.constraints.flatMap((constraint) =>
    isSplit(constraint)
      ? pairsOf(constraint.args[0] as Operand[]).map((args) => ({ predicate: "int_ne", args, item: constraint.item }))
      : [constraint],
  );
  return { ...model, constraints };
}

/** The library of Gecode 6.2.0, as Debian's MiniZinc 2.6.4 reads it. */
export const DEBIAN_LIBRARY: Library = {
  name: "gecode-debian",
  matters: (source) => runsOnDebian(source) && [...source.includes].some((file) => !POSTED_ALIKE.test(file)),
  files(source) {
    const others = [...source.includes].filter((file) => !POSTED_ALIKE.test(file) && !ONLY_DISTINCT.test(file));
    const isWhole = [...source.identifiers].some((id) => CALLS_WHOLE_GLOBAL.test(id));
    const decomposed = DECOMPOSED.map((name) => [`fzn_${name}.mzn`, `include "${STANDARD_LIBRARY}/fzn_${name}.mzn";`]);
    return { ...(isWhole && WHOLE_GLOBALS), ...(others.length > 0 && Object.fromEntries(decomposed)) };
  },
  rewrite: withPairs,
};
