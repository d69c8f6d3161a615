import { LemmaLayout } from "../kernel/layout.js";
import { lemmaAtom, type Piece, piecesOf } from "../kernel/piece.js";
import type { RuleSet } from "../kernel/proof.js";
import { Rejected } from "../kernel/rejection.js";
import type { Atom, Rule } from "../model/atom.js";
import type { Budget } from "../model/budget.js";
import { isWithin, meet } from "../model/domain.js";
import { InputError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { cached, connected } from "../model/partition.js";
import type { Source } from "../model/source.js";
import { Variants } from "./analysis/variants.js";
import { Describer } from "./describe.js";
import { atomsBetween } from "./normal/atoms.js";
import { type Cluster, variableOf } from "./normal/cluster.js";
import { surplus } from "./normal/copies.js";
import type { NormalModel } from "./normal/normalise.js";
import { RuleBook } from "./rules/book.js";
import { irredundant } from "./rules/irredundant.js";
import { Draft, type LemmaGoal } from "./steps/draft.js";
import { failsAtRoot } from "./witness/index.js";

export interface ConstraintRules {
  readonly constraint: string;
  readonly rules: Rule<string>[];
  /** False if there are more rules than can be listed. */
  readonly complete: boolean;
}

type Lister = (piece: Piece) => Promise<Rule[]> | undefined;

function lister(budget: Budget): Lister {
  const book = new RuleBook();
  const minimal = new Map<RuleSet, Promise<Rule[]>>();
  return (piece) => {
    const set = book.rulesOf(piece, false, budget);
    return set && cached(minimal, set, () => irredundant(piece, set.rules, budget));
  };
}

async function rulesOf(goal: LemmaGoal, model: NormalModel, list: Lister): Promise<ConstraintRules> {
  const draft = new Draft(model.domains, goal);
  const lemma = draft.finish(() => undefined);
  const describer = new Describer(draft.ports, lemma.variables, model.declared);
  const constraint = lemma.goal.map((cluster) => describer.cluster(cluster)).join("; ");
  const rules: Rule<string>[] = [];
  let complete = true;
  try {
    for (const piece of piecesOf(new LemmaLayout(lemma))) {
      const named = (atom: Atom): Atom<string> => describer.atom(lemmaAtom(piece, atom));
      const listed = await list(piece);
      complete &&= listed !== undefined;
      for (const { when, gives } of listed ?? []) {
        rules.push({ when: when.map(named), gives: gives === "fail" ? gives : gives.map(named) });
      }
    }
  } catch (error) {
    if (!(error instanceof Rejected)) throw error;
    complete = false;
  }
  return { constraint, rules, complete };
}

/**
 * The model with the item and without it. The other items are left out, so that the compiler cannot mix this one up
 * with them, unless it needs them.
 */
async function isolate(variants: Variants, item: number, budget: Budget): Promise<Model[]> {
  const pair = (without: number[]): Promise<Model[]> =>
    Promise.all([without, [...without, item]].map((items) => variants.flatten({ without: items }, budget)));
  try {
    return await pair([...variants.source.items.keys()].filter((other) => other !== item));
  } catch (error) {
    if (error instanceof InputError) return pair([]);
    throw error;
  }
}

/** Definition 6: a minimal set of rules for each constraint of an item. */
export async function listRules(source: Source, item: number, budget: Budget): Promise<ConstraintRules[]> {
  const variants = new Variants(source);
  const models = await isolate(variants, item, budget);
  const always = (constraint: string, gives: Rule<string>["gives"]): ConstraintRules[] =>
    gives.length > 0 ? [{ constraint, rules: [{ when: [], gives }], complete: true }] : [];
  if (failsAtRoot(models[0], "ideal")) return always("false", "fail");
  const [own, bare] = models.map((model) => variants.normalise(model, "ideal"));

  const narrowed = [...own.declared].flatMap((name) => {
    const [narrow, wide] = [own.domains.get(name), bare.domains.get(name)];
    return narrow && wide && !isWithin(wide, narrow) ? atomsBetween(name, wide, meet(wide, narrow)) : [];
  });
  const found = always("on the initial domains", narrowed);
  const list = lister(budget);
  const privateOf = ({ ports }: Cluster): string[] =>
    ports.map(variableOf).filter((name) => !bare.domains.has(name) && !own.declared.has(name));
  for (const clusters of connected(surplus(own, bare), privateOf)) {
    await budget.pause();
    found.push(await rulesOf({ clusters, hidden: new Set(clusters.flatMap(privateOf)) }, own, list));
  }
  return found;
}
