import * as fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkOutputs, writeAtomically } from "../../src/cli/files.js";
import { folderWith } from "./run.js";

function setUp() {
  const folder = folderWith({ "m.mzn": "model", "sub/old.json": "old" });
  const at = (name: string) => join(folder, name);
  fs.symlinkSync("m.mzn", at("soft.mzn"));
  fs.linkSync(at("m.mzn"), at("hard.mzn"));
  fs.symlinkSync(".", at("here"));
  fs.symlinkSync("new.json", at("dangling.json"));
  fs.symlinkSync("loop", at("loop"));
  return at;
}

test("no path to an input is accepted as an output", () => {
  const at = setUp();
  for (const name of ["m.mzn", "soft.mzn", "hard.mzn", "here/m.mzn"]) {
    expect(() => checkOutputs([at(name)], [at("m.mzn")])).toThrow("would overwrite the input");
  }
  expect(() => checkOutputs([at("m.mzn")], [at("soft.mzn")])).toThrow("would overwrite the input");
  expect(() => checkOutputs([at("sub/old.json"), undefined, at("new.json")], [at("m.mzn")])).not.toThrow();
});

test("two outputs may not be one file, even before it exists", () => {
  const at = setUp();
  for (const name of ["new.json", "here/new.json", "dangling.json"]) {
    expect(() => checkOutputs([at("new.json"), at(name)], [])).toThrow("would overwrite the output");
  }
});

test.each([
  ["missing/x.json", "its folder does not exist"],
  ["sub", "it is a folder"],
  ["m.mzn/x.json", "not a folder"],
  ["loop", "too many symbolic links"],
])("the output %s is refused: %s", (name, cause) => {
  expect(() => checkOutputs([setUp()(name)], [])).toThrow(cause);
});

test("a write keeps a link and the permissions, and leaves nothing else behind", () => {
  const at = setUp();
  fs.symlinkSync("sub/old.json", at("link.json"));
  fs.chmodSync(at("sub/old.json"), 0o600);
  writeAtomically(at("link.json"), "new");
  expect(fs.lstatSync(at("link.json")).isSymbolicLink()).toBe(true);
  expect(fs.readFileSync(at("sub/old.json"), "utf8")).toBe("new");
  expect(fs.statSync(at("sub/old.json")).mode & 0o777).toBe(0o600);
  fs.mkdirSync(at("sub/folder"));
  expect(() => writeAtomically(at("sub/folder"), "text")).toThrow("cannot write it");
  expect(fs.readdirSync(at("sub"))).toEqual(["folder", "old.json"]);
});
