import { locator } from "../minizinc/text.js";
import type { Source } from "../model/source.js";
import type { Grounds } from "./basis.js";
import type { Standing } from "./candidates/index.js";
import type { Viewpoint } from "./candidates/viewpoints.js";
import type { Change, Place } from "./change.js";
import type { Climb } from "./climb.js";
import type { Credit } from "./credit.js";
import type { SearchCredit, TunedChange, TunedItem, TuningReport } from "./result.js";
import { type Appraisal, appraise } from "./worth.js";

const UNRUN: Partial<Record<Standing, Appraisal>> = {
  inactive: { worth: "idle", evidence: "it posts nothing for this data" },
  "not-implied": { worth: "unclear", evidence: "it changes the solutions, so it was not dropped" },
};

function located({ file, start }: Place): { file: string; line: number } {
  return { file: file.path, line: locator(file.text)(start).line };
}

function bySource<T extends { readonly file?: string; readonly line?: number }>(entries: readonly T[]): T[] {
  const files = [...new Set(entries.map(({ file }) => file))];
  return entries.toSorted((a, b) => files.indexOf(a.file) - files.indexOf(b.file) || (a.line ?? 0) - (b.line ?? 0));
}

export function describeChanges(grounds: ReadonlyMap<Change, Grounds>): TunedChange[] {
  return bySource(
    Array.from(grounds, ([{ description, kind, edits }, own]) => ({ description, ...own, kind, ...located(edits[0]) })),
  );
}

/** The table of what each part buys, and the credit of the other items. */
export function describeItems(
  source: Source,
  { standings, appraisals }: Pick<Climb, "standings" | "appraisals">,
  viewpoints: readonly Viewpoint[],
  prunesNothing: (change: Change) => boolean,
  credit: Credit | undefined,
): Pick<TuningReport, "items" | "rules"> {
  const credits = new Map(
    credit?.items.map(({ item, propagations, timeShare, prunedNodes, failedNodes, idle }): [number, SearchCredit] => [
      item,
      { propagations, timeShare, prunedNodes, failedNodes, idle },
    ]),
  );
  const refer = (item: number): Pick<TunedItem, "name" | "file" | "line" | "credit"> => {
    const { name, file, line } = source.items[item];
    return { name, file, line, ...(credits.has(item) && { credit: credits.get(item) }) };
  };
  const listed = new Set<number | undefined>();
  const appraisalOf = (change: Change): Appraisal =>
    appraisals.get(change) ?? appraise(undefined, prunesNothing(change));
  const parts = [...standings].flatMap(([drop, standing]): TunedItem[] => {
    const { name, place, item, extent } = drop.part;
    if (extent === "conjunct" && !appraisals.has(drop)) return [];
    if (extent === "item") listed.add(item);
    const reference = extent === "item" ? refer(item as number) : { name, ...located(place) };
    return [{ ...reference, extent, standing, ...(appraisals.get(drop) ?? UNRUN[standing] ?? appraisalOf(drop)) }];
  });
  const channels = viewpoints.flatMap((viewpoint): TunedItem[] => {
    if (listed.size === listed.add(viewpoint.channel).size) return [];
    return [{ ...refer(viewpoint.channel), extent: "viewpoint", standing: "unrestrictive", ...appraisalOf(viewpoint) }];
  });
  const rules = [...credits]
    .filter(([item]) => !listed.has(item))
    .map(([item, own]) => ({ ...refer(item), credit: own }));
  return { items: bySource([...parts, ...channels]), rules };
}
