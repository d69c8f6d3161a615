import { spawnSync } from "node:child_process";

export const hasNative = spawnSync("fzn-gecode", ["--help"]).error === undefined;

export const SOLVERS = [
  { solver: "gecode", missing: false },
  { solver: "fzn-gecode", missing: !hasNative },
];
