import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // The default leaves a core free, which on two cores means one file at a time.
    maxWorkers: Math.min(availableParallelism(), 8),
    setupFiles: ["test/kernel/no-rejections.ts"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    server: { deps: { external: [/\/dist\//] } },
  },
});
