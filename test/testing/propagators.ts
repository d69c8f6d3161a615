import { int, PropagatorFailure } from "../../src/testing/index.js";

export const min = (d) => d[0];
export const max = (d) => d[d.length - 1];
export const fixed = (d) => d.length === 1;
export const clip = (d, low, high) => d.filter((v) => low <= v && v <= high);
export const both = (a, b) => a.filter((v) => b.includes(v));
export const minus = (a, b) => a.filter((v) => !b.includes(v));

export const less = {
  variables: { x: int(-1, 2), y: int(-1, 2) },
  relation: ({ x, y }) => x < y,
  propagator: ({ x, y }) => ({ x: x.filter((v) => v < max(y)), y: y.filter((v) => v > min(x)) }),
};

export const equal = {
  variables: less.variables,
  relation: ({ x, y }) => x === y,
  propagator: ({ x, y }) => ({ x: both(x, y), y: both(x, y) }),
};
export const equalBounds = ({ x, y }) => ({ x: clip(x, min(y), max(y)), y: clip(y, min(x), max(x)) });

export const differ = {
  variables: less.variables,
  relation: ({ x, y }) => x !== y,
  propagator: ({ x, y }) => ({ x: fixed(y) ? minus(x, y) : x, y: fixed(x) ? minus(y, x) : y }),
};

export const plus = {
  variables: { x: int(-1, 1), y: int(-1, 1), z: int(-1, 2) },
  relation: ({ x, y, z }) => x + y === z,
  propagator: ({ x, y, z }) => ({
    x: clip(x, min(z) - max(y), max(z) - min(y)),
    y: clip(y, min(z) - max(x), max(z) - min(x)),
    z: clip(z, min(x) + min(y), max(x) + max(y)),
  }),
};

export const distinct = {
  variables: { xs: [int(0, 2), int(0, 2), int(0, 2)] },
  relation: ({ xs }) => new Set(xs).size === xs.length,
  propagator: ({ xs }) => ({
    xs: xs.map((x, i) => minus(x, xs.filter((other, j) => j !== i && fixed(other)).flat())),
  }),
};

export const subset = ({ a, b }) => ({
  a: { lower: a.lower, upper: both(a.upper, b.upper) },
  b: { lower: [...a.lower, ...b.lower], upper: b.upper },
});

/** Fails on a full assignment that is no solution, and does nothing else. */
export const checker = (relation) => (domains) => {
  const values = Object.fromEntries(Object.entries(domains).map(([name, domain]) => [name, domain[0]]));
  return Object.values(domains).every(fixed) && !relation(values) ? "fail" : {};
};

/** x != y, which goes to sleep once it has acted. `restores` says whether a backtrack wakes it. */
export const sleeping = (restores) => ({
  post() {
    let asleep = false;
    const trail = [];
    return {
      push: () => trail.push(asleep),
      pop() {
        const before = trail.pop();
        if (restores) asleep = before;
      },
      propagate(domains) {
        if (asleep) return {};
        asleep = fixed(domains.x) || fixed(domains.y);
        return differ.propagator(domains);
      },
    };
  },
});

export function failureOf(run): PropagatorFailure {
  try {
    run();
  } catch (error) {
    if (error instanceof PropagatorFailure) return error;
    throw error;
  }
  throw new Error("the check passed");
}

export const family = (parameters, spec) => ({ parameters, variables: (p) => spec(p).variables, spec });
