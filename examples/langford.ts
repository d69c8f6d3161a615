// Langford's problem (CSPLib 024): m copies of the digits 1..n. Example 12.
import { ModelBuilder, pairs, permutationChannel, range } from "propcert";

export function langford(m: number, n: number, searchOn: "x" | "y" | "both" = "x"): ModelBuilder {
  const model = new ModelBuilder();
  const N = m * n;
  const x = model.intArray("x", N, range(1, N)); // the position of each copy
  const y = model.intArray("y", N, range(1, N)); // the copy at each position

  model.constraint(
    "LX1",
    pairs(x).map(([a, b]) => a.ne(b)),
  );
  const copy = (digit: number, k: number): number => m * (digit - 1) + k;
  const lastStart = (digit: number): number => N - (m - 1) * (digit + 1);
  for (const d of range(1, n)) {
    for (const k of range(2, m)) model.constraint("LX2", x(copy(d, k)).eq(x(copy(d, k - 1)).plus(d + 1)));
  }

  model.constraint(
    "LY1",
    pairs(y).map(([a, b]) => a.ne(b)),
  );
  for (const d of range(1, n)) {
    for (const j of range(1, lastStart(d))) {
      const starts = y(j).eq(copy(d, 1));
      for (const k of range(2, m)) model.constraint("LY2", starts.iff(y(j + (k - 1) * (d + 1)).eq(copy(d, k))));
    }
    for (const j of range(Math.max(1, lastStart(d) + 1), N)) model.constraint("LY3", y(j).ne(copy(d, 1)));
  }

  model.constraint("channel", permutationChannel(x, y));
  return model.search({ x, y, both: [...x, ...y] }[searchOn], "first_fail");
}

export default langford(3, 9);
