/** Puts the compiler's words back into the modeller's. */
import type { Context } from "./context.js";

/** An optional variable is two flat ones. Its value, `deopt(x)`, is shown as `x`; the other stays `occurs(x)`. */
export function plainName(name: string): string {
  return /^deopt\((.*)\)$/s.exec(name)?.[1] ?? name;
}

/** The first pattern that fits a flat predicate, less its prefix and its `_reif`, gives what the modeller wrote. */
const SOURCES: readonly (readonly [RegExp, string])[] = [
  [/float/, "arithmetic on floats"],
  [/^(int|bool)_lin_|^int_(plus|minus)$/, "a linear constraint"],
  [/^(int|bool|set)_(eq|ne|le|lt|ge|gt)$/, "a comparison"],
  [/^int_times$/, "a product"],
  [/^int_pow/, "pow"],
  [/_element(2d|_offset)?$/, "an array access with a variable index"],
  [/^(array_)?bool_(?!lq)/, "a Boolean connective"],
  [/^array_(int|bool)_lq$/, "lex_lesseq"],
  [/^array_int_lt$/, "lex_less"],
  [/^(array_int_maximum|int_max)$/, "max"],
  [/^(array_int_minimum|int_min)$/, "min"],
  [/^maximum_arg/, "arg_max"],
  [/^minimum_arg/, "arg_min"],
  [/^set_in$/, "a test of membership"],
  [/^cumulatives$|^schedule_cumulative/, "cumulative"],
  [/^schedule_unary/, "disjunctive"],
  [/^nooverlap$/, "diffn"],
  [/^precede/, "value_precede"],
  [/^array_set_partition$/, "partition_set"],
];

const FLAT_PREDICATE =
  /\b(?:(?:gecode|fzn|int|bool|set|float|array)_\w+|\w+_(?:int|bool|reif|imp|offsets?)|cumulatives|nooverlap|int2float)\b(?![[.]\w)/g;

function sourceOf(predicate: string): string {
  const stem = predicate.replace(/^(gecode|fzn)_|_(reif|imp)$/g, "");
  const known = SOURCES.find(([pattern]) => pattern.test(stem))?.[1];
  return known ?? stem.replace(/^(int|set)_(?!set_channel)|_(int|bool|offsets?)$/g, "");
}

/** The words of some files. A flat predicate among them is the modeller's own word. */
const vocabularies: WeakMap<Context["files"], Set<string>> = new WeakMap();

/** A sentence of the prover's, with each flat predicate that the user's files do not mention put as MiniZinc has it. */
export function plainWords(sentence: string, { files }: Pick<Context, "files">): string {
  if (sentence.search(FLAT_PREDICATE) < 0 || files.size === 0) return sentence;
  const own = vocabularies.get(files) ?? new Set([...files].flatMap((file) => file.join(" ").match(/\w+/g) ?? []));
  vocabularies.set(files, own);
  // Options and search annotations are quoted as they are to be typed.
  return sentence
    .replace(FLAT_PREDICATE, (word) => (own.has(word) || word.endsWith("_search") ? word : sourceOf(word)))
    .replace(/\b(solver's|Gecode's) an? /g, "$1 propagator for a ")
    .replace(/\bfor a (?=array)/g, "for an ");
}
