/** Witnesses across runs. A stored one is replayed before it is reported, and after an edit it is the first to be tried. */
import { z } from "zod";
import { hashOfWords } from "../../minizinc/source/recall.js";
import type { Budget } from "../../model/budget.js";
import type { MemoryKey } from "../../model/memory.js";
import type { Model } from "../../model/model.js";
import type { Source } from "../../model/source.js";
import type { Witness } from "../verdict.js";
import type { WitnessOptions } from "../witness/find.js";
import { confirmWitness, screen } from "../witness/index.js";
import { atomsOf } from "./atoms.js";
import { atomSchema } from "./failures.js";
import { modelKey, sourceKey } from "./keys.js";
import { remembered } from "./remembered.js";

type Find = (strong: Model, weak: Model, options: WitnessOptions) => Promise<Witness | undefined>;

/** The item that the weak model lacks. */
export interface Subject {
  readonly source: Source;
  readonly item: number;
}

const hintSchema = z.object({
  source: z.string(),
  atoms: z.array(atomSchema),
});

/** Searches from the item's last witness first, if that was found before an edit. */
async function findAfterEdit(
  find: Find,
  [strong, weak]: readonly Model[],
  options: WitnessOptions,
  subject: Subject | undefined,
): Promise<Witness | undefined> {
  const { memory } = options.budget;
  const text = memory && subject?.source.compiled ? subject.source.items[subject.item].text : undefined;
  if (!subject || text === undefined) return find(strong, weak, options);
  const source = await sourceKey(subject.source, options.budget);
  const key: MemoryKey = ["witness hint", hashOfWords(text), options.profile];
  const hint = hintSchema.safeParse(memory?.recall(key)).data;
  // A hint from this very source is passed over, so that the witness is that of a run without the cache.
  const earlier = hint && hint.source !== source ? [hint.atoms] : [];
  const witness = await find(strong, weak, { ...options, hints: [...(options.hints ?? []), ...earlier] });
  if (witness) memory?.remember(key, { source, atoms: atomsOf(witness) });
  return witness;
}

/** As `find`, which is `findWitness` or its like. */
export function rememberedWitness(
  find: Find,
  strong: Model,
  weak: Model,
  options: WitnessOptions,
  subject?: Subject,
): Promise<Witness | undefined> {
  const { budget, oracle, ...plain } = options;
  return remembered<Witness | undefined>(
    {
      key: () => ["witness", modelKey(strong), modelKey(weak), plain, oracle?.name],
      run: (own) => findAfterEdit(find, [strong, weak], { ...options, budget: own }, subject),
      store: (witness) => witness ?? null,
      async revive(stored, own) {
        if (stored === null) return { result: undefined };
        const result = await confirmWitness(strong, weak, stored as Witness, { ...options, budget: own });
        return result && { result };
      },
    },
    budget,
  );
}

/** As `screen`, which only orders the work. */
export function rememberedScreen(...[model, items, options]: Parameters<typeof screen>): ReturnType<typeof screen> {
  const { budget, ...plain } = options;
  return remembered<Set<number>>(
    {
      key: () => ["screen", modelKey(model), items, plain],
      run: (own: Budget) => screen(model, items, { ...options, budget: own }),
      store: (needed) => [...needed],
      revive: async (stored) => ({ result: new Set(z.array(z.number()).parse(stored)) }),
    },
    budget,
  );
}
