/** The steps that bring a stated network to a normal form. Each keeps its closed domains and its solutions. */
import type { Atom, Link } from "../../model/atom.js";
import type { Domain } from "../../model/domain.js";
import type { Shape } from "../network.js";

/** Each of the constraints implies these domains and links, which speak of its ports by their places. */
export interface Absorb {
  readonly rule: "absorb";
  readonly constraints: readonly number[];
  readonly domains: readonly (readonly [place: number, within: Domain])[];
  readonly links: readonly Link[];
  /** Unless it is kept, it says no more than that, and goes. */
  readonly keep: boolean;
}

/** A linear equation that is propagated on bounds gets a shape that starts with its two inequalities. */
export interface Split {
  readonly rule: "split";
  readonly constraint: number;
  readonly shape: Shape;
}

/** Each group of takers gets its own copy of a Boolean, of the constraints that define it, and of their own variables. */
export interface Copy {
  readonly rule: "copy";
  /** The Boolean comes first. */
  readonly variables: readonly number[];
  readonly definition: readonly number[];
  readonly takers: readonly (readonly number[])[];
  /** The value of the Boolean that never harms a taker. */
  readonly helpful: 0 | 1;
}

/** Constraints become one cluster, which has the number of the first. Its parts may have their operands reordered. */
export interface Group {
  readonly rule: "group";
  readonly constraints: readonly number[];
  readonly shape: Shape;
  /** The shape's ports, and then its locals. */
  readonly variables: readonly number[];
}

export type Rewrite = Absorb | { readonly rule: "settle" } | Split | Copy | Group;

export interface Normalisation {
  readonly steps: readonly Rewrite[];
  /** At the end, each of these 0..1 variables gives way, as a port, to an atom that is linked to its being 1. */
  readonly views: readonly (readonly [variable: number, atom: Atom])[];
  /** The links of the result. They join what the absorbed links join. */
  readonly links: readonly Link[];
}
