// Uses both entry points as an installed package. It must compile under strict types, run, and let the process exit.
import { type Analysis, analyze, ModelBuilder, verify } from "propcert";
import { checkPropagator, int } from "propcert/testing";

const model = new ModelBuilder();
const [x, y] = model.intArray("x", 2, { min: 1, max: 3 });
model.constraint("less", x.lt(y)).constraint("different", x.ne(y));
const analysis: Analysis = await analyze(model);
const verdicts = analysis.constraints.map(({ verdict }) => verdict).join();
if (verdicts !== "needed,redundant") throw new Error(`the verdicts are ${verdicts}`);
if (!(await verify(analysis.certificate(), { about: model })).accepted) throw new Error("the certificate is rejected");

// @ts-expect-error The declarations were found if a wrong profile does not compile.
export const misuse = (): unknown => analyze(model, { profile: "none" });

const { domains } = checkPropagator({
  variables: { x: int(0, 3) },
  relation: ({ x }) => x !== 2,
  propagator: ({ x }) => ({ x: x.filter((value) => value !== 2) }),
  consistency: "domain",
});
console.log(`${verdicts}; a propagator passed on ${domains} domains`);
