import { describe, expect, test } from "vitest";
import { byHand } from "../kernel/by-hand.js";
import { verified } from "../kernel/fixtures.js";

const [a, b] = [0, 1].map((v) => ({ op: "var", v }));
const REFS = [{ v: 0 }, { v: 1 }];

/** The certificate of the manual, changed. */
function changed(change) {
  const certificate = byHand();
  change(certificate, certificate.derivations[0], certificate.propagators[0]);
  return verified(certificate);
}

/** Adds to each model a constraint on x and y with one propagator, of which this is assumed. Its call may differ. */
function beside(certificate, assumed, calls) {
  certificate.shapes.push({
    ports: 2,
    locals: [],
    parts: [{ propagator: certificate.propagators.push(assumed) - 1, scope: [0, 1] }],
  });
  for (const [i, model] of [certificate.derivations[0].before, certificate.derivations[0].after].entries()) {
    model.constraints.push({ shape: 1, ports: [0, 1] });
    model.flat.calls.push(certificate.calls.push(calls[i] ?? calls[0]) - 1);
  }
}

const NOTHING = { floor: [], ceiling: "none" };
const ABS = { predicate: "int_abs", args: REFS };
const ABS_MEANING = [{ op: "eq", args: [b, { op: "abs", args: [a] }] }];

describe("the audit accepts", () => {
  test.for(
    Object.entries({
      "a meaning that is spelt otherwise": (_, __, propagator) => {
        propagator.meaning = [{ op: "le", args: [{ op: "sum", args: [a, b], coefficients: [1, -1] }, 0] }];
      },
      "a meaning that differs only outside the domains": (_, __, propagator) => {
        propagator.meaning.push({
          op: "or",
          args: [
            { op: "term", index: 0 },
            { op: "le", args: [9, a] },
          ],
        });
      },
      "a lower floor": (c) => beside(c, { meaning: ABS_MEANING, floor: ["boundsZ"], ceiling: "domain" }, [ABS]),
      "a propagator of which nothing is assumed": (c) => beside(c, NOTHING, [{ predicate: "unheard_of", args: REFS }]),
      "disequalities beside a propagator that has become domain consistent": (c) => {
        beside(c, NOTHING, [{ predicate: "all_different_int", args: [REFS] }]);
        const meaning = [{ op: "not", args: [{ op: "eq", args: [a, b] }] }];
        c.shapes[1].parts.push({
          propagator: c.propagators.push({ meaning, floor: ["domain"], ceiling: "domain" }) - 1,
          scope: [0, 1],
        });
      },
    }),
  )("%s", async ([, change]) => {
    expect(await changed(change)).toMatchObject({ accepted: true });
  });
});

describe("the audit withdraws, from a valid proof,", () => {
  test.for([
    [
      "a floor that is too high",
      "1 has been withdrawn: int_abs is not known to prune as much",
      (c) =>
        beside(Object.assign(c, { profile: "gecode" }), { meaning: ABS_MEANING, floor: ["domain"], ceiling: "none" }, [
          ABS,
        ]),
    ],
    [
      "a ceiling that is too low",
      "1 has been withdrawn: int_abs may prune more",
      (c) => beside(c, { meaning: ABS_MEANING, floor: [], ceiling: "boundsZ" }, [ABS]),
    ],
    [
      "another meaning",
      "0 has been withdrawn: int_le does not mean",
      (_, __, { meaning }) => Object.assign(meaning[0], { op: "eq" }),
    ],
    [
      "one identity for two propagators",
      "1 has been withdrawn: two constraints of int_ne",
      (c) => beside(c, NOTHING, [ABS, { predicate: "int_ne", args: REFS }]),
    ],
    [
      "a part that the constraint does not imply",
      "0 has been withdrawn: int_abs is not known to prune all",
      (c) => {
        beside(c, NOTHING, [{ ...ABS, args: [{ v: 0 }, { v: 1 }] }]);
        c.profile = "gecode";
        c.shapes[1].parts.push({ propagator: 0, scope: [1, 0] });
      },
    ],
  ])("%s", async ([, reason, change]) => {
    expect(await changed(change)).toEqual({
      accepted: false,
      reason: expect.stringContaining(`the proof is valid; assumption ${reason}`),
    });
  });
});

describe("the audit refuses", () => {
  test.for([
    [
      "a domain that is not the flat model's",
      "the variables that it states",
      (c, { after }) =>
        Object.assign(after.flat.variables[0], { domain: c.domains.push({ type: "int", values: [[1, 4]] }) - 1 }),
    ],
    [
      "a name that is not the flat model's",
      "the variables that it states",
      (_, { after }) => after.flat.variables[0].names.fill("w"),
    ],
    [
      "a constraint that the flat model lacks",
      "the constraints that it states",
      (_, { after }) => after.flat.calls.pop(),
    ],
    ["a call whose variables are in another order", "the constraints that it states", (c) => c.calls[0].args.reverse()],
    ["a removal with no derivation", "for which it has no proof", (c) => c.derivations.pop()],
    [
      "a first model that lacks an item with no proof",
      "for which it has no proof",
      (_, derivation) => Object.assign(derivation, { leftOut: [2] }),
    ],
    [
      "a removal under a claim of strength",
      "only under a claim of equivalence",
      (c) => Object.assign(c, { claim: "stronger" }),
    ],
  ])("%s", async ([, reason, change]) => {
    expect(await changed(change)).toEqual({ accepted: false, reason: expect.stringContaining(reason) });
  });
});
