import { createHash } from "node:crypto";
import { domainText, isFixed } from "../../../model/domain.js";
import { type Constraint, type Model, occurrences, renameArgs, scope } from "../../../model/model.js";
import { groupBy, Partition } from "../../../model/partition.js";
import { reaches, type Strength, UNMODELLED } from "../../../model/strength.js";
import { type Aliases, type Alike, collisions, findAliases, merges } from "./aliases.js";
import { dependsOnOrder, faultOf } from "./faults.js";
import { sumOf, wakesLate } from "./linear.js";
import { fixedByPosting } from "./posting.js";
import { type Call, either, isExact, type Mode } from "./row.js";
import { sharingCardinality } from "./sets.js";
import { strengthOf } from "./table.js";

export interface Assessment {
  readonly strength: Strength;
  /** Why Gecode may lose a solution or accept a non-solution here. */
  readonly fault?: string;
  /** What the propagator prunes may depend on the order in which propagators run. */
  readonly erratic?: boolean;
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
const READS_DOMAINS = /^cumulatives|^nooverlap|^global_cardinality/;
/** For these it picks another propagator if a variable is fixed by then. */
const READS_FIXED = /_lin_|^int_(plus|minus)|^count|^cumulatives|^nooverlap|^global_cardinality/;

/** Every way in which one of the two Gecodes may post the constraint. */
function callsOf(constraint: Constraint, alike: Alike | undefined, model: Model, aliases: Aliases): Call[] {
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

function digest(facts: unknown): string {
  return createHash("sha256").update(JSON.stringify(facts)).digest("base64url").slice(0, 12);
}

function aliasPattern(call: Pick<Call, "args">, alike: Alike): number[] {
  const places = new Map(scope(call).map((v, place) => [v, place]));
  return scope(call).map((v) => places.get(alike.get(v) ?? v) ?? -1);
}

/** All that decides which propagator Gecode posts, apart from the constraint's own text. */
function contextOf(call: Call, alike: Alike | undefined, early: readonly number[] | undefined): string | undefined {
  const domains = scope(call).map(call.domain);
  const facts = {
    aliases: alike && aliasPattern(call, alike),
    views: sumOf(call)?.family === "either" ? scope(call).map((v) => call.view(v) !== undefined) : undefined,
    fixed: READS_FIXED.test(call.predicate) && domains.some(isFixed) ? domains.map(isFixed) : undefined,
    early,
    domains: READS_DOMAINS.test(call.predicate) ? domains.map(domainText) : undefined,
  };
  return Object.values(facts).some((fact) => fact !== undefined) ? digest(facts) : undefined;
}

/** Finds the variables of each constraint that Gecode takes for one, and the classes of variables where that happens. */
function findRepeats(
  { constraints }: Model,
  aliases: Aliases,
): { alikes: (Alike | undefined)[]; classes: Set<number> } {
  const classes = new Set<number>();
  const alikes = constraints.map((constraint) => {
    if (merges(constraint)) return undefined;
    const alike = collisions(constraint, constraint.predicate.startsWith("int_lin_") ? aliases.viewed : aliases.merged);
    for (const [v, first] of alike ?? []) if (v !== first) classes.add(aliases.viewed(v));
    return alike;
  });
  return { alikes, classes };
}

/** For each variable, the number of constraints that it is connected with. */
function componentSizes({ constraints }: Model): (v: number) => number {
  const connected = new Partition();
  const scopes = constraints.map(scope).filter((variables) => variables.length > 0);
  for (const variables of scopes) for (const v of variables) connected.join(variables[0], v);
  const components = groupBy(scopes, ([v]) => connected.find(v));
  return (v) => components.get(connected.find(v))?.length ?? 0;
}

/** Applies the table to each constraint, and then allows for what the rest of the model does to its propagator. */
export function assess(model: Model, isModelled: (constraint: Constraint) => boolean): Assessment[] {
  const aliases = findAliases(model);
  const repeats = findRepeats(model, aliases);
  const counting = sharingCardinality(model);
  let fixed: Map<number, number> | undefined;
  let componentSize: ((v: number) => number) | undefined;
  const fixers = (v: number): number => {
    fixed ??= fixedByPosting(model, aliases);
    return fixed.get(v) ?? 0;
  };

  return model.constraints.map((constraint, index) => {
    const alike = repeats.alikes[index];
    const calls = callsOf(constraint, alike, model, aliases);
    if (!isModelled(constraint)) {
      const context = alike && digest(aliasPattern(constraint, alike));
      return { strength: context ? { ...UNMODELLED, context } : UNMODELLED };
    }
    const fault = calls.map((call) => faultOf(call, (v) => fixers(v) > 0)).find((reason) => reason !== undefined);
    let strength = fault ? UNMODELLED : calls.map(strengthOf).reduce(either);

    // With fewer open variables Gecode may pick a stronger propagator, but never a weaker one.
    const sensitive = READS_FIXED.test(constraint.predicate) && !reaches(strength, "domain");
    const early = sensitive && scope(constraint).some(fixers) ? scope(constraint).map(fixers) : undefined;
    if (early && !fault) strength = { ...strength, ceiling: "domain" };
    // A merge changes the propagators in which both variables occur, so it does more than its own constraint says.
    const causesRepeat = merges(constraint) && repeats.classes.has(aliases.viewed(scope(constraint)[0]));
    if (alike || causesRepeat || counting.has(index)) strength = { ...strength, ceiling: "none" };

    if (isExact(strength)) return { strength };
    let context = contextOf(calls[0], alike, early);
    // Any connected constraint can decide whether this one's flag comes in time, so none can go while it stays.
    if (calls.map(sumOf).some((sum) => sum && wakesLate(sum))) {
      componentSize ??= componentSizes(model);
      context = digest([context, componentSize(scope(constraint)[0])]);
    }
    return { strength: context ? { ...strength, context } : strength, fault, erratic: calls.some(dependsOnOrder) };
  });
}
