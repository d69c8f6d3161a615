import { relative } from "node:path";
import { expect, test } from "vitest";
import { findJobs } from "../../../src/minizinc/projects/folder.js";
import { type Files, save } from "../folder.js";

const over = (...parameters: string[]) =>
  `${parameters.map((name) => `int: ${name};`).join(" ")} var 1..9: x; constraint x > 1;`;

/** Each job as "model + common data | instances ? missing". */
async function jobs(files: Files, named = "") {
  const path = save(files);
  const short = (paths: readonly string[]) => paths.map((file) => relative(path(""), file)).join(" ");
  return (await findJobs(path(named), {})).map(({ model, files: common, instances, missing }) =>
    [
      short([model]),
      common.length && `+ ${short(common)}`,
      instances.length && `| ${short(instances)}`,
      missing.length && `? ${missing}`,
    ]
      .filter(Boolean)
      .join(" "),
  );
}

test("each model gets the data that fits it, and parts, libraries and checkers are no models", async () => {
  expect(
    await jobs({
      "a/main.mzn": `include "part.mzn"; ${over("n")}`,
      "a/part.mzn": "int: k; constraint x < k;",
      "a/main.mzc.mzn": "int: x; constraint x > 0;",
      "a/data/10.dzn": "n = 10; k = 1;",
      "a/data/9.json": '{ "n": 9, "k": 1, "comment": "" }',
      "a/data/solution.dzn": "y = 1;",
      "b/helpers.mzn": "predicate small(var int: v) = v < 3;",
      "b/other.mzn": over("n", "k"),
      "c/plain.mzn": over(),
      "package.json": '{ "name": "x" }',
      "node_modules/m.mzn": over(),
    }),
  ).toEqual(["a/main.mzn | a/data/9.json a/data/10.dzn", "b/other.mzn ? n,k", "c/plain.mzn"]);
});

test("data may lie beside the folder of models, be named after its model, or come in parts", async () => {
  expect(
    await jobs({
      "models/queens.mzn": over("n"),
      "models/magic.mzn": over("n"),
      "models/roster.mzn": over("days", "staff"),
      "data/queens-8.dzn": "n = 8;",
      "data/magic/3.dzn": "n = 3;",
      "data/staff.dzn": "staff = 4;",
      "data/week.dzn": "days = 7;",
      "data/month.dzn": "days = 30;",
    }),
  ).toEqual([
    "models/magic.mzn + data/magic/3.dzn",
    "models/queens.mzn + data/queens-8.dzn",
    "models/roster.mzn + data/staff.dzn | data/month.dzn data/week.dzn",
  ]);
});

test("a parameter file of the model's name counts, and a broken model is still a job", async () => {
  const files = {
    "m.mzn": over("n"),
    "m.mpc": '{ "-D": "n=2" }',
    "d.dzn": "n = 3;",
    "bad.mzn": 'include "gone.mzn"; solve satisfy;',
  };
  expect(await jobs(files)).toEqual(["bad.mzn", "m.mzn + m.mpc"]);
  expect(await jobs({ "m.mzn": over("n"), "other.mzn": over(), "d.dzn": "n = 3;" }, "m.mzn")).toEqual([
    "m.mzn + d.dzn",
  ]);
});

test("a data file that the model includes is not given to it again", async () => {
  const files = { "m.mzn": `include "week.dzn"; ${over("n", "k")}`, "week.dzn": "n = 7;", "a.dzn": "k = 1;" };
  expect(await jobs(files)).toEqual(["m.mzn + a.dzn"]);
});

test("data that no model can use is named, with the reason", async () => {
  const path = save({
    "m.mzn": over("n", "k"),
    "wider.mzn": over("n", "k", "depth"),
    "good.dzn": "n = 1; k = 1;",
    "deep.dzn": "n = 1; k = 1; depth = 2;",
    "short.dzn": "n = 1;",
    "slip.dzn": "n = 1; kk = 1;",
    "unrelated.dzn": "colour = 1;",
  });
  expect((await findJobs(path(""), {}))[0].unused).toEqual([
    { file: path("short.dzn"), reason: "it gives no value to k" },
    { file: path("slip.dzn"), reason: "it assigns kk, which the model does not declare" },
  ]);
});
