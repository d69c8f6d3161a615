import type { Piece } from "../../kernel/piece.js";
import type { RuleSet } from "../../kernel/proof.js";
import type { Atom, Rule } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import { BOOLEAN } from "../../model/domain.js";
import { Unfinished } from "../../model/errors.js";
import * as R from "../../model/ranges.js";
import { solverOf } from "./supports.js";

const MOST_VALUES = 200;
const MOST_RULES = 3000;
/** A way down that is longer than this promises more closed domains than can be listed. */
const DEEPEST = 12;

/** For each of `among`, whether the rest of the model establishes it once `when` holds. */
export type Consequences = (when: readonly Atom[], among: readonly Atom[]) => readonly boolean[] | "fail";

/**
 * Where the rest of the model is so tight that it leaves few domains alone, the piece's own rules are not needed. This
 * goes through those domains, and gives the rules by which the rest gets to them, with a support for each of their
 * values. Undefined if they are too many, or if the piece prunes one of them.
 */
export function exhaustiveRules(piece: Piece, consequences: Consequences, budget: Budget): RuleSet | undefined {
  const outer = piece.values.slice(0, piece.outer);
  if (outer.reduce((total, values) => total + R.size(values), 0) > MOST_VALUES) return undefined;
  const places = outer.flatMap((values, v) => R.toValues(values).map((value) => ({ v, value })));
  // Only `=` can be said of an element of a set.
  const losses = places.map(
    ({ v, value }): Atom => (R.equal(outer[v], BOOLEAN.values) ? [v, "=", 1 - value] : [v, "!=", value]),
  );
  const rules: Rule[] = [];
  const supports: number[][] = [];
  let solve: ReturnType<typeof solverOf> | undefined;
  const firsts: (readonly boolean[] | "fail" | undefined)[] = [];
  /** What goes with one value, from the root. Those rules spare many of the longer ones. */
  const alone = (place: number): readonly boolean[] | "fail" => {
    firsts[place] ??= infer([place], root as readonly boolean[]);
    return firsts[place];
  };

  const isSupported = (gone: readonly boolean[]): boolean => {
    const lost = places.filter((_, i) => gone[i]);
    const fitting = supports.filter((support) => lost.every(({ v, value }) => support[v] !== value));
    return places.every(({ v, value }, i) => {
      if (gone[i] || fitting.some((support) => support[v] === value)) return true;
      solve ??= solverOf(piece, budget);
      const support = solve([...losses.filter((_, j) => gone[j]), [v, "=", value]]);
      return support !== undefined && fitting.push(support) > 0 && supports.push(support) > 0;
    });
  };

  /** The closed domains within the one that `path` leads to, which has lost `gone`, that have all of `kept`. */
  const visit = (path: readonly number[], gone: readonly boolean[], kept: readonly number[]): boolean => {
    if (path.length > DEEPEST || rules.length > MOST_RULES) return false;
    const own = [...kept];
    for (const place of places.keys()) {
      if (gone[place] || kept.includes(place)) continue;
      const hits = (lost: readonly boolean[] | "fail"): boolean => lost === "fail" || own.some((other) => lost[other]);
      if (!hits(alone(place))) {
        const next = path.length === 0 ? alone(place) : infer([...path, place], gone);
        if (next !== "fail" && !hits(next) && !visit([...path, place], next, own)) return false;
      }
      own.push(place);
    }
    return isSupported(gone);
  };

  const infer = (path: readonly number[], known: readonly boolean[]): readonly boolean[] | "fail" => {
    budget.check();
    const when = path.map((place) => losses[place]);
    const gone = consequences(when, losses);
    const gives = gone === "fail" ? gone : losses.filter((_, i) => gone[i] && !known[i] && !path.includes(i));
    if (gives.length > 0) rules.push({ when, gives });
    return gone;
  };

  const root = infer([], []);
  if (root === "fail") return undefined;
  try {
    return visit([], root, []) ? { rules, evidence: { kind: "supports", supports } } : undefined;
  } catch (error) {
    if (!(error instanceof Unfinished)) throw error;
    budget.check();
    return undefined;
  }
}
