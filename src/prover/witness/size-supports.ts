/*
 * The most that any propagator of a set constraint can prune, if it sees bounds on the sizes of its sets beside their
 * elements: it must keep whatever some solution within those bounds has.
 *
 * These constraints ask the same of every element, so elements that are decided alike in all the sets are of one kind,
 * and a solution is a count of how many of each kind are in the sets in each way.
 */
import { meaning } from "../../catalogue/index.js";
import { Propagation } from "../../engine/propagation.js";
import type { Atom } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import { Dice } from "../../model/dice.js";
import type { Domain, SetDomain } from "../../model/domain.js";
import { evaluator } from "../../model/evaluate.js";
import { type Constraint, isArray, type Operand } from "../../model/model.js";
import { cached } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { label } from "./label.js";

/** A set, and the bounds on its size. */
export interface SizedSet extends Pick<SetDomain, "lower" | "upper"> {
  readonly size: R.Range;
}

/** `count` elements that are in the sets of `ones`, and not in those of `zeros`. Bit `j` is for set `j`. */
interface Kind {
  readonly ones: number;
  readonly zeros: number;
  count: number;
}

const ELEMENTWISE: RegExp = /^(set_(subset|union|intersect|diff)|disjoint|array_set_(union|partition))$/;
const MOST_SETS = { partition: 30, other: 7 } as const;
const MOST_COUNTS: number = 600;
const FAILURES: number = 50;

/** The ways in which one element may be in the sets, as bits. */
function rowsOf({ predicate, args }: Constraint, sets: number): number[] {
  const candidates =
    predicate === "array_set_partition"
      ? [0, ...Array.from({ length: sets - 1 }, (_, j) => (1 << j) | (1 << (sets - 1)))]
      : Array.from({ length: 1 << sets }, (_, row) => row);
  return candidates.filter((row) => {
    let place = 0;
    const next = (): Operand => ({ set: R.interval(1, (row >> place++) & 1) });
    const alone = { predicate, args: args.map((arg) => (isArray(arg) ? arg.map(next) : next())) };
    const formula = meaning(alone, (): Domain => ({ type: "int", values: [] }));
    return formula !== undefined && evaluator(formula)([]) === 1;
  });
}

function kindsOf(sets: readonly SizedSet[]): Kind[] {
  const ends = new Set<number>();
  for (const { lower, upper } of sets) for (const [low, high] of [...lower, ...upper]) ends.add(low).add(high + 1);
  const cuts = [...ends].sort((a, b) => a - b);
  const kinds = new Map<string, Kind>();
  for (let i = 0; i + 1 < cuts.length; i++) {
    let [ones, zeros] = [0, 0];
    for (const [j, { lower, upper }] of sets.entries()) {
      if (R.contains(lower, cuts[i])) ones |= 1 << j;
      else if (!R.contains(upper, cuts[i])) zeros |= 1 << j;
    }
    cached(kinds, `${ones} ${zeros}`, () => ({ ones, zeros, count: 0 })).count += cuts[i + 1] - cuts[i];
  }
  return [...kinds.values()].sort((a, b) => a.ones - b.ones || a.zeros - b.zeros);
}

/** The counts of a solution, as an integer problem. Its first variables are the sizes. */
class Counts {
  private readonly engine: Propagation;
  private readonly variables: number[];
  private readonly counts: { readonly v: number; readonly kind: Kind; readonly row: number }[] = [];
  private readonly dice: Dice = new Dice();

  constructor(kinds: readonly Kind[], rows: readonly number[], sizes: readonly R.Range[], budget: Budget) {
    const domains = sizes.map((size): Domain => ({ type: "int", values: [size] }));
    for (const kind of kinds) {
      for (const row of rows.filter((each) => (kind.ones & ~each) === 0 && (kind.zeros & each) === 0))
        this.counts.push({ v: domains.push({ type: "int", values: [[0, kind.count]] }) - 1, kind, row });
    }
    const sum = (terms: readonly { v: number }[], less: readonly number[], total: number): Constraint => ({
      predicate: "int_lin_eq",
      args: [
        [...terms.map(() => 1), ...less.map(() => -1)],
        [...terms.map(({ v }) => v), ...less].map((v) => ({ v })),
        total,
      ],
    });
    const sums = [
      ...kinds.map((kind) =>
        sum(
          this.counts.filter((count) => count.kind === kind),
          [],
          kind.count,
        ),
      ),
      ...sizes.map((_, j) =>
        sum(
          this.counts.filter(({ row }) => (row >> j) & 1),
          [j],
          0,
        ),
      ),
    ];
    this.variables = [...domains.keys()];
    this.engine = new Propagation(
      domains,
      sums.map((constraint) => ({ constraint, levels: "native" })),
      { budget },
    );
  }

  /** Whether an element of each kind can be in, and out of, each set in which it is undecided. */
  supportsElements(kinds: readonly Kind[], sets: number): boolean {
    // For each kind, the sets that some solution has put such an element in, and those that one has left it out of.
    const seen = new Map(
      kinds.map((kind) => [kind, { inside: kind.ones | kind.zeros, outside: kind.ones | kind.zeros }]),
    );
    const all = 2 ** sets - 1;
    for (const { v, kind, row } of this.counts) {
      const sides = seen.get(kind) as { inside: number; outside: number };
      if (((row & ~sides.inside) | (~row & all & ~sides.outside)) === 0 || !this.allows([v, ">=", 1])) continue;
      sides.inside |= row;
      sides.outside |= ~row & all;
    }
    return [...seen.values()].every(({ inside, outside }) => inside === all && outside === all);
  }

  /** The least and the greatest size that a solution was found with. */
  supportedSize(j: number, [least, most]: R.Range): R.Range | undefined {
    while (least <= most && !this.allows([j, "=", least])) least++;
    while (least < most && !this.allows([j, "=", most])) most--;
    return least <= most ? [least, most] : undefined;
  }

  /** Whether a short search finds a solution in which the atom holds. */
  private allows(atom: Atom): boolean {
    const { engine, dice } = this;
    if (!engine.propagate()) return false;
    engine.push();
    const isAlive = engine.assume(atom) && engine.propagate();
    const outcome = isAlive && label(engine, this.variables, { dice, bias: "any", failures: FAILURES }, () => true);
    engine.pop();
    return outcome === "stopped";
  }
}

export class SizeSupports {
  private readonly rows: Map<string, number[]> = new Map();
  private readonly known: Map<string, R.Range[] | undefined> = new Map();

  constructor(private readonly budget: Budget) {}

  /**
   * Bounds on the size of each of the constraint's sets, in the order of its arguments, that solutions were found for.
   * If they are the given ones, no propagator narrows anything. Undefined if a side of an element lacks a support, or
   * that cannot be told. No set may occur twice.
   */
  of(constraint: Constraint, sets: readonly SizedSet[]): R.Range[] | undefined {
    const { predicate } = constraint;
    const most = predicate === "array_set_partition" ? MOST_SETS.partition : MOST_SETS.other;
    if (!ELEMENTWISE.test(predicate) || sets.length > most) return undefined;
    const [kinds, sizes] = [kindsOf(sets), sets.map(({ size }) => size)];
    const key = `${predicate} ${sizes} ${kinds.map(({ ones, zeros, count }) => `${ones}/${zeros}/${count}`)}`;
    return cached(this.known, key, () => {
      this.budget.check();
      const rows = cached(this.rows, `${predicate} ${sets.length}`, () => rowsOf(constraint, sets.length));
      if (kinds.length * rows.length > MOST_COUNTS) return undefined;
      const counts = new Counts(kinds, rows, sizes, this.budget);
      if (!counts.supportsElements(kinds, sets.length)) return undefined;
      const supported = sizes.map((size, j) => counts.supportedSize(j, size));
      return supported.every((size) => size !== undefined) ? supported : undefined;
    });
  }
}
