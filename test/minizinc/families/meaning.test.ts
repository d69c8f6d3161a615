import { expect, test } from "vitest";
import { auditReading } from "../../../src/audit/families/index.js";
import { solveModel } from "../../../src/engine/solve.js";
import { Budget } from "../../../src/model/budget.js";
import { Dice } from "../../../src/model/dice.js";
import { InputError } from "../../../src/model/errors.js";
import { holds } from "../../../src/model/families/evaluate.js";
import { instantiate, makeData } from "../../../src/model/families/instantiate.js";
import { familiesOf, misread } from "./harness.js";

const COMMON = `include "globals.mzn";
enum NURSE; enum SHIFT = {Day, Night} ++ Extra(1..1); enum TWO = anon_enum(2);
int: n; 0..infinity: none; array[int] of int: gap; array[0..1, 1..2] of int: grid; set of int: ODD; array[1..2] of set of int: near;
bool: strict; set of int: N = 1..n; type Small = 0..2; int: twice = assert(n > 1, "n", 2 * n);
array[N] of int: doubled = [2 * i | i in N]; array[1..3] of int: listed = [2, 0, 1];
function int: next(int: i, int: by = 1) = i + by;
function var int: distance(var int: a, var int: b) = abs(a - b);
predicate differ(var int: a, var int: b) = not (a = b);
predicate ignores(var int: a, var int: b) = b > 1;
predicate narrow(var 1..2: a) = a != 1;
predicate rising(array[int] of var int: a) = forall(i in min(index_set(a))..<max(index_set(a)))(a[i] < a[i + 1]);
predicate rising(array[int, int] of var int: a) = forall(i in index_set_1of2(a))(rising(a[i, ..]));
test even(int: i) = i mod 2 = 0;
constraint assert(forall(g in gap)(g > 0), "gap");`;
const DATA =
  "NURSE={Ann,Bo};n=3;none=0;gap=array1d(2..3,[2,1]);grid=array2d(0..1,1..2,[1,2,3,1]);ODD={1,3};near=[{2},{1,3}];strict=true";

const over = (declarations: string, ...constraints: string[]) =>
  constraints.map((c) => `${declarations} constraint ${c};`);
const CASES = [
  ...over(
    "array[N] of var 0..3: x§;",
    "forall(i, j in N where i < j)(differ(x§[i], x§[j]))",
    "forall(i in N)(if even(i) then x§[i] = 0 elseif strict /\\ i > 1 then x§[i] > 1 else true endif)",
    "forall(i in N)(i = n \\/ x§[i] <= x§[next(i)])",
    "forall(i in N)(x§[next(by: -1, i: i)] > 1 \\/ x§[i] = 0)",
    "forall(i in N)(not (x§[i + 1] = 1))",
    "forall(i in N)(differ(x§[i + 1], 1) \\/ x§[i] = 2)",
    "ignores(x§[4], x§[1]) \\/ x§[2] = 3",
    "narrow(x§[1]) \\/ narrow(x§[2])",
    "(let { int: unused = gap[1] } in x§[1] = 1) \\/ x§[2] = 1",
    "let { var int: d = distance(x§[1], x§[2]); constraint d > 1 } in d < x§[3]",
    "forall(i in N)(let { int: k = i } in exists(i in N where i != k)(x§[i] > x§[k] - 1))",
    "forall(i in ODD, k = i div 2 + 1 where k < n, j in near[k])(x§[i] != j)",
    "sum(i in index_set(gap))(gap[i] * x§[i]) = length(gap) + doubled[1] - none",
    "rising(x§) /\\ x§[1] = listed[2]",
    "rising([x§[n - i] | i in 1..<n]) /\\ rising(x§[2..])",
    "all_different(x§) /\\ alldifferent(i in N)(x§[i] + i)",
    "all_different([x§[1], 2] ++ x§[2..3])",
    "max(x§) - min([x§[1], x§[2]]) = min(ODD) /\\ max(x§[3], 1) < max(N)",
    "x§[x§[1]] = grid[x§[2], 1] \\/ doubled[x§[3]] = twice",
    "count(x§, 1) = 1 /\\ count(i in N)(x§[i] = 2) <= 1 /\\ at_most(1, x§, 0) /\\ count(i in N)(x§[i] > 1) > 0",
    "forall(i in N where x§[i] = 1)(i > 1) /\\ sum(i in N where x§[i] > 1)(i) != 3",
    "if x§[1] = 0 then x§[2] in {i + 1 | i in ODD} diff {4} endif",
    "x§[1] div (x§[2] - 1) = -1 <- (x§[3] - 2) mod 2 = -1",
    "count(x§[1..2], 2) = x§[3]",
    "forall(a in x§)(exists(b in x§)(a = b + 1 \\/ a = 0))",
    "clause([x§[1] = 1], [x§[i] < 2 | i in 2..n]) /\\ element(x§[1], x§, x§[2])",
    'redundant_constraint(assert(n > 0, "n", x§[1] < [| 1, 2 | 3, 0 |][2, 1]))',
  ),
  ...over(
    "array[0..1, 1..2] of var Small: m§;",
    "rising(m§)",
    "sum(m§) = 3 /\\ sum(row(m§, 0)) > sum(col(m§, 2)) /\\ forall(i in 0..1)(m§[i, 1] <= grid[i, 2])",
    "let { array[1..2, 0..1] of var int: t = array2d(1..2, 0..1, [m§[i, j] | j in 1..2, i in 0..1]) } in rising(t)",
    "array2d(3..4, 0..1, [m§[0, 1], m§[0, 2], m§[1, 1], m§[1, 2]])[4, 0] = 2 /\\ all_different(array1d(0..1, m§[0, ..]))",
  ),
  ...over(
    "array[NURSE] of var SHIFT: w§;",
    "w§[Ann] = Night /\\ forall(p in NURSE where p < max(NURSE))(w§[p] != w§[enum_next(p)])",
    "forall(p in NURSE)(w§[p] = to_enum(SHIFT, p + card(TWO)) \\/ w§[p] = enum_prev(SHIFT, Night))",
  ),
  ...over(
    "array[1..2] of var set of 1..2: s§; array[1..2] of var 0..2: x§;",
    "int_set_channel(x§, s§)",
    "all_disjoint(s§) /\\ card(s§[1] union s§[2]) = x§[1] /\\ x§[2] in s§[1] symdiff {1}",
    "(s§[3] != {} \\/ disjoint(s§[1], ODD)) /\\ s§[2] superset s§[1] intersect {2}",
    "sum(i in s§[1])(i) = x§[1] /\\ forall(i in s§[2])(x§[i] > 0)",
  ),
  "array[0..1] of var 0..3: f§; array[2..3] of var 0..2: g§; constraint inverse(f§, g§);",
  "var set(1) of 1..2: s§; array[1..3] of var bool: b§; constraint link_set_to_booleans(s§, b§);",
  "array[N] of var bool: b§; constraint sum(i in 1..4)(b§[i]) = 2 /\\ (b§[0] = b§[1]) /\\ not b§[4];",
  "array[N] of var 1..2: x§; array[N, 1..2] of var bool: b§ = array2d(N, 1..2, [x§[i] = j | i in N, j in 1..2]); constraint b§[1, 1] -> b§[2, 2];",
  "array[N] of var 0..3: x§; array[1..2] of var 1..2: part§ = [x§[i + 1] | i in 1..2]; var 1..1: d§ = abs(x§[1] - x§[2]); constraint rising(part§);",
];

test("each construct of the fragment has the solutions that the compiler gives it, and the audit agrees", async () => {
  const { wrong, outside, source } = await misread(COMMON, CASES, DATA);
  expect(outside).toEqual([]);
  expect(wrong).toEqual([]);
  expect(await auditReading(source, source.scenarios[0], Budget.of())).toHaveProperty("given");
});

/** A condition that is rich in indices out of range, divisions by 0 and empty loops, under every kind of context. */
function drawCondition(dice: Dice): string {
  const pick = (...makers: (() => string)[]) => dice.pick(makers)();
  const datum = (names: string[], depth: number): string =>
    depth <= 0 || dice.chance(0.5)
      ? dice.pick([...names, ...names, "0", "1", "2", "n"])
      : pick(
          () => `(${datum(names, depth - 1)} ${dice.pick(["+", "-", "*", "div", "mod"])} ${datum(names, depth - 1)})`,
          () => `gap[${datum(names, depth - 1)}]`,
          () => `max(${set(names, depth - 1)})`,
        );
  const set = (names: string[], depth: number) => `${datum(names, depth)}..${datum(names, depth)}`;
  const loop = (names: string[], depth: number, body: typeof integer) => {
    const name = dice.pick(["i", "j"]);
    const where = dice.chance(0.3) ? ` where ${name} != ${datum([...names, name], 1)}` : "";
    return `(${name} in ${dice.chance(0.5) ? "0..n" : set(names, 1)}${where})(${body([...names, name], depth - 1)})`;
  };
  const integer = (names: string[], depth: number): string => {
    const part = () => integer(names, depth - 1);
    if (depth <= 0 || dice.chance(0.3)) return dice.chance(0.8) ? `x§[${datum(names, 1)}]` : datum(names, 2);
    return pick(
      () => `(${part()} ${dice.pick(["+", "-", "*", "div", "mod"])} ${part()})`,
      () => `${dice.pick(["sum", "max"])}${loop(names, depth, integer)}`,
      () => `x§[${part()}]`,
      () => `bool2int(${truth(names, depth - 1)})`,
      () => `second(${part()}, ${part()})`,
      () => `if ${datum(names, 2)} > 0 then ${part()} else ${part()} endif`,
    );
  };
  const truth = (names: string[], depth: number): string => {
    const [part, term] = [() => truth(names, depth - 1), () => integer(names, depth - 1)];
    const comparison = () => `(${term()} ${dice.pick(["=", "!=", "<", ">="])} ${term()})`;
    if (depth <= 0) return dice.chance(0.2) ? `b§[${datum(names, 1)}]` : comparison();
    return pick(
      comparison,
      () => `(not ${part()})`,
      () => `(${part()} ${dice.pick(["/\\", "\\/", "\\/", "->", "<->", "xor"])} ${part()})`,
      () => `${dice.pick(["forall", "exists"])}${loop(names, depth, truth)}`,
      () => `differ(${term()}, ${term()})`,
      () => `(${term()} in ${set(names, 1)})`,
      () => `(let { int: k = ${datum(names, 2)} } in ${truth([...names, "k"], depth - 1)})`,
      () => `if ${datum(names, 2)} > 0 then ${part()} else ${part()} endif`,
    );
  };
  return truth([], 3);
}

const HELPERS = `int: n; array[1..2] of int: gap; function var int: second(var int: a, var int: b) = b; predicate differ(var int: a, var int: b) = not (a = b);`;

/** The compiler stops on some undefined terms, and one case that it finds false fails all. Halving isolates those. */
async function misreadAmong(cases: readonly string[]): Promise<string[]> {
  const wrong = await misread(HELPERS, cases, "n=2;gap=[2,0]").then(
    (result) => result.wrong,
    (error) => (error instanceof InputError ? undefined : Promise.reject(error)),
  );
  if (cases.length === 1 || (wrong && wrong.length < cases.length)) return wrong ?? [];
  const middle = cases.length >> 1;
  return [...(await misreadAmong(cases.slice(0, middle))), ...(await misreadAmong(cases.slice(middle)))];
}

const ROUNDS = Number(process.env.PROPCERT_TEST_EFFORT ?? 1);

test.each(Array.from({ length: ROUNDS }, (_, round) => round + Number(process.env.PROPCERT_SEED ?? 1)))(
  "random conditions with undefined parts are read as the compiler does (seed %i)",
  async (seed) => {
    const dice = new Dice(seed);
    const cases: string[] = [];
    while (cases.length < 40) {
      const written = `array[1..2] of var 0..2: x§; array[1..2] of var bool: b§; constraint ${drawCondition(dice)};`;
      const model = await familiesOf(`${HELPERS} ${written.replaceAll("§", "")}`);
      const data = makeData(model, (_, place) => (place === 0 ? 2 : 0));
      const isRead =
        model.outside.length === 0 && model.families.every(({ requires = 1 }) => holds(requires, model, data));
      // One case with no solution would hide all the others.
      if (isRead && (await solveModel(instantiate(model, data), { budget: Budget.of() })).solution) cases.push(written);
    }
    expect(await misreadAmong(cases)).toEqual([]);
  },
);
