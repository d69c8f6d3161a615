import { join } from "node:path";
import { expect, test } from "vitest";
import {
  analyze,
  compare,
  InputError,
  load,
  ModelBuilder,
  type Progress,
  range,
  rules,
  simulate,
  solve,
  verify,
} from "../../dist/index.js";
import { CHAIN, folderWith } from "../cli/run.js";

function chain(withLess = true) {
  const model = new ModelBuilder();
  const [x, y] = model.intArray("x", 2, range(1, 3));
  if (withLess) model.constraint("less", x.lt(y));
  return model.constraint("different", x.ne(y));
}

test("calls run side by side, on built and loaded models", async () => {
  const loaded = await load(join(folderWith({ "m.fzn": CHAIN }), "m.fzn"));
  const seen: Progress[] = [];
  const [built, read, simulation, comparison, listed, solved] = await Promise.all([
    analyze(chain(), { onProgress: (progress) => seen.push(progress) }),
    analyze(loaded, { only: "different" }),
    simulate(chain(), { without: ["less"] }),
    compare(chain(), chain(false)),
    rules(chain(), { only: "different" }),
    solve(chain(), { all: true }),
  ]);
  expect(built).toMatchObject({ profile: "ideal", constraints: [{ verdict: "needed" }, { verdict: "redundant" }] });
  expect(structuredClone(built)).toEqual(JSON.parse(JSON.stringify(built)));
  expect(seen.at(-1)?.total).toBe(2);
  expect(read).toMatchObject({ profile: "gecode", constraints: [{ name: "different", verdict: "redundant" }] });
  expect([simulation.outcome, comparison.relation]).toEqual(["differ", "first-stronger"]);
  expect(listed[0].constraints[0].rules).toContainEqual({ when: [["x[1]", "=", 2]], gives: [["x[2]", "!=", 2]] });
  expect(solved).toMatchObject({ status: "complete", statistics: { solutions: 3 } });
  const checks = await Promise.all([
    verify(built.certificate(), { about: chain() }),
    verify(built.certificate(), { about: loaded }),
    verify(comparison.certificate?.() ?? "", { about: [chain(), chain(false)] }),
  ]);
  expect(checks.map(({ accepted }) => accepted)).toEqual([true, false, true]);
});

test("the certificate of a comparison can claim neither a removal nor models with nothing in common", async () => {
  const about = [chain(), chain()];
  const honest = JSON.parse((await compare(chain(), chain())).certificate?.() ?? "");
  const forged = { ...honest, removed: [{ index: 0, name: "less", by: [], steps: 0 }] };
  expect(await verify(JSON.stringify(forged), { about })).toMatchObject({
    accepted: false,
    reason: expect.stringContaining("about one model"),
  });
  const apart = ["p", "q"].map((name) => {
    const model = new ModelBuilder();
    model.intArray(name, 1, range(1, 3));
    return model;
  });
  const [derivation] = honest.derivations;
  const variables = [{ domain: derivation.before.variables[0].domain }];
  const bare = { ...derivation.before, flat: { ...derivation.before.flat, variables, calls: [] } };
  const derivations = [{ ...derivation, before: bare, after: bare }];
  expect(await verify(JSON.stringify({ ...honest, derivations }), { about: apart })).toMatchObject({
    accepted: false,
    reason: "the models have no variable in common",
  });
});

test("an abort rejects its own call with its reason, and no other", async () => {
  const controller = new AbortController();
  const reason = new Error("enough");
  const aborted = analyze(chain(), { signal: controller.signal, onProgress: () => controller.abort(reason) });
  const other = analyze(chain());
  await expect(aborted).rejects.toBe(reason);
  expect((await other).constraints[1].verdict).toBe("redundant");
  await expect(solve(chain(), { signal: controller.signal })).rejects.toBe(reason);
});

test.each([
  [() => analyze("m.mzn" as never), "await load(files)"],
  [() => analyze(chain(), { onlyy: "less" } as never), 'no option "onlyy"'],
  [() => analyze(chain(), { only: ["les"] }), 'Did you mean "less"?'],
  [() => analyze(chain(), { timeLimit: Number.NaN }), "timeLimit must be"],
  [() => analyze(chain(), { profile: "chuffed" as never }), "profile must be"],
  [() => simulate(chain(), {} as never), "needs `without`"],
  [() => verify("{"), "not JSON"],
])("misuse %# is an InputError", async (call, message) => {
  const error = await call().catch((thrown: unknown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect((error as InputError).message).toContain(message);
});
