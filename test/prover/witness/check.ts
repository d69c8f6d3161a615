import { expect } from "vitest";
import { Budget } from "../../../src/model/budget.js";
import { isWithin, meet } from "../../../src/model/domain.js";
import * as R from "../../../src/model/ranges.js";
import { fixpoint } from "../../../src/simulator/index.js";
import { gecodeOracle } from "../../../src/solvers/gecode/oracle.js";

const indexOf = (model, name) => model.variables.findIndex(({ names }) => names.includes(name));

function toDomain(narrowing, initial) {
  if (initial.type !== "set") return { type: initial.type, values: narrowing };
  return { type: "set", lower: narrowing.in, upper: R.subtract(initial.upper, narrowing.out) };
}

/** A witness's domain, by the model's variable indices. */
function startOf(model, named) {
  const start = new Map();
  for (const [name, narrowing] of Object.entries(named)) {
    const v = indexOf(model, name);
    const { domain } = model.variables[v];
    start.set(v, meet(start.get(v) ?? domain, toDomain(narrowing, domain)));
  }
  return start;
}

export function idealFixpoint(model, named) {
  const start = startOf(model, named);
  const posted = model.constraints.map((constraint) => ({ constraint, levels: ["domain"] }));
  return fixpoint(
    posted,
    model.variables.map(({ domain }, v) => start.get(v) ?? domain),
  );
}

function differs(strong, weak, withIt, withoutIt) {
  if (!withoutIt || !withIt) return !!withoutIt;
  const names = weak.variables.flatMap((variable) => variable.names);
  return names.some((name) => !isWithin(withoutIt[indexOf(weak, name)], withIt[indexOf(strong, name)]));
}

/** Replays a witness in the simulator: it must show a difference, report it rightly, and need each of its variables. */
export function expectIdealWitness(strong, weak, witness) {
  const [withIt, withoutIt] = [strong, weak].map((model) => idealFixpoint(model, witness.domain));
  expect(differs(strong, weak, withIt, withoutIt)).toBe(true);
  expect(witness.with === "fails").toBe(withIt === undefined);
  for (const [model, reached, told] of [
    [strong, withIt, witness.with],
    [weak, withoutIt, witness.without],
  ]) {
    if (told !== "fails") for (const [v, domain] of startOf(model, told)) expect(domain).toEqual(reached[v]);
  }
  for (const name of Object.keys(witness.domain)) {
    const { [name]: _, ...rest } = witness.domain;
    expect(differs(strong, weak, idealFixpoint(strong, rest), idealFixpoint(weak, rest))).toBe(false);
  }
}

export async function expectGecodeWitness(strong, weak, witness, oracle = gecodeOracle) {
  const [withIt, withoutIt] = await Promise.all(
    [strong, weak].map(async (model) => {
      const declared = [...model.variables.keys()].filter((v) => model.variables[v].names.length > 0);
      const [reached] = await oracle.fixpoints(
        model,
        [{ narrow: startOf(model, witness.domain), watch: declared }],
        Budget.of(),
      );
      return reached === "fails" ? undefined : Object.fromEntries(reached);
    }),
  );
  expect(differs(strong, weak, withIt, withoutIt)).toBe(true);
}
