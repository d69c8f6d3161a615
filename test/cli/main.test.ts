import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { CHAIN, folderWith, MAIN, propcert, ROOT, spawnPropcert, start } from "./run.js";

/** In a container nothing may reap an orphan, which then stays as a zombie. */
function isRunning(pid: number) {
  try {
    process.kill(pid, 0);
    return process.platform !== "linux" || !readFileSync(`/proc/${pid}/stat`, "utf8").includes(") Z");
  } catch {
    return false;
  }
}

test("--version and --help", async () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  expect(await spawnPropcert(ROOT, "--version")).toMatchObject({ status: 0, stdout: `${version}\n` });
  expect(await propcert(ROOT, "analyze", "--help")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("Examples:"),
  });
});

test.each([
  [[], "Usage: propcert"],
  [["analize", "m.fzn"], "Did you mean"],
  [["m.fzn"], "propcert analyze m.fzn"],
  [["analyze", "m.fzn", "--time-limit", "soon"], "positive number of seconds"],
  [["analyze", "missing.mzn"], "missing.mzn"],
  [["analyze", "m.fzn", "--only", "lesss"], 'Did you mean "less"?'],
  [["analyze", "m.fzn", "-o", "./m.fzn"], "would overwrite the input"],
  [["analyze", "m.fzn", "-o", "m.mzn"], "only a MiniZinc model"],
  [["analyze", "--html", "data.dzn", "m.fzn"], "the name of a model or its data"],
  [["analyze", "m.fzn", "--html", "out", "--certificate", "out"], "would overwrite the output"],
  [["analyze", "none.mjs"], "none.mjs: it exports no built model"],
  [["analyze", "throws.ts"], "throws.ts:2: no \\u001b[2J"],
  [["verify", "m.fzn"], "the certificate comes first"],
])("%j gives status 2 and the cause, and writes nothing", async (args, cause) => {
  const files = {
    "m.fzn": CHAIN,
    "data.dzn": "n=1;",
    "none.mjs": "export const n = 1;",
    "throws.ts": '\nthrow new Error("no \\x1b[2J");',
  };
  const folder = folderWith(files);
  const { status, stdout, stderr } = await propcert(folder, ...args);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toContain(cause);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(
    Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")])),
  ).toEqual(files);
});

test("with --json an error is JSON too", async () => {
  const folder = folderWith({ "m.fzn": "var 1..3: x;\nconstraint int_le(x, y);\nsolve satisfy;\n" });
  const [input, usage] = await Promise.all([
    spawnPropcert(folder, "analyze", "m.fzn", "--json"),
    propcert(folder, "analyze", "--json"),
  ]);
  expect(JSON.parse(input.stdout).error).toMatchObject({ kind: "input", file: "m.fzn", line: 2 });
  expect(JSON.parse(usage.stdout).error).toMatchObject({ kind: "usage" });
  expect([input.status, usage.status]).toEqual([2, 2]);
});

test("colour is off in a pipe and under NO_COLOR", async () => {
  const folder = folderWith({ "m.fzn": CHAIN });
  const environments: Record<string, string>[] = [{}, { FORCE_COLOR: "1" }, { FORCE_COLOR: "1", NO_COLOR: "1" }];
  const runs = environments.map(
    (env) => start(process.execPath, [MAIN, "simulate", "m.fzn", "--without", "different"], folder, env).ended,
  );
  expect((await Promise.all(runs)).map(({ stdout }) => stdout.includes("\x1b["))).toEqual([false, true, false]);
});

test("a reader that goes away ends the command quietly", async () => {
  const folder = folderWith({ "m.fzn": "var 1..1000000000: x :: output_var;\nsolve satisfy;\n" });
  const { child, ended } = start(process.execPath, [MAIN, "solve", "m.fzn", "-a"], folder);
  child.stdout.once("data", () => child.stdout.destroy());
  expect(await ended).toMatchObject({ status: 0, stderr: "" });
});

test("Ctrl-C ends a computation that never yields", async () => {
  const folder = folderWith({ "m.mjs": 'import { writeSync } from "node:fs"; writeSync(2, "started"); for (;;);' });
  const { child, ended } = start(process.execPath, [MAIN, "analyze", "m.mjs"], folder);
  child.stderr.once("data", () => child.kill("SIGINT"));
  expect((await ended).signal).toBe("SIGINT");
});

test("Ctrl-C leaves neither a solver nor its file behind", async () => {
  const folder = folderWith({ "m.fzn": CHAIN, "tmp/.keep": "" });
  const hang = join(folder, "hang");
  writeFileSync(hang, "#!/bin/sh\necho $$ > pid.new && mv pid.new pid\nexec sleep 100\n", { mode: 0o755 });
  const args = [MAIN, "analyze", "m.fzn", "--profile", "ideal", "--solver", hang];
  const { child, ended } = start(process.execPath, args, folder, { TMPDIR: join(folder, "tmp") });
  while (!readdirSync(folder).includes("pid") && child.exitCode === null) await sleep(20);
  child.kill("SIGINT");
  expect((await ended).signal).toBe("SIGINT");
  const pid = readFileSync(join(folder, "pid"), "utf8").trim();
  await expect.poll(() => isRunning(Number(pid)), { timeout: 20_000 }).toBe(false);
  await expect.poll(() => readdirSync(join(folder, "tmp")), { timeout: 20_000 }).toEqual([".keep"]);
});
