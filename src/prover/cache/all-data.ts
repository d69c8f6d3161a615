/** Proofs for all data, and refusals, across runs. A stored proof is a hint, which the kernel checks for today's model. */
import { deserialize, serialize } from "node:v8";
import { z } from "zod";
import type { FamilyProof } from "../../kernel/families/index.js";
import type { Budget } from "../../model/budget.js";
import { holds } from "../../model/families/evaluate.js";
import type { FamilyModel } from "../../model/families/model.js";
import { termText } from "../../model/families/print.js";
import { hashOf, type MemoryKey } from "../../model/memory.js";
import { cached } from "../../model/partition.js";
import { checkedProof } from "../general/check.js";
import { type GeneralAnswer, type GeneralQuestion, proveForAllData, suspectData } from "../general/index.js";
import { Aliases } from "./aliases.js";
import { remembered, unlessDamaged } from "./remembered.js";

const texts = z.array(z.string());
const storedSchema = z.intersection(
  z.object({ doubts: z.string().optional() }),
  z.union([
    z.object({ reason: z.string() }),
    z.object({ proof: z.string(), theorems: texts, rules: z.array(z.object({ rule: z.string(), steps: texts })) }),
  ]),
);
const hintSchema = z.object({ model: z.string(), answer: z.unknown() });

/** A model's items and families by their content, so that they are known again wherever they have moved. */
interface Contents {
  readonly aliases: Aliases;
  readonly families: readonly string[];
  readonly whole: string;
}

const contents: WeakMap<FamilyModel, Contents> = new WeakMap();
const questionKeys: WeakMap<GeneralAnswer, MemoryKey> = new WeakMap();

function contentsOf(model: FamilyModel): Contents {
  return cached(contents, model, () => {
    const partsOf = (name: string): unknown[] =>
      [...model.families, ...model.outside].flatMap(({ item, ...part }) => (item === name ? part : []));
    const aliases = new Aliases(model.items.map(({ name }) => [name, hashOf(partsOf(name))]));
    const families = model.families.map((family, i) => {
      const place = model.families.slice(0, i).filter(({ item }) => item === family.item).length;
      return hashOf([aliases.hide(family), place]);
    });
    return { aliases, families, whole: hashOf(aliases.hide(model)) };
  });
}

function store(answer: GeneralAnswer, model: FamilyModel): unknown {
  const { aliases, families } = contentsOf(model);
  // Their terms share so many subterms that JSON would be far too long.
  const doubts = answer.doubts && serialize(answer.doubts.failures).toString("base64");
  if (!answer.proved) return { doubts, reason: aliases.hide(answer.reason) };
  const proof = JSON.stringify({ ...answer.theorem.proof, model: undefined, item: undefined }, (key, value) =>
    key === "family" ? families[value] : value,
  );
  return { doubts, proof, theorems: answer.theorems, rules: aliases.hide(answer.rules) };
}

/** The claim is made from the question, and nothing that is stored can change it but by adding a condition. */
async function revive(stored: unknown, question: GeneralQuestion): Promise<GeneralAnswer | undefined> {
  const { model, item, premises, data } = question;
  const { aliases, families } = contentsOf(model);
  const known = storedSchema.parse(stored);
  const doubts = known.doubts && {
    doubts: { model, item, failures: deserialize(Buffer.from(known.doubts, "base64")) },
  };
  if ("reason" in known) return { proved: false, reason: aliases.show(known.reason), ...doubts };
  const steps = JSON.parse(known.proof, (key, value) => (key === "family" ? families.indexOf(value) : value));
  const proof: FamilyProof = { ...steps, model, item };
  const checked = await checkedProof(question, proof);
  if (!("theorem" in checked)) return undefined;
  const { theorem } = checked;
  const condition = theorem.provided;
  if (!theorem.premises.every((premise) => premises.includes(premise))) return undefined;
  if (condition !== undefined && !(data && holds(condition, model, data))) return undefined;
  return {
    proved: true,
    theorem,
    ...(condition !== undefined && { provided: termText(condition, model) }),
    ...doubts,
    theorems: known.theorems,
    rules: aliases.show(known.rules),
  };
}

/** Tries the proof that the item had before the model was edited, and then searches. */
async function searchAfterEdit(question: GeneralQuestion): Promise<GeneralAnswer> {
  const { model, item, profile, solutionsOnly, budget } = question;
  const { aliases, whole } = contentsOf(model);
  const own = model.families.filter((family) => family.item === item);
  const key: MemoryKey = ["all-data hint", aliases.hide(own), model.variables, profile, solutionsOnly];
  const hint = hintSchema.safeParse(budget.memory?.recall(key)).data;
  // A hint from this very model is passed over, so that the answer is that of a run without the cache.
  const hinted = hint && hint.model !== whole ? await unlessDamaged(() => revive(hint.answer, question)) : undefined;
  const answer = hinted?.proved && !hinted.provided ? hinted : await proveForAllData(question);
  if (answer.proved && !answer.provided) budget.memory?.remember(key, { model: whole, answer: store(answer, model) });
  return answer;
}

/** As `proveForAllData`. */
export async function rememberedProofForAllData(question: GeneralQuestion): Promise<GeneralAnswer> {
  const { model, item, premises, profile, solutionsOnly, isQuick, data, budget } = question;
  if (!budget.memory) return proveForAllData(question);
  const { aliases, whole } = contentsOf(model);
  const claim = aliases.hide([item, premises]);
  const key: MemoryKey = ["all-data", whole, claim, profile, solutionsOnly, isQuick, hashOf([data])];
  const answer = await remembered<GeneralAnswer>(
    {
      key: () => key,
      run: (own) => searchAfterEdit({ ...question, budget: own }),
      store: (result) => store(result, model),
      async revive(stored, own) {
        const result = await revive(stored, { ...question, budget: own });
        return result && { result };
      },
    },
    budget,
  );
  questionKeys.set(answer, key);
  return answer;
}

/** As `suspectData`. Such data is only a guess, which a witness must confirm. */
export function rememberedSuspects(answer: GeneralAnswer, budget: Budget): Promise<string[]> {
  const key = questionKeys.get(answer);
  if (!key) return suspectData(answer, budget);
  return remembered<string[]>(
    {
      key: () => ["suspect data", key],
      run: (own) => suspectData(answer, own),
      store: (result) => result,
      revive: async (stored) => ({ result: texts.parse(stored) }),
    },
    budget,
  );
}
