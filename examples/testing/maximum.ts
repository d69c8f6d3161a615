// A propagator for z = max(x, y) with two bugs in it. docs/testing.md finds and fixes them.
// Run it with: npx jiti examples/testing/maximum.ts
import { checkPropagator, type IntValues, int } from "propcert/testing";

const min = (domain: IntValues): number => domain[0];
const max = (domain: IntValues): number => domain[domain.length - 1];
const clip = (domain: IntValues, low: number, high: number): IntValues => domain.filter((v) => low <= v && v <= high);

function maximum({ x, y, z }: Record<"x" | "y" | "z", IntValues>): Record<"x" | "y" | "z", IntValues> {
  // When one argument cannot reach z, the other must.
  const xLow = max(y) <= min(z) ? min(z) : min(x);
  const yLow = max(x) < min(z) ? min(z) : min(y);
  return {
    x: clip(x, xLow, max(z)),
    y: clip(y, yLow, max(z)),
    z: clip(z, Math.min(min(x), min(y)), Math.max(max(x), max(y))),
  };
}

const coverage = checkPropagator({
  variables: { x: int(-1, 2), y: int(-1, 2), z: int(-1, 2) },
  relation: ({ x, y, z }) => z === Math.max(x, y),
  propagator: maximum,
  consistency: "boundsZ",
});
console.log(`Passed on ${coverage.exhaustive ? "all " : ""}${coverage.domains} domains.`);
