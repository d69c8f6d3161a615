/** The flat models of a certificate. */
import { entry } from "../kernel/format/expressions.js";
import { domainText } from "../model/domain.js";
import { type Constraint, type Model, renameArgs, searchVariables } from "../model/model.js";
import { callText } from "./parts.js";
import type { Certificate, WrittenModel } from "./schema.js";

/** Each flat constraint is a call on the ports of the stated constraint in its place. Throws `Rejected`. */
export function flatModelOf({ calls, domains }: Certificate, { flat, constraints }: WrittenModel): Model {
  const variables = flat.variables.map(({ names = [], domain }, v) => ({
    id: `v${v}`,
    names,
    domain: entry(domains, domain, "domain"),
  }));
  const existing = (v: number): number => {
    entry(variables, v, "variable");
    return v;
  };
  const applied = flat.calls.map((index, at): Constraint => {
    const [call, { ports }] = [entry(calls, index, "call"), entry(constraints, at, "constraint")];
    return { ...call, args: renameArgs(call.args, (place) => existing(entry(ports, place, "port"))) };
  });
  searchVariables([flat.goal.objective ?? 0, ...flat.goal.search]).forEach(existing);
  return { variables, constraints: applied, goal: flat.goal, outputs: [] };
}

/** All of a flat model that a proof depends on. The identifiers of introduced variables are no part of that. */
export function modelFingerprint({
  variables,
  constraints,
  goal,
}: Pick<Model, "variables" | "constraints" | "goal">): string {
  return JSON.stringify([
    variables.map(({ names, domain }) => [names, domainText(domain)]),
    constraints.map(callText),
    [goal.kind, goal.objective, goal.search],
  ]);
}
