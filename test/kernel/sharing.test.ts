/** The kernel shares work between things that are alike. None of that may pass what it would refuse alone. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { ClusterMap } from "../../src/kernel/cluster-map.js";
import { LinkedDomains, Links } from "../../src/kernel/links.js";
import { allowed, entails, negate } from "../../src/model/atom.js";
import { isEmpty } from "../../src/model/domain.js";
import { and, eq, le, member, not, or } from "../../src/model/expr.js";
import * as R from "../../src/model/ranges.js";
import { a, BOOLEAN, b, implication, int, LE, network, normalising, on, removing, single } from "./guards/networks.js";

const atom = fc.tuple(fc.nat(3), fc.constantFrom("=", "!=", "!=", "<=", ">="), fc.nat(5));
const links = fc.array(fc.tuple(atom, atom), { maxLength: 7 });
const directions = (all) =>
  all.flatMap(([p, q]) => [
    [p, q],
    [q, p],
    [negate(p), negate(q)],
    [negate(q), negate(p)],
  ]);

function plainFixpoint(all, assumed) {
  const domains = Array(4).fill(int(0, 5));
  const narrow = (own) => {
    domains[own[0]] = { type: "int", values: R.intersect(domains[own[0]].values, allowed(own)) };
  };
  assumed.forEach(narrow);
  while (!domains.some(isEmpty)) {
    const due = directions(all).find(([p, q]) => entails(domains[p[0]], p) && !entails(domains[q[0]], q));
    if (!due) return domains;
    narrow(due[1]);
  }
  return "failed";
}

test("links are followed to their fixpoint, and what is assumed apart is forgotten", () => {
  const property = fc.property(links, fc.array(fc.array(atom, { maxLength: 3 })), (all, assumptions) => {
    const known = new LinkedDomains(new Links(all), Array(4).fill(int(0, 5)));
    for (const assumed of [...assumptions, []]) {
      known.apart(() => {
        for (const own of assumed) known.assume([own]);
        expect(known.failed ? "failed" : known.domains).toEqual(plainFixpoint(all, assumed));
      });
    }
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});

test("links that are taken away leave the classes of the others", () => {
  const property = fc.property(links, links, (kept, gone) => {
    const [changed, fresh] = [new Links([...gone, ...kept]), new Links(kept)];
    const atoms = directions([...kept, ...gone]).map(([first]) => first);
    for (const link of gone) {
      for (const own of atoms) changed.classOf(own);
      changed.remove(link);
    }
    for (const own of atoms) expect(changed.classOf(own).toSorted()).toEqual(fresh.classOf(own).toSorted());
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test("clusters are told apart even if their hashes are all equal", () => {
  const map = new ClusterMap(() => 0);
  const all = [[0, 1], [1, 0], [0], [0, 1, 2], [[0, "=", 0], 1], [[0, "!=", 0], 1], [[1, "=", 0], 1]];
  for (const [i, ports] of all.entries()) map.create(LE, ports, i);
  expect(all.map((ports) => map.find(LE, structuredClone(ports))?.value)).toEqual([...all.keys()]);
  expect([map.find(LE, [1, 1]), map.find({ ...LE }, [0, 1])]).toEqual([undefined, undefined]);
});

test("an absorption that holds only in the first constraint's domains is refused for the second", async () => {
  const reified = single(2, eq(b, le(a, 1)));
  const step = {
    rule: "absorb",
    constraints: [0, 1],
    domains: [],
    links: [
      [
        [0, "=", 1],
        [1, "=", 1],
      ],
    ],
    keep: false,
  };
  const absorbing = (y) => {
    const stated = network({ x: int(1, 3), p: BOOLEAN, y, q: BOOLEAN }, [on(reified, 0, 1), on(reified, 2, 3)]);
    return normalising(
      stated,
      [step],
      [],
      [0, 2].map((v) => [
        [v, "=", 1],
        [v + 1, "=", 1],
      ]),
    );
  };
  await absorbing(int(1, 4));
  await expect(absorbing(int(0, 3))).rejects.toThrow("absorb-implied");
});

test("each element of a set is proved from the premises on that element, or from one that has no solution", async () => {
  const set = { type: "set", lower: [], upper: [[1, 4]] };
  const subset = (elements) => elements.map((e) => or([not(member(0, e)), member(1, e)]));
  const [argument] = implication([0]).arguments;
  const proof = { kind: "pieces", arguments: [argument, argument, argument] };
  const from = (conjuncts) =>
    removing({ s: set, t: set }, on(single(2, and(subset([1, 2, 3]))), 0, 1), proof, {
      premises: [on(single(2, and(conjuncts)), 0, 1)],
    });
  await from(subset([3, 2, 1, 4]));
  await expect(from(subset([1, 2, 4]))).rejects.toThrow("implication-follows");
  await from([...subset([1]), member(0, 4), not(member(0, 4))]);
});
