import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, it, vi } from "vitest";

/** What the example prints, or the message of the failure that it throws. */
async function run(file) {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  try {
    await import(file);
    return { passed: true, text: `${log.mock.calls.join("\n")}\n` };
  } catch (error) {
    return { passed: false, text: error.message };
  } finally {
    log.mockRestore();
  }
}

it("the guide's edits take the example to its fix, printing what the guide shows", async () => {
  const guide = readFileSync("docs/testing.md", "utf8")
    .split("\n## ")
    .find((part) => part.startsWith("From a bug"));
  const blocks = [...guide.matchAll(/```(text|diff)\n([^`]*)```/g)];
  expect(blocks.map(([, kind]) => kind)).toEqual(["text", "diff", "text", "diff", "text"]);
  const folder = mkdtempSync(join(tmpdir(), "propcert-test-"));
  const library = JSON.stringify(resolve("dist/testing/index.js"));
  let source = readFileSync("examples/testing/maximum.ts", "utf8").replace('"propcert/testing"', library);
  const passes = [];
  try {
    for (const [i, [, kind, block]] of blocks.entries()) {
      if (kind === "diff") source = source.replace(...block.split("\n", 2).map((line) => line.slice(1)));
      else {
        const file = join(folder, `maximum-${i}.ts`);
        writeFileSync(file, source);
        const { passed, text } = await run(file);
        expect(text).toContain(block);
        passes.push(passed);
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  expect(passes).toEqual([false, false, true]);
});
