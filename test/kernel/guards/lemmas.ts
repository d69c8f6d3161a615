/** For each guard on a lemma, a wrong proof that it refuses. */
import { and, eq, le, member, ne, not, or, sum } from "../../../src/model/expr.js";
import {
  a,
  BOOLEAN,
  b,
  byRules,
  c,
  deriving,
  EQ,
  implication,
  int,
  LE,
  LT,
  lemma,
  NE,
  network,
  on,
  only,
  propagator,
  removing,
  root,
  SET,
  same,
  shape,
  single,
  THREE,
} from "./networks.js";

const [X, XY] = [{ x: THREE }, { x: THREE, y: THREE }];
const TWO = int(1, 2);
const atMost = (bound, ...strength) => on(single(1, le(a, bound), ...strength), 0);
const ALWAYS = atMost(9);
const EACH_VALUE = [[1], [2], [3]];
const NO_PIECES = { kind: "pieces", arguments: [] };
/** x equals a local. */
const copyOf = (local) => on(shape(1, [[only(EQ), 0, 1]], [local]), 0);

const narrowing = (to, chain, rest = {}) => {
  const own = lemma([THREE, THREE], root([[0, to]], chain), rest);
  const [before, after] = [THREE, to].map((x) => network({ x, y: THREE }, own.premises));
  return deriving(before, [{ action: "narrow", lemma: own, ports: [0, 1] }], after);
};
const BELOW_3 = [{ by: [0], gives: [[0, "<=", 2]] }];

/** Three locals in 1..2 that are pairwise different if x is 1. Propagation does not see that this rules x = 1 out. */
const TRIANGLE = on(
  shape(
    1,
    [
      [propagator(ne(sum([a, b, c], [10, 1, -1]), 10)), 0, 1, 2],
      [only(NE), 1, 3],
      [only(NE), 3, 2],
    ],
    [TWO, TWO, TWO],
  ),
  0,
);
const triangle = (x) =>
  removing(
    { x: TWO },
    TRIANGLE,
    byRules([
      [x, [1, 2], [1, 2], [1, 2]],
      [2, 1, 1, 2],
    ]),
  );

const FLAGS = [1, 2, 3].map((v) => [v, "=", 1]);

export const LEMMAS = {
  "lemma-ports": () => removing(X, on(LE, 0, 0), implication()),
  "lemma-hidden": () =>
    removing({ x: THREE, _t: THREE }, on(LE, 0, 1), same([0]), { premises: [on(LE, 0, 1)], hidden: [1] }),
  "lemma-empty-domain": () => removing(X, on(shape(1, [], [int(1, 0)]), 0), NO_PIECES),
  "lemma-link": () =>
    removing(X, ALWAYS, implication(), {
      links: [
        [
          [0, "in", 1],
          [0, "in", 1],
        ],
      ],
    }),
  "lemma-premise": () => removing(X, ALWAYS, implication([0])),
  "lemma-arguments": () => removing(XY, on(LT, 0, 1), NO_PIECES),
  "root-goal": () => narrowing(THREE, [], { goal: [on(LT, 0, 1)] }),
  "root-variable": () => narrowing(int(1, 0), [{ by: [0], gives: "fail" }], { premises: [atMost(0)] }),
  "root-reaches": () => narrowing(TWO, []),
  "tree-floor": () =>
    removing(XY, on(LE, 0, 1), implication([0]), { premises: [on(single(2, le(a, b), ["check"]), 0, 1)] }),
  "tree-cycle": () => removing(XY, on(EQ, 0, 1), implication([0, 1]), { premises: [on(LE, 0, 1), on(LE, 1, 0)] }),
  "chain-atom": () =>
    removing(X, copyOf(THREE), same([0], [{ by: [], gives: [[2, "<=", 3]] }]), { premises: [copyOf(THREE)] }),
  "chain-floor": () => narrowing(TWO, BELOW_3, { premises: [on(single(2, not(le(b, a)), ["forward"]), 0, 1)] }),
  "chain-follows": () => narrowing(TWO, BELOW_3, { premises: [on(LE, 0, 1)] }),
  "same-image": () => removing(XY, on(LT, 0, 1), same([])),
  "same-covers": () => removing(XY, on(LT, 0, 1), same([0]), { premises: [on(LE, 0, 1)] }),
  "same-inner": () =>
    removing(
      XY,
      on(
        shape(
          2,
          [
            [only(EQ), 0, 2],
            [only(EQ), 1, 2],
          ],
          [THREE],
        ),
        0,
        1,
      ),
      same([0, 1]),
      {
        premises: [copyOf(THREE), { ...copyOf(THREE), ports: [1] }],
      },
    ),
  "same-inner-domain": () => removing(X, copyOf(TWO), same([0]), { premises: [copyOf(THREE)] }),
  "same-port": () => removing(XY, on(LE, 0, 1), same([0]), { premises: [on(LE, 1, 0)] }),
  "piece-ceiling": () => removing(X, atMost(9, ["domain"], "none"), implication()),
  "piece-atom": () => removing(X, ALWAYS, byRules(EACH_VALUE, [{ when: [[0, "in", 1]], gives: [] }])),
  "piece-set-atom": () =>
    removing(
      { S: SET },
      on(single(1, or([member(0, 1), not(member(0, 1))])), 0),
      byRules([[0], [1]], [{ when: [[0, ">=", 1]], gives: [] }]),
    ),
  "piece-undefined": () => removing(X, copyOf(THREE), implication()),
  "piece-definition": () => removing(XY, on(LE, 0, 1), implication([], { definitions: [[0, 1]] })),
  "implication-variable": () => removing(X, copyOf(BOOLEAN), implication([], { derived: [[1, [[0, "=", 1]]]] })),
  "implication-atoms": () =>
    removing(
      X,
      atMost(2),
      implication([0], {
        derived: [
          [
            0,
            [
              [0, "=", 1],
              [0, "=", 2],
            ],
          ],
        ],
      }),
      { premises: [atMost(2)] },
    ),
  "implication-link": () =>
    removing({ p: BOOLEAN, q: BOOLEAN }, on(single(1, a), 0), implication([0], { derived: [[0, [[1, "=", 1]]]] }), {
      premises: [on(single(1, a), 1)],
    }),
  // With no flag true, x would be 0, which the goal allows and x cannot be.
  "implication-restrictive": () =>
    removing({ x: THREE, p: BOOLEAN, q: BOOLEAN, r: BOOLEAN }, atMost(2), implication([0], { derived: [[0, FLAGS]] }), {
      premises: [on(single(3, and([not(a), not(b), not(c)])), 1, 2, 3)],
      links: FLAGS.map((flag, i) => [[0, "=", i + 1], flag]),
    }),
  "implication-follows": () => removing(XY, on(LT, 0, 1), implication([0]), { premises: [on(LE, 0, 1)] }),
  "rules-chains": () => removing(X, ALWAYS, byRules(EACH_VALUE, [], [[]])),
  "rules-conclusion": () => removing(X, atMost(1), byRules([[1]], [{ when: [], gives: [[0, "=", 1]] }])),
  "rules-complete": () => removing(X, atMost(1), byRules([[1]])),
  "support-values": () =>
    removing(
      X,
      copyOf(TWO),
      byRules([
        [1, 1],
        [2, 2],
        [3, 3],
      ]),
    ),
  "support-repeats": () => triangle([1, 1]),
  "support-closed": () => removing(X, on(single(1, eq(a, 1)), 0), byRules(EACH_VALUE)),
  "support-solution": () => triangle(1),
};
