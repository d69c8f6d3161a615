import { spawnSync } from "node:child_process";

export const hasNative = spawnSync("fzn-gecode", ["--help"]).error === undefined;

export const SOLVERS = [
  { solver: "gecode", profile: "gecode-6.4" as const, missing: false },
  { solver: "fzn-gecode", profile: "gecode-6.2" as const, missing: !hasNative },
];
