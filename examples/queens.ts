// n-queens, an integer and a Boolean model. Examples 14, 22, 25, and with `global` Example 26.
import { allDifferent, type BoolTerm, booleanChannel, ModelBuilder, pairs, range, sum } from "propcert";

export function queens(n: number, columns: "pairwise" | "global" = "pairwise"): ModelBuilder {
  const model = new ModelBuilder();
  const x = model.intArray("x", n, range(1, n)); // the column of each row's queen
  const z = model.boolMatrix("z", n, n); // true where a queen stands

  model.constraint("QX1", columns === "global" ? allDifferent(x) : pairs(x).map(([a, b]) => a.ne(b)));
  for (const [i, j] of pairs(range(1, n))) {
    model.constraint("QX2.1", x(i).minus(i).ne(x(j).minus(j)));
    model.constraint("QX2.2", x(i).plus(i).ne(x(j).plus(j)));
  }

  for (const i of range(1, n)) {
    model.constraint("QZ1", sum(z.row(i)).eq(1));
    model.constraint("QZ2.1", sum(z.column(i)).le(1));
    model.constraint("QZ2.2", sum(z.column(i)).ge(1));
  }
  const diagonal = (column: (row: number) => number): BoolTerm[] =>
    range(1, n).flatMap((i) => (column(i) >= 1 && column(i) <= n ? [z(i, column(i))] : []));
  for (const k of range(2 - n, n - 2)) {
    model.constraint("QZ3", sum(diagonal((i) => i + k)).le(1));
    model.constraint("QZ3", sum(diagonal((i) => n + 1 + k - i)).le(1));
  }

  model.constraint("channel", booleanChannel(x, z));
  return model.search(x, "first_fail");
}

export default queens(6);
