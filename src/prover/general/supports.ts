import { declarationOf, isFlag } from "../../audit/family-strengths/shapes.js";
import { supportValue } from "../../kernel/families/condition.js";
import { greatest, least } from "../../kernel/families/domains.js";
import { Meaning } from "../../kernel/families/meaning.js";
import { instantiate, namesOf } from "../../kernel/families/schemes.js";
import { keyOf, sameValue } from "../../model/families/polynomial.js";
import { bind, substitute } from "../../model/families/substitute.js";
import { type Access, children, index, loop, type Term } from "../../model/families/term.js";
import type { Atom, Attempt, OpenLoop } from "./attempt.js";
import type { Premise } from "./drafts.js";
import { normalKey, unique } from "./literals.js";
import { innerIndices, instancesOf, patternAt } from "./matching.js";

/** The support `name` of one constraint: its value for an occurrence, at the indices of the loops around that. */
export function valueInSupport(
  premise: Premise,
  at: readonly Term[],
  name: string,
  place: number,
  inner: readonly Term[],
): Term {
  const pattern = premise.patterns[place];
  const bindings = bind([...namesOf(premise), ...namesOf(pattern)], [...at, ...inner]);
  return substitute(supportValue(name, premise.floor.level, pattern, place), bindings);
}

/** As many different values as there are in the domain take each of them: the argument of Example 26. */
function usePigeonhole(
  attempt: Attempt,
  premise: Premise,
  at: readonly Term[],
  name: string,
  loops: readonly OpenLoop[],
  wanted: readonly Term[],
): void {
  const { model } = attempt.workspace.question;
  const pairs = loops.find((open) => open.loop.generators.length === 2);
  const pattern = patternAt(premise.patterns[0], bind(namesOf(premise), at));
  const source = model.families[premise.family].body;
  const domain = declarationOf(model, pattern.cell.name)?.domain;
  if (
    !pairs ||
    typeof source === "number" ||
    source.op !== "allDifferent" ||
    premise.floor.level !== "domain" ||
    domain === undefined
  )
    return;
  const [range] = pattern.generators;
  const holes = new Meaning(model).set(domain, new Map(), []).universe;
  if ([range.set, holes].some((set) => typeof set === "number" || set.op !== "range")) return;
  const taken = (place: Term): Term => valueInSupport(premise, at, name, 0, [place, 0]);
  const [low, high] = children(holes);
  for (const value of wanted) {
    const names = attempt.newNames(2);
    const pigeons = loop("array", [{ name: "pigeon#", set: range.set }], taken(index("pigeon#")));
    attempt.add({ rule: "pigeonhole", loop: pigeons, low, high, value, names });
    attempt.open(pairs, names.map(index));
    attempt.meet({
      cell: substitute(pattern.cell, bind([range.name], [index(names[0])])) as Access,
      value,
      isFocus: false,
    });
  }
}

/**
 * States supports in the premise's constraints that speak of the most of `atoms`. A narrow use takes only the values of
 * the focus. A wide one takes those of every variable, and follows the values of the supports through the channels.
 * Returns whether it stated any.
 */
export function usePremise(attempt: Attempt, premise: Premise, atoms: readonly Atom[], isWide: boolean): boolean {
  const { family, part } = premise;
  if (attempt.isFull) return false;
  const found = instancesOf(premise.generators, premise.patterns, atoms, attempt.spareIndices);
  const hasLoops = attempt.loops.some((open) => keyOf(open.loop).includes("least#"));
  const { model } = attempt.workspace.question;
  const isBinary = (cell: Access): boolean => isFlag(cell, model) || declarationOf(model, cell.name)?.type === "set";
  const { lemma } = premise;
  if (lemma !== undefined) {
    const fresh = found.filter(
      ({ at, score }) => (isWide || score === found[0].score) && attempt.isNew(`clause ${lemma}`, ...at),
    );
    for (const { at } of fresh) {
      attempt.add({ rule: "lemma", lemma, at });
      attempt.meetAll(instantiate(premise, at).body);
    }
    return fresh.length > 0;
  }
  let isUsed = false;
  for (const { at } of found.filter(({ score }) => score === found[0].score).slice(0, isWide ? 3 : 6)) {
    const patterns = premise.patterns.map((pattern) => patternAt(pattern, bind(namesOf(premise), at)));
    for (const [occurrence, pattern] of patterns.entries()) {
      const met = atoms.flatMap((atom) => {
        const inner = isWide || atom.isFocus ? innerIndices(pattern, atom) : undefined;
        return inner ? [{ ...atom, inner }] : [];
      });
      const unmet = isWide && pattern.generators.length === 0 ? [{ cell: pattern.cell, inner: [] }] : [];
      for (const { cell, inner } of unique([...met, ...unmet], (atom) => `${normalKey(atom.cell)}`)) {
        const named = isBinary(cell)
          ? []
          : met.flatMap((atom) => (sameValue(atom.cell, cell) ? (atom.value ?? []) : []));
        const place = premise.floor.level === "domain" ? "" : occurrence;
        for (const value of unique([least(cell), greatest(cell), ...named], normalKey).slice(0, 6)) {
          if (attempt.isFull || !attempt.isNew(`support ${family} ${part} ${place}`, ...at, cell, value)) continue;
          const [name] = attempt.newNames(1);
          const loops = attempt.add({ rule: "support", family, part, at, occurrence, inner, value, name });
          isUsed = true;
          if (hasLoops)
            usePigeonhole(
              attempt,
              premise,
              at,
              name,
              loops,
              unique(named, normalKey).filter((term) => !keyOf(term).includes("st#")),
            );
          for (const [other, { cell: neighbour, generators }] of isWide ? patterns.entries() : []) {
            if (
              generators.length > 0 ||
              other === occurrence ||
              isBinary(neighbour) ||
              !met.some((atom) => atom.isFocus)
            )
              continue;
            attempt.meet({ cell: neighbour, value: valueInSupport(premise, at, name, other, []), isFocus: false });
          }
        }
      }
    }
    attempt.meetAll(instantiate(premise, at).body);
  }
  return isUsed;
}
