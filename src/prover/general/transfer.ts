import { VALUE } from "../../kernel/families/condition.js";
import { namesOf } from "../../kernel/families/schemes.js";
import type { Case } from "../../kernel/families/theory.js";
import { keyOf } from "../../model/families/polynomial.js";
import { type Bindings, bind, freeIndices, substitute } from "../../model/families/substitute.js";
import { type Access, index, type Loop, type Term } from "../../model/families/term.js";
import { Attempt, type OpenLoop } from "./attempt.js";
import { tryCandidate } from "./completeness.js";
import type { Argument, Premise } from "./drafts.js";
import { across, type Crossing, crossings } from "./links.js";
import { normalKey, type Pattern, patternsOf } from "./literals.js";
import { type Equation, equationsOf, solve, type Target } from "./matching.js";
import { valueInSupport } from "./supports.js";
import type { Workspace } from "./workspace.js";

/*
 * Theorems 2 and 14, and Example 18: one constraint of a premise has a counterpart for each variable of the goal, the same
 * variable or one that channels tie to it. A support of the premise, carried back, is then tried as one of the goal.
 */

interface Image extends Target {
  readonly path: readonly Crossing[];
}

/** Where an occurrence of the goal is in the premise. */
interface Counterpart {
  readonly image: Image;
  readonly place: number;
  readonly inner: readonly Term[];
}

export interface Transfer {
  readonly premise: Premise;
  readonly at: readonly Term[];
  readonly counterparts: readonly Counterpart[];
}

function imagesOf(workspace: Workspace, { cell, value }: Pattern): Image[] {
  const images: Image[] = [{ cell, value, path: [] }];
  for (const image of images) {
    for (const crossing of image.path.length < 2 ? crossings(workspace.links, image) : []) {
      const { to } = crossing;
      if (!images.some((known) => normalKey(known.cell) === normalKey(to.cell)))
        images.push({ cell: to.cell, value: to.value, path: [...image.path, crossing] });
    }
  }
  return images;
}

export function transfersOf(workspace: Workspace, body: Term): Transfer[] {
  const patterns = patternsOf(body);
  const images = patterns.map((pattern) => imagesOf(workspace, pattern));
  const bound = new Set(patterns.flatMap(namesOf));
  const isOuter = (term: Term | undefined): term is Term =>
    term !== undefined && ![...freeIndices(term)].some((name) => bound.has(name));
  const found: Transfer[] = [];
  for (const premise of workspace.premises) {
    let steps = 0;
    const extend = (chosen: readonly Counterpart[], equations: readonly Equation[]): void => {
      if (chosen.length === patterns.length) {
        const outer = solve(equations, premise.generators);
        const at = namesOf(premise).map((name) => outer?.get(name));
        if (at.every(isOuter) && found.filter((other) => other.premise === premise).length < 2)
          found.push({ premise, at, counterparts: chosen });
        return;
      }
      for (const image of images[chosen.length]) {
        for (const [place, pattern] of premise.patterns.entries()) {
          const isTaken = premise.floor.level !== "domain" && chosen.some((other) => other.place === place);
          if (pattern.cell.name !== image.cell.name || isTaken || ++steps > 200) continue;
          const unknowns = [...premise.generators, ...pattern.generators];
          const own = solve([...equations, ...equationsOf(pattern, image, unknowns)], unknowns);
          if (!own || normalKey(substitute(pattern.cell, own)) !== normalKey(image.cell)) continue;
          const decided = namesOf(premise).flatMap((name): Equation[] =>
            own.has(name) ? [[index(name), own.get(name) ?? 0]] : [],
          );
          extend([...chosen, { image, place, inner: namesOf(pattern).map((name) => own.get(name) ?? 0) }], decided);
        }
      }
    };
    extend([], []);
  }
  return found;
}

const plainNames = (loop: Pick<Loop, "generators">): string[] => namesOf(loop).map((name) => name.replaceAll("'", ""));

/** Compares a sum of the goal with its counterpart, both ways. Returns the goal's indices at which they may differ. */
function compareSums(attempt: Attempt, goal: Loop, premise: Loop, forward: readonly Term[]): Term[][] {
  const renamed = forward.map((term) => substitute(term, bind(plainNames(goal), namesOf(goal).map(index))));
  const inverse = solve(
    renamed.map((term, i) => [term, index(`other#${i}`)]),
    goal.generators,
  );
  const toPremise = bind(
    renamed.map((_, i) => `other#${i}`),
    namesOf(premise).map(index),
  );
  const backward = namesOf(goal).map((name) => substitute(inverse?.get(name) ?? 0, toPremise));
  return [true, false].flatMap((isGoalLeft) => {
    const [own, other] = [goal, premise].map(({ generators }) => attempt.newNames(generators.length));
    attempt.add(
      isGoalLeft
        ? { rule: "compare", left: goal, right: premise, forward: renamed, backward, names: [...own, ...other] }
        : {
            rule: "compare",
            left: premise,
            right: goal,
            forward: backward,
            backward: renamed,
            names: [...other, ...own],
          },
    );
    return [own.map(index), backward.map((term) => substitute(term, bind(namesOf(premise), other.map(index))))];
  });
}

export async function proveByTransfer(
  workspace: Workspace,
  goal: Case,
  occurrence: number,
  { premise, at, counterparts }: Transfer,
): Promise<Argument | undefined> {
  const attempt = new Attempt(workspace, { kind: "case", goal, earlier: workspace.lemmas });
  const patterns = patternsOf(goal.scheme.body);
  const [name] = attempt.newNames(1);
  const { image, place, inner } = counterparts[occurrence];
  const value = image.path.reduce((carried, crossing) => across(crossing, crossing.to.cell.name, carried), VALUE);
  const theirs = attempt.add({
    rule: "support",
    family: premise.family,
    part: premise.part,
    at,
    occurrence: place,
    inner,
    value,
    name,
  });
  const choices = counterparts.map((counterpart, i) => {
    const supported = valueInSupport(premise, at, name, counterpart.place, counterpart.inner);
    const carried = counterpart.image.path.reduceRight(
      (known, crossing) => across(crossing, crossing.from.name, known),
      supported,
    );
    return { cell: patterns[i].cell, value: carried, open: namesOf(patterns[i]) };
  });
  const ours = tryCandidate(
    attempt,
    choices.toSorted((a, b) => a.open.length - b.open.length),
  );
  const meet = (i: number, bindings: Bindings): void => {
    const { cell, value: compared = choices[i].value } = patterns[i];
    attempt.meet({ cell: substitute(cell, bindings) as Access, value: substitute(compared, bindings), isFocus: false });
  };
  const isAround = (open: OpenLoop, pattern: Pattern): boolean =>
    keyOf(open.loop).includes("pick#") && `${plainNames(open.loop)}` === `${namesOf(pattern)}`;
  const tuples = new Map<OpenLoop, (readonly Term[])[]>();
  for (const [i, pattern] of patterns.entries()) {
    if (i === occurrence || pattern.generators.length === 0) meet(i, new Map());
    const own = ours.find((open) => isAround(open, pattern));
    const other = theirs.find((open) => isAround(open, premise.patterns[counterparts[i].place]));
    if (!own) continue;
    if (!tuples.has(own) && own.loop.op === "sum" && other?.loop.op === "sum") {
      tuples.set(own, compareSums(attempt, own.loop, other.loop, counterparts[i].inner));
      for (const { loop } of [own, other]) attempt.skip(loop);
    } else if (!tuples.has(own) && own.loop.op === "forall") {
      tuples.set(own, [attempt.open(own)]);
      attempt.skip(own.loop);
    }
    for (const tuple of tuples.get(own) ?? []) meet(i, bind(namesOf(pattern), tuple));
  }
  attempt.saturate();
  const argument = await attempt.conclude();
  if (!argument) workspace.failures.push(attempt.formulas);
  return argument;
}
