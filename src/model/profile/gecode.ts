import { createHash } from "node:crypto";
import { isFixed } from "../domain.js";
import { type Constraint, type Model, occurrences, renameArgs, scope } from "../model.js";
import { type Strength, UNMODELLED } from "../strength.js";
import { type Aliases, collisions, findAliases, merges } from "./aliases.js";
import { faultOf } from "./faults.js";
import { sumOf } from "./linear.js";
import { fixedByPosting } from "./posting.js";
import { type Call, either, isExact, type Mode } from "./row.js";
import { sharingCardinality } from "./sets.js";
import { strengthOf } from "./table.js";

export interface Assessment {
  readonly strength: Strength;
  /** Why Gecode may lose a solution or accept a non-solution here. */
  readonly fault?: string;
}

/** How an annotation may be read. fzn-gecode 6.2.0 silently ignores the long spellings. */
const MODES: ReadonlyMap<string, readonly Mode[]> = new Map([
  ["domain", ["domain"]],
  ["val", ["val"]],
  ...["bounds", "boundsD", "boundsR", "boundsZ"].map((name): [string, Mode[]] => [name, ["bounds"]]),
  ["domain_propagation", ["default", "domain"]],
  ["bounds_propagation", ["default", "bounds"]],
  ["value_propagation", ["default", "val"]],
]);

/** Gecode builds these from the domains that it finds when it posts them. */
const READS_DOMAINS = /cumulative|disjunctive|schedule|diffn|nooverlap|global_cardinality/;
/** For these it picks another propagator if a variable is fixed by then. */
const READS_FIXED = /_lin_|^int_(plus|minus)|^count|cumulative|diffn|nooverlap|global_cardinality/;

function isLinear({ predicate }: Constraint): boolean {
  return predicate.startsWith("int_lin_");
}

/** Every way in which one of the two Gecodes may post the constraint. */
function callsOf(
  constraint: Constraint,
  alike: Map<number, number> | undefined,
  model: Model,
  aliases: Aliases,
): Call[] {
  const variants = [constraint.args];
  if (alike) {
    const merged = collisions(constraint, aliases.merged);
    for (const same of [merged, alike]) if (same) variants.push(renameArgs(constraint.args, (v) => same.get(v) ?? v));
  }
  return variants.flatMap((args) =>
    (MODES.get(constraint.annotation ?? "") ?? ["default" as const]).map((mode) => ({
      predicate: constraint.predicate,
      args,
      mode,
      repeats: scope({ args }).length < occurrences({ args }).length,
      domain: (v: number) => model.variables[v].domain,
      view: aliases.view,
    })),
  );
}

/** All that decides which propagator Gecode posts, apart from the constraint's own text. */
function contextOf(call: Call, alike: Map<number, number> | undefined, early: readonly number[]): string | undefined {
  const variables = scope(call);
  const sum = sumOf(call);
  const facts = {
    aliases: alike && variables.map((v) => variables.indexOf(alike.get(v) ?? v)),
    views: sum?.family === "either" || undefined,
    fixed: variables.some((v) => isFixed(call.domain(v))) ? variables.map((v) => isFixed(call.domain(v))) : undefined,
    early: early.some((count) => count > 0) ? early : undefined,
    domains: READS_DOMAINS.test(call.predicate) ? variables.map(call.domain) : undefined,
  };
  const text = JSON.stringify(facts);
  return text === "{}" ? undefined : createHash("sha256").update(text).digest("base64url").slice(0, 12);
}

/** Applies the table to each constraint, and then allows for what the rest of the model does to its propagator. */
export function assess(model: Model, isModelled: (constraint: Constraint) => boolean): Assessment[] {
  const aliases = findAliases(model);
  const counting = sharingCardinality(model);
  let fixed: Map<number, number> | undefined;
  const fixers = (v: number): number => {
    fixed ??= fixedByPosting(model, aliases);
    return fixed.get(v) ?? 0;
  };

  // A merge changes the propagators in which both variables occur, so it does more than its own constraint says.
  const colliding = new Set<number>();
  const alikes = model.constraints.map((constraint) => {
    if (merges(constraint)) return undefined;
    const classOf = isLinear(constraint) ? aliases.viewed : aliases.merged;
    const alike = collisions(constraint, classOf);
    for (const [v, first] of alike ?? []) if (v !== first) colliding.add(aliases.viewed(v));
    return alike;
  });

  return model.constraints.map((constraint, index) => {
    const alike = alikes[index];
    const calls = callsOf(constraint, alike, model, aliases);
    const modelled = isModelled(constraint);
    const fault = modelled
      ? calls.map((call) => faultOf(call, (v) => fixers(v) > 0)).find((reason) => reason !== undefined)
      : undefined;
    let strength = modelled && !fault ? calls.map(strengthOf).reduce(either) : UNMODELLED;
    const early = READS_FIXED.test(constraint.predicate) && !isDomain(strength) ? scope(constraint).map(fixers) : [];
    if (early.some((count) => count > 0) && strength.ceiling !== "none") strength = { ...strength, ceiling: "domain" };
    const causesRepeat = merges(constraint) && colliding.has(aliases.viewed(scope(constraint)[0]));
    if (alike || causesRepeat || counting.has(index)) strength = { ...strength, ceiling: "none" };
    if (isExact(strength)) return { strength };
    const context = modelled
      ? contextOf(calls[0], alike, early)
      : alike && contextOf({ ...calls[0], predicate: "" }, alike, []);
    return { strength: context ? { ...strength, context } : strength, fault };
  });
}

function isDomain({ floor }: Strength): boolean {
  return floor.includes("domain");
}
