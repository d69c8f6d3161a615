import { connected, Network } from "../kernel/network.js";
import { lemmaAtom, piecesOf } from "../kernel/piece.js";
import { Rejected } from "../kernel/proof.js";
import { type Atom, atomsBetween, type Rule } from "../model/atom.js";
import type { Budget } from "../model/budget.js";
import { isWithin, meet } from "../model/domain.js";
import { InputError } from "../model/errors.js";
import { variableOf } from "../model/normal/cluster.js";
import type { NormalModel } from "../model/normal/normalise.js";
import type { Source } from "../model/source.js";
import { Variants } from "./analysis/variants.js";
import { Describer } from "./describe.js";
import { RuleBook } from "./rules/book.js";
import { Draft, type Goal } from "./steps/draft.js";
import { surplus } from "./steps/transition.js";
import { failsAtRoot } from "./witness/index.js";

export interface ConstraintRules {
  readonly constraint: string;
  readonly rules: Rule<string>[];
  /** False if there are more rules than can be listed. */
  readonly complete: boolean;
}

function rulesOf(goal: Goal, model: NormalModel, book: RuleBook, budget: Budget): ConstraintRules {
  const draft = new Draft(model.domains, goal);
  const lemma = draft.finish(() => undefined);
  const describer = new Describer(draft.ports, lemma.variables, model.declared);
  const constraint = lemma.goal.map((cluster) => describer.cluster(cluster)).join("; ");
  try {
    const lists = piecesOf(new Network(lemma)).map((piece) => {
      const named = (atom: Atom): Atom<string> => describer.atom(lemmaAtom(piece, atom));
      return book
        .rulesOf(piece, false, budget)
        ?.rules.map(({ when, gives }) => ({
          when: when.map(named),
          gives: gives === "fail" ? gives : gives.map(named),
        }));
    });
    return { constraint, rules: lists.flatMap((list) => list ?? []), complete: !lists.includes(undefined) };
  } catch (error) {
    if (error instanceof Rejected) return { constraint, rules: [], complete: false };
    throw error;
  }
}

/** Definition 6: the minimal rules of each constraint of an item, over the declared domains. */
export async function listRules(source: Source, item: number, budget: Budget): Promise<ConstraintRules[]> {
  const variants = new Variants(source);
  const pair = (without: number[]): ReturnType<Variants["flatten"]>[] =>
    [without, [...without, item]].map((items) => variants.flatten({ without: items }, budget));
  // With the other items gone, the compiler cannot mix this one up with them. But it may need them for their bounds.
  const models = await Promise.all(pair([...source.items.keys()].filter((other) => other !== item))).catch(
    (error: unknown) => {
      if (error instanceof InputError) return Promise.all(pair([]));
      throw error;
    },
  );
  if (failsAtRoot(models[0], "ideal"))
    return [{ constraint: "false", rules: [{ when: [], gives: "fail" }], complete: true }];
  const [own, bare] = models.map((model) => variants.normalise(model, "ideal"));

  const narrowed = [...own.declared].flatMap((name) => {
    const [narrow, wide] = [own.domains.get(name), bare.domains.get(name)];
    return narrow && wide && !isWithin(wide, narrow) ? atomsBetween(name, wide, meet(wide, narrow)) : [];
  });
  const found: ConstraintRules[] =
    narrowed.length > 0
      ? [{ constraint: "on the initial domains", rules: [{ when: [], gives: narrowed }], complete: true }]
      : [];
  const book = new RuleBook();
  const isPrivate = (name: string): boolean => !bare.domains.has(name) && !own.declared.has(name);
  const privateOf = ({ ports }: Goal["clusters"][number]): string[] => ports.map(variableOf).filter(isPrivate);
  for (const clusters of connected(surplus(own, bare), privateOf)) {
    await budget.pause();
    found.push(rulesOf({ clusters, hidden: new Set(clusters.flatMap(privateOf)) }, own, book, budget));
  }
  return found;
}
