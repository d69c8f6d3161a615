/**
 * Objects that must not overlap, in any number of dimensions. Each object has a position and a kind, the kind picks a
 * shape, and a shape is a set of boxes, each with a size and an offset from the position.
 */
import { and, type Expr, eq, implies, le, or } from "../../model/expr.js";
import * as R from "../../model/ranges.js";
import { type Definition, define, unequalLengths } from "../definition.js";
import { afford, everyPair, indexing, shift } from "../terms.js";

type Numbers = readonly number[];
type Terms = readonly Expr[];

/** Its two ends in each dimension, and the condition under which its object has it. */
interface Box {
  readonly present: Expr;
  readonly low: Terms;
  readonly high: Terms;
}

const OBJECTS = ["int", "int[]", "int[]", "set[]", "var int[]", "var int[]"] as const;
type Objects = [
  dimensions: number,
  sizes: Numbers,
  offsets: Numbers,
  shapes: readonly R.Ranges[],
  at: Terms,
  kinds: Terms,
];

function boxesByObject(...[dimensions, sizes, offsets, shapes, at, kinds]: Objects): Box[][] {
  const boxCount = kinds.length * shapes.reduce((count, shape) => count + R.size(shape), 0);
  afford(dimensions * boxCount * boxCount);
  return kinds.map((kind, object) => {
    const position = at.slice(object * dimensions, (object + 1) * dimensions);
    return shapes.flatMap((shape, s) =>
      R.toValues(shape).map((box) => {
        const row = (box - 1) * dimensions;
        return {
          present: eq(kind, s + 1),
          low: position.map((x, d) => shift(x, offsets[row + d])),
          high: position.map((x, d) => shift(x, offsets[row + d] + sizes[row + d])),
        };
      }),
    );
  });
}

function apart(a: Omit<Box, "present">, b: Omit<Box, "present">): Expr {
  return or(a.low.flatMap((_, d) => [le(a.high[d], b.low[d]), le(b.high[d], a.low[d])]));
}

/** `more` says what else is asked of all the boxes. */
function geost(objects: Objects, more: (boxes: Box[]) => Expr[]): Expr {
  const [, , , shapes, , kinds] = objects;
  const boxes = boxesByObject(...objects);
  const noOverlap = everyPair(boxes.length, (i, j) =>
    and(boxes[i].flatMap((a) => boxes[j].map((b) => implies(and([a.present, b.present]), apart(a, b))))),
  );
  return and([...indexing(kinds, 1, shapes.length), noOverlap, ...more(boxes.flat())]);
}

function inside(boxes: readonly Box[], low: Terms, high: Terms): Expr[] {
  return boxes.map((box) =>
    implies(box.present, and(low.flatMap((_, d) => [le(low[d], box.low[d]), le(box.high[d], high[d])]))),
  );
}

function touching(boxes: readonly Box[], side: "low" | "high", walls: Terms): Expr[] {
  return walls.map((wall, d) => or(boxes.map((box) => and([box.present, eq(box[side][d], wall)]))));
}

function objectProblem(...[dimensions, sizes, offsets, shapes, at, kinds]: Objects): string | undefined {
  if (dimensions < 1 || sizes.length % dimensions !== 0 || at.length !== kinds.length * dimensions)
    return "its matrices must have a column for each dimension";
  const boxes = R.interval(1, sizes.length / dimensions);
  if (!shapes.every((shape) => R.isSubset(shape, boxes))) return "a shape has a box that does not exist";
  return unequalLengths(sizes, offsets);
}

export const GEOST: readonly Definition[] = [
  define(
    "fzn_geost",
    OBJECTS,
    (dimensions, sizes, offsets, shapes, at, kinds) => geost([dimensions, sizes, offsets, shapes, at, kinds], () => []),
    { problem: objectProblem },
  ),
  ...["", "_smallest"].map((form) =>
    define(
      `fzn_geost${form}_bb`,
      [...OBJECTS, "var int[]", "var int[]"],
      (dimensions, sizes, offsets, shapes, at, kinds, low, high) =>
        geost([dimensions, sizes, offsets, shapes, at, kinds], (boxes) => [
          ...inside(boxes, low, high),
          ...(form === "" ? [] : [...touching(boxes, "low", low), ...touching(boxes, "high", high)]),
        ]),
      {
        problem: (dimensions, sizes, offsets, shapes, at, kinds, low, high) =>
          low.length === dimensions && high.length === dimensions
            ? objectProblem(dimensions, sizes, offsets, shapes, at, kinds)
            : "it needs two bounds for each dimension",
      },
    ),
  ),
  define(
    "fzn_geost_nonoverlap_k",
    ["var int[]", "int[]", "var int[]", "int[]"],
    (xs, xSizes, ys, ySizes) =>
      apart(
        { low: xs, high: xs.map((x, d) => shift(x, xSizes[d])) },
        { low: ys, high: ys.map((y, d) => shift(y, ySizes[d])) },
      ),
    { problem: unequalLengths },
  ),
];
