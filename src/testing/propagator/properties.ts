import { type Atom, entails, formatAtom } from "../../model/atom.js";
import { isFixed } from "../../model/domain.js";
import { allWithin, oneStepNarrower } from "../domains.js";
import { spreadOver } from "./effort.js";
import type { Property } from "./failure.js";
import type { Subject, Trial } from "./subject.js";
import { findSolution, lostSolution, type Solutions, unsupported } from "./support.js";

export interface Violation {
  readonly expected: string;
  readonly actual: string;
  readonly cause?: unknown;
}

type Test = (subject: Subject, trial: Trial, solutions: Solutions) => Violation | undefined;

/** Of the domains one step below a wide one, this many are tried. */
const MOST_NARROWER = 4;

export function describeAtom({ layout }: Subject, [v, relation, value]: Atom): string {
  return formatAtom([layout.names[v], relation, value]);
}

function returns(_: Subject, { thrown }: Trial): Violation | undefined {
  return thrown && { expected: 'an object of domains, or "fail"', actual: String(thrown.error), cause: thrown.error };
}

function contracting({ layout }: Subject, { calls }: Trial): Violation | undefined {
  const call = calls.find(({ from, to }) => !allWithin(to, from));
  return call && { expected: `domains within ${layout.format(call.from)}`, actual: layout.format(call.to) };
}

function correct({ layout }: Subject, { calls }: Trial, solutions: Solutions): Violation | undefined {
  for (const { from, to } of calls) {
    const lost = lostSolution(solutions, from, to);
    if (lost) return { expected: `the solution ${layout.formatAssignment(lost)} is kept`, actual: layout.format(to) };
  }
  return undefined;
}

function checking({ layout }: Subject, { end }: Trial, solutions: Solutions): Violation | undefined {
  if (!end?.every(isFixed) || findSolution(solutions, end)) return undefined;
  return { expected: "failure", actual: layout.format(end) };
}

function idempotent({ layout, spec }: Subject, { calls: [, second] }: Trial): Violation | undefined {
  if (!spec.idempotent || !second || allWithin(second.from, second.to)) return undefined;
  return { expected: `${layout.format(second.to)}, which a second call gives`, actual: layout.format(second.from) };
}

function consistency(subject: Subject, { end, isCutShort }: Trial, solutions: Solutions): Violation | undefined {
  const gap = end && !isCutShort && subject.spec.consistency && unsupported(solutions, subject.levels, end);
  if (!gap) return undefined;
  const expected = gap.atom
    ? `${describeAtom(subject, gap.atom)} is ruled out: it has no support (${gap.level})`
    : `failure: there is no support (${gap.level})`;
  return { expected, actual: subject.layout.format(end) };
}

/** Definition 5: from domains that entail the premise, the fixpoint entails the conclusion. */
function rules(subject: Subject, { start, end, isCutShort }: Trial): Violation | undefined {
  if (!end || isCutShort) return undefined;
  const broken = subject.rules.find(
    ({ when, gives }) =>
      when.every((atom) => entails(start[atom[0]], atom)) &&
      (gives === "fail" || !gives.every((atom) => entails(end[atom[0]], atom))),
  );
  if (!broken) return undefined;
  const all = (atoms: readonly Atom[]): string => atoms.map((atom) => describeAtom(subject, atom)).join(" ∧ ");
  const conclusion = broken.gives === "fail" ? "failure" : all(broken.gives);
  return { expected: `${all(broken.when) || "true"} ↣ ${conclusion}`, actual: subject.layout.format(end) };
}

function comparison(claim: "strongerThan" | "weakerThan" | "equivalentTo", wanted: string): Test {
  return (subject, { start, end, isCutShort }, solutions) => {
    const rival = subject.spec[claim];
    if (rival === undefined || isCutShort) return undefined;
    const theirs = subject.fixpointOf(rival, start, solutions);
    const prunesLess = claim !== "weakerThan" && !allWithin(end, theirs);
    const prunesMore = claim !== "strongerThan" && !allWithin(theirs, end);
    if (!prunesLess && !prunesMore) return undefined;
    return { expected: `${wanted} ${subject.layout.format(theirs)}`, actual: subject.layout.format(end) };
  };
}

/**
 * If any two domains break monotonicity, then so do two that are one step apart.
 * Within a dive, the fixpoint must instead be the one that is reached with no history.
 */
function monotonic(subject: Subject, trial: Trial, { effort }: Solutions): Violation | undefined {
  const { layout, spec } = subject;
  if (spec.monotonic === false) return undefined;
  const fresh = subject.trial(trial.start);
  if (fresh.thrown) return undefined;
  if (fresh !== trial) {
    if (fresh.isCutShort || trial.isCutShort) return undefined;
    if (allWithin(trial.end, fresh.end) && allWithin(fresh.end, trial.end)) return undefined;
    return { expected: `${layout.format(fresh.end)}, as when it is posted there`, actual: layout.format(trial.end) };
  }
  const result = trial.calls[0].to;
  for (const [v, domain] of trial.start.entries()) {
    const steps = oneStepNarrower(domain);
    for (const narrower of effort ? spreadOver(steps, MOST_NARROWER) : steps) {
      const [call] = subject.trial(trial.start.with(v, narrower)).calls;
      if (!call || allWithin(call.to, result)) continue;
      return {
        expected: `these give ${layout.format(result)}, so narrower domains give that or less`,
        actual: `${layout.format(call.from)} give ${layout.format(call.to)}`,
      };
    }
  }
  return undefined;
}

export const TESTS: Record<Property, Test> = {
  returns,
  contracting,
  correct,
  checking,
  idempotent,
  consistency,
  rules,
  strongerThan: comparison("strongerThan", "no more than"),
  weakerThan: comparison("weakerThan", "no less than"),
  equivalentTo: comparison("equivalentTo", "exactly"),
  monotonic,
};
