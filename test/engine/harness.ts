import { expect } from "vitest";
import { Propagation } from "../../src/engine/propagation.js";
import type { Atom } from "../../src/model/atom.js";
import { type Domain, isWithin, undecided } from "../../src/model/domain.js";
import * as R from "../../src/model/ranges.js";
import { fixpoint } from "../../src/simulator/index.js";

export const int = (...values): Domain => ({ type: "int", values: R.fromValues(values) });
export const between = (low, high): Domain => ({ type: "int", values: [[low, high]] });
export const pick = (random, items) => items[Math.floor(random() * items.length)];
export const refs = (...vs) => vs.map((v) => ({ v }));

/** An atom that narrows the domains without emptying them, if any is open. */
export function randomAtom(random, domains): Atom | undefined {
  const atoms = domains.flatMap((domain, v) => {
    if (domain.type === "set") return R.toValues(undecided(domain)).map((e) => [v, pick(random, ["in", "notin"]), e]);
    const values = R.toValues(domain.values);
    if (values.length < 2) return [];
    const bounds = [
      [v, ">=", pick(random, values.slice(1))],
      [v, "<=", pick(random, values.slice(0, -1))],
    ];
    return [
      [v, "!=", pick(random, values)],
      [v, "!=", pick(random, values)],
      [v, "=", pick(random, values)],
      pick(random, bounds),
    ];
  });
  return pick(random, atoms);
}

/** Dives and backtracks, and calls `check` with the domains before and after each fixpoint; undefined is failure. */
export function dive(random, domains, posted, check, options = {}) {
  const engine = new Propagation(domains, posted, options);
  const now = () => domains.map((_, v) => engine.domain(v));
  const explore = (depth) => {
    const before = now();
    const after = engine.propagate() ? now() : undefined;
    check(before, after, engine);
    for (let branch = 0; after && branch < (depth < 2 ? 2 : 1); branch++) {
      engine.push();
      for (let count = random() < 0.3 ? 2 : 1; count > 0; count--) {
        const atom = randomAtom(random, now());
        if (atom) engine.assume(atom);
      }
      if (engine.changed().length > 0) explore(depth + 1);
      engine.pop();
      if (JSON.stringify(now()) !== JSON.stringify(after)) expect(now()).toEqual(after);
    }
  };
  explore(0);
}

const show = (posted, before) => `${JSON.stringify(posted)} from ${JSON.stringify(before)}`;

export function expectExact(random, domains, posted) {
  dive(random, domains, posted, (before, after, engine) => {
    const expected = fixpoint(posted, before);
    if (JSON.stringify(after) === JSON.stringify(expected) && engine.inexact.size === 0) return;
    expect(after, show(posted, before)).toEqual(expected);
    expect([...engine.inexact], show(posted, before)).toEqual([]);
  });
}

const within = (a, b) => !a || (b !== undefined && a.every((domain, v) => isWithin(domain, b[v])));

/** The native propagators prune at least `floor`, and lose no solution. */
export function expectNative(random, domains, constraint, floor) {
  dive(random, domains, [{ constraint, levels: "native" }], (before, after) => {
    const at = (levels) => fixpoint([{ constraint, levels }], before);
    if (!within(after, at(["check", ...floor]))) expect.fail(`weaker than ${floor}: ${show(constraint, before)}`);
    if (!within(at(["domain"]), after)) expect.fail(`loses a solution: ${show(constraint, before)}`);
  });
}
