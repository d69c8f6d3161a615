import type { Project } from "../../minizinc/source/project.js";
import type { Model } from "../../model/model.js";
import type { Justifier } from "../basis.js";
import type { Change } from "../change.js";
import type { TunedItem } from "../result.js";
import { type Annotating, annotationsOf } from "./annotations.js";
import { channelsOf } from "./channels.js";
import { globalsOf } from "./globals.js";
import { type Drop, dropsOf } from "./parts.js";
import { searchesOf } from "./search.js";
import { ModelText } from "./syntax.js";
import { type Viewpoint, viewpointsOf } from "./viewpoints.js";

export type Standing = TunedItem["standing"];

/** Every change that is worth a try on a model. */
export interface Candidates {
  /** The parts that the analysis or a mark speaks for. Only those that `mayGo` are dropped. */
  readonly standings: ReadonlyMap<Drop, Standing>;
  /** The conjuncts of the other items, any of which may prove to be implied. */
  readonly conjunctsOfRules: readonly Drop[];
  readonly viewpoints: readonly Viewpoint[];
  readonly searches: readonly Change[];
  readonly globals: readonly Change[];
  readonly annotations: readonly Annotating[];
}

export function mayGo(standing: Standing | undefined): boolean {
  return standing === "redundant" || standing === "implied" || standing === "marked";
}

function standingOf({ part }: Drop, justifier: Justifier): Standing | undefined {
  const verdict = justifier.verdictOn(part);
  if (verdict?.verdict === "redundant") return verdict.inactive ? "inactive" : "redundant";
  if (verdict?.implied !== undefined) return verdict.implied ? "implied" : part.marked ? "not-implied" : undefined;
  return part.marked ? "marked" : undefined;
}

export function candidatesOf(project: Project, model: Model, justifier: Justifier): Candidates {
  const text = new ModelText(project);
  const standings = new Map<Drop, Standing>();
  const conjunctsOfRules: Drop[] = [];
  for (const drop of dropsOf(text)) {
    const standing = standingOf(drop, justifier);
    const isConjunct = drop.part.extent === "conjunct";
    // A redundant item prunes nothing, so no conjunct of it can be worth keeping.
    if (isConjunct && (standing === "redundant" || standing === "inactive")) continue;
    if (standing) standings.set(drop, standing);
    else if (isConjunct) conjunctsOfRules.push(drop);
  }
  const channels = channelsOf(text);
  const optional = [...standings.keys()].filter((drop) => mayGo(standings.get(drop)));
  return {
    standings,
    conjunctsOfRules,
    viewpoints: viewpointsOf(text, channels, optional),
    searches: searchesOf(text, channels),
    globals: globalsOf(text, channels),
    annotations: annotationsOf(text, model),
  };
}
