import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const GUARDS = "test/kernel/guards/*.test.ts";

export default defineConfig({
  root: fileURLToPath(new URL("..", import.meta.url)),
  test: {
    // The default leaves a core free, which on two cores means one file at a time.
    maxWorkers: Math.min(availableParallelism(), 8),
    setupFiles: ["test/kernel/no-rejections.ts"],
    projects: [
      // Starting the compiler and Z3 takes seconds, so each worker keeps them for all its files.
      { extends: true, test: { name: "shared", include: ["test/**/*.test.ts"], exclude: [GUARDS], isolate: false } },
      // These disable the kernel's guards, which no other test may see.
      { extends: true, test: { name: "guards", include: [GUARDS] } },
    ],
    execArgv: ["--wasm-tiering-budget=100000000"],
    testTimeout: 240_000,
    hookTimeout: 120_000,
    server: { deps: { external: [/\/dist\//] } },
  },
});
