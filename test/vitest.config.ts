import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // The default leaves a core free, which on two cores means one file at a time.
    maxWorkers: Math.min(availableParallelism(), 8),
    setupFiles: ["test/kernel/no-rejections.ts"],
    // Starting the compiler and Z3 takes seconds, so each worker keeps them for all its files.
    isolate: false,
    execArgv: ["--wasm-tiering-budget=100000000"],
    testTimeout: 240_000,
    hookTimeout: 120_000,
    server: { deps: { external: [/\/dist\//] } },
  },
});
