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
  const edgesAt = places.map((): number[] => []);
  edges.forEach((edge, e) => {
    for (const place of edge) edgesAt[place].push(e);
  });
  // For each edge, how many chosen places meet it and their sum, which names the place if there is just one.
  const [hits, sums] = [new Int32Array(edges.length), new Int32Array(edges.length)];
  // For each chosen place, how many edges it alone meets.
  const needs = new Int32Array(places.length);
  const barred = new Uint8Array(places.length);
  const chosen: number[] = [];
  const isFree = (place: number): boolean => barred[place] === 0 && spare[places[place].v] > 0;
  const isNeeded = (place: number): boolean => needs[place] > 0;
  const change = (place: number, sign: 1 | -1): void => {
    const met = edgesAt[place];
    for (let i = 0; i < met.length; i++) {
      const e = met[i];
      if (hits[e] === 1) needs[sums[e]]--;
      hits[e] += sign;
      sums[e] += sign * place;
      if (hits[e] === 1) needs[sums[e]]++;
    }
    spare[places[place].v] -= sign;
  };
  /** The edge, of those not yet met, that leaves fewest choices. */
  const narrowest = (): readonly number[] | undefined => {
    let best: readonly number[] | undefined;
    let fewest = Number.POSITIVE_INFINITY;
    for (let e = 0; e < edges.length && fewest > 1; e++) {
      if (hits[e] > 0) continue;
      const edge = edges[e];
      let free = 0;
      for (let i = 0; i < edge.length; i++) if (barred[edge[i]] === 0 && spare[places[edge[i]].v] > 0) free++;
      if (free >= fewest) continue;
      best = edge;
      fewest = free;
    }
    return best;
  };
  const search = (): void => {
    spend(edges.length + 1);
    const options = narrowest()?.filter(isFree);
    if (!options) report(chosen);
    for (const place of options ?? []) {
      change(place, 1);
      chosen.push(place);
      if (chosen.every(isNeeded)) search();
      chosen.pop();
      change(place, -1);
      barred[place] = 1;
    }
    for (const place of options ?? []) barred[place] = 0;
  };
  spend(places.length);
  search();
}

/** Definition 6: a value goes when each of its supports has lost a value, and a minimal rule asks for no more. */
export function minimalRules(piece: Piece, supports: readonly Box[], budget: Budget): RuleSet {
  const outer = piece.values.slice(0, piece.outer);
  const places = outer.flatMap((values, v) => R.toValues(values).map((value): Place => ({ v, value })));
  const numbers = outer.map(() => new Map<number, number>());
  places.forEach(({ v, value }, number) => void numbers[v].set(value, number));
  const edgesOf = new Map<number, number[][]>();
  for (const box of supports) {
    const edge: number[] = [];
    for (let v = 0; v < outer.length; v++) for (const value of box[v]) edge.push(numbers[v].get(value) ?? -1);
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
    spend(10 * edges.length * outer.length);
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
