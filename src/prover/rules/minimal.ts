import type { Piece } from "../../kernel/piece.js";
import type { RuleSet } from "../../kernel/proof.js";
import type { Atom, Rule } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import { Unfinished } from "../../model/errors.js";
import { append, cached, groupBy } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { atomsBetween } from "../normal/atoms.js";
import type { Box } from "./supports.js";

const MOST_RULES = 20_000;
const MOST_WORK = 200_000_000;
/** How many edges are looked at in a unit of the budget's work. */
const EDGES_PER_WORK = 50_000;

/** A value of an outer variable. */
interface Place {
  readonly v: number;
  readonly value: number;
}

/**
 * Reports each least set of places that meets every edge and leaves each variable a value. This is the MMCS algorithm
 * of Murakami and Uno: branch on an edge not yet met, and stop as soon as a chosen place is of no use.
 */
function hittingSets(
  edges: readonly (readonly number[])[],
  places: readonly Place[],
  spare: number[],
  spend: (work: number) => void,
  report: (chosen: readonly number[]) => void,
): void {
  const edgesAt = new Map<number, number[]>();
  for (const [e, edge] of edges.entries()) for (const place of edge) append(edgesAt, place, e);
  const hits = new Int32Array(edges.length);
  const barred = new Uint8Array(places.length);
  const chosen: number[] = [];
  const isFree = (place: number): boolean => !barred[place] && spare[places[place].v] > 0;
  const search = (): void => {
    spend(edges.length + 1);
    let options: number[] | undefined;
    for (let e = 0; e < edges.length && (!options || options.length > 1); e++) {
      const free = hits[e] === 0 ? edges[e].filter(isFree) : undefined;
      if (free && (!options || free.length < options.length)) options = free;
    }
    if (!options) report(chosen);
    for (const place of options ?? []) {
      const met = edgesAt.get(place) ?? [];
      for (const e of met) hits[e]++;
      chosen.push(place);
      spare[places[place].v]--;
      if (chosen.every((other) => edgesAt.get(other)?.some((e) => hits[e] === 1))) search();
      spare[places[place].v]++;
      chosen.pop();
      for (const e of met) hits[e]--;
      barred[place] = 1;
    }
    for (const place of options ?? []) barred[place] = 0;
  };
  search();
}

/** Definition 6: a value goes when each of its supports has lost a value, and a minimal rule asks for no more. */
export function minimalRules(piece: Piece, supports: readonly Box[], budget: Budget): RuleSet {
  const outer = piece.values.slice(0, piece.outer);
  const places = outer.flatMap((values, v) => R.toValues(values).map((value): Place => ({ v, value })));
  const numbers = new Map(places.map(({ v, value }, number) => [`${v} ${value}`, number]));
  const edgesOf = new Map<number, number[][]>();
  for (const box of supports) {
    const edge = outer.flatMap((_, v) => box[v].map((value) => numbers.get(`${v} ${value}`) ?? -1));
    for (const place of edge) append(edgesOf, place, edge);
  }
  let work = 0;
  const spend = (amount: number): void => {
    work += amount;
    if (work > MOST_WORK || removals.size > MOST_RULES) throw new Unfinished("there are too many rules");
    budget.spend((amount + 100) / EDGES_PER_WORK);
    budget.check();
  };
  const removals = new Map<string, { lost: number[]; removed: number[] }>();
  for (const target of places.keys()) {
    const edges = (edgesOf.get(target) ?? []).map((edge) => edge.filter((place) => place !== target));
    const spare = outer.map((values) => R.size(values) - 1);
    hittingSets(edges, places, spare, spend, (chosen) => {
      const lost = chosen.toSorted((a, b) => a - b);
      cached(removals, String(lost), () => ({ lost, removed: [] })).removed.push(target);
    });
  }

  /** The atoms that take some places from the domains, which it narrows. Undefined if one is left empty. */
  const remove = (domains: R.Ranges[], gone: readonly number[]): Atom[] | undefined => {
    const atoms: Atom[] = [];
    for (const [v, list] of groupBy(gone, (place) => places[place].v)) {
      const values = R.subtract(domains[v], R.fromValues(list.map((place) => places[place].value)));
      if (values.length === 0) return undefined;
      atoms.push(...atomsBetween(v, { type: "int", values: domains[v] }, { type: "int", values }));
      domains[v] = values;
    }
    return atoms;
  };
  const rules = Array.from(removals.values(), ({ lost, removed }): Rule => {
    const domains = [...outer];
    return { when: remove(domains, lost) ?? [], gives: remove(domains, removed) ?? "fail" };
  });
  const compact = supports.map((box) => box.map((values) => (values.length === 1 ? values[0] : values)));
  return {
    rules: supports.length === 0 ? [{ when: [], gives: "fail" }] : rules,
    evidence: { kind: "supports", supports: compact },
  };
}
