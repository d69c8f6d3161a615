import { readdirSync, readFileSync } from "node:fs";
import { afterAll, describe, expect, it } from "vitest";
import { secondOpinion } from "./check.js";
import { Cvc5 } from "./cvc5.js";
import { integers } from "./domains.js";
import { eq, evaluate, not, variable } from "./expressions.js";
import { script } from "./smt.js";

const solver = new Cvc5();
afterAll(() => solver.close());

const PROOFS = readdirSync("proofs", { recursive: true }).filter((name) => name.endsWith(".json"));
const proof = (name) => JSON.parse(readFileSync(`proofs/${name}`, "utf8"));
const byHand = () => JSON.parse(readFileSync("docs/certificates.md", "utf8").match(/```json\n(.*?)```/s)[1]);

describe("the second checker", () => {
  it.each(PROOFS)("accepts proofs/%s", async (name) => {
    expect(await secondOpinion(proof(name), solver)).toBe("accepted");
  });

  it("accepts the certificate that the page works by hand", async () => {
    expect(await secondOpinion(byHand(), solver)).toBe("accepted");
  });

  it.each([
    ["implication-follows", (c) => c.lemmas[0].proof.arguments[0].by.pop()],
    ["tree-cycle", (c) => c.lemmas[0].proof.arguments[0].by.push(0)],
    ["tree-floor", (c) => c.propagators[0].floor.pop()],
    ["step-premise", (c) => c.derivations[0].before.constraints.shift()],
    ["match-surplus", (c) => c.derivations[0].after.constraints.pop()],
    ["entry-missing", (c) => c.shapes.pop()],
    ["malformed", (c) => c.domains[0].values.push([4, 5])],
  ])("refuses that certificate with %s once it is spoilt", async (guard, spoil) => {
    const certificate = byHand();
    spoil(certificate);
    expect(await secondOpinion(certificate, solver)).toBe(guard);
  });

  it.each([
    ["all-data-follows", (p) => p.lemmas[1].inferences.splice(0)],
    ["all-data-follows", (p) => Object.assign(p.model.families.at(-1).body, { op: "implies" })],
    ["all-data-premise", (p) => p.floors.pop()],
    ["all-data-cases", (p) => p.cases.pop()],
    ["all-data-lemma", (p) => p.lemmas[0].inferences.push({ rule: "lemma", lemma: 0, at: [1] })],
    ["all-data-name", (p) => p.lemmas[0].inferences.push(p.lemmas[0].inferences[0])],
  ])("refuses a proof for all data with %s once it is spoilt", async (guard, spoil) => {
    const certificate = proof("all-data/queens.json");
    spoil(certificate.allData[0]);
    expect(await secondOpinion({ ...certificate, allData: certificate.allData.slice(0, 1) }, solver)).toBe(guard);
  });

  it.each(["div", "mod", "times", "min", "max", "element", "distinct", "and", "or", "le"])(
    "gives %s one value in SMT-LIB and when it evaluates",
    async (op) => {
      const expression = { op, args: [variable(0), variable(1)] };
      for (const pair of [
        [-7, 2],
        [7, -2],
        [-7, -2],
        [1, 0],
        [1, 5],
        [0, 0],
      ]) {
        const value = Number(evaluate(expression, ({ v }) => pair[v]));
        const domains = pair.map((x) => integers([[x, x]]));
        expect(await solver.isSatisfiable(script([not(eq(expression, value))], domains))).toBe(false);
      }
    },
  );

  it("imports nothing of propcert's", () => {
    const folder = "test/second-checker";
    const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".ts"));
    const text = files.map((name) => readFileSync(`${folder}/${name}`, "utf8"));
    const imported = [...text.join("\n").matchAll(/from "(.+)";$/gm)].map((match) => match[1]);
    expect(imported).toContain("./check.js");
    expect(
      imported.filter((path) => !/^((\.\.?|\.\/all-data)\/[\w-]+\.js|node:\w+|vitest|ajv\/.*)$/.test(path)),
    ).toEqual([]);
  });
});
