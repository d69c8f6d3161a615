import type { Argument, Operand } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import type { Parameter } from "../definition.js";
import type { ArgumentSampler } from "./sampler.js";

export type Recipe = (draw: ArgumentSampler) => Argument[];
/** The names of some predicates, separated by spaces, and how to draw their arguments. */
type Row = readonly [names: string, recipe: Recipe];

function withIndex(cells: Parameter, result: Parameter): Recipe {
  return (draw) => [draw.intVar(0, draw.length + 1), draw.any(cells), draw.any(result)];
}

function cover(draw: ArgumentSampler): number[] {
  const first = draw.int(0, 1);
  return [first + draw.int(1, 2), first];
}

/** Lengths or heights of tasks, of which one in `rarity` is a variable. */
function sizes(draw: ArgumentSampler, rarity: number): Operand[] {
  return draw.many(() => (draw.int(1, rarity) === 1 ? draw.intVar(0, 2) : draw.int(1, 2)));
}

function byType(type: "int" | "bool"): Row[] {
  const result = `var ${type}` as const;
  const cells = `${result}[]` as const;
  return [
    [`array_${type}_element`, withIndex(`${type}[]`, result)],
    [`array_var_${type}_element`, withIndex(cells, result)],
    [
      `array_var_${type}_element2d`,
      (draw) => {
        const firsts = [draw.int(0, 1), draw.int(0, 1)];
        const xs = draw.many((k) => (k % 3 === 0 ? draw.any(result) : draw.any(type)), 4) as Argument;
        const sets = firsts.map((first) => ({ set: R.interval(first, first + 1) }));
        return [draw.intVar(0, 2), draw.intVar(0, 2), xs, ...sets, draw.any(result)];
      },
    ],
    [
      `table_${type}`,
      (draw) => {
        const xs = type === "int" ? draw.intVars(-1, 2) : draw.any(cells);
        return [xs, draw.many(() => (type === "int" ? draw.int(-1, 2) : draw.bool()), draw.length * draw.int(1, 8))];
      },
    ],
    [
      `array_${type}_lq array_${type}_lt`,
      (draw) =>
        [draw.length, draw.bool() ? draw.length : draw.int(1, 3)].map((length) =>
          draw.many(() => (type === "int" ? draw.intVar(0, 2) : draw.boolVar()), length),
        ),
    ],
    [
      `minimum_arg_${type}_offset maximum_arg_${type}_offset`,
      (draw) => [draw.any(cells), draw.int(0, 1), draw.intVar(0, 3)],
    ],
  ];
}

const ROWS: readonly Row[] = [
  ...byType("int"),
  ...byType("bool"),
  ["int_times", (draw) => [draw.intVar(-3, 3), draw.intVar(-3, 3), draw.intVar(-4, 6)]],
  ["int_div int_mod", (draw) => [draw.intVar(-5, 5), draw.intVar(-3, 3), draw.intVar(-3, 3)]],
  ["int_pow", (draw) => [draw.intVar(-2, 2), draw.intVar(-2, 3), draw.intVar(-2, 8)]],
  ["int_pow_fixed", (draw) => [draw.intVar(-2, 2), draw.int(-1, 3), draw.intVar(-2, 8)]],

  ["array_set_element", withIndex("set[]", "var set")],
  ["array_var_set_element", withIndex("var set[]", "var set")],
  [
    "array_set_element_union array_set_element_partition",
    (draw) => [draw.setVar(1, draw.length), draw.many(() => draw.setVar(0, 1)), draw.setVar(0, 2)],
  ],
  ["set_weights", (draw) => [draw.many((i) => i), draw.any("int[]"), draw.setVar(), draw.intVar()]],
  [
    "range",
    (draw) => {
      const first = draw.int(0, 1);
      return [draw.intVars(0, 2), first, draw.setVar(first, first + draw.length - 1), draw.setVar()];
    },
  ],

  [
    "inverse_offsets",
    (draw) => [draw.int(0, 2), draw.int(0, 2)].flatMap((least) => [draw.intVars(least, least + draw.length), least]),
  ],
  [
    "int_set_channel",
    (draw) => {
      const [xFirst, setFirst] = [draw.int(0, 2), draw.int(0, 2)];
      const sets = draw.many(() => draw.setVar(xFirst, xFirst + draw.length - draw.int(0, 1)), 2);
      return [draw.intVars(setFirst, setFirst + 2), xFirst, sets, setFirst];
    },
  ],
  [
    "link_set_to_booleans",
    (draw) => {
      const first = draw.int(0, 2);
      return [draw.setVar(first, first + draw.length), draw.any("var bool[]"), first];
    },
  ],
  [
    "inverse_set",
    (draw) => {
      const firsts = [draw.int(0, 2), draw.int(0, 2)];
      return [...firsts.toReversed().map((least) => draw.many(() => draw.setVar(least, least + 1), 2)), ...firsts];
    },
  ],

  ["all_different_int", (draw) => [draw.intVars(-1, 2, draw.length + 1)]],
  ["count", (draw) => [draw.intVars(0, 2), draw.intVar(0, 2), draw.intVar(-1, 3)]],
  ["at_least_int at_most_int", (draw) => [draw.int(0, 3), draw.intVars(0, 2), draw.int(0, 2)]],
  ["global_cardinality global_cardinality_closed", (draw) => [draw.intVars(0, 3), cover(draw), draw.intVars(0, 3, 2)]],
  [
    "global_cardinality_low_up global_cardinality_low_up_closed",
    (draw) => {
      const low = draw.many(() => draw.int(0, 1), 2);
      return [draw.intVars(0, 3), cover(draw), low, low.map((least) => least + draw.int(0, 2))];
    },
  ],
  [
    "bin_packing_load",
    (draw) => {
      const first = draw.int(0, 2);
      return [draw.intVars(0, 4, 2), draw.intVars(first, first + 2), draw.many(() => draw.int(0, 2)), first];
    },
  ],

  ["sort", (draw) => [draw.intVars(0, 2), draw.intVars(0, 2)]],
  ["precede", (draw) => [draw.intVars(0, 2, draw.length + 1), ...(draw.bool() ? [0, 1] : [2, 0])]],
  ["precede_set", (draw) => [draw.any("var set[]"), ...(draw.bool() ? [0, 1] : [2, 0])]],
  [
    "regular",
    (draw) => {
      const accepting = { set: R.fromValues([draw.int(1, 3), ...draw.values(1, 3)]) };
      const word = draw.intVars(1, 3, draw.length + 1);
      return [word, 3, 2, draw.many(() => draw.int(0, 3), 6), draw.int(1, 3), accepting];
    },
  ],
  [
    "circuit",
    (draw) => {
      const first = draw.int(0, 1);
      return [first, draw.intVars(first, first + draw.length, draw.length + 1)];
    },
  ],

  ["cumulatives", (draw) => [draw.intVars(0, 2), sizes(draw, 3), sizes(draw, 3), draw.intVar(1, 3)]],
  ["nooverlap", (draw) => [draw.intVars(0, 2), sizes(draw, 4), draw.intVars(0, 2), sizes(draw, 4)]],
  ["schedule_unary", (draw) => [draw.intVars(0, 4), draw.many(() => draw.int(1, 2))]],
  ["schedule_unary_optional", (draw) => [draw.intVars(0, 3), draw.many(() => draw.int(1, 2)), draw.any("var bool[]")]],
];

/** For the predicates on which arbitrary small arguments, with arrays of one length, would be invalid or dull. */
export const RECIPES: ReadonlyMap<string, Recipe> = new Map(
  ROWS.flatMap(([names, recipe]) => names.split(" ").map((name) => [name, recipe] as const)),
);
