import { createHash } from "node:crypto";
import { checkArguments, lookup } from "../../../catalogue/index.js";
import type { Budget } from "../../../model/budget.js";
import { type Domain, domainText, isFixed } from "../../../model/domain.js";
import { type Constraint, type Model, occurrences, renameArgs, scope } from "../../../model/model.js";
import { cached } from "../../../model/partition.js";
import { reaches, UNMODELLED } from "../../../model/strength.js";
import { connectedGroups, fingerprints } from "../../fingerprint.js";
import type { Assessment } from "../../solver.js";
import { type Aliases, type Alike, collisions, findAliases, merges } from "./aliases.js";
import { faultOf } from "./faults.js";
import { gcd, sumOf, wakesLate } from "./linear.js";
import { dependsOnOrder, faultDependsOnOrder, isNotMonotonic } from "./order.js";
import { describe } from "./pieces.js";
import { followPosting, type Posting } from "./posting.js";
import { type Call, either, isExact, type Mode, type Release } from "./row.js";
import { sharingCardinality } from "./sets.js";
import { hasDefaultByRelease, modeOf, strengthOf } from "./table.js";
import { SILENCED } from "./turns.js";

interface Setting {
  readonly model: Model;
  readonly aliases: Aliases;
  readonly releases: readonly Release[];
}

const SHORT_SPELLINGS: ReadonlyMap<string, Mode> = new Map([
  ["domain", "domain"],
  ["val", "val"],
  ...["bounds", "boundsD", "boundsR", "boundsZ"].map((name): [string, Mode] => [name, "bounds"]),
]);
const LONG_SPELLINGS: ReadonlyMap<string, Mode> = new Map([
  ["domain_propagation", "domain"],
  ["bounds_propagation", "bounds"],
  ["value_propagation", "val"],
]);

/** How a release may read an annotation. fzn-gecode 6.2.0 silently ignores the long spellings. */
export function modesOf(annotation: string | undefined, release: Release): Mode[] {
  const long = release === "6.2" ? undefined : LONG_SPELLINGS.get(annotation ?? "");
  return long ? ["default", long] : [SHORT_SPELLINGS.get(annotation ?? "") ?? "default"];
}

/** Gecode builds these from the domains that it finds when it posts them. */
const READS_DOMAINS = /^cumulatives|^nooverlap|^global_cardinality/;
/** For these it picks another propagator if a variable is fixed by then. */
const READS_FIXED = /_lin_|^int_(plus|minus)|^count/;

/** Every way in which one of the releases may post the constraint. */
function callsOf(constraint: Constraint, alike: Alike | undefined, { model, aliases, releases }: Setting): Call[] {
  const variants = [constraint.args];
  if (alike) {
    const merged = collisions(constraint, aliases.merged);
    for (const same of [merged, alike]) if (same) variants.push(renameArgs(constraint.args, (v) => same.get(v) ?? v));
  }
  const { predicate, annotation } = constraint;
  const domain = (v: number): Domain => model.variables[v].domain;
  return variants.flatMap((args) => {
    const repeats = scope({ args }).length < occurrences({ args }).length;
    return releases.flatMap((release) =>
      modesOf(annotation, release).map((mode) => ({
        predicate,
        args,
        release,
        mode,
        repeats,
        domain,
        view: aliases.view,
      })),
    );
  });
}

/** A sum gets the same kind of propagator as long as three terms are open that share no factor. */
function staysLongSum(call: Call, posting: Posting): boolean {
  const sum = sumOf(call);
  const open = sum?.reified === "no" ? sum.terms.filter(({ v }) => !posting.mayBeFixed(v)) : [];
  return open.length >= 3 && gcd(open.map(({ coefficient }) => coefficient)) === 1;
}

/** Whether what posting does to the other constraints' variables may change the propagator that this one gets. */
function dependsOnPosting(call: Call, posting: () => Posting): boolean {
  if (READS_FIXED.test(call.predicate)) {
    return scope(call).some((v) => posting().mayBeFixed(v)) && !staysLongSum(call, posting());
  }
  // The others that read domains depend on the order of events too, so nothing connected with them is deleted.
  const readsCounts = call.predicate.startsWith("global_cardinality") && !dependsOnOrder(call);
  return readsCounts && scope({ args: call.args.slice(1) }).some((v) => posting().mayBeNarrowed(v));
}

function digest(facts: unknown): string {
  return createHash("sha256").update(JSON.stringify(facts)).digest("base64url").slice(0, 12);
}

function aliasPattern(call: Pick<Call, "args">, alike: Alike): number[] {
  const places = new Map(scope(call).map((v, place) => [v, place]));
  return scope(call).map((v) => places.get(alike.get(v) ?? v) ?? -1);
}

/** All that decides which propagator Gecode posts, apart from the constraint's own text. */
function contextOf(call: Call, alike: Alike | undefined, early: string | undefined): string | undefined {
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

function once<T>(compute: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= compute());
}

/** For each constraint, a digest of those that it is connected with. It changes if any of them does. */
function groupDigests(model: Model, links: (v: number) => boolean): (index: number) => string {
  const groups = once(() => connectedGroups(model, links));
  const digests = new Map<readonly number[], string>();
  return (index) => cached(digests, groups()[index], () => digest(fingerprints(model, groups()[index])));
}

type Assessor = (index: number, releases: readonly Release[]) => Assessment;

/** Applies the table to a constraint, and then allows for what the rest of the model does to its propagator. */
function assessorOf(model: Model, isModelled: (constraint: Constraint) => boolean): Assessor {
  const aliases = findAliases(model);
  const repeats = findRepeats(model, aliases);
  const counting = sharingCardinality(model);
  const posting = once(() => followPosting(model, aliases));
  const whilePosting = groupDigests(model, (v) => posting().mayBeNarrowed(v));
  const connected = groupDigests(model, () => true);

  return (index, releases) => {
    const constraint = model.constraints[index];
    if (constraint.annotation === SILENCED) return { strength: UNMODELLED };
    const alike = repeats.alikes[index];
    const calls = callsOf(constraint, alike, { model, aliases, releases });
    if (!isModelled(constraint)) {
      const context = alike && digest(aliasPattern(constraint, alike));
      const strength = context ? { ...UNMODELLED, context } : UNMODELLED;
      // Its meaning may only be too large to write out. Then what is known of its propagator still holds.
      const isKnown =
        lookup(constraint.predicate, constraint.args.length) && !checkArguments(constraint, calls[0].domain);
      if (!isKnown) return { strength, orderDependent: isNotMonotonic(constraint.predicate) };
      const { fault, orderDependent } = misbehaviour(calls, posting);
      return { strength, fault, orderDependent: orderDependent || READS_DOMAINS.test(constraint.predicate) };
    }
    const { fault, orderDependent } = misbehaviour(calls, posting);
    let strength = fault ? UNMODELLED : calls.map(strengthOf).reduce(either);

    // With fewer open variables Gecode may pick a stronger propagator, but never a weaker one.
    const isEarly = !reaches(strength, "domain") && calls.some((call) => dependsOnPosting(call, posting));
    if (isEarly && !fault) strength = { ...strength, ceiling: "domain" };
    // A merge changes the propagators in which both variables occur, so it does more than its own constraint says.
    const causesRepeat = merges(constraint) && repeats.classes.has(aliases.viewed(scope(constraint)[0]));
    if (alike || causesRepeat || counting.has(index)) strength = { ...strength, ceiling: "none" };

    const description = strength.ceiling === "none" || calls[0].repeats ? undefined : describe(calls);
    if (isExact(strength)) return { strength, description };
    let context = contextOf(calls[0], alike, isEarly ? whilePosting(index) : undefined);
    // When a reified sum prunes depends on the order of events, which any constraint connected with it can change.
    if (calls.map(sumOf).some((sum) => sum && wakesLate(sum))) context = digest([context, connected(index)]);
    return {
      strength: context ? { ...strength, context } : strength,
      fault,
      orderDependent,
      postingDependent: isEarly,
      description,
      variant: fault ? undefined : modeOf(calls[0]),
    };
  };
}

/** Whether the releases may read it differently. The tables tell them apart for no other constraint. */
function dependsOnRelease({ predicate, annotation }: Constraint): boolean {
  return predicate === "cumulatives" || hasDefaultByRelease(predicate) || LONG_SPELLINGS.has(annotation ?? "");
}

/** Most constraints are the same under every profile, so that work is done once for a model. */
const assessed: WeakMap<Model, { readonly assessor: Assessor; readonly common: Assessment[] }> = new WeakMap();

export function assess(
  model: Model,
  releases: readonly Release[],
  isModelled: (constraint: Constraint) => boolean,
  budget?: Budget,
): Assessment[] {
  const { assessor, common } = cached(assessed, model, () => ({ assessor: assessorOf(model, isModelled), common: [] }));
  return model.constraints.map((constraint, index) => {
    budget?.checkAt(index);
    if (dependsOnRelease(constraint)) return assessor(index, releases);
    common[index] ??= assessor(index, releases.slice(0, 1));
    return common[index];
  });
}

function misbehaviour(calls: readonly Call[], posting: () => Posting): Pick<Assessment, "fault" | "orderDependent"> {
  const fault = calls
    .map((call) => faultOf(call, (v) => posting().mayBeFixed(v)))
    .find((reason) => reason !== undefined);
  const isErratic = fault !== undefined && faultDependsOnOrder(calls[0].predicate);
  return { fault, orderDependent: isErratic || calls.some(dependsOnOrder) };
}
