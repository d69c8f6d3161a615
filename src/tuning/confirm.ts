import type { Budget } from "../model/budget.js";
import { optional } from "../prover/analysis/optional.js";
import type { Variant } from "./change.js";
import { type Comparison, combined, isFaster, isSlower, median } from "./race/comparison.js";
import type { Race } from "./race/race.js";
import type { Run } from "./race/runner.js";
import type { Duel, Outcome, Track } from "./race/track.js";
import type { Figures, InstanceResult } from "./result.js";

const CONFIRMATION: Duel = { runs: 5, patience: 2, afresh: true, isOpen: ({ bound }) => bound !== "at-most" };

export interface Confirmation {
  /** Set if the winner beats the original by more than the noise, and is slower on no instance. */
  readonly comparison?: Comparison;
  readonly outcomes: ReadonlyMap<Track, Outcome>;
  /** Why it is not confirmed. */
  readonly doubt?: string;
}

export function figuresOf(all: readonly Run[]): Figures {
  const finished = all.filter((run) => run.finished);
  const runs = finished.length > 0 ? finished : all;
  const { status, objectives, failures } = runs[runs.length - 1];
  const objective = objectives.at(-1)?.[0];
  return {
    seconds: median(runs.map(({ seconds }) => seconds)),
    solveSeconds: median(runs.map(({ solveSeconds }) => solveSeconds)),
    runs: runs.length,
    finished: finished.length > 0,
    status,
    ...(objective !== undefined && { objective }),
    ...(failures !== undefined && { failures }),
  };
}

export function instanceResult(
  track: Track,
  role: InstanceResult["role"],
  original: readonly Run[],
  outcome?: Outcome,
): InstanceResult[] {
  const { instance } = track.scenario;
  const runs = outcome?.holder ?? original;
  if (runs.length === 0) return [];
  const tuned = outcome && {
    tuned: figuresOf(outcome.challenger),
    ...(outcome.comparison && { comparison: outcome.comparison }),
  };
  return [{ ...(instance && { instance }), role, original: figuresOf(runs), ...tuned }];
}

/** The original always finished and the winner did not, in more time, which leaves no ratio of times to go by. */
function fellBehind({ comparison, holder, challenger }: Outcome): boolean {
  const outlasts = ({ finished, elapsed }: Run): boolean =>
    !finished && holder.every((run) => run.finished && run.elapsed < elapsed);
  return !comparison && challenger.some(outlasts);
}

/** Runs the winner, as `text` has it, against the original. A track that is not yet open is opened here. */
export async function confirm(
  race: Race,
  winner: Variant,
  text: string,
  tracks: readonly Track[],
  budget: Budget,
): Promise<Confirmation> {
  const original = race.entrant([]);
  const outcomes = new Map<Track, Outcome>();
  for (const [i, track] of tracks.entries()) {
    const share = budget.slice(budget.secondsLeft / (tracks.length - i));
    if (
      track.wholeRuns(original).length === 0 &&
      !(await optional(() => track.open(original, 0.4 * share.secondsLeft, share)))
    )
      continue;
    const { faults } = race;
    const meeting = await race.meet([], winner, [track], { ...CONFIRMATION, text }, share);
    if (race.faults > faults) return { outcomes, doubt: `it failed on ${track.scenario.instance ?? "a later run"}` };
    if (meeting) outcomes.set(track, meeting.outcomes[0]);
  }
  const comparison = combined([...outcomes.values()].map((outcome) => outcome.comparison));
  const [slower] = [...outcomes].filter(([, outcome]) => isSlower(outcome.comparison) || fellBehind(outcome));
  if (slower)
    return {
      outcomes,
      doubt: `it was slower${slower[0].scenario.instance ? ` on ${slower[0].scenario.instance}` : ""}`,
    };
  if (isFaster(comparison)) return { comparison, outcomes };
  return { outcomes, doubt: comparison ? "its gain was within the noise" : "the time did not allow runs that tell" };
}
