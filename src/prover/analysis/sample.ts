/** One step of a proof, written out for a report. */
import { Conditions } from "../../kernel/conditions.js";
import { LemmaLayout } from "../../kernel/layout.js";
import { checkLemma } from "../../kernel/lemma.js";
import { lemmaAtom, type Piece, piecesOf } from "../../kernel/piece.js";
import type { Atom } from "../../model/atom.js";
import { Budget } from "../../model/budget.js";
import { cached } from "../../model/partition.js";
import { Decider } from "../../smt/solver.js";
import { standalone } from "../../smt/standalone.js";
import type { Lemma } from "../normal/cluster.js";
import { Notation, type Vocabulary } from "../notation/index.js";
import type { Proved } from "../steps/checker.js";
import type { ProofSample } from "../verdict.js";
import type { Told } from "./as-written.js";

const MOST_SHOWN = 12;
const MOST_CONDITIONS = 4;
const LONGEST_CONDITION = 6000;
const MOST_CONDITIONS_SEEN = 100;

const sideConditions: WeakMap<Lemma, string[]> = new WeakMap();
const pieces: WeakMap<Lemma, Piece[]> = new WeakMap();
const ENOUGH: Error = new Error("enough side conditions have been seen");

/** The first few side conditions of a lemma that are short enough to show. */
function sideConditionsOf(lemma: Lemma): string[] {
  const scripts = new Set<string>();
  let seen = 0;
  const conditions = new Conditions(new Decider(), Budget.of(), (script) => {
    if (script.length > 0 && script.length <= LONGEST_CONDITION) scripts.add(script);
    if (scripts.size === MOST_CONDITIONS || ++seen === MOST_CONDITIONS_SEEN) throw ENOUGH;
  });
  try {
    checkLemma(lemma, conditions, () => ({ script: "", guard: "rules-complete" }));
  } catch (error) {
    if (error !== ENOUGH) throw error;
  }
  return Array.from(scripts, standalone);
}

/** The simplest of some steps of one kind. */
export function sample(
  steps: readonly Proved[],
  tell: (step: Proved) => Told,
  declared: ReadonlySet<string>,
  vocabulary: Vocabulary,
): ProofSample {
  const step = steps.reduce((a, b) => (b.lemma.premises.length < a.lemma.premises.length ? b : a));
  const { lemma } = step;
  const told = tell(step);
  const { proof, variables } = lemma;
  const notation = new Notation(told.ports, variables, declared, vocabulary);
  const goal =
    proof.kind === "root"
      ? `the domains that it gives to ${proof.reaches.length === 1 ? "a variable" : `${proof.reaches.length} variables`}`
      : lemma.goal.map((cluster) => notation.cluster(cluster)).join("; ");
  const links = told.links.slice(0, MOST_SHOWN).map((link) => link.map((atom) => notation.atom(atom)).join(" <-> "));
  const rules = (proof.kind === "pieces" ? proof.arguments : []).flatMap((argument, i) => {
    const inLemma = (atom: Atom): Atom =>
      lemmaAtom(cached(pieces, lemma, () => piecesOf(new LemmaLayout(lemma)))[i], atom);
    return (argument.kind === "rules" ? argument.set.rules.slice(0, MOST_SHOWN) : []).map(({ when, gives }) =>
      notation.rule({ when: when.map(inLemma), gives: gives === "fail" ? gives : gives.map(inLemma) }),
    );
  });
  return {
    by: told.theorems,
    count: steps.length,
    goal,
    premises: [
      ...lemma.premises.slice(0, MOST_SHOWN).map((cluster, i) => notation.cluster(cluster, told.premises[i])),
      ...links,
    ],
    rules: rules.slice(0, MOST_SHOWN),
    sideConditions: cached(sideConditions, lemma, () => sideConditionsOf(lemma)),
  };
}
