import { expect, test } from "vitest";
import { booleanChannel, ModelBuilder, range, setChannel, sum } from "../../../src/builder/index.js";
import { analyzeBuilt } from "../models.js";

test("beside two channels, an item is credited to the one that it crosses, and told in its own variables", async () => {
  const model = new ModelBuilder();
  const x = model.intArray("x", 2, range(1, 3));
  const b = model.boolMatrix("b", 2, 3);
  const S = model.setArray("S", 3, range(1, 2));
  model.constraint("Booleans", booleanChannel(x, b));
  model.constraint("sets", setChannel(x, S));
  model.constraint("one", sum(b.row(1)).eq(1));
  model.constraint("apart", S(1).disjointFrom(S(2)));
  const [one, apart] = (await analyzeBuilt(model, ["one", "apart"])).report.constraints;
  expect(one).toMatchObject({ by: ["Theorem 11"], through: [{ name: "Booleans" }] });
  expect(JSON.stringify(one.proof)).toMatch(/b\[1,1\]/);
  expect(JSON.stringify(one.proof)).not.toMatch(/S\[/);
  expect(apart).toMatchObject({ by: ["Theorem 12"], through: [{ name: "sets" }] });
});
