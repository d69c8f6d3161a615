/** Some of Gecode's propagators match no level. For witnesses, simpler propagators describe them more closely. */
import { type Argument, isArray, isRef, type Operand } from "../../../model/model.js";
import { pairsOf } from "../../../model/partition.js";
import * as R from "../../../model/ranges.js";
import type { Level } from "../../../model/strength.js";
import type { Description, Piece } from "../../solver.js";
import type { Call } from "./row.js";
import { dividesByConstant, modeOf } from "./table.js";

/** Past this length the disequalities cost more than a witness is worth. */
const LONGEST = 100;

const exactly = (predicate: string, ...args: Argument[]): Piece => ({
  constraint: { predicate, args },
  levels: ["domain"],
});

const onBounds = ({ predicate, args }: Call): Piece => ({ constraint: { predicate, args }, levels: ["boundsZ"] });

/** A fixed variable's value is taken from the others. */
const differing = (xs: readonly Operand[]): Piece[] => pairsOf(xs).map((pair) => exactly("int_ne", ...pair));

/** Once `xs[i]` is fixed to `j`, `ys[j]` is fixed to `i`. Nothing follows from a value that is removed. */
function mirror(xs: readonly Operand[], xFirst: number, ys: readonly Operand[], yFirst: number): Piece[] {
  return xs.flatMap((x, i): Piece[] => {
    const range = exactly("set_in", x, { set: R.interval(xFirst, xFirst + ys.length - 1) });
    if (!isRef(x)) return [range, exactly("int_eq", ys[Number(x) - xFirst] ?? yFirst + i, yFirst + i)];
    const then = (value: number): readonly [number, number] | undefined => {
      const y = ys[value - xFirst];
      return y !== undefined && isRef(y) ? [y.v, yFirst + i] : undefined;
    };
    return [range, { onceFixed: x.v, fixes: then }];
  });
}

function inverse({ args }: Call): Piece[] {
  const [xs, ys] = args.filter(isArray);
  const [xFirst, yFirst] = [Number(args[1]), Number(args[3])];
  return [...differing(xs), ...differing(ys), ...mirror(xs, xFirst, ys, yFirst), ...mirror(ys, yFirst, xs, xFirst)];
}

/** Below `domain`, `all_different` and `inverse` prune exactly what their pieces do. */
function permutation(calls: readonly Call[]): Description | undefined {
  const [call] = calls;
  const lengths = call.args.filter(isArray).map(({ length }) => length);
  const modes = new Set(calls.map(modeOf));
  const isOrdinary = lengths.every((length) => length <= LONGEST && length === lengths[0]);
  if (!isOrdinary || (modes.size === 1 && modes.has("domain"))) return undefined;
  const isInverse = call.predicate === "inverse_offsets";
  const byValue = (): Piece[] => (isInverse ? inverse(call) : differing(call.args[0] as Operand[]));
  const byBounds = isInverse ? byValue : (): Piece[] => [onBounds(call), ...byValue()];
  return {
    atLeast: modes.has("val") ? byValue : byBounds,
    atMost: modes.has("domain") ? undefined : modes.has("bounds") ? byBounds : byValue,
  };
}

function circuit({ predicate, args }: Call): Description | undefined {
  const [first, next] = [Number(args[0]), args[1] as Operand[]];
  const atLeast = (): Piece[] => [
    { constraint: { predicate, args }, levels: ["check"] },
    ...next.map((x, i) => exactly("int_ne", x, first + i)),
    ...differing(next),
  ];
  const about = (): Piece[] => [{ constraint: { predicate, args }, levels: "native" }];
  return next.length > 1 && next.length <= LONGEST ? { atLeast, about } : undefined;
}

/** The bounds of a quotient follow from two inequalities, which an engine propagates far faster. */
function quotient({ args: [x, divisor, q] }: Call): Piece[] {
  const terms = [x, q] as Operand[];
  const d = Number(divisor);
  return [exactly("int_lin_le", [-1, d], terms, 0), exactly("int_lin_le", [1, -d], terms, d - 1)];
}

/** A value that is used up is taken from the open variables. Under `bounds` there are Hall intervals too. */
function boundedCounts(calls: readonly Call[]): Description {
  const [{ predicate, args }] = calls;
  const [xs, cover, , highs] = args as Operand[][];
  const usedUp = (): Piece[] => cover.map((value, i) => exactly("at_most_int", highs[i], xs, value));
  const at = (level: Level): Piece[] => [{ constraint: { predicate, args }, levels: [level] }, ...usedUp()];
  return { about: () => at(calls.some((call) => modeOf(call) === "val") ? "forward" : "boundsZ") };
}

/** Each value is counted on its own, and the counts share the variables out. */
function variableCounts({ predicate, args }: Call): Piece[] {
  const [xs, cover, counts] = args as Operand[][];
  return [
    { constraint: { predicate, args }, levels: ["check"] },
    ...cover.map((value, i) => exactly("count", xs, value, counts[i])),
    exactly(
      "int_lin_le",
      counts.map(() => 1),
      counts,
      xs.length,
    ),
  ];
}

/** The engine's own propagator for an extremum is bounds consistent, and far faster than its search for supports. */
function extremum(calls: readonly Call[]): Description {
  const [{ predicate, args }] = calls;
  const pieces = (): Piece[] => [{ constraint: { predicate, args }, levels: "native" }];
  return { atLeast: pieces, atMost: calls.some(({ mode }) => mode === "domain") ? undefined : pieces };
}

/** `calls` are the ways in which the constraint may be posted. No variable repeats in them. */
export function describe(calls: readonly Call[]): Description | undefined {
  const [call] = calls;
  if (call.predicate === "all_different_int" || call.predicate === "inverse_offsets") return permutation(calls);
  if (call.predicate.startsWith("global_cardinality_low_up")) return boundedCounts(calls);
  if (call.predicate.startsWith("global_cardinality")) return { about: () => variableCounts(call) };
  if (/^(int_m(in|ax)|array_int_m(in|ax)imum)$/.test(call.predicate)) return extremum(calls);
  if (call.predicate === "circuit") return circuit(call);
  if (call.predicate !== "int_div" || !dividesByConstant(call)) return undefined;
  const pieces = (): Piece[] => quotient(call);
  return { atLeast: pieces, atMost: calls.some(({ mode }) => mode === "domain") ? undefined : pieces };
}
