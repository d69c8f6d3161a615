import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { analyze, InputError, load, verify } from "../../src/index.js";
import { Dice } from "../../src/model/dice.js";
import { save } from "../minizinc/folder.js";
import { COMPILERS, plainRun } from "../promise/plain-runs.js";
import { randomSource } from "../promise/random-source.js";

const MODELS = Number(process.env.PROPCERT_CONJUNCT_MODELS ?? 0);
const FIRST_SEED = Number(process.env.PROPCERT_SEED ?? 1);
const FRAMES = [
  "$",
  "forall(once in 1..1)($)",
  "let { int: unused = k } in $",
  "forall(once in 1..n where once = 2)($)",
];

/** The model with all its constraints in one item. */
function joined(model: string, dice: Dice): string {
  const item = /^constraint :: "item\d+" (.*);\n/gm;
  const bodies = Array.from(model.matchAll(item), ([, body]) => `(${body})`).join(" /\\\n");
  return `${model.replace(item, "")}constraint ${dice.pick(FRAMES).replace("$", () => bodies)};\n`;
}

test.skipIf(MODELS === 0)(
  "random models keep their solutions without their redundant conjuncts, and the pruned files verify",
  async () => {
    let pruned = 0;
    for (let seed = FIRST_SEED; seed < FIRST_SEED + MODELS; seed++) {
      const { given, other, switches, ...source } = randomSource(seed);
      const model = joined(source.model, new Dice(seed));
      const path = save({ "m.mzn": model, "d.dzn": given });
      const about = await load([path("m.mzn"), path("d.dzn")]).catch((error) => error);
      const report = about instanceof InputError ? undefined : await analyze(about, { timeLimit: 600 });
      if (!report?.constraints.some((item) => item.redundantConjuncts)) continue;
      pruned++;
      const text = Buffer.from(await report.pruned({ output: path("p.mzn") })).toString();
      const context = `seed ${seed}:\n${text}${given}`;
      writeFileSync(path("p.mzn"), text);
      const shipped = await load([path("p.mzn"), path("d.dzn")]);
      expect(await verify(report.certificate(), { about, pruned: shipped }), context).toMatchObject({ accepted: true });
      for (const [data, off] of [given, other].flatMap(
        (data) =>
          [
            [data, []],
            [data, switches],
          ] as const,
      )) {
        const run = (source) => plainRun(source, { "d.dzn": data }, COMPILERS.at(-1), [...off]);
        const [before, after] = [await run(model), await run(text)];
        if (before.error || (data !== given && after.error?.includes("propcert deleted"))) continue;
        expect(after.solutions, context + data).toEqual(before.solutions);
      }
    }
    console.log(`${pruned} of ${MODELS} models lost a conjunct`);
    expect(pruned).toBeGreaterThanOrEqual(Math.floor(MODELS / 5));
  },
  3_600_000,
);
