import { describe, expect, test } from "vitest";
import { auditStrengths, familyFloor, itemCeiling } from "../../../src/audit/family-strengths/index.js";
import { termText } from "../../../src/model/families/print.js";
import { families } from "../../prover/general/models.js";

const DECLARATIONS = `int: n; int: h; array[1..n] of int: d; array[1..n] of bool: tied; array[1..n] of 1..n: a;
  array[1..n] of var 1..n: x; array[1..n] of var 1..n: y; array[1..n] of var 0..h: s;
  array[1..n, 1..n] of var bool: b; array[1..n] of var set of 1..n: S;`;
const each = (body) => `forall(i, j in 1..n where i < j)(${body})`;
const texts = (terms, model) => terms.map((term) => termText(term, model, true));

describe("a floor", () => {
  test.for([
    [each("x[i] != x[j]"), "domain", "domain"],
    [each("x[i] = j <-> y[j] = i"), "occurrences", "occurrences"],
    [each("x[i] = y[j] + 1 \\/ b[i, j]"), "occurrences", undefined],
    [each("x[i] + x[j] = y[i]"), "domain", undefined],
    [each("(x[i] + x[j] = y[i]) :: domain_propagation"), "domain", "domain"],
    [each("(x[i] = j <-> y[j] = i) :: bounds_propagation"), "occurrences", undefined],
    [each("y[i] = abs(x[i] - x[j])"), "occurrences", undefined],
    [each("b[i, j] \\/ y[i] = x[i] div s[j]"), undefined, undefined],
    ["sum(i in 1..n)(x[i] = 1) = s[1]", "occurrences", "occurrences"],
    ["sum(i in 1..n)(d[i] * (x[i] = 1)) = s[1]", "occurrences", undefined],
    ["all_different(x)", "domain", "occurrences"],
    ["all_different(x) :: domain_propagation", "domain", "domain"],
    ["all_different([x[a[i]] | i in 1..n]) :: domain_propagation", "occurrences", undefined],
    ["forall(i in 1..n)(y[x[i]] = i)", "occurrences", "occurrences"],
    ["forall(i in 1..n)(x[x[i]] = i)", "occurrences", undefined],
    ["inverse(x, y)", "domain", undefined],
    ["link_set_to_booleans(S[1], b[1, ..])", "occurrences", undefined],
  ])("of %s is %s under ideal and %s under gecode", async ([premise, ideal, gecode]) => {
    const model = await families(DECLARATIONS, { premise });
    const levels = ["ideal", "gecode"].map((profile) => familyFloor(model, model.families.at(-1), profile)?.level);
    expect(levels).toEqual([ideal, gecode]);
  });

  test("does not rest on an annotation that an earlier copy may cancel", async () => {
    const sum = "x[i] + x[j] = y[i]";
    const model = await families(DECLARATIONS, { first: each(sum), second: each(`(${sum}) :: domain_propagation`) });
    expect(familyFloor(model, model.families[1], "gecode")).toBeUndefined();
  });

  test("of an offset needs bounds within which Gecode cannot overflow", async () => {
    const model = await families(DECLARATIONS, { premise: each("s[i] = s[j] + 3") });
    expect(texts(familyFloor(model, model.families[0], "gecode").requires, model)).toEqual(["h <= 100000000"]);
  });
});

describe("the ceiling", () => {
  const differ = each("x[i] != x[j]");
  const channel = "forall(i, j in 1..n)(x[i] = j <-> b[i, j])";
  const column = "forall(j in 1..n)(sum(i in 1..n)(b[i, j]) <= 1)";

  test.for([
    ["a subexpression in the other polarity", { goal: differ, other: each("x[i] = x[j] \\/ b[i, j]") }, "may share"],
    ["a shared integer", { goal: each("abs(x[i] - x[j]) >= 2"), other: each("y[i] = abs(x[i] - x[j])") }, "may share"],
    [
      "sharing between its own constraints",
      { goal: "forall(i, j, k in 1..n)(x[i] < x[j] /\\ x[j] < x[k] -> x[i] < x[k])" },
      "may share",
    ],
    ["an equality of its variables", { goal: each("x[i] != y[j]"), other: "x[1] = y[2]" }, "other may make two"],
    [
      "an equality that the data switches on",
      { goal: each("x[i] + x[j] <= n"), other: each("tied[i] -> x[i] = x[j]") },
      "other may make two",
    ],
    ["an equality behind a channel", { goal: column, channel, other: "x[1] = x[2]" }, "may make two"],
    ["an element that may become one", { goal: differ, other: "forall(i in 1..n)(x[y[i]] = s[1])" }, "may make two"],
    ["what it merges in another", { goal: "x[1] = y[1]", other: each("x[i] + y[j] <= n") }, "two variables of other"],
    ["a maximum that may be of one", { goal: each("x[i] != s[j]"), other: "s[1] = max(x)" }, "other may make two"],
    ["a sum that may have one term", { goal: each("x[i] != y[j]"), other: "sum(x) = sum(y)" }, "other may make two"],
    [
      "a sum whose third term is fixed",
      { goal: each("x[i] != y[j]"), other: "x[1] + s[1] = y[2]", fix: "s[1] <= 0" },
      "other may make two",
    ],
    [
      "a disjunction that may be of one",
      { goal: column, other: "b[1, 1] <-> exists(i in 2..n)(b[i, 1])" },
      "other may make two",
    ],
    ["a constraint that is not read", { goal: differ, other: "all_equal(x)" }, "other"],
    ["a model that reads domains", { goal: differ, other: "s[1] <= ub(x[1])" }, "reads domains"],
  ])("is lifted by %s", async ([, items, obstacle]) => {
    expect(itemCeiling(await families(DECLARATIONS, items), "goal", "ideal").obstacle).toContain(obstacle);
  });

  test.for([
    ["cardinality bounds", { goal: each("S[i] intersect S[j] = {}"), other: "card(S[1]) = 2" }, "cardinality"],
    ["a reified sum", { goal: differ, other: "b[1, 1] <-> s[1] + s[2] + s[3] = h" }, "order of events"],
    [
      "a global that depends on the order",
      { goal: differ, link: "x[1] < y[1]", other: "circuit(y)" },
      "order of events",
    ],
    ["an open global_cardinality", { goal: differ, other: "global_cardinality(x, [1], [1], [1])" }, "order of events"],
    ["a division", { goal: differ, other: "(x[1] - h) mod 3 <= 1" }, "order of events"],
    ["an equation that it may shorten", { goal: "x[1] <= h", other: "x[1] + y[1] + y[2] = n" }, "picks the propagator"],
    ["a fault of count", { goal: "count(x, 1) <= h" }, "count"],
  ])("is lifted under gecode alone by %s", async ([, items, obstacle]) => {
    const model = await families(DECLARATIONS, items);
    expect(itemCeiling(model, "goal", "gecode").obstacle).toContain(obstacle);
    expect(itemCeiling(model, "goal", "ideal").obstacle).toBeUndefined();
  });

  test.for([
    ["a subexpression in the same polarity", { goal: differ, other: each("x[i] != x[j] \\/ b[i, j]") }],
    ["a global that stays whole", { goal: differ, other: "increasing(x)" }],
    [
      "a global_cardinality of every value",
      { goal: differ, other: "global_cardinality(x, [v | v in 1..n], [0 | v in 1..n], d)" },
    ],
    ["a global that it is not connected with", { goal: differ, other: "circuit(y)" }],
    [
      "channels in a circle",
      {
        goal: column,
        channel,
        dual: "forall(i, j in 1..n)(y[j] = i <-> b[i, j])",
        both: "forall(i, j in 1..n)(x[i] = j <-> y[j] = i)",
      },
    ],
  ])("holds beside %s", async ([, items]) => {
    expect(itemCeiling(await families(DECLARATIONS, items), "goal", "gecode")).toEqual({ requires: [] });
  });

  test.for([
    ["ideal", "sum(i in 1..n)(d[i] * x[i]) = h", "forall(i in 1..n)(0 <= d[i])"],
    ["gecode", "s[1] = sum(x)", "0 < h"],
    ["gecode", "s[1] = x[1] mod n", "0 <= n"],
  ])("under %s and beside %s needs %s", async ([profile, other, condition]) => {
    const model = await families(DECLARATIONS, { goal: differ, other });
    expect(texts(itemCeiling(model, "goal", profile).requires, model)).toContain(condition);
  });

  test("needs that an offset is not 0, and the audit holds a proof to that and to its floors", async () => {
    const model = await families(DECLARATIONS, { goal: differ, other: each("x[i] + d[i] = x[j]"), sum: "sum(s) = h" });
    expect(texts(itemCeiling(model, "goal", "ideal").requires, model)).toEqual([
      expect.stringContaining("(d[i] != 0)"),
    ]);
    const proof = { model, item: "goal", floors: [{ family: 2, level: "domain" }], requires: [] };
    expect(auditStrengths(proof, "gecode")).toEqual([
      expect.stringMatching(/^the ceiling of goal needs .* which is not proved$/),
      "the floor of sum is stated as `domain`, which does not hold for all data under gecode",
    ]);
  });
});
