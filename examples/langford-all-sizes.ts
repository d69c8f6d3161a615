// Langford's problem (CSPLib 024) with m and n as parameters, so that a proof can cover every size.
import { forall, type IntLike, type IntTerm, ModelBuilder, max, permutationChannel, range } from "propcert";

export function langfordAllSizes(copies: number, digits: number): ModelBuilder {
  const model = new ModelBuilder();
  const m = model.parameter("m", copies);
  const n = model.parameter("n", digits);
  const N = m.times(n);
  const x = model.intArray("x", N, range(1, N)); // the position of each copy
  const y = model.intArray("y", N, range(1, N)); // the copy at each position

  const copy = (digit: IntTerm, k: IntLike): IntTerm => m.times(digit.minus(1)).plus(k);
  const lastStart = (digit: IntTerm): IntTerm => N.minus(m.minus(1).times(digit.plus(1)));

  model.constraint(
    "LX1",
    forall(range(1, N), (i) => forall(range(i.plus(1), N), (j) => x(i).ne(x(j)))),
  );
  model.constraint(
    "LX2",
    forall(range(1, n), (d) => forall(range(2, m), (k) => x(copy(d, k)).eq(x(copy(d, k.minus(1))).plus(d.plus(1))))),
  );
  model.constraint(
    "LY1",
    forall(range(1, N), (i) => forall(range(i.plus(1), N), (j) => y(i).ne(y(j)))),
  );
  model.constraint(
    "LY3",
    forall(range(1, n), (d) => forall(range(max([1, lastStart(d).plus(1)]), N), (j) => y(j).ne(copy(d, 1)))),
  );
  model.constraint("channel", permutationChannel(x, y));
  return model.search(x, "first_fail");
}

export default langfordAllSizes(2, 4);
