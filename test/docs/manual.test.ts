import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { folderWith, MAIN, propcert, ROOT, start } from "../cli/run.js";

const read = (page: string) => readFileSync(join(ROOT, page), "utf8");
const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

/** A checkout as the reader has it: built, with the command on the PATH and the package importable. */
function checkout() {
  const folder = folderWith({ "package.json": '{ "type": "module" }' });
  cpSync(join(ROOT, "examples"), join(folder, "examples"), { recursive: true });
  symlinkSync(join(ROOT, "dist"), join(folder, "dist"));
  mkdirSync(join(folder, "node_modules/.bin"), { recursive: true });
  symlinkSync(ROOT, join(folder, "node_modules/propcert"));
  writeFileSync(join(folder, "node_modules/.bin/propcert"), `#!/bin/sh\nexec "${process.execPath}" "${MAIN}" "$@"\n`, {
    mode: 0o755,
  });
  const env = { PATH: `${join(folder, "node_modules/.bin")}${delimiter}${process.env.PATH}` };
  // A command with nothing for the shell to expand is spared a start of its own.
  const shell = (line: string) =>
    /^propcert [-\w ./=]+$/.test(line)
      ? propcert(folder, ...line.split(" ").slice(1))
      : start("sh", ["-c", line], folder, env).ended;
  return { folder, shell };
}

/** A page may wrap lines and leave text out with `...`. What it does show must come in that order. */
function expectShown(output: string, shown: string) {
  const squeeze = (text: string) => text.replace(/\s+/g, " ").trim();
  let rest = squeeze(output);
  for (const part of shown.split(/(?<=^|\s)\.\.\.(?=\s|$)/).map(squeeze)) {
    expect(rest).toContain(part);
    rest = rest.slice(rest.indexOf(part) + part.length);
  }
}

test.each(["README.md", "docs/tutorial.md", "docs/api.md"])(
  "the commands and snippets of %s print what it shows",
  async (page) => {
    const { folder, shell } = checkout();
    const blocks = [...read(page).matchAll(/^```(\w+)\n(.*?)^```/gms)].map(([, language, text]) => ({
      language,
      text,
    }));
    let runs = 0;
    const check = async (line: string, shown: string) => {
      const { status, stdout, stderr } = await shell(line);
      const complaints = stderr.replace(/^.*: (needed|redundant|redundant on the given data)\n/gm, "");
      expect({ line, complaints, status }).toEqual({ line, complaints: "", status: 0 });
      expectShown(stdout, shown);
      runs++;
    };
    for (const [i, { language, text }] of blocks.entries()) {
      const shown = blocks[i + 1]?.language === "text" ? blocks[i + 1].text : "";
      if (language === "console") {
        for (const [, line, output] of text.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) await check(line, output);
      } else if (language === "ts") {
        // The snippets are plain JavaScript too.
        writeFileSync(join(folder, `snippet-${i}.js`), text);
        const log = vi.spyOn(console, "log").mockImplementation(() => {});
        onTestFinished(() => log.mockRestore());
        await import(join(folder, `snippet-${i}.js`));
        expectShown(log.mock.calls.flat().join(" "), shown);
        runs++;
      } else if (language === "sh") {
        // Installation is tried by .ci/run, and `npm test` is what is running.
        for (const [, line] of text.matchAll(/^npm ci && (node .*)$/gm)) await check(line, shown);
      }
    }
    expect(runs).toBeGreaterThan(0);
  },
  300_000,
);

test("every link between the pages leads somewhere, and the index lists every page", () => {
  const anchors = (file: string) =>
    [...readFileSync(file, "utf8").matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = PAGES.flatMap((page) =>
    [
      ...read(page)
        .replace(/```.*?```|`[^`\n]*`/gs, "")
        .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
    ].flatMap(([link, path, anchor]) => {
      const target = path ? join(ROOT, dirname(page), path) : join(ROOT, page);
      return existsSync(target) && (!anchor || anchors(target).includes(anchor)) ? [] : [`${page}: ${link}`];
    }),
  );
  expect(broken).toEqual([]);
  const unlisted = PAGES.filter(
    (page) => !page.endsWith("README.md") && !read("docs/README.md").includes(`(${page.slice(5)})`),
  );
  expect(unlisted).toEqual([]);
});

test("the command-line page names every option of its commands", async () => {
  const helps = await Promise.all(
    ["analyze", "verify", "simulate", "compare", "rules"].map((name) => propcert(ROOT, name, "--help")),
  );
  const options = helps.flatMap(({ stdout }) => [...stdout.matchAll(/^ {2}(?!-h)(-[-\w]+)/gm)].map(([, flag]) => flag));
  expect(options.length).toBeGreaterThan(20);
  expect(options.filter((flag) => !read("docs/cli.md").includes(`\`${flag}`))).toEqual([]);
});
