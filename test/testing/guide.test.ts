import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, it } from "vitest";

it("the guide's edits take the example to its fix, printing what the guide shows", () => {
  const guide = readFileSync("docs/testing.md", "utf8").split("\n## ")[1];
  const blocks = [...guide.matchAll(/```(text|diff)\n([^`]*)```/g)];
  expect(blocks.map(([, kind]) => kind)).toEqual(["text", "diff", "text", "diff", "text"]);
  const folder = mkdtempSync(join(tmpdir(), "propcert-test-"));
  let file = "examples/testing/maximum.ts";
  const statuses = [];
  try {
    for (const [, kind, block] of blocks) {
      if (kind === "text") {
        const run = spawnSync(process.execPath, ["node_modules/.bin/jiti", file], { encoding: "utf8" });
        expect(run.stdout + run.stderr).toContain(block);
        statuses.push(run.status);
      } else {
        const [before, after] = block.split("\n").map((line) => line.slice(1));
        const source = readFileSync(file, "utf8").replace(before, after);
        file = join(folder, "maximum.ts");
        writeFileSync(file, source.replace('"propcert/testing"', JSON.stringify(resolve("dist/testing/index.js"))));
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  expect(statuses).toEqual([1, 1, 0]);
});
