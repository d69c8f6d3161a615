/** The steps of a derivation. Each changes the network, and keeps its closed domains and its solutions. */
import type { Atom, Link, Rule } from "../model/atom.js";
import type { Domain } from "../model/domain.js";
import type { Expr } from "../model/expr.js";
import type { Cluster, Port, Shape } from "./network.js";

/** Lemma 1: the parts of the premises with these numbers, on the domains reached so far, establish the atoms. */
export interface Inference {
  readonly by: readonly number[];
  readonly gives: readonly Atom[] | "fail";
}

/** Inferences in order. The lemma's links are followed before and after each. */
export type Chain = readonly Inference[];

/** A value for an inner variable of a piece, as a term over its outer variables and those defined before. */
export type Definition = readonly [variable: number, term: Expr];

/** A value, or several, for each variable of a piece. It is closed for the piece, and a solution if the outer ones are fixed. */
export type Support = readonly (number | readonly number[])[];

/** Rules over the outer variables of a piece, and why a value that none of them removes has a support. */
export interface RuleSet {
  readonly rules: readonly Rule[];
  readonly evidence:
    | { readonly kind: "supports"; readonly supports: readonly Support[] }
    /** Every other variable takes its least value, or its greatest if it is in `high`. */
    | { readonly kind: "extremes"; readonly high: readonly number[]; readonly definitions: readonly Definition[] };
}

/** The parts in `by` logically imply the piece. */
export interface Implication {
  readonly kind: "implication";
  readonly by: readonly number[];
  /** Outer variables that are read through the channel: an atom for each value, or one for a 0..1 variable's 1. */
  readonly derived: readonly (readonly [variable: number, atoms: readonly Atom[]])[];
  readonly definitions: readonly Definition[];
  /** Whether the implication holds even over the reals. */
  readonly relaxed: boolean;
}

/** Each rule of the piece is implemented, as its chain shows. */
export interface RuleByRule {
  readonly kind: "rules";
  readonly set: RuleSet;
  readonly chains: readonly Chain[];
}

export type Argument = Implication | RuleByRule;

export type Proof =
  /** Each part of the goal is also the part of the premises that `image` gives. */
  | { readonly kind: "same"; readonly chain: Chain; readonly image: readonly number[] }
  /** An argument for each independent piece of the goal. */
  | { readonly kind: "pieces"; readonly arguments: readonly Argument[] }
  /** There is no goal, and the chain narrows these variables at least this far. */
  | { readonly kind: "root"; readonly chain: Chain; readonly reaches: readonly (readonly [number, Domain])[] };

/**
 * Every domain within `variables` that is closed for the premises and the links is closed for the goal, and every
 * solution of theirs extends to one of the goal.
 */
export interface Lemma<S = Shape> {
  readonly variables: readonly Domain[];
  readonly goal: readonly Cluster<number, S>[];
  /** Variables that only the goal has, and that come and go with it. */
  readonly hidden: readonly number[];
  readonly premises: readonly Cluster<number, S>[];
  readonly links: readonly Link[];
  readonly proof: Proof;
}

/** A lemma put to use, with a port for each of its variables. `narrow` and `widen` take a `root` lemma. */
export interface Step<V = number, S = Shape> {
  readonly action: "remove" | "add" | "narrow" | "widen";
  readonly lemma: Lemma<S>;
  readonly ports: readonly Port<V>[];
}

/** That the first network has the fixpoints of the second, or fixpoints at least as small. */
export type Claim = "equivalent" | "stronger";
