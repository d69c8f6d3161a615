import { expect, test } from "vitest";
import { CHAIN, folderWith, propcert } from "./run.js";

test("each verdict is printed on stderr when it is known, the redundant ones first", async () => {
  const { stderr, stdout } = await propcert(folderWith({ "m.fzn": CHAIN }), "analyze", "m.fzn");
  const [first, ...rest] = stderr.trimEnd().split("\n");
  expect(first).toBe("different (line 5): redundant");
  expect(rest.toSorted()).toEqual(["less (line 4): needed", "line 6: needed"]);
  expect(stdout).not.toContain(first);
});
