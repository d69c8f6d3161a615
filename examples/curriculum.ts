// Balanced academic curriculum (CSPLib 030). Example 16.
import { ModelBuilder, max, pairs, range, setChannel, sum } from "propcert";

export interface Curriculum {
  readonly periods: number;
  readonly load: { readonly min: number; readonly max: number };
  readonly courses: { readonly min: number; readonly max: number };
  readonly credits: readonly number[];
  /** The first course of each pair precedes the second. */
  readonly before: readonly (readonly [number, number])[];
}

export function curriculum({ periods: n, load, courses, credits, before }: Curriculum): ModelBuilder {
  const model = new ModelBuilder();
  const m = credits.length;
  const total = credits.reduce((a, b) => a + b, 0);
  const x = model.intArray("x", m, range(1, n)); // each course's period
  const S = model.setArray("S", n, range(1, m)); // each period's courses
  const l = model.intArray("l", n, range(0, total)); // each period's load: both viewpoints share it
  const q = model.intArray("q", n, range(1, m)); // each period's number of courses, shared too
  const u = model.int("u", range(0, total));

  model.constraint("objective", u.eq(max(l)));
  for (const j of range(1, n)) {
    model.constraint("B1.1", l(j).in(load));
    model.constraint("B1.2", q(j).in(courses));
  }
  model.constraint("B2.1", sum(l).eq(total));
  model.constraint("B2.2", sum(q).eq(m));

  for (const j of range(1, n)) {
    const taken = range(1, m).map((i) => x(i).eq(j));
    model.constraint("BX1", sum(taken, credits).eq(l(j)));
    model.constraint("BX2", sum(taken).eq(q(j)));
  }
  for (const [first, second] of before) model.constraint("BX3", x(first).lt(x(second)));

  for (const [a, b] of pairs(S)) model.constraint("BS1", a.disjointFrom(b));
  for (const j of range(1, n)) {
    const held = range(1, m).map((i) => S(j).has(i));
    model.constraint("BS2", sum(held, credits).eq(l(j)));
    model.constraint("BS3", S(j).card().eq(q(j)));
  }
  for (const [first, second] of before) {
    for (const k of range(1, n - 1)) {
      for (const k2 of range(1, k)) model.constraint("BS4", S(k).has(first).implies(S(k2).has(second).not()));
    }
  }

  model.constraint("channel", setChannel(x, S));
  return model.search(x, "first_fail").minimize(u);
}

export default curriculum({
  periods: 3,
  load: { min: 3, max: 9 },
  courses: { min: 1, max: 4 },
  credits: [1, 3, 1, 2, 4, 4, 2, 3],
  before: [
    [1, 4],
    [2, 5],
    [4, 7],
    [3, 8],
  ],
});
