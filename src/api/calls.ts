import type { Solution, SolveResult } from "../engine/solve.js";
import { Budget } from "../model/budget.js";
import { InputError } from "../model/errors.js";
import type { Simulation } from "../simulator/index.js";
import { judge } from "./analysis.js";
import type { EarlyVerdict } from "./early-verdict.js";
import { type LoadOptions, type ModelInput, open, reload } from "./input.js";
import {
  begin,
  type CacheOptions,
  type CallOptions,
  checkInteger,
  type Names,
  type ProfileOptions,
  select,
} from "./options.js";
import type { PruneOptions } from "./pruned.js";
import type { Analysis, Comparison, ItemRules, Verification } from "./results.js";

// Each call imports its machinery when it runs, so that a module that only builds a model loads none of it.

const DEFAULT_SECONDS = 60;

export interface AnalyzeOptions extends ProfileOptions, CacheOptions {
  /** Judge only these. The others stay in the model. */
  readonly only?: Names;
  /** Never remove these. */
  readonly keep?: Names;
  /** Judge only the constraints marked `redundant_constraint` or `implied_constraint`. */
  readonly marked?: boolean;
  /** As in `load`. A constraint is then redundant only if it is so in every instance. */
  readonly instances?: LoadOptions["instances"];
  /** As in `load`. */
  readonly minizinc?: string;
  /** Called for each constraint as soon as it is proved redundant or shown to be needed. */
  readonly onVerdict?: (verdict: EarlyVerdict) => void;
}

/** Gives each constraint a verdict. What is undecided at the time limit, 60 s by default, is `unknown`. */
export async function analyze(model: ModelInput, options: AnalyzeOptions = {}): Promise<Analysis> {
  const budget = begin(
    options,
    ["profile", "only", "keep", "marked", "instances", "minizinc", "onVerdict", "cache"],
    DEFAULT_SECONDS,
  );
  const { instances, minizinc } = options;
  const { source, profile } = open(await reload(model, { instances, minizinc }, budget, options.signal));
  const finding = await judge(source, {
    profile: options.profile ?? profile,
    budget,
    only: select(source.items, "only", options.only),
    keep: select(source.items, "keep", options.keep),
    marked: options.marked,
    conjuncts: true,
    cache: options.cache,
    onProgress: options.onProgress,
    onVerdict: options.onVerdict,
  });
  const { formatCertificate } = await import("../audit/certificate.js");
  options.signal?.throwIfAborted();
  const certificate = (): string => {
    if ("stopped" in finding) throw finding.stopped;
    return formatCertificate(finding.certificate);
  };
  const pruned = async (given: PruneOptions): Promise<Uint8Array> => {
    if ("stopped" in finding) throw finding.stopped;
    const { prunedModel } = await import("./pruned.js");
    return (await prunedModel(source, finding.report, given, Budget.of(undefined, options.signal))).content;
  };
  // Not enumerable, so that the result prints, compares and clones as plain data.
  const hidden = { enumerable: false };
  return Object.defineProperties({ ...finding.report, certificate, pruned }, { certificate: hidden, pruned: hidden });
}

export interface VerifyOptions extends CallOptions {
  /** Also check that the certificate is about this model, or about these two that were compared. */
  readonly about?: ModelInput | readonly [ModelInput, ModelInput];
  /** Also check that this model, loaded with the same data, is the one in `about` without what the certificate removes. */
  readonly pruned?: ModelInput;
}

/** Checks the text of a certificate with the kernel alone. A malformed one is an `InputError`. */
export async function verify(certificate: string, options: VerifyOptions = {}): Promise<Verification> {
  const budget = begin(options, ["about", "pruned"]);
  if (typeof certificate !== "string") throw new InputError("verify takes the text of a certificate");
  const sources = [options.about ?? []].flat().map((model) => open(model).source);
  if (sources.length > 2) throw new InputError("a certificate is about one model or two");
  if (options.pruned && sources.length !== 1) throw new InputError("`pruned` needs the original model in `about`");
  const shipped = options.pruned && open(options.pruned).source;
  options.onProgress?.({ done: 0, total: 1, message: "checking the certificate" });
  const [{ parseCertificate }, { verifyAbout }] = await Promise.all([
    import("../audit/certificate.js"),
    import("./verification.js"),
  ]);
  return verifyAbout(parseCertificate(certificate, "certificate"), sources, { budget, shipped });
}

export interface SimulateOptions extends ProfileOptions {
  readonly without: Names;
  /** If there are too many domains, visit this many random ones. That is no proof. */
  readonly samples?: number;
  readonly seed?: number;
}

/** Compares the fixpoints with and without some constraints, by enumeration. */
export async function simulate(model: ModelInput, options: SimulateOptions): Promise<Simulation> {
  const budget = begin(options, ["profile", "without", "samples", "seed"], DEFAULT_SECONDS);
  const { source, profile } = open(model);
  const { samples, seed } = options;
  checkInteger("samples", samples, 1);
  checkInteger("seed", seed, 0);
  const without = select(source.items, "without", options.without);
  if (!without) throw new InputError("simulate needs `without`: the constraints to leave out");
  options.onProgress?.({ done: 0, total: 1, message: "comparing the fixpoints" });
  const [simulator, { knownPropagators }, ...models] = await Promise.all([
    import("../simulator/index.js"),
    import("../solvers/index.js"),
    source.flatten({}, budget),
    source.flatten({ without }, budget),
  ]);
  return simulator.simulate(...models, {
    propagators: knownPropagators(options.profile ?? profile),
    budget,
    samples,
    seed,
  });
}

/** Says which of two models propagates more. Their variables are matched by name. */
export async function compare(
  first: ModelInput,
  second: ModelInput,
  options: ProfileOptions = {},
): Promise<Comparison> {
  const budget = begin(options, ["profile"], DEFAULT_SECONDS);
  const [a, b] = [open(first), open(second)];
  const profile = options.profile ?? (a.profile === b.profile ? a.profile : "ideal");
  options.onProgress?.({ done: 0, total: 1, message: "comparing the models" });
  const [{ compareOnReleases }, { formatCertificate }, ...models] = await Promise.all([
    import("../prover/compare-releases.js"),
    import("../audit/certificate.js"),
    a.source.flatten({}, budget),
    b.source.flatten({}, budget),
  ]);
  const { certificate, ...comparison } = await compareOnReleases(...models, { profile, budget });
  options.signal?.throwIfAborted();
  if (!certificate) return comparison;
  return Object.defineProperty(comparison, "certificate", { value: (): string => formatCertificate(certificate) });
}

export interface RulesOptions extends CallOptions {
  readonly only?: Names;
}

/** Lists the minimal propagation rules of constraints. */
export async function rules(model: ModelInput, options: RulesOptions = {}): Promise<ItemRules[]> {
  const budget = begin(options, ["only"], DEFAULT_SECONDS);
  const { source } = open(model);
  const only = select(source.items, "only", options.only) ?? [...source.items.keys()];
  return (await import("./rules.js")).rulesOf(source, only, budget, options.onProgress);
}

export interface SolveOptions extends ProfileOptions {
  /** Find every solution. An objective is always searched to its optimum. */
  readonly all?: boolean;
  readonly nodeLimit?: number;
  /** Gets each solution, or each improving one, as it is found. */
  readonly onSolution?: (solution: Solution) => void;
}

/** Runs a model on the built-in solver. At a limit of time or nodes, the result is what had been found. */
export async function solve(model: ModelInput, options: SolveOptions = {}): Promise<SolveResult> {
  const budget = begin(options, ["profile", "all", "nodeLimit", "onSolution"]);
  const { source, profile } = open(model);
  const { all, nodeLimit, onSolution } = options;
  checkInteger("nodeLimit", nodeLimit, 1);
  options.onProgress?.({ done: 0, total: 1, message: "solving" });
  const [{ solveModel }, flat] = await Promise.all([import("../engine/solve.js"), source.flatten({}, budget)]);
  const propagation = (options.profile ?? profile) === "ideal" ? "domain" : "native";
  return solveModel(flat, { propagation, all, nodeLimit, onSolution, budget });
}
