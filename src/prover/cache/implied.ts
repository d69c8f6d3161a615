/** Whether items are implied, across runs. That one is implied is proved again, from its stored query if it has one. */
import { z } from "zod";
import { impliedSchema } from "../../audit/implied/schema.js";
import { verifyImplied } from "../../audit/implied/verify.js";
import type { Budget } from "../../model/budget.js";
import { type Scenario, type Source, scenarioKey } from "../../model/source.js";
import { optional } from "../analysis/optional.js";
import { type ImpliedEntry, proofForAllData, type Settled, settleImplied } from "../implied/settle.js";
import type { Implied } from "../verdict.js";
import { rememberedOf } from "./failures.js";

const excludesSchema = z.object({
  values: z.record(z.string(), z.string()),
  involved: z.array(z.string()),
  instance: z.string().optional(),
});
const findingSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("not-implied"), excludes: excludesSchema.optional() }),
  z.object({ kind: z.literal("queries"), queries: z.array(impliedSchema) }),
  z.object({ kind: z.enum(["all-data", "search"]) }),
]);
type Stored = z.infer<typeof findingSchema>;

function store({ findings, proofs }: Settled): [number, Stored][] {
  return Array.from(findings, ([item, { implied, impliedBy, excludes }]): [number, Stored] => {
    const queries = proofs.filter(({ index }) => index === item);
    if (!implied) return [item, { kind: "not-implied", excludes: excludesSchema.optional().parse(excludes) }];
    if (impliedBy === "search") return [item, { kind: "search" }];
    return [item, "allData" in queries[0] ? { kind: "all-data" } : { kind: "queries", queries }];
  });
}

class Revival {
  constructor(
    private readonly source: Source,
    private readonly instances: readonly Scenario[],
    private readonly budget: Budget,
  ) {}

  async of(item: number, stored: Stored): Promise<[Implied, readonly ImpliedEntry[]] | undefined> {
    const { source, instances, budget } = this;
    switch (stored.kind) {
      case "not-implied":
        return [{ implied: false, ...(stored.excludes && { excludes: stored.excludes }) }, []];
      case "all-data": {
        const proof = await proofForAllData(source, instances, item, budget);
        return proof && [{ implied: true, impliedBy: "query", impliedScope: "all-data" }, [proof]];
      }
      case "search": {
        const { findings, proofs } = await settleImplied(source, instances, [item], budget, { certifies: false });
        const finding = findings.get(item);
        return finding && [finding, proofs];
      }
      case "queries":
        return this.fromQueries(item, stored.queries);
    }
  }

  private async fromQueries(item: number, stored: readonly ImpliedEntry[]): ReturnType<Revival["of"]> {
    const { source, instances, budget } = this;
    const queries = stored.map((query) => ({ ...query, index: item, name: source.items[item].name }));
    const covered = queries.map((query) => ("scenario" in query ? scenarioKey(query.scenario) : ""));
    if (`${covered}` !== `${instances.map(scenarioKey)}`) return undefined;
    if ("reason" in (await verifyImplied(queries, { source, budget }))) return undefined;
    return [{ implied: true, impliedBy: "query", impliedScope: source.takesData ? "given-data" : "all-data" }, queries];
  }
}

/** As `settleImplied`. */
export function rememberedImplied(
  source: Source,
  instances: readonly Scenario[],
  items: readonly number[],
  budget: Budget,
): Promise<Settled> {
  const run = (own: Budget): Promise<Settled> => settleImplied(source, instances, items, own);
  if (items.length === 0 || budget.expired) return run(budget);
  const revive = async (stored: unknown, own: Budget): Promise<{ result: Settled } | undefined> => {
    const revival = new Revival(source, instances, own);
    const findings = new Map<number, Implied>();
    const proofs: ImpliedEntry[] = [];
    for (const [item, finding] of z.array(z.tuple([z.number(), findingSchema])).parse(stored)) {
      const revived = items.includes(item) && (await revival.of(item, finding));
      if (!revived) return undefined;
      findings.set(item, revived[0]);
      proofs.push(...revived[1]);
    }
    return { result: { findings, proofs } };
  };
  const settled = rememberedOf(source, { key: () => ["implied", instances, items], run, store, revive }, budget);
  return optional(() => settled).then((found) => found ?? { findings: new Map(), proofs: [] });
}
