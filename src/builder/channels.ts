import * as R from "../model/ranges.js";
import { type Matrix, parametricSizes, statedSizes, type Vector } from "./arrays.js";
import { range } from "./functions.js";
import { forall } from "./loops.js";
import { list, misuse, unexpected } from "./misuse.js";
import { boundsOf, type Node, universe } from "./node.js";
import { anyNodeOf } from "./symbolic.js";
import { type BoolTerm, conditionOf, type IntLike, IntTerm, nodeOf, SetTerm, setNodeOf } from "./terms.js";

/** Whether the condition compares one variable with a constant, or says that a constant is in one set variable. */
function isAtom(node: Node): boolean {
  if (node.kind === "not") return isAtom(node.args[0]);
  if (node.kind === "member") {
    return node.set.kind === "variable" && node.element.kind === "linear" && node.element.terms.size === 0;
  }
  if (node.kind !== "compare") return node.kind === "variable" || node.kind === "truth";
  const [[term, coefficient], ...others] = node.difference.terms;
  return others.length === 0 && term.kind === "variable" && Math.abs(coefficient) === 1;
}

/** A channel of your own: each pair of atoms, such as `[x.le(3), S.has(1)]`, is true or false together. */
export function channel(links: Iterable<readonly [BoolTerm, BoolTerm]>): BoolTerm[] {
  return list(links, "a list of pairs of atoms").map((link, i) => {
    if (!Array.isArray(link) || link.length !== 2) throw unexpected("a pair of atoms", link);
    if (link.every((side) => isAtom(conditionOf(side)))) return link[0].iff(link[1]);
    throw misuse(
      `pair ${i + 1} of the channel is not two atoms, such as x.eq(3), x.le(3), S.has(3) or a Boolean variable`,
    );
  });
}

function variables<T>(terms: Iterable<T>, type: typeof IntTerm | typeof SetTerm): T[] {
  return list(terms, "a list of variables").map((term) => {
    const node = term instanceof type ? anyNodeOf(term) : undefined;
    if (node?.kind === "variable" && !node.symbol) return term;
    throw unexpected(type === SetTerm ? "a set variable" : "an integer variable", term);
  });
}

/** The variables, each of which must take only positions of a list of this length. */
function pointing<T extends IntTerm | SetTerm>(terms: readonly T[], length: number): readonly T[] {
  for (const term of terms) {
    const node = term instanceof SetTerm ? setNodeOf(term) : nodeOf(term);
    const values = term instanceof SetTerm ? universe(setNodeOf(term)) : [boundsOf(nodeOf(term))];
    if (node.kind === "variable" && !R.isSubset(values, R.interval(1, length))) {
      throw misuse(`the channel needs ${node.name} to lie within 1..${length}`);
    }
  }
  return terms;
}

/** Variables in rows and columns. */
export interface Rows<T> {
  readonly rows: readonly (readonly T[])[];
}

/** The atoms `z = 1` of a matrix of Boolean or 0..1 variables, which has a row for each of `count` variables. */
function flags(z: Rows<IntTerm> | Iterable<Iterable<IntTerm>>, count: number): BoolTerm[][] {
  const rows = list(
    z && "rows" in Object(z) ? (z as Rows<IntTerm>).rows : (z as Iterable<Iterable<IntTerm>>),
    "a matrix",
  );
  if (rows.length !== count) throw misuse(`the channel has ${count} variables but ${rows.length} rows of Booleans`);
  return rows.map((row) =>
    variables(row, IntTerm).map((flag) => {
      if (R.isSubset([boundsOf(nodeOf(flag))], [[0, 1]])) return flag.eq(1);
      throw unexpected("a Boolean or 0..1 variable", flag);
    }),
  );
}

function grid(rows: number, columns: (i: number) => number, link: (i: number, j: number) => BoolTerm): BoolTerm[] {
  return range(1, rows).flatMap((i) => range(1, columns(i)).map((j) => link(i, j)));
}

/** The same as a family, if both sides are whole arrays and the size of one depends on parameters. */
function family<A, B>(
  left: unknown,
  right: unknown,
  rightDimensions: number,
  link: (left: A, right: B, i: IntTerm, j: IntTerm) => BoolTerm,
): BoolTerm[] | undefined {
  const [rows, columns]: readonly (readonly IntLike[] | undefined)[] = [left, right].map(statedSizes);
  if (rows?.length !== 1 || columns?.length !== rightDimensions || !(parametricSizes(left) ?? parametricSizes(right)))
    return undefined;
  return [
    forall(range(1, rows[0]), (i) =>
      forall(range(1, columns[rightDimensions - 1]), (j) => link(left as A, right as B, i, j)),
    ),
  ];
}

type Integers = Vector<IntTerm>;
type Sets = Vector<SetTerm>;

/** `x[i] = j ⇔ y[j] = i`. */
export function permutationChannel(x: Iterable<IntTerm>, y: Iterable<IntTerm>): BoolTerm[] {
  const [xs, ys] = [variables(x, IntTerm), variables(y, IntTerm)];
  const n = xs.length;
  if (ys.length !== n) throw misuse(`a permutation channel needs two lists of one length, not ${n} and ${ys.length}`);
  pointing([...xs, ...ys], n);
  return (
    family<Integers, Integers>(x, y, 1, (a, b, i, j) => a(i).eq(j).iff(b(j).eq(i))) ??
    grid(
      n,
      () => n,
      (i, j) => xs[i - 1].eq(j).iff(ys[j - 1].eq(i)),
    )
  );
}

/** `x[i] = j ⇔ z[i,j] = 1`. */
export function booleanChannel(x: Iterable<IntTerm>, z: Rows<IntTerm> | Iterable<Iterable<IntTerm>>): BoolTerm[] {
  const xs = variables(x, IntTerm);
  const rows = flags(z, xs.length);
  for (const [i, row] of rows.entries()) pointing([xs[i]], row.length);
  return (
    family<Integers, Matrix<IntTerm>>(x, z, 2, (a, b, i, j) => a(i).eq(j).iff(b(i, j).eq(1))) ??
    grid(
      xs.length,
      (i) => rows[i - 1].length,
      (i, j) => xs[i - 1].eq(j).iff(rows[i - 1][j - 1]),
    )
  );
}

/** `x[i] = j ⇔ i ∈ S[j]`. */
export function setChannel(x: Iterable<IntTerm>, S: Iterable<SetTerm>): BoolTerm[] {
  const [xs, sets] = [variables(x, IntTerm), variables(S, SetTerm)];
  pointing(xs, sets.length);
  pointing(sets, xs.length);
  return (
    family<Integers, Sets>(x, S, 1, (a, b, i, j) => a(i).eq(j).iff(b(j).has(i))) ??
    grid(
      xs.length,
      () => sets.length,
      (i, j) => xs[i - 1].eq(j).iff(sets[j - 1].has(i)),
    )
  );
}

/** `j ∈ S[i] ⇔ z[i,j] = 1`. */
export function setBooleanChannel(S: Iterable<SetTerm>, z: Rows<IntTerm> | Iterable<Iterable<IntTerm>>): BoolTerm[] {
  const sets = variables(S, SetTerm);
  const rows = flags(z, sets.length);
  for (const [i, row] of rows.entries()) pointing([sets[i]], row.length);
  return (
    family<Sets, Matrix<IntTerm>>(S, z, 2, (a, b, i, j) => a(i).has(j).iff(b(i, j).eq(1))) ??
    grid(
      sets.length,
      (i) => rows[i - 1].length,
      (i, j) => sets[i - 1].has(j).iff(rows[i - 1][j - 1]),
    )
  );
}
