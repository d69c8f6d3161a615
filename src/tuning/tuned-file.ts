import { guardItem } from "../minizinc/guard.js";
import { dataConditions } from "../minizinc/load.js";
import type { Budget } from "../model/budget.js";
import type { Source } from "../model/source.js";
import type { Grounds } from "./basis.js";
import type { Change } from "./change.js";
import type { WriteOptions } from "./write.js";

const REMARKS = {
  "all-data": "the solutions are the same on all data",
  "given-data": "proved for the data that was tuned on",
  marked: "on the word of its own mark",
} as const;

function stopMessage(changes: readonly Change[], why: string): string {
  const deleted = changes.flatMap(({ part }) => part?.name ?? []);
  const others = changes.flatMap(({ part, description }) => (part ? [] : `"${description}"`));
  const did = [
    ...(deleted.length > 0 ? [`deleted ${deleted.join(", ")}`] : []),
    ...(others.length > 0 ? [`made the change ${others.join(", ")}`] : []),
  ];
  const risk = others.length > 0 ? "give other solutions" : `need ${deleted.length > 1 ? "them" : "it"}`;
  return `propcert ${did.join(" and ")} ${why}. This data may ${risk}: use the original model, or tune with this data.`;
}

/** The comments of a tuned model, and the guards that stop it on data for which a change is not proved. */
export async function commentsAndGuards(
  source: Source,
  grounds: ReadonlyMap<Change, Grounds>,
  { solver, unguarded }: { readonly solver: string; readonly unguarded: boolean },
  budget: Budget,
): Promise<Pick<WriteOptions, "remark" | "ending">> {
  const forThisData = [...grounds.keys()].filter((change) => grounds.get(change)?.basis === "given-data");
  const guards = [...grounds].flatMap(([change, { provided }]) =>
    provided ? [guardItem([[provided]], stopMessage([change], `provided that ${provided}`))] : [],
  );
  const isLimited = guards.length + forThisData.length > 0;
  if (forThisData.length > 0 && !unguarded) {
    const conditions = (await dataConditions(source, budget)) ?? [["false"]];
    guards.unshift(guardItem(conditions, stopMessage(forThisData, "for the data that it was tuned on")));
  }
  const lines = [
    `% propcert tuned this model for ${solver.replace(/\s+/g, " ")}. A comment stands at each change.`,
    ...(unguarded
      ? isLimited
        ? ["% There is no guard, although other data may need what was dropped."]
        : []
      : guards),
  ];
  return {
    remark: (change) => {
      const { basis, provided } = grounds.get(change) as Grounds;
      return ` (${REMARKS[basis]}${provided ? " that its guard admits" : ""})`;
    },
    ending: grounds.size > 0 ? lines : [],
  };
}
