import fc from "fast-check";
import { expect, test } from "vitest";
import { Kernel } from "../../../src/kernel/theorem.js";
import { type Atom, entails, negate, restrict } from "../../../src/model/atom.js";
import { BOOLEAN, type Domain, isEmpty, meet } from "../../../src/model/domain.js";
import { Unfinished } from "../../../src/model/errors.js";
import type { Constraint, Model } from "../../../src/model/model.js";
import * as R from "../../../src/model/ranges.js";
import type { Profile } from "../../../src/model/strength.js";
import { asLink, layOut } from "../../../src/prover/normal/cluster.js";
import { type NormalModel, normalise } from "../../../src/prover/normal/normalise.js";
import { fixpoint } from "../../../src/simulator/index.js";
import { strengths } from "../../../src/solvers/index.js";
import { call, int, model, set } from "../../simulator/models.js";
import { forever, runs } from "../models.js";

const DOMAINS = {
  x: int(0, 3),
  "y=alias": int(0, 3),
  z: int(0, 1),
  "p=q": BOOLEAN,
  S: set([], [1, 2]),
  _t: int(0, 3),
  _i: int(-1, 2),
  _a: BOOLEAN,
  _b: BOOLEAN,
  _c: BOOLEAN,
};
const ref = (...variables: number[]) => fc.constantFrom(...variables).map((v) => ({ v }));
const [integer, boolean, value] = [ref(0, 1, 2, 5, 6), ref(3, 7, 8, 9), fc.integer({ min: 0, max: 3 })];
const named = (predicates: string[], ...args: fc.Arbitrary<unknown>[]) =>
  fc.tuple(fc.constantFrom(...predicates), ...args).map(([predicate, ...rest]) => call(predicate, ...rest));
const some = (operand: fc.Arbitrary<{ v: number }>, minLength: number, maxLength: number) =>
  fc.uniqueArray(operand, { minLength, maxLength, selector: ({ v }) => v });
const REIFIED = ["int_eq_reif", "int_ne_reif", "int_le_reif", "int_lt_reif"];
const constraint = fc.oneof(
  named(REIFIED, integer, value, boolean),
  named(REIFIED, value, integer, boolean),
  named(REIFIED, ref(0), ref(1, 5), boolean),
  named(["set_in_reif"], value, ref(4), boolean),
  named(["bool_eq", "bool_not"], ref(3, 7), ref(8, 9)),
  named(["bool2int"], boolean, ref(2, 6)),
  named(["bool_clause"], some(boolean, 0, 2), some(boolean, 0, 1)),
  named(["bool_clause"], some(boolean, 2, 2), fc.constant([])),
  named(["int_ne", "int_le"], integer, value),
  named(["int_lin_eq"], fc.constantFrom([1, 1, -1], [2, -1, 3]), some(ref(0, 1, 5), 3, 3), value),
);

/** The normal form as plain constraints: a port that is an atom is a Boolean of its own that reifies the atom. */
function flatten({ domains, clusters }: NormalModel) {
  const names = [...domains.keys()];
  const variables = [...domains.values()];
  const views: Constraint[] = [];
  const view = ([name, relation, constant]: Atom<string>): number => {
    const [v, b] = [{ v: names.indexOf(name) }, { v: variables.push(BOOLEAN) - 1 }];
    const predicate = { "=": "int_eq_reif", "!=": "int_ne_reif", "<=": "int_le_reif" }[relation];
    if (predicate) views.push(call(predicate, v, constant, b));
    else if (relation === "in") views.push(call("set_in_reif", constant, v, b));
    else views.push(call("bool_not", { v: view(negate([name, relation, constant])) }, b));
    return b.v;
  };
  const numbered = clusters.map(({ shape, ports }) => ({
    shape,
    ports: ports.map((port) => (typeof port === "string" ? names.indexOf(port) : view(port))),
  }));
  const layout = layOut(variables, numbered);
  const posted = [
    ...layout.parts.map((part) => ({ constraint: part, levels: part.floor })),
    ...views.map((one) => ({ constraint: one, levels: ["domain" as const] })),
  ];
  return { names: layout.domains.map((_, v) => names.slice(v, v + 1)), domains: layout.domains, posted };
}

function asIs(flat: Model, profile: Profile) {
  const posted = strengths(flat, profile).map(({ floor }, i) => ({ constraint: flat.constraints[i], levels: floor }));
  return {
    names: flat.variables.map(({ names }) => names),
    domains: flat.variables.map(({ domain }) => domain),
    posted,
  };
}

const DECLARED = ["x", "y", "alias", "z", "p", "q", "S"];

function fixpointOf({ names, domains, posted }: ReturnType<typeof asIs>, start: Atom<string>[]) {
  const narrowed = domains.map((domain, v) =>
    start.filter(([name]) => names[v].includes(name)).reduce(restrict, domain),
  );
  const result = narrowed.some(isEmpty) ? undefined : fixpoint(posted, narrowed);
  return result && DECLARED.map((name) => result[names.findIndex((list) => list.includes(name))]);
}

const atom = fc.oneof(
  fc.tuple(fc.constantFrom(...DECLARED.slice(0, -1)), fc.constantFrom("!=", "<=", ">="), value),
  fc.tuple(fc.constant("S"), fc.constantFrom("in", "notin"), fc.constantFrom(1, 2)),
);

test.for(["ideal", "gecode"] as const)(
  "the normal form passes the kernel, and has the fixpoints of the flat model under %s",
  async (profile) => {
    let links = 0;
    const starts = fc.array(fc.array(atom, { maxLength: 3 }), { minLength: 4, maxLength: 4 });
    const property = fc.asyncProperty(
      fc.array(constraint, { minLength: 2, maxLength: 7 }),
      starts,
      async (constraints, list) => {
        const flat = model(DOMAINS, constraints);
        let normal: NormalModel;
        try {
          normal = normalise(flat, profile);
        } catch (error) {
          expect(error).toBeInstanceOf(Unfinished);
          expect(fixpointOf(asIs(flat, profile), [])).toBeUndefined();
          return;
        }
        await new Kernel().normalise(normal.hypotheses, normal.normalisation, forever());
        links += normal.clusters.filter(asLink).length - 1;
        for (const start of list)
          expect(fixpointOf(flatten(normal), start)).toEqual(fixpointOf(asIs(flat, profile), start));
      },
    );
    await fc.assert(property, { seed: 4, numRuns: runs(200) });
    expect(links).toBeGreaterThan(0);
  },
);

test("a Boolean that clauses share in one polarity is copied, and in both it is not", () => {
  const [x, y, p, q, b] = [0, 1, 2, 3, 4].map((v) => ({ v }));
  const sizes = (second: Constraint) => {
    const domains = { x: int(1, 3), y: int(1, 3), p: BOOLEAN, q: BOOLEAN, _b: BOOLEAN };
    const flat = model(domains, [call("int_eq_reif", x, y, b), call("bool_clause", [p, b], []), second]);
    return normalise(flat, "ideal").clusters.map(({ shape }) => shape.parts.length);
  };
  expect(sizes(call("bool_clause", [q, b], []))).toEqual([2, 2]);
  expect(sizes(call("bool_clause", [q], [b]))).toEqual([1, 1, 1]);
});

test("a domain without an end is never taken for a few values", () => {
  const last: Domain = meet({ type: "int", values: R.ALL }, { type: "int", values: [[R.UNBOUNDED, R.UNBOUNDED]] });
  expect(R.size(last.values)).toBeGreaterThan(2 ** 40);
  expect(entails(last, [0, "<=", R.UNBOUNDED - 1])).toBe(false);
});
