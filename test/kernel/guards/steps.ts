/** For each guard on a step, on the final match, on theorems and on reading a certificate, a wrong proof that it refuses. */
import { checkCertificate } from "../../../src/audit/verify.js";
import { Tables } from "../../../src/kernel/format/tables.js";
import { Rejected } from "../../../src/kernel/rejection.js";
import { Theorem } from "../../../src/kernel/theorem.js";
import { Budget } from "../../../src/model/budget.js";
import { eq, le } from "../../../src/model/expr.js";
import { byHand } from "../by-hand.js";
import {
  a,
  BOOLEAN,
  deriving,
  implication,
  int,
  LE,
  LT,
  lemma,
  NE,
  network,
  on,
  removing,
  root,
  same,
  single,
  THREE,
} from "./networks.js";

const [X, XY] = [{ x: THREE }, { x: THREE, y: THREE }];
const TWO = int(1, 2);
const atMost = (bound) => on(single(1, le(a, bound)), 0);
const IS_TWO = on(single(1, eq(a, 2)), 0);
const CHOOSE_TWO = implication([], { definitions: [[0, 2]] });
const TRUE = single(1, a);

const changing = (action, [from, to], variables, reaches, ports = [0]) =>
  deriving(network({ x: from }), [{ action, lemma: lemma(variables, root(reaches)), ports }], network({ x: to }));
const ordered = network(XY, [on(LT, 0, 1)]);

export const STEPS = {
  "step-ports": () => removing(XY, atMost(9), implication(), { model: { ports: [0] } }),
  "step-kind": () => changing("remove", [THREE, THREE], [THREE], [[0, THREE]]),
  "step-absent": () => removing(X, atMost(9), implication(), { model: { gone: [] } }),
  "step-narrows": () => changing("widen", [TWO, THREE], [THREE], [[0, THREE]]),
  "step-covers": () => changing("widen", [THREE, TWO], [TWO], [[0, TWO]]),
  "step-twice": () =>
    changing(
      "narrow",
      [THREE, THREE],
      [THREE, THREE],
      [
        [0, THREE],
        [1, THREE],
      ],
      [0, 0],
    ),
  "step-domain": () => removing({ x: TWO }, atMost(2), implication(), { model: { variables: X } }),
  "step-premise": () => removing(XY, on(LE, 0, 1), same([0]), { premises: [on(LE, 0, 1)], model: { kept: [] } }),
  "step-link": () =>
    removing({ p: BOOLEAN, q: BOOLEAN }, on(TRUE, 0), same([0]), {
      premises: [on(TRUE, 1)],
      links: [
        [
          [0, "=", 1],
          [1, "=", 1],
        ],
      ],
      model: { kept: [on(TRUE, 1)] },
    }),
  "hidden-once": () =>
    removing(
      { _s: TWO, _t: TWO },
      on(NE, 0, 1),
      implication([], {
        definitions: [
          [0, 1],
          [1, 2],
        ],
      }),
      {
        hidden: [0, 1],
        model: { ports: [0, 0], gone: [on(NE, 0, 0)] },
      },
    ),
  "hidden-private": () => removing(X, IS_TWO, CHOOSE_TWO, { hidden: [0] }),
  "hidden-domain": () =>
    removing({ _t: TWO }, IS_TWO, CHOOSE_TWO, { hidden: [0], model: { variables: { _t: int(1, 1) } } }),
  "match-one-to-one": () =>
    deriving(network({ _s: TWO }, [on(NE, 0, 0)]), [], network({ _s: TWO, _t: TWO }, [on(NE, 0, 1)]), {
      match: [
        [0, 0],
        [0, 1],
      ],
    }),
  "match-name": () => deriving(ordered, [], network({ y: THREE, x: THREE }, [on(LT, 0, 1)])),
  "match-domain": () => deriving(network(X), [], network({ x: TWO })),
  "match-unmatched": () => deriving(network(X), [], network({ x: TWO }), { match: [] }),
  "match-missing": () => deriving(network(XY), [], ordered),
  "match-surplus": () => deriving(ordered, [], network(XY)),
  "theorem-compose": async () => Theorem.reflexive(ordered).followedBy(Theorem.reflexive(network(XY))),
  "theorem-symmetric": async () => (await deriving(ordered, [], network(XY), { claim: "stronger" })).reversed(),
  "entry-missing": async () => new Tables({ ...byHand(), propagators: [] }),
  "meaning-differs": async () => {
    const certificate = byHand();
    certificate.propagators[0].meaning[0].op = "eq";
    const outcome = await checkCertificate(certificate, { budget: Budget.of() });
    if (outcome.aspect === "meaning") throw new Rejected({ guard: "meaning-differs" });
  },
};
