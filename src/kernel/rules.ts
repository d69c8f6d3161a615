import { type Atom, allowed } from "../model/atom.js";
import { BOOLEAN, type Domain } from "../model/domain.js";
import { evaluator } from "../model/evaluate.js";
import { and, type Expr, eq, implies, le, leaves, not, or, variable } from "../model/expr.js";
import { Unfinished } from "../model/limits.js";
import { append, groupBy } from "../model/partition.js";
import * as R from "../model/ranges.js";
import { Trie } from "../model/trie.js";
import { script } from "../smt/script.js";
import type { DerivedDomains } from "./chain.js";
import type { Conditions, SideCondition } from "./conditions.js";
import { areDistinct } from "./network.js";
import { lemmaAtom, type Piece, violation } from "./piece.js";
import type { RuleByRule, RuleSet, Support } from "./proof.js";
import { demand } from "./rejection.js";

/** The most values, and cases of supports, that one check of completeness goes through. */
const MOST_WORK = 5_000_000;

type Spend = (work: number) => void;

/** Corollary 8 and Theorem 9, and beyond them replay: from the premise of each rule, a chain reaches its conclusion. */
export function checkRules(
  known: DerivedDomains,
  piece: Piece,
  { set, chains }: RuleByRule,
  conditions: Conditions,
): void {
  demand(chains.length === set.rules.length, "rules-chains");
  const inLemma = (atom: Atom): Atom => lemmaAtom(piece, atom);
  set.rules.forEach(({ when, gives }, i) => {
    conditions.tick();
    known.apart(() => {
      known.assume(when.map(inLemma));
      known.run(chains[i], conditions);
      demand(known.holds(gives === "fail" ? gives : gives.map(inLemma)), "rules-conclusion", i + 1);
    });
  });
}

/** Returns a check that within a box of values each unit of the piece has a solution with each of them. */
function closedness(piece: Piece, spend: Spend): (box: readonly (readonly number[])[]) => boolean {
  const units = piece.units.map((unit) => ({ holds: evaluator(unit), variables: leaves(unit).map(({ v }) => v) }));
  return (box) =>
    units.every(({ holds, variables }) => {
      const cases = variables.reduce((product, v) => product * box[v].length, 1);
      spend(cases);
      const unsupported = variables.map((v) => new Set(box[v]));
      const tuple: number[] = [];
      let solved = false;
      for (let code = 0; code < cases; code++) {
        variables.reduce((rest, v) => {
          tuple[v] = box[v][rest % box[v].length];
          return Math.floor(rest / box[v].length);
        }, code);
        if (!holds(tuple)) continue;
        solved = true;
        for (const [i, v] of variables.entries()) unsupported[i].delete(tuple[v]);
      }
      return solved && unsupported.every(({ size }) => size === 0);
    });
}

/** That all the flags of some list are true, from a place on. Lists share their common starts and ends. */
function anyOf(lists: readonly (readonly Expr[])[], from: number, terms: Trie<Expr>): Expr {
  if (lists.some(({ length }) => length === from)) return 1;
  const groups = groupBy(lists, (list) => list[from]);
  const options = Array.from(groups, ([flag, rest]) => [flag, anyOf(rest, from + 1, terms)]);
  const known = terms.atList(options.flat());
  known.value ??= or(options.map(and));
  return known.value;
}

/** That some value of the domain lies in no support that fits in the domain. A union of closed domains is closed. */
function uncovered(
  piece: Piece,
  left: readonly Map<number, Expr>[],
  supports: readonly Support[],
  spend: Spend,
): Expr[] {
  const isClosed = closedness(piece, spend);
  const covering = new Map<Expr, Expr[][]>();
  for (const support of supports) {
    const box = support.map((values) => (typeof values === "number" ? [values] : values));
    const text = `[${box.join(" ")}]`;
    const isPart = (values: readonly number[], v: number): boolean =>
      values.length > 0 && values.every((value) => R.contains(piece.values[v], value));
    demand(box.length === piece.values.length && box.every(isPart), "support-values", text);
    // The length of a list is taken for the number of its values.
    demand(box.every(areDistinct), "support-repeats", text);
    demand(isClosed(box), "support-closed", text);
    // Inner variables can be closed and yet have no solution, and then the goal would do more than prune.
    const firstOpen = box.findIndex(({ length }) => length > 1);
    demand(firstOpen < piece.outer, "support-solution", text);
    const flags: Expr[] = [];
    for (let v = 0; v < left.length; v++) for (const value of box[v]) flags.push(left[v].get(value) ?? 0);
    for (const flag of flags) append(covering, flag, flags);
  }
  const terms = new Trie<Expr>();
  const isBare = (flag: Expr): Expr => and([flag, not(anyOf(covering.get(flag) ?? [], 0, terms))]);
  if (left.length === 0) return [+(supports.length === 0)];
  return [or(left.flatMap((flagOf) => Array.from(flagOf.values(), isBare)))];
}

/** That the piece's variables take values of the domain, all but the `chosen` one at an extreme. */
function atExtremes(left: readonly Map<number, Expr>[], high: readonly number[], chosen: Expr): Expr[] {
  return left.flatMap((flagOf, v) =>
    [...flagOf].flatMap(([value, flag]) => [
      implies(eq(variable(v), value), flag),
      or([eq(chosen, v), not(flag), high.includes(v) ? le(value, variable(v)) : le(variable(v), value)]),
    ]),
  );
}

/** Lemma 5: the rules are complete, in that every domain which they leave alone is closed for the piece. */
export function checkComplete(piece: Piece, { rules, evidence }: RuleSet): SideCondition {
  const outer = piece.values.slice(0, piece.outer);
  let work = 0;
  const spend: Spend = (more) => {
    work += more;
    if (work > MOST_WORK) throw new Unfinished("a set of rules is too large to check");
  };
  for (const values of outer) spend(50 * R.size(values));
  const domains: Domain[] = piece.values.map((values) => ({ type: "int", values }));
  const fresh = (domain: Domain): Expr => variable(domains.push(domain) - 1);
  // A domain is described by a flag for each value, which is true if the value is left.
  const left = outer.map((values) => new Map(R.toValues(values).map((value) => [value, fresh(BOOLEAN)])));
  const entailed = (atoms: readonly Atom[]): Expr =>
    and(
      atoms.flatMap((atom) => {
        lemmaAtom(piece, atom);
        spend(R.size(outer[atom[0]]));
        return R.toValues(R.subtract(outer[atom[0]], allowed(atom))).map((value) => not(left[atom[0]].get(value) ?? 0));
      }),
    );
  const leftAlone = [
    ...left.map((flagOf) => or([...flagOf.values()])),
    ...rules.map(({ when, gives }) => implies(entailed(when), gives === "fail" ? 0 : entailed(gives))),
  ];
  const notClosed =
    evidence.kind === "supports"
      ? uncovered(piece, left, evidence.supports, spend)
      : [
          ...atExtremes(left, evidence.high, fresh({ type: "int", values: [[0, piece.outer]] })),
          violation(piece, Array.from(outer.keys(), variable), evidence.definitions),
        ];
  return { script: script([...leftAlone, ...notClosed], (v) => domains[v]), guard: "rules-complete" };
}
