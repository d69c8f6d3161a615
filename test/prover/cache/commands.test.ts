import { existsSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { analyze, load } from "../../../src/index.js";
import { folderWith, propcert } from "../../cli/run.js";

const FLAT = `var 1..5: a :: output_var; var 1..5: b :: output_var;
constraint int_lt(a, b);
constraint int_le(a, b);
solve satisfy;
`;

test("the command uses the cache unless told not to, and gives the same report from a full or a damaged one", async () => {
  const folder = folderWith({ "m.fzn": FLAT });
  const cache = join(folder, "cache");
  const run = async (...flags) => {
    vi.stubEnv("PROPCERT_NO_CACHE", "");
    vi.stubEnv("PROPCERT_CACHE_DIR", cache);
    return propcert(folder, "analyze", "m.fzn", "--json", ...flags);
  };
  const plain = await run("--no-cache");
  expect([plain.status, existsSync(cache)]).toEqual([0, false]);
  expect([await run(), await run()]).toEqual([plain, plain]);
  const paths = readdirSync(cache, { recursive: true }).map((name) => join(cache, name));
  const entries = paths.filter((path) => statSync(path).isFile());
  expect(entries).not.toEqual([]);
  for (const path of entries) writeFileSync(path, '{"verdict":"redundant"}');
  expect(await run()).toEqual(plain);
});

test("the library uses the cache only when asked", async () => {
  const folder = folderWith({ "m.fzn": FLAT });
  const model = await load(join(folder, "m.fzn"));
  vi.stubEnv("PROPCERT_NO_CACHE", "");
  vi.stubEnv("PROPCERT_CACHE_DIR", join(folder, "users"));
  try {
    await analyze(model);
    await analyze(model, { cache: join(folder, "named") });
    expect(readdirSync(folder).sort()).toEqual(["m.fzn", "named"]);
    await analyze(model, { cache: true });
    expect(readdirSync(folder)).toContain("users");
  } finally {
    vi.unstubAllEnvs();
  }
  await expect(analyze(model, { cache: 1 })).rejects.toThrow(/cache must be/);
});
