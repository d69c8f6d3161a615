import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sarifErrors } from "../../report/sarif-schema.js";
import { CHAIN, folderWith, propcert } from "../run.js";

const MODEL = `int: top; var 1..top: p; var 1..top: q;
constraint :: "tight" p < q;
  constraint :: "loose" p != q;
% propcert: keep
constraint :: "spare" p <= q;
`;
const SLOW = ["--time-limit", "600", "--profile", "ideal"];

test("check analyses a folder, goes on past a bad model, and writes SARIF", async () => {
  const folder = folderWith({
    "my models/m.mzn": MODEL,
    "my models/a.dzn": "top = 3;",
    "my models/b.dzn": "top = 4;",
    "my models/slip.dzn": "top = 5; bottom = 1;",
    "bad/broken.mzn": "var 1..3: x;\nconstraint x < y;",
    "lone/nodata.mzn": "int: size; var 1..size: x; constraint x > 1;",
  });
  const { status, stdout, stderr } = await propcert(folder, "check", "--sarif", "out.sarif", ...SLOW);
  expect(stderr).toContain("slip.dzn is not used with my models/m.mzn: it assigns bottom, which the model does not");
  expect(status).toBe(2);
  expect(stdout).toContain(
    "my models/m.mzn with my models/a.dzn and my models/b.dzn: 1 redundant, 1 needed, 0 unknown",
  );
  expect(stdout).toContain("skipped: no data file gives a value to size");
  expect(stdout).toContain(
    "1 model checked: 1 redundant, 1 needed, 0 unknown. 1 model skipped. 1 model could not be read.",
  );
  const log = JSON.parse(readFileSync(join(folder, "out.sarif"), "utf8"));
  expect(sarifErrors(log)).toEqual([]);
  expect(log.runs[0].results).toMatchObject([
    {
      ruleId: "invalid-model",
      locations: [{ physicalLocation: { artifactLocation: { uri: "bad/broken.mzn" }, region: { startLine: 2 } } }],
    },
    {
      ruleId: "redundant",
      locations: [
        {
          physicalLocation: {
            artifactLocation: { uri: "my%20models/m.mzn" },
            region: { startLine: 3, startColumn: 3, endColumn: 32 },
          },
        },
      ],
    },
  ]);
});

test("check fails on a redundant constraint unless told otherwise", async () => {
  const folder = folderWith({ "m.fzn": CHAIN });
  expect((await propcert(folder, "check", "m.fzn", ...SLOW)).status).toBe(1);
  const { status, stdout } = await propcert(folder, "check", "m.fzn", "--fail-on", "none", "--json", ...SLOW);
  expect([status, JSON.parse(stdout).models[0].report.constraints[1].verdict]).toEqual([0, "redundant"]);
  expect(await propcert(folder, "check")).toMatchObject({
    status: 2,
    stderr: "error: there is no MiniZinc model in .\n",
  });
});

test("FlatZinc for CP-SAT is judged, and written back in its own predicates", async () => {
  const flat = `var 1..3: a :: output_var;
var 1..3: b :: output_var;
constraint ortools_table_int([a,b],[1,2,1,3,2,3]);
constraint int_ne(a,b);
solve satisfy;
`;
  const folder = folderWith({ "m.fzn": flat });
  const { stdout } = await propcert(
    folder,
    "analyze",
    "m.fzn",
    "-o",
    "p.fzn",
    "--sarif",
    "s.json",
    "--time-limit",
    "600",
  );
  expect(stdout).toContain("another solver than Gecode, as ortools_table_int shows");
  expect(readFileSync(join(folder, "p.fzn"), "utf8")).toBe(flat.replace("constraint int_ne", "% $&"));
  expect(JSON.parse(readFileSync(join(folder, "s.json"), "utf8")).runs[0].results).toHaveLength(1);
});
