import type { Dice } from "../../src/model/dice.js";

/*
 * In each pattern the goal is redundant for all data. `«right¦wrong¦wrong»` marks a place where a small change to a
 * bound, a guard or a sign can be made. `N` and `M` are ranges of n and m values that start at `n0` and `m0` and end
 * at `n9` and `m9`. `{a ↔ b}` is an equivalence in any spelling, and `{a ≠ b}` a disequality.
 */
const BOOLEANS = `array[N] of var M: x; array[N, M] of var bool: z;
  constraint forall(i in «N¦n0 + 1..n9», j in «M¦m0..m9 - 1»)({x[i] = j ↔ z[i, j]});`;
const SETS = `array[N] of var M: x; array[M] of var set of N: S;
  constraint forall(i in «N¦n0..n9 - 1», j in «M¦m0 + 1..m9»)({x[i] = j ↔ i in S[j]});`;
const PERMUTATION = `array[N] of var N: x; array[N] of var N: y;
  constraint forall(i in N, j in «N¦n0..n9 - 1¦n0 + 1..n9»«¦ where i != j»)({x[i] = j ↔ y[j] = i});`;
const EDGES = "0..1: rows; array[1..rows] of N: a; array[1..rows] of N: b;";

const PATTERNS = [
  `${PERMUTATION} GOAL forall(i, j in N where i «<¦<=» j)({x[i] ≠ x[j]«¦ + 1»});`,
  `${PERMUTATION} 0..2: d; constraint forall(i in n0..n9 - «1¦2»)(x[i + 1] = x[i] «+¦-» d);
   GOAL forall(i in n0..n9 - 1, j in n0..n9 - d)({y[j] = i ↔ y[j + d] = i + «1¦0»});`,
  `${PERMUTATION} constraint forall(i in n0..n9 - 1)(x[i] «<¦!=¦>» x[i + 1]);
   GOAL forall(i in n0«+ 1¦»..n9)({y[«n0¦n9»] ≠ i});`,
  `${BOOLEANS} GOAL forall(i in N)(sum(j in «M¦m0 + 1..m9»)(z[i, j]) «=¦<¦>» 1);`,
  `${BOOLEANS} GOAL forall(i in N, j, k in M where j «<¦<=» k)(not z[i, j] \\/ «not ¦»z[i, k]);`,
  `${BOOLEANS} constraint forall(i, k in N where i «<¦+ 1 <» k)({x[i] ≠ x[k]});
   GOAL forall(j in M)(sum(i in N)(z[i, j]) «<=¦=¦<» 1);`,
  `${BOOLEANS} ${EDGES} constraint forall(r in «1¦2»..rows)(x[a[r]] «<¦<=¦>» x[b[r]]);
   GOAL forall(r in 1..rows, j, k in M where k <= j«¦ + 1»)(z[a[r], j] -> not z[b[r], k]);`,
  `${BOOLEANS} ${EDGES} constraint forall(r in 1..rows«¦ where a[r] != b[r]¦ where a[r] < b[r]»)({x[a[r]] ≠ x[b[r]]});
   GOAL forall(r in 1..rows, j in M)(z[a[r], j] «+¦+ 2 *» z[b[r], j] <= 1);`,
  `${BOOLEANS} 0..2: cap; constraint forall(j in M)(sum(i in «N¦n0..n9 - 1»)(z[i, j]) <= cap«¦ + 1»);
   GOAL forall(j in M)(sum(i in N)(x[i] «=¦>=» j) <= cap);`,
  `${SETS} GOAL forall(j, k in M where j «<¦<=» k)(S[j] «intersect¦diff» S[k] = {});`,
  `${SETS} 0..2: cap; constraint forall(j in M)(sum(i in N)(x[i] = j) «<=¦>=» cap);
   GOAL forall(j in M)(card(S[j]) «<=¦<¦=» cap);`,
  `array[N] of var M: x; «0¦-1»..1: gap; constraint forall(i in n0«¦ + 1»..n9 - 1)(x[i] «+¦-» gap <= x[i + 1]);
   GOAL forall(i, j in N where i «<¦!=» j)(x[i] «<=¦<» x[j]);`,
  `array[N] of var M: x; array[N] of «1¦0»..2: w; constraint forall(i, j in N where i < j«¦ /\\ w[j] > 1»)(x[i] «+¦-» w[i] <= x[j]);
   GOAL forall(i, j in N where i «!=¦<=» j)({x[i] ≠ x[j]});`,
  `array[N] of var M: x; array[N] of var bool: b; constraint forall(i in n0..n9 - 1)(b[i] -> x[i] «=¦<=» x[i + 1]);
   GOAL forall(i in n0..n9«- 1¦»)(not b[i] \\/ x[i] «>=¦>» x[i + 1]);`,
];

const SITE = /«(.*?)»/g;

/** A model over parameters with an item called `goal`. If it is `broken`, one small change was made to it. */
export function drawModel(dice: Dice, broken: boolean): string {
  const pattern = dice.pick(PATTERNS);
  const changed = broken ? dice.below(pattern.match(SITE).length) : -1;
  let site = 0;
  const either = (a: string, b: string): [string, string] => (dice.chance(0.5) ? [a, b] : [b, a]);
  const body = pattern
    .replace(SITE, (_, choices: string) => {
      const [right, ...wrong] = choices.split("¦");
      return site++ === changed ? dice.pick(wrong) : right;
    })
    .replace(/\{([^{}]*?) ↔ (.*?)\}/g, (_, left: string, right: string) => {
      const [a, b] = either(left, right);
      return dice.pick([`${a} <-> ${b}`, `(${a}) = (${b})`, `agree(${a}, ${b})`]);
    })
    .replace(/\{([^{}]*?) ≠ (.*?)\}/g, (_, left: string, right: string) => {
      const [a, b] = either(left, right);
      return dice.pick([`${a} != ${b}`, `not (${a} = ${b})`, `differ(${a}, ${b})`]);
    })
    .replace("GOAL", 'constraint :: "goal"');
  const range = (size: string): string => {
    const first = dice.pick([1, 1, 0]);
    const last = first === 1 ? size : `${size} - 1`;
    return `int: ${size}; int: ${size}0 = ${first}; int: ${size}9 = ${last}; set of int: ${size.toUpperCase()} = ${size}0..${size}9;`;
  };
  const helpers = `predicate agree(var bool: p, var bool: q) = p <-> q; predicate differ(var int: p, var int: q) = p != q;`;
  return [range("n"), range("m"), helpers, body, "solve satisfy;"].join("\n");
}
