import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { propcert, ROOT } from "../cli/run.js";
import { observe } from "./observe.mjs";

/** Sentences, samples and measurements, of which a program can rely on the type alone. */
const TYPE_ONLY = new Set([
  ...["message", "notes", "proved", "assumed", "proof", "steps", "theorems", "domain", "with", "without", "initial"],
  ...["seconds", "megabytes", "propagations", "initTime", "solveTime", "peakMem"],
]);

/** Where `now` lacks something of `released`. It may have more fields, and longer lists of names. */
function breaks(released: unknown, now: unknown, path: string[] = []): string[] {
  const differs = [`${path.join(" > ")}: was ${JSON.stringify(released)}, is ${JSON.stringify(now)}`];
  if (typeof released !== typeof now || Array.isArray(released) !== Array.isArray(now)) return differs;
  if (path[0] === "results" && TYPE_ONLY.has(path.at(-1) ?? "")) return [];
  if (typeof released !== "object" || released === null) return released === now ? [] : differs;
  if (Array.isArray(released) && Array.isArray(now)) {
    if (path[0] !== "results") return released.every((name) => now.includes(name)) ? [] : differs;
    if (released.length !== now.length) return differs;
  }
  return Object.entries(released).flatMap(([key, value]) => breaks(value, Object(now)[key], [...path, key]));
}

test("a missing field, flag or changed verdict counts as a break, and an added one does not", () => {
  const released = { flags: ["-a"], results: { verdict: "needed", notes: [] } };
  expect(breaks(released, { flags: ["-b", "-a"], results: { verdict: "needed", notes: ["x"], more: 1 } })).toEqual([]);
  expect(breaks(released, { flags: ["-b"], results: { verdict: "unknown" } })).toHaveLength(3);
});

test("the exports, flags and JSON of the release f20f17f are all still there", async () => {
  const released = JSON.parse(readFileSync(new URL("f20f17f.json", import.meta.url), "utf8"));
  expect(breaks(released, await observe(ROOT, propcert))).toEqual([]);
}, 300_000);
