import { createHash } from "node:crypto";
import { byText, declaredNames } from "../audit/hypotheses.js";
import { type Constraint, type Model, scope } from "../model/model.js";
import { orderedArgs } from "./normal/rewrite.js";

const DEEPEST = 500;

function digest(text: string, length: number): string {
  return createHash("sha1").update(text).digest("base64url").slice(0, length);
}

/**
 * Gives each introduced variable an identifier made from its definition, so that two compiles agree on it. One with no
 * definition is known by its item and its place there. Any identifiers would be sound: these only help to match.
 */
export function withStableIds(model: Model): Model {
  const names = declaredNames(model);
  const definitions = new Map<number, Constraint>();
  const items = new Map<number, number | undefined>();
  for (const constraint of model.constraints) {
    if (constraint.defines !== undefined && !definitions.has(constraint.defines))
      definitions.set(constraint.defines, constraint);
    for (const v of scope(constraint)) if (items.get(v) === undefined) items.set(v, constraint.item);
  }
  const taken = new Map<string, number>();
  // The compiler repeats a definition in one compile and not in another. A count of fixed width keeps the order.
  const unique = (id: string): string => {
    const times = taken.get(id) ?? 0;
    taken.set(id, times + 1);
    return `${id}.${times.toString(36).padStart(2, "0")}`;
  };
  const ids: string[] = [];
  const anchors: string[] = [];
  const visiting = new Set<number>();
  const label = (v: number): string => {
    if (names[v].length > 0) return names[v][0];
    if (ids[v] !== undefined) return ids[v];
    if (visiting.has(v) || visiting.size > DEEPEST) return "";
    const definition = definitions.get(v);
    visiting.add(v);
    const text = JSON.stringify(definition ? orderedArgs(definition, label) : [], (key, value) =>
      key === "v" ? label(value) : value,
    );
    visiting.delete(v);
    // The name of a variable that it depends on comes before the digest, so that like definitions sort alike.
    const sources = definition ? scope(definition).map((u) => names[u][0] ?? anchors[u]) : [];
    anchors[v] = sources.filter(Boolean).sort(byText)[0] ?? "";
    const stem = definition && `${digest(definition.predicate, 2)} ${anchors[v]} ${digest(text, 5)}`;
    ids[v] = unique(stem ?? `item ${items.get(v) ?? ""}`);
    return ids[v];
  };
  const variables = model.variables.map((variable, v) =>
    names[v].length > 0 ? variable : { ...variable, id: label(v) },
  );
  return { ...model, variables };
}
