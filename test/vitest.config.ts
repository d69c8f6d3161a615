import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const GUARDS = "test/kernel/guards/*.test.ts";

/**
 * `npm test` has just built `dist/`, so its tests import that in place of `src/`. Node runs it as it is, where Vitest
 * would rewrite each module and turn every use of an import into a call. Run on its own, Vitest tests the source.
 */
const BUILT = { find: /^(?:\.\.\/)+src\//, replacement: fileURLToPath(new URL("../dist/", import.meta.url)) };
const alias = process.env.npm_lifecycle_event === "test" ? [BUILT] : [];

export default defineConfig({
  root: fileURLToPath(new URL("..", import.meta.url)),
  test: {
    // The default leaves a core free, which on two cores means one file at a time.
    maxWorkers: Math.min(availableParallelism(), 8),
    setupFiles: ["test/kernel/no-rejections.ts"],
    projects: [
      // Starting the compiler and Z3 takes seconds, so each worker keeps them for all its files.
      {
        extends: true,
        test: { name: "shared", include: ["test/**/*.test.ts"], exclude: [GUARDS], isolate: false, alias },
      },
      // These disable the kernel's guards, which no other test may see.
      { extends: true, test: { name: "guards", include: [GUARDS] } },
    ],
    // As in src/cli/runtime.ts. By default V8 spends more time optimising the compiler and Z3 than that saves.
    execArgv: [
      "--wasm-tiering-budget=300000000",
      "--wasm-lazy-validation",
      "--no-turbo-inlining",
      "--max-semi-space-size=64",
    ],
    // No test may read or fill the cache of whoever runs it.
    env: { PROPCERT_NO_CACHE: "1" },
    testTimeout: 240_000,
    hookTimeout: 120_000,
    server: { deps: { external: [/\/dist\//] } },
  },
});
