import { type Expr, eq, variable } from "../../../model/expr.js";
import { FORMULA, isArray, isRef, type Operand } from "../../../model/model.js";
import { pairsOf } from "../../../model/partition.js";
import type { Piece } from "../../solver.js";
import type { Call } from "./row.js";
import { modeOf } from "./table.js";

/** Past this length the pieces cost more than a witness is worth, and the ceiling stays `domain`. */
const LONGEST = 40;

const exactly = (predicate: string, ...args: Piece["constraint"]["args"]): Piece => ({
  constraint: { predicate, args },
  levels: ["domain"],
});

/** Bounds reasoning, and a fixed variable's value is taken from the others. */
function allDifferent({ predicate, args }: Call, withBounds: boolean): Piece[] {
  const pairs = pairsOf(args[0] as Operand[]).map((pair) => exactly("int_ne", ...pair));
  return withBounds ? [{ constraint: { predicate, args }, levels: ["boundsZ"] }, ...pairs] : pairs;
}

/** `x[i] = j <-> y[j] = i` for each pair. Gecode does less: it passes on only that a variable is fixed. */
function inverse({ args }: Call): Piece[] {
  const [xs, ys] = args.filter(isArray);
  const [xFirst, yFirst] = [Number(args[1]), Number(args[3])];
  const link = (x: Operand, i: number, y: Operand, j: number): Piece => {
    const refs = [x, y].filter(isRef);
    const term = (operand: Operand): Expr => (isRef(operand) ? variable(refs.indexOf(operand)) : Number(operand));
    const formula = eq(eq(term(x), xFirst + j), eq(term(y), yFirst + i));
    return { constraint: { predicate: FORMULA, args: [refs], formula }, levels: ["domain"] };
  };
  return [
    ...xs.map((x) => exactly("set_in", x, { set: [[xFirst, xFirst + ys.length - 1]] })),
    ...ys.map((y) => exactly("set_in", y, { set: [[yFirst, yFirst + xs.length - 1]] })),
    ...xs.flatMap((x, i) => ys.map((y, j) => link(x, i, y, j))),
  ];
}

/** Below `domain`, what `all_different` and `inverse` prune is no level, but it is within what some pieces prune. */
export function closerCeiling(calls: readonly Call[]): (() => Piece[]) | undefined {
  const [call] = calls;
  if (call.predicate !== "all_different_int" && call.predicate !== "inverse_offsets") return undefined;
  const modes = calls.map(modeOf);
  const lengths = call.args.filter(isArray).map(({ length }) => length);
  if (modes.includes("domain") || lengths.some((length) => length > LONGEST || length !== lengths[0])) return undefined;
  return () => (call.predicate === "inverse_offsets" ? inverse(call) : allDifferent(call, modes.includes("bounds")));
}
