import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import * as R from "../../src/model/ranges.js";
import type { Report } from "../../src/prover/verdict.js";
import { formatPage } from "../../src/report/html/page.js";
import { context, MARKUP, measurement, report } from "./sample.js";

const executablePath = (process.env.PATH ?? "")
  .split(delimiter)
  .map((folder) => join(folder, "chromium"))
  .find(existsSync);

describe.skipIf(!executablePath)("the report page in Chromium", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  });
  afterAll(() => browser.close());

  async function show(shown: Report, width = 1100) {
    const page = await browser.newPage({ viewport: { width, height: 800 }, offline: true });
    await page.setContent(formatPage(MARKUP, shown, context, measurement));
    return page;
  }

  test("keeps markup as text, and refers to nothing outside itself", async () => {
    const page = await show(report);
    expect(await page.title()).toBe(`${MARKUP} · propcert`);
    expect(await page.locator("script, img, link, [src], [href]:not([href^='#'])").count()).toBe(0);
    expect(await page.locator(".source tr").first().innerText()).toContain(`% ${MARKUP} &amp;`);
    expect(await page.locator("#item-4 h3").innerText()).toContain(MARKUP);
  });

  test("links the source and the graph to the verdicts, and opens a proof on demand", async () => {
    const page = await show(report);
    expect(await page.locator(".source tr.needed .number").allInnerTexts()).toEqual(["4", "5", "6", "7"]);
    expect([await page.locator(".edge.covers").count(), await page.locator(".edge.channel").count()]).toEqual([2, 1]);
    for (const link of await page.locator("a").all()) {
      expect(await page.locator((await link.getAttribute("href")) ?? "").count()).toBe(1);
    }
    const [rule, condition] = [page.getByText("x[1] = 1 -> x[2] != 1"), page.getByText("(check-sat)")];
    expect(await rule.isVisible()).toBe(false);
    await page.getByText("Proof by Corollary 8").click();
    expect([await rule.isVisible(), await condition.isVisible()]).toEqual([true, false]);
    await page.getByText("1 side condition").click();
    expect(await condition.isVisible()).toBe(true);
    expect(await page.locator(".measured").innerText()).toMatch(/propagations\s+200,000\s+50,000\s+-75%/);
  });

  test("draws a witness as two grids that mark the difference, and fits a phone", async () => {
    const page = await show(report, 380);
    const cells = (selector: string) => page.locator(selector).allInnerTexts();
    expect(await cells("#item-1 .with .pruned.differs")).toEqual(["5", "1", "2", "3"]);
    expect(await cells("#item-1 .without .open.differs")).toEqual(["5", "1", "2", "3"]);
    expect(await cells("#item-1 .with .given")).toEqual(["1", "2"]);
    expect(await cells("#item-3 .with .differs")).toEqual(["4", "false"]);
    expect(await cells("#item-3 .with .held")).toEqual(["1", "4"]);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(380);
  });

  test("opens with a table that puts first what can be acted on, and folds the rest of a long model", async () => {
    const many = Array.from({ length: 30 }, (_, i) => ({ ...report.constraints[2], name: `rule${i}`, index: 5 + i }));
    const page = await show({ ...report, constraints: [...many, ...report.constraints] });
    expect(await page.locator("main > :first-child .verdicts a:visible").allInnerTexts()).toEqual([
      "m.mzn:7",
      "A",
      "B",
      MARKUP,
    ]);
    expect(await page.locator(".verdicts tbody tr").nth(1).innerText()).toMatch(/for all data\s+Delete it/);
    await page.getByText("31 needed constraints").click();
    expect(await page.locator(".verdicts a:visible").count()).toBe(35);
  });

  test("draws an unbounded domain as intervals", async () => {
    const all = { x: R.ALL };
    const witness = {
      domain: {},
      with: { x: R.interval(0, 9) },
      without: all,
      initial: all,
      confirmedBy: "engine" as const,
    };
    const page = await show({ ...report, constraints: [{ name: "c", index: 0, verdict: "needed", witness }] });
    expect(await page.locator(".with td").allInnerTexts()).toEqual(["-infinity..-1", "0..9", "10..infinity"]);
  });
});
