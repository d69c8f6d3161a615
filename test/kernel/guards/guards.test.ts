import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { Rejected } from "../../../src/kernel/rejection.js";
import { LEMMAS } from "./lemmas.js";
import { NORMALISATION } from "./normalisation.js";
import { STEPS } from "./steps.js";

const disabled = vi.hoisted(() => ({ guard: "" }));

// The kernel has no switch for this. Here its one way of refusing is wrapped, so that a guard can be skipped.
vi.mock("../../../src/kernel/rejection.js", async (original) => {
  const real = await original();
  const demand = (condition, guard, ...rest) => real.demand(condition || guard === disabled.guard, guard, ...rest);
  return { ...real, demand };
});

const FIXTURES = { ...NORMALISATION, ...LEMMAS, ...STEPS };

/** Without any other guard, the kernel accepts its fixture. These keep it from crashing, or have a second behind them. */
const OTHERWISE = {
  "meaning-missing": "crashed",
  "rewrite-constraint": "crashed",
  "absorb-atom": "crashed",
  "lemma-premise": "crashed",
  "piece-undefined": "crashed",
  "lemma-hidden": "hidden-private",
  "implication-variable": "piece-atom",
};

async function outcomeOf(fixture: string, without = "") {
  disabled.guard = without;
  try {
    await FIXTURES[fixture]();
    return "accepted";
  } catch (error) {
    return error instanceof Rejected ? error.rejection.guard : "crashed";
  }
}

function sourceOf(folder: string) {
  const url = new URL(`../../../src/${folder}/`, import.meta.url);
  const files = readdirSync(url, { recursive: true }).filter((file) => /^(?!families|implied).*\.ts$/.test(file));
  return files.map((file) => readFileSync(new URL(file, url), "utf8")).join("\n");
}

test("every guard has a fixture, and stands in one place", () => {
  const wording = readFileSync(new URL("../../../src/report/rejection.ts", import.meta.url), "utf8");
  const guards = Array.from(wording.matchAll(/^ {2}"([a-z-]+)":/gm), ([, guard]) => guard);
  expect(Object.keys(FIXTURES).sort()).toEqual(guards.sort());
  const source = sourceOf("kernel") + sourceOf("audit");
  const places = (guard: string) => source.split(new RegExp(`(?<!\\| )"${guard}"`)).length - 1;
  expect(guards.filter((guard) => places(guard) !== 1)).toEqual([]);
  expect(sourceOf("kernel").match(/new Rejected\(/g)).toHaveLength(2);
});

test("the manual names every guard of the kernel", () => {
  const page = readFileSync(new URL("../../../docs/certificates.md", import.meta.url), "utf8");
  const unnamed = Object.keys(FIXTURES).filter((guard) => !page.includes(`\`${guard}\``));
  expect(unnamed.sort()).toEqual(["meaning-differs", "theorem-compose", "theorem-symmetric"]);
});

describe.for(Object.keys(FIXTURES))("%s", (guard) => {
  test("refuses its fixture", async () => {
    expect(await outcomeOf(guard)).toBe(guard);
  });

  test("is missed when it is disabled", async () => {
    expect(await outcomeOf(guard, guard)).toBe(OTHERWISE[guard] ?? "accepted");
  });
});
