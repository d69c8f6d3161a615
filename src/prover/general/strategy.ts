/** The order of the searches for one item: with no condition on the data, with all that it meets, and with fewer. */
import { familyFloor } from "../../audit/family-strengths/index.js";
import type { FamilyProof } from "../../kernel/families/index.js";
import type { Data } from "../../model/families/model.js";
import { keyOf } from "../../model/families/polynomial.js";
import type { Term } from "../../model/families/term.js";
import { candidateConditions, type Ladder } from "./conditions.js";
import { Exhausted } from "./effort.js";
import { unique } from "./literals.js";
import { assemble, type Failure, familiesUnder, proveItem, proveRequirement, type Solution } from "./search.js";
import { type Task, Workspace } from "./workspace.js";

export interface Found {
  readonly workspace: Workspace;
  readonly solutions: readonly Solution[];
  readonly proof: FamilyProof;
  readonly conditions: readonly Term[];
}

export interface NotFound {
  readonly workspace: Workspace;
  readonly failure: Failure;
}

/** The work of each stage, in `Budget`'s units. An item of several families gets half as much again for each further one. */
const ALLOWANCE = { quick: 1500, thorough: 3000, weakening: 4000 } as const;
/** Each condition costs further searches to weaken, and a long list says little to a modeller. */
const MOST_CONDITIONS = 4;

function allow({ model, item, effort }: Task, stage: keyof typeof ALLOWANCE): void {
  effort.allow((ALLOWANCE[stage] * (1 + model.families.filter((family) => family.item === item).length)) / 2);
}

/** One search. A premise whose floor needs what cannot be proved of the data is withheld, and the search repeated. */
async function search(
  task: Task,
  required: readonly Term[],
  conditions: readonly Term[],
  withheld: ReadonlySet<number> = new Set(),
): Promise<Found | NotFound> {
  const { model, profile } = task;
  const workspace = new Workspace(task, conditions, withheld);
  try {
    // What the item's ceiling needs is quick to settle, and without it no proof is of use.
    const requires = [];
    for (const condition of unique(required, keyOf)) {
      const argument = await proveRequirement(workspace, condition);
      if (!argument) return { workspace, failure: { kind: "requirement", condition } };
      requires.push({ ...argument, condition });
    }
    const solutions = await proveItem(workspace);
    if (!Array.isArray(solutions)) return { workspace, failure: solutions };
    const floors = familiesUnder(workspace, solutions).flatMap((family) => {
      const floor = familyFloor(model, model.families[family], profile);
      return floor ? [{ family, ...floor }] : [];
    });
    for (const { family, requires: own } of floors) {
      for (const condition of own) {
        if (requires.some((proved) => keyOf(proved.condition) === keyOf(condition))) continue;
        const argument = await proveRequirement(workspace, condition);
        if (!argument) {
          const again = await search(task, required, conditions, new Set([...withheld, family]));
          return "proof" in again ? again : { workspace, failure: { kind: "requirement", condition } };
        }
        requires.push({ ...argument, condition });
      }
    }
    const levels = floors.map(({ family, level }) => ({ family, level }));
    return { workspace, solutions, ...assemble(workspace, solutions, levels, requires) };
  } catch (error) {
    if (error instanceof Exhausted) return { workspace, failure: { kind: "exhausted" } };
    throw error;
  }
}

/** Drops or weakens each condition that a proof used, as far as the allowance goes. */
async function weakened(
  task: Task,
  required: readonly Term[],
  ladders: readonly Ladder[],
  first: Found,
): Promise<Found> {
  allow(task, "weakening");
  // Z3 may have chained two conditions where a third says just what is needed.
  const others = strongestOf(ladders).filter((condition) => !first.conditions.includes(condition));
  const second = first.conditions.length > 1 ? await search(task, required, others) : first;
  let best = "proof" in second && second.conditions.length < first.conditions.length ? second : first;
  for (const ladder of ladders.toReversed()) {
    const used = ladder[ladder.length - 1];
    if (!best.conditions.includes(used)) continue;
    for (const weaker of [[], ...ladder.slice(0, -1).map((condition) => [condition])]) {
      const conditions = best.conditions.flatMap((condition) => (condition === used ? weaker : [condition]));
      const next = conditions.length > 0 ? await search(task, required, conditions) : undefined;
      if (!next || !("proof" in next)) continue;
      best = next;
      break;
    }
  }
  return best;
}

const strongestOf = (ladders: readonly Ladder[]): Term[] => ladders.map((ladder) => ladder[ladder.length - 1]);

/** `failed` is the search that says best why there is no proof without a condition. */
export type Searched =
  { readonly found: Found; readonly failed?: NotFound } | { readonly found?: undefined; readonly failed: NotFound };

/**
 * Most proofs are found by the quick search. An item with no proof costs that and one thorough search, which may assume
 * every condition that the data meets: if it fails, so would one with fewer.
 */
export async function searchInStages(task: Task, required: readonly Term[], data: Data | undefined): Promise<Searched> {
  allow(task, "quick");
  const quick = await search({ ...task, isQuick: true }, required, []);
  if ("proof" in quick) return { found: quick };
  const { failure, workspace } = quick;
  const isHopeless = failure.kind === "shape" && !failure.hasCounterpart && !failure.hasRules;
  if (isHopeless || task.isQuick) return { failed: quick };

  const needed = [...required, ...workspace.premises.flatMap(({ floor }) => floor.requires)];
  const ladders = data ? candidateConditions(task.model, task.item, task.premises, needed, data) : [];
  allow(task, "thorough");
  const first = await search(task, required, strongestOf(ladders));
  if (!("proof" in first)) return { failed: first.failure.kind === "exhausted" ? quick : first };
  if (first.conditions.length === 0) return { found: first };

  allow(task, "thorough");
  const plain = await search(task, required, []);
  if ("proof" in plain) return { found: plain };
  const best = first.conditions.length > 2 * MOST_CONDITIONS ? first : await weakened(task, required, ladders, first);
  return best.conditions.length > MOST_CONDITIONS ? { failed: plain } : { found: best, failed: plain };
}
