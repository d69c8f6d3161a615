import { compilationsOf, reloadWith } from "../minizinc/load.js";
import type { Compilations } from "../minizinc/source/compilations.js";
import { encode } from "../minizinc/text.js";
import type { Budget } from "../model/budget.js";
import { InputError, OutOfTime } from "../model/errors.js";
import type { Model } from "../model/model.js";
import type { Scenario, Source } from "../model/source.js";
import { instancesAmong } from "../model/source.js";
import { optional } from "../prover/analysis/optional.js";
import type { Report } from "../prover/verdict.js";
import type { SolverChoice } from "../solvers/choice.js";
import { Justifier } from "./basis.js";
import { candidatesOf } from "./candidates/index.js";
import type { Change } from "./change.js";
import { Climb } from "./climb.js";
import { confirm, instanceResult } from "./confirm.js";
import { creditItems } from "./credit.js";
import { describeChanges, describeItems } from "./items.js";
import { BuiltinRunner, type Flatten } from "./race/builtin.js";
import { MiniZincRunner } from "./race/minizinc.js";
import { Race } from "./race/race.js";
import { Track } from "./race/track.js";
import type { TuningReport } from "./result.js";
import { commentsAndGuards } from "./tuned-file.js";
import { writeVariant } from "./write.js";

export interface TuneRequest {
  /** Undefined for the built-in solver. */
  readonly solver: SolverChoice | undefined;
  readonly all: boolean;
  readonly unguarded: boolean;
  readonly budget: Budget;
  readonly onActivity: (message: string) => void;
  /** The time ended before the analysis did. */
  readonly wasCutShort?: boolean;
}

export interface Tuned {
  readonly report: TuningReport;
  /** The tuned model, to be saved at `output`. With no change it is the original. */
  file(output: string): Uint8Array;
}

/** Shares of the time that is left: for the credit, for the original's first runs, and at most for the confirmation. */
const SHARES = { credit: 0.06, opening: 0.25, confirmation: 0.35, heldOut: 0.4 } as const;
const CREDIT = { seconds: 5, nodes: 20_000 } as const;
const CUT_SHORT =
  "The analysis used all of its share of the time, so a longer time limit may find more items that are redundant or implied.";
const MOST_CHOOSING = 3;
/** The built-in solver's models are compiled once for this many recent texts. */
const FLAT_MODELS_KEPT = 8;

/** The MiniZinc behind a source. Throws `InputError` if it is not a model that can be tuned. */
export function tunable(source: Source): Compilations {
  const compilations = compilationsOf(source);
  const [file] = source.files.keys();
  const place = file === undefined ? undefined : { file };
  if (!compilations) throw new InputError("tune rewrites MiniZinc source, so it needs a .mzn model", place);
  if (source.unrepeatable) throw new InputError(`it cannot be tuned: ${source.unrepeatable}`, place);
  return compilations;
}

/** Every other instance chooses, up to a few, and the rest confirm. */
function split({ scenarios }: Source): [choosing: Scenario[], heldOut: Scenario[]] {
  const instances = instancesAmong(scenarios);
  const choosing = instances.filter((_, i) => i % 2 === 0).slice(0, MOST_CHOOSING);
  return [choosing, instances.filter((scenario) => !choosing.includes(scenario))];
}

function flattener(source: Source): Flatten {
  const recent = new Map<string, Source>();
  return async (model, scenario, budget): Promise<Model> => {
    const variant = recent.get(model) ?? (await reloadWith(source, { model }, budget));
    recent.delete(model);
    if (recent.set(model, variant).size > FLAT_MODELS_KEPT) recent.delete([...recent.keys()][0]);
    return variant.flatten({ scenario }, budget);
  };
}

/** Races variants of a source whose items `analysis` has judged. */
export async function tuneSource(source: Source, analysis: Report, request: TuneRequest): Promise<Tuned> {
  const { solver, all, unguarded, budget, onActivity } = request;
  const compilations = tunable(source);
  const { project } = compilations;
  const model = await source.flatten({}, budget);
  const task = { goal: model.goal.kind, all };
  const flatten = flattener(source);
  const runner = solver ? new MiniZincRunner(solver, compilations, task) : new BuiltinRunner(flatten, task);
  const justifier = new Justifier(source, project, analysis, { unguarded, onGecode: solver?.isGecode === true });
  // The verdicts are about Gecode's propagators.
  const prunesNothing = (change: Change): boolean => solver?.isGecode === true && !!justifier.redundancyOf(change);
  const race = new Race({
    textOf: (variant) => writeVariant(project, variant).text,
    flatten,
    keepsTree: prunesNothing,
  });
  const trackOn = (scenario: Scenario): Track =>
    new Track(scenario, runner, task, (label) =>
      onActivity(`running ${label}${scenario.instance ? ` on ${scenario.instance}` : ""}`),
    );
  const [choosing, heldOut] = split(source).map((scenarios) => scenarios.map(trackOn));

  onActivity("counting what each item does in the search");
  const counting = budget.slice(Math.min(CREDIT.seconds, SHARES.credit * budget.secondsLeft));
  const credit = await optional(() => creditItems(model, { all, nodeLimit: CREDIT.nodes, budget: counting }));

  const original = race.entrant([]);
  const cap = (SHARES.opening * budget.secondsLeft) / choosing.length;
  const candidates = candidatesOf(project, model, justifier);
  const climb = new Climb(race, choosing, candidates, justifier, prunesNothing);
  const judges = heldOut.length > 0 ? heldOut : choosing;
  try {
    for (const track of choosing) await track.open(original, cap, budget);
    const mostReserved = (heldOut.length > 0 ? SHARES.heldOut : SHARES.confirmation) * budget.secondsLeft;
    const reserved = heldOut.length > 0 ? mostReserved : Math.min(mostReserved, 3 + 10 * choosing[0].cost(original));
    await climb.run((share) => budget.slice(share * Math.max(0, budget.secondsLeft - reserved)));
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
  }

  const writing = await optional(() =>
    commentsAndGuards(source, climb.grounds, { solver: runner.name, unguarded }, budget),
  );
  const confirmation =
    writing && climb.best.length > 0
      ? await confirm(race, climb.best, writeVariant(project, climb.best, writing).text, judges, budget)
      : undefined;
  for (const runs of [1, 3]) await climb.appraiseAll(runs, budget);
  const comparison = confirmation?.comparison;
  const resultsOn = (tracks: readonly Track[], role: "chose" | "confirmed"): TuningReport["instances"] =>
    tracks.flatMap((track) =>
      instanceResult(track, role, track.wholeRuns(original), comparison && confirmation?.outcomes.get(track)),
    );
  const instances = [...resultsOn(choosing, "chose"), ...resultsOn(heldOut, "confirmed")];
  const doubt = confirmation?.doubt ?? (climb.best.length > 0 && !confirmation ? "the time ran out" : undefined);
  const notes = [
    ...(request.wasCutShort ? [CUT_SHORT] : []),
    ...(instances.length === 0 ? ["The time ran out before the original had run."] : []),
    ...(doubt
      ? [
          `The best candidate (${climb.best.map(({ description }) => description).join("; ")}) was not confirmed: ${doubt}.`,
        ]
      : []),
    ...race.notes,
    ...justifier.notes,
  ];
  return {
    report: {
      solver: runner.name,
      ...describeItems(source, climb, candidates.viewpoints, prunesNothing, credit),
      changes: comparison ? describeChanges(climb.grounds) : [],
      speedup: comparison?.speedup ?? 1,
      ...(comparison && { comparison }),
      instances,
      candidates: { raced: climb.raced, untried: climb.untried },
      ...(credit && { creditedSearch: { nodes: credit.nodes, complete: credit.complete } }),
      notes,
    },
    file: (output) => {
      const { like, text } = writeVariant(project, comparison ? climb.best : [], {
        ...(comparison && writing),
        output,
      });
      return encode(like, text);
    },
  };
}
