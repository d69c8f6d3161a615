// Social golfers (CSPLib 010): g groups of s players for w weeks. Example 15.
import { type BoolTerm, ModelBuilder, pairs, range, setChannel, sum } from "propcert";

export function golfers(g: number, s: number, w: number, searchOn: "x" | "S" = "x"): ModelBuilder {
  const model = new ModelBuilder();
  const n = g * s;
  const x = model.intMatrix("x", n, w, range(1, g)); // each player's group in each week
  const S = model.setMatrix("S", g, w, range(1, n)); // each group's players in each week
  const weeks = range(1, w);

  for (const k of weeks) {
    for (const i of range(1, g)) model.constraint("GX1", sum(x.column(k).map((group) => group.eq(i))).eq(s));
  }
  for (const [l1, l2] of pairs(range(1, n))) {
    const apart = (k: number): BoolTerm => x(l1, k).ne(x(l2, k));
    model.constraint(
      "GX2",
      pairs(weeks).map(([k1, k2]) => apart(k1).or(apart(k2))),
    );
  }

  for (const k of weeks)
    model.constraint(
      "GS1",
      pairs(S.column(k)).map(([a, b]) => a.disjointFrom(b)),
    );
  for (const group of S) model.constraint("GS2", group.card().eq(s));
  for (const [k1, k2] of pairs(weeks)) {
    for (const a of S.column(k1))
      model.constraint(
        "GS3",
        S.column(k2).map((b) => a.intersect(b).card().le(1)),
      );
  }

  for (const k of weeks) model.constraint("channel", setChannel(x.column(k), S.column(k)));
  return model.search(searchOn === "x" ? x : weeks.flatMap(S.column));
}

export default golfers(3, 2, 3);
