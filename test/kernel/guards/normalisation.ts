/** For each guard on a stated network and its normalisation, a wrong proof that it refuses. */
import { eq, le, member, not, or, sum } from "../../../src/model/expr.js";
import {
  a,
  BOOLEAN,
  b,
  int,
  LE,
  LT,
  network,
  normalising,
  on,
  only,
  propagator,
  SET,
  shape,
  single,
  THREE,
} from "./networks.js";

const xy = (...constraints) => network({ x: THREE, y: THREE }, constraints);
const absorb = (rest = {}) => ({ rule: "absorb", constraints: [0], domains: [], links: [], keep: true, ...rest });
const absorbing = (own, rest) => normalising(xy(on(own, ...Array(own.ports).keys())), [absorb(rest)]);
const TO_ONE = [[0, int(1, 1)]];

const total = (sign, bound) => propagator(le(sum([a, b], [sign, sign]), bound));
const splitting = (floor, ceiling, bound = 4) => {
  const halves = shape(2, [
    [total(1, bound), 0, 1],
    [total(-1, -4), 0, 1],
  ]);
  return normalising(xy(on(single(2, eq(sum([a, b]), 4), floor, ceiling), 0, 1)), [
    { rule: "split", constraint: 0, shape: halves },
  ]);
};

const REIFIED = single(2, eq(b, eq(a, 1)));
const copying = (rest, { flag = "_b", floor = ["domain"] } = {}) => {
  const takers = rest.takers ? [] : [on(single(2, or([a, b]), floor), 2, 1)];
  const stated = network({ x: THREE, [flag]: BOOLEAN, p: BOOLEAN }, [on(REIFIED, 0, 1), ...takers]);
  return normalising(stated, [{ rule: "copy", variables: [1], definition: [0], takers: [[1]], helpful: 1, ...rest }]);
};

const grouping = (second, own, variables = [0, 1]) =>
  normalising(network({ x: THREE, [second]: THREE }, [on(LE, 0, 1)]), [
    { rule: "group", constraints: [0], shape: own, variables },
  ]);
const withLocal = (domain) => shape(1, [[only(LE), 0, 1]], [domain]);

const [X_IS_1, FLAG] = [
  [0, "=", 1],
  [1, "=", 1],
];
const linked = (flag, views) =>
  normalising(
    network({ x: THREE, _b: flag }, [on(REIFIED, 0, 1)]),
    [absorb({ links: [[X_IS_1, FLAG]], keep: false })],
    views,
  );

export const NORMALISATION = {
  "model-empty-domain": () => normalising(network({ x: THREE, _t: int(1, 0) })),
  "model-name-repeated": () =>
    normalising({ variables: [0, 1].map(() => ({ name: "x", domain: THREE })), constraints: [] }),
  "model-ports": () => normalising(xy(on(LT, 0, 0))),
  "shape-ports": () => normalising(xy(on(LE, 0))),
  "shape-scope": () => normalising(xy(on(shape(1, [[only(LT), 0, 0]]), 0))),
  "meaning-missing": () => absorbing(single(1, undefined)),
  "meaning-type": () => absorbing(single(1, not(member(0, 1)))),
  "rewrite-constraint": () => absorbing(LE, { constraints: [1] }),
  "rewrite-locals": () => absorbing(shape(1, [[propagator(1)]], [THREE]), { keep: false }),
  "rewrite-failure": () => absorbing(single(1, le(a, 0)), { domains: [[0, int(0, 0)]] }),
  "absorb-floor": () => absorbing(single(1, le(a, 1), ["check"]), { domains: TO_ONE }),
  "absorb-restriction": () => absorbing(LE, { domains: [[0, SET]] }),
  "absorb-atom": () => absorbing(LE, { links: [[X_IS_1, [1, "in", 1]]] }),
  "absorb-implied": () => absorbing(single(1, le(a, 2)), { domains: TO_ONE }),
  "absorb-ceiling": () => absorbing(single(1, le(a, 1), ["domain"], "none"), { domains: TO_ONE, keep: false }),
  "absorb-one-link": () => {
    const links = [[X_IS_1, [0, "=", 2]]];
    return normalising(xy(on(single(1, eq(eq(a, 1), eq(a, 2))), 0)), [absorb({ links, keep: false })], [], links);
  },
  "absorb-implies": () => absorbing(LE, { keep: false }),
  "split-floor": () => splitting(["check"], "boundsR"),
  "split-halves": () => splitting(["boundsR"], "boundsR", 5),
  "split-equation": () => splitting(["boundsR"], "domain"),
  "copy-takers": () => copying({ takers: [] }),
  "copy-private": () => copying({}, { flag: "b" }),
  "copy-exact": () => copying({}, { floor: ["check"] }),
  "copy-monotone": () => copying({ helpful: 0 }),
  "group-variables": () => grouping("_t", shape(2, [[only(LE), 0, 2]], [THREE]), [0, 1, 1]),
  "group-domain": () => grouping("_t", withLocal(int(1, 1))),
  "group-private": () => grouping("y", withLocal(THREE)),
  "group-parts": () => grouping("y", LT),
  "view-atom": () =>
    normalising(
      xy(),
      [],
      [],
      [
        [
          [0, "in", 1],
          [0, "in", 1],
        ],
      ],
    ),
  "view-joined": () => normalising(network({ x: THREE, _b: BOOLEAN }), [], [[1, X_IS_1]]),
  "view-open": () => linked({ type: "bool", values: [[1, 1]] }, [[1, X_IS_1]]),
  "view-eliminated": () => normalising(network({ x: THREE, _b: BOOLEAN }), [], [[1, FLAG]]),
  "view-new-link": () => normalising(xy(), [], [], [[X_IS_1, FLAG]]),
  "view-lost-link": () => linked(BOOLEAN, []),
};
