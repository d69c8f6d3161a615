import { copyFileSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Budget } from "../../../src/model/budget.js";
import { OutOfTime, OutOfWork } from "../../../src/model/errors.js";
import { DiskMemory, defaultCacheFolder } from "../../../src/prover/cache/disk.js";
import { remembered } from "../../../src/prover/cache/remembered.js";
import { save } from "../../minizinc/folder.js";

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile());

test("an entry that is cut short, changed or put under another's name is ignored", () => {
  const memory = new DiskMemory(save({})("cache"));
  memory.remember(["a"], { value: 1 });
  const [file] = filesIn(memory.folder);
  const bytes = readFileSync(file);
  expect(new DiskMemory(memory.folder).recall(["a"])).toEqual({ value: 1 });
  for (let at = 0; at < bytes.length; at++) {
    for (const damaged of [bytes.subarray(0, at), bytes.with(at, bytes[at] ^ 1)]) {
      writeFileSync(file, damaged);
      expect(memory.recall(["a"])).toBeUndefined();
    }
  }
  memory.remember(["b"], 2);
  copyFileSync(
    filesIn(memory.folder).find((other) => other !== file),
    file,
  );
  expect([memory.recall(["a"]), memory.recall(["b"])]).toEqual([undefined, 2]);
});

test("a folder that cannot be made is no error", () => {
  const memory = new DiskMemory(join(save({ file: "" })("file"), "cache"));
  memory.remember(["a"], 1);
  expect(memory.recall(["a"])).toBeUndefined();
});

test.each([
  { bytesPerFolder: 300, entriesPerFolder: 1000 },
  { bytesPerFolder: 1e6, entriesPerFolder: 5 },
])("it keeps within %j, and deletes only its own entries, the least used first", (limits) => {
  const path = save({ "cache/0/notes.txt": "mine" });
  const memory = new DiskMemory(path("cache"), limits);
  memory.remember(["used"], 0);
  for (let i = 0; i < 200; i++) {
    if (i % 4 === 0) for (const file of filesIn(memory.folder)) utimesSync(file, 0, 0);
    expect(memory.recall(["used"])).toBe(0);
    memory.remember(["entry", i], i);
  }
  expect(memory.recall(["entry", 199])).toBe(199);
  expect(filesIn(memory.folder).length).toBeLessThanOrEqual(16 * 5 + 1);
  expect(readFileSync(path("cache/0/notes.txt"), "utf8")).toBe("mine");
});

test("the environment chooses the folder, or none", () => {
  expect(defaultCacheFolder({ XDG_CACHE_HOME: "/x" })).toBe(join("/x", "propcert"));
  expect(defaultCacheFolder({ XDG_CACHE_HOME: "relative" }, "linux")).toBe(join(homedir(), ".cache/propcert"));
  expect(defaultCacheFolder({}, "darwin")).toBe(join(homedir(), "Library/Caches/propcert"));
  expect(defaultCacheFolder({ XDG_CACHE_HOME: "/x", PROPCERT_CACHE_DIR: "/y" })).toBe("/y");
  expect(defaultCacheFolder({ PROPCERT_CACHE_DIR: "/y", PROPCERT_NO_CACHE: "1" })).toBeUndefined();
  expect(defaultCacheFolder(), "the tests' own environment").toBeUndefined();
});

test("a search that used up its work is not repeated until it is allowed more, and a recalled one is charged", async () => {
  const whole = Budget.of().withMemory(new DiskMemory(save({})("cache")));
  let runs = 0;
  const search = {
    key: () => ["search"],
    async run(budget) {
      runs++;
      budget.spend(30);
      budget.check();
      return "found";
    },
    store: (result) => result,
    revive: async (result, budget) => budget.spend(5) ?? { result },
  };
  for (const _ of [1, 2]) await expect(remembered(search, whole.allowing(10))).rejects.toThrow(OutOfWork);
  expect(runs).toBe(1);
  for (const budget of [whole.allowing(40), whole.allowing(40)]) {
    expect([await remembered(search, budget), budget.workLeft, runs]).toEqual(["found", 10, 2]);
  }
  const refusing = { ...search, revive: async () => null.field };
  expect([await remembered(refusing, whole.allowing(40)), runs]).toEqual(["found", 3]);

  const stopped = { ...search, key: () => ["other"], run: () => Promise.reject(new OutOfTime()) };
  await expect(remembered(stopped, whole.allowing(50))).rejects.toThrow(OutOfTime);
  expect([await remembered({ ...stopped, run: search.run }, whole.allowing(50)), runs]).toEqual(["found", 4]);
});
