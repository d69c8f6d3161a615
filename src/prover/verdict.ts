import type { Ranges } from "../model/ranges.js";
import type { Mark } from "../model/source.js";
import type { Profile } from "../model/strength.js";

/** The values of an integer or a Boolean, or the elements that a set must hold and must lack. */
export type Narrowing = Ranges | { readonly in: Ranges; readonly out: Ranges };

/** Domains by the modeller's names for the variables. */
export type NamedDomains = Readonly<Record<string, Narrowing>>;

/** A domain from which the model propagates further with an item than without it. */
export interface Witness {
  /** Only the variables that it narrows. */
  readonly domain: NamedDomains;
  /** The fixpoint with the item, on the variables of `domain` and some on which the fixpoints differ. */
  readonly with: NamedDomains | "fails";
  /** The fixpoint without it, on the same variables. */
  readonly without: NamedDomains;
  /** The initial domains of the same variables. For a set, `in` is its lower bound and `out` its upper bound less that. */
  readonly initial: NamedDomains;
  /** What replayed it: our engine within the profile's limits, a solution of the smaller model, or Gecode itself. */
  readonly confirmedBy: "engine" | "solution" | "embedded Gecode" | "fzn-gecode";
  /** The data file on which the item is needed, if there are several instances. */
  readonly instance?: string;
  /** The wrappers that MiniZinc must be told to ignore for the item to be needed. */
  readonly ignoring?: readonly Mark[];
  /** The solver library with which it is needed, if that is not the compiler's own. */
  readonly library?: string;
  /** The release on which it was replayed, if the profile covers several and it does not hold on all. */
  readonly profile?: Profile;
}

/** Another item, as a report refers to it. */
export interface ItemRef {
  readonly name: string;
  readonly file?: string;
  readonly line?: number;
  /** Only if another item starts on the same line. */
  readonly column?: number;
}

/** One argument of a proof in the modeller's names, standing for `count` steps of the same kind. */
export interface ProofSample {
  readonly by: readonly string[];
  readonly count: number;
  readonly goal: string;
  readonly premises: readonly string[];
  readonly rules: readonly string[];
  /** In SMT-LIB. */
  readonly sideConditions: readonly string[];
}

/** Data on which an item that is redundant for the given data is needed. */
export interface Counterexample {
  /** The text of a `.dzn` file. */
  readonly data: string;
  readonly witness: Witness;
}

/** For which data an item is redundant. */
export interface Reach {
  readonly scope: "all-data" | "given-data";
  /** A MiniZinc condition on the data, if the proof for all data needs one. The given data meets it. */
  readonly provided?: string;
  /** The parameters that the proof for all data ranges over. There are none if the model takes no data. */
  readonly parameters?: readonly string[];
  /** The proof for all data: the paper's results that it is a case of, and each rule scheme with its chain. */
  readonly allData?: {
    readonly by: readonly string[];
    readonly rules: readonly { readonly rule: string; readonly steps: readonly string[] }[];
  };
  /** For `given-data`: the construct or the step that stood in the way of a proof for all data, as a sentence. */
  readonly obstacle?: string;
  readonly neededOn?: Counterexample;
  /** The given data and the declared domains alone make it hold. It may be a real rule on other data. */
  readonly inactive?: boolean;
}

export interface Redundant extends Reach {
  readonly verdict: "redundant";
  /** The results that prove it, such as "Theorem 10". */
  readonly by: readonly string[];
  /** The items that do its work, and the channels that they do it through. */
  readonly coveredBy: readonly ItemRef[];
  readonly through: readonly ItemRef[];
  readonly proof: readonly ProofSample[];
}

/** The item would be redundant if these were annotated `:: domain_propagation`. The kernel has checked that. */
export interface Advice {
  readonly annotate: readonly ItemRef[];
}

/** A solution of the model without an item, which the item rules out. */
export interface ExcludedSolution {
  /** The value of each declared variable, as MiniZinc writes it. */
  readonly values: Readonly<Record<string, string>>;
  /** The variables in one part of the item that the solution violates. */
  readonly involved: readonly string[];
}

/** What a report says on whether the rest of the model, as it is written, implies an item. */
export interface Implied {
  readonly implied: boolean;
  /** If it is implied: by a query that Z3 decided and the certificate holds, or by the engine's complete search. */
  readonly impliedBy?: "query" | "search";
  /** If it is implied: for which data. */
  readonly impliedScope?: "all-data" | "given-data";
  /** If it is not: a solution of the model without it. */
  readonly excludes?: ExcludedSolution & { readonly instance?: string };
}

/** The verdict on an item alone, under the profile of one release of the solver. */
export interface ReleaseVerdict {
  readonly profile: Profile;
  /** Such as `6.2`. */
  readonly release: string;
  readonly verdict: "redundant" | "needed" | "unknown";
}

export interface Needed extends Partial<Implied> {
  readonly verdict: "needed";
  readonly witness: Witness;
  readonly advice?: Advice;
  /** If the profile covers several releases of the solver, and the item is redundant on one of them. */
  readonly releases?: readonly ReleaseVerdict[];
}

export interface Unknown extends Partial<Implied> {
  readonly verdict: "unknown";
  readonly reason: string;
  /** The kind of reason, for counting. */
  readonly cause: "time" | "unsupported" | "strength" | "size" | "compile" | "root-failure" | "rejected";
  readonly advice?: Advice;
  /** If the profile covers several releases of the solver, and the item is redundant on one of them. */
  readonly releases?: readonly ReleaseVerdict[];
}

export type Verdict = Redundant | Needed | Unknown;

/** An item with its verdict. `index` is its place among the source's items. */
export type Judged = ItemRef &
  Verdict & {
    readonly index: number;
    readonly endLine?: number;
    readonly text?: string;
    readonly claimedImplied?: boolean;
    /** If the item stays: those of its conjuncts that can go, together with all else that is redundant. */
    readonly redundantConjuncts?: readonly RedundantConjunct[];
  };

/** A conjunct that can be replaced by `true`. `index` is its place among the conjuncts of its item. */
export interface RedundantConjunct extends ItemRef, Redundant {
  readonly index: number;
  readonly endLine?: number;
  readonly text?: string;
  readonly claimedImplied?: boolean;
}

/** The result of an analysis, as plain data. */
export interface Report {
  readonly profile: Profile;
  /** The model fails before any search. Everything would be redundant vacuously, so every verdict is `unknown`. */
  readonly failsAtRoot: boolean;
  /** The data files, if there are several instances. A redundant item is so in each. */
  readonly instances?: readonly string[];
  /** The items that were judged, in source order. */
  readonly constraints: readonly Judged[];
  /** What limits the verdicts, such as a search heuristic that looks at more than the domains. */
  readonly notes: readonly string[];
  /** How many of the flat constraints can go, if that was asked. */
  readonly flat?: { readonly removed: number; readonly total: number };
}

export interface Progress {
  readonly done: number;
  readonly total: number;
  /** What is being worked on. */
  readonly message: string;
}
