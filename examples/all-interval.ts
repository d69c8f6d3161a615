// All interval series (CSPLib 007). Example 13.
import { ModelBuilder, min, pairs, permutationChannel, range } from "propcert";

export function allInterval(n: number, searchOn: "x" | "y" | "both" = "x"): ModelBuilder {
  const model = new ModelBuilder();
  const x = model.intArray("x", n, range(1, n)); // the number at each position
  const u = model.intArray("u", n - 1, range(1, n - 1)); // the interval after each position
  const y = model.intArray("y", n, range(1, n)); // the position of each number
  const v = model.intArray("v", n - 1, range(1, n - 1)); // the position of each interval

  for (const [a, b] of pairs(x)) model.constraint("IX1.1", a.ne(b));
  for (const [a, b] of pairs(u)) model.constraint("IX1.2", a.ne(b));
  for (const i of range(1, n - 1)) {
    const step = x(i).minus(x(i + 1));
    model.constraint("IX2", u(i).eq(step.abs()));
  }

  for (const [a, b] of pairs(y)) model.constraint("IY1.1", a.ne(b));
  for (const [a, b] of pairs(v)) model.constraint("IY1.2", a.ne(b));
  for (const [i, j] of pairs(range(1, n))) {
    const gap = y(i).minus(y(j));
    model.constraint("IY2.1", gap.eq(1).implies(v(j - i).eq(y(j))));
    model.constraint("IY2.2", gap.eq(-1).implies(v(j - i).eq(y(i))));
  }
  const adjacent = y(1).minus(y(n)).abs().eq(1);
  model.constraint("IY3", adjacent.and(v(n - 1).eq(min([y(1), y(n)]))));

  model.constraint("channel.xy", permutationChannel(x, y));
  model.constraint("channel.uv", permutationChannel(u, v));
  return model.search({ x, y, both: [...x, ...y] }[searchOn], "first_fail");
}

export default allInterval(6);
