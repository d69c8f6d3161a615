import { BOOLEAN } from "../../model/domain.js";
import { cached, Partition } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { Clause } from "../propagators/clause.js";
import { Disjunction } from "../propagators/disjunction.js";
import { Link } from "../propagators/link.js";
import { fromModel } from "../store/intervals.js";
import { EQ, isOpen, isTrue, type Literal, literal, NE } from "../store/literal.js";
import type { Store } from "../store/store.js";
import type { Effort } from "./linear.js";

/**
 * The parts that one constraint is broken into, and whether they form a tree. Parts that are domain consistent and
 * form a tree are domain consistent together (Theorem 4).
 */
export class Circuitry {
  /** How often a part has joined two unknowns that were joined already. Counted only for the effort `domain`. */
  cycles: number = 0;
  private readonly joined: Partition = new Partition();
  private places: Map<number, number> | undefined;

  constructor(
    protected readonly store: Store,
    protected readonly effort: Effort,
  ) {}

  /** Records a part over these cells and literals. */
  protected connect(cells: readonly number[], literals: readonly Literal[] = [], truth?: Literal): void {
    if (this.effort !== "domain") return;
    this.places ??= new Map();
    const places = this.places;
    let first = -1;
    const join = (unknown: number): void => {
      const place = cached(places, unknown, () => places.size);
      if (first < 0) first = place;
      else if (!this.joined.join(first, place)) this.cycles++;
    };
    for (const cell of cells) if (!this.store.isFixed(cell)) join(cell);
    for (const each of literals) if (!this.isDecided(each)) join(each.unknown);
    if (truth !== undefined && !this.isDecided(truth)) join(truth.unknown);
  }

  protected isDecided(literal: Literal): boolean {
    return !isOpen(this.store, literal);
  }

  protected constantly(holds: boolean): Literal {
    return literal(this.store, this.store.constant(0), holds ? EQ : NE, 0);
  }

  protected freshLiteral(): Literal {
    return literal(this.store, this.store.newCell(BOOLEAN.values), NE, 0);
  }

  /** A cell for a value within bounds that may have been rounded beyond 2^53. */
  protected freshCell(low: number, high: number): number {
    const inside = R.UNBOUNDED - 2;
    return this.store.newCell(fromModel([[Math.min(low, inside) + 0, Math.max(high, -inside) + 0]]));
  }

  /** `found`, made equivalent to `target` if there is one. */
  protected link(found: Literal, target: Literal | undefined): Literal {
    const { store } = this;
    if (!target) return found;
    if (!this.isDecided(found) || !this.isDecided(target) || isTrue(store, found) !== isTrue(store, target)) {
      this.connect([], [found, target]);
      new Link(store, found, target);
    }
    return target;
  }

  protected disjunction(literals: readonly Literal[], target: Literal | undefined): Literal {
    const { store } = this;
    const open: Literal[] = [];
    let inWords = true;
    for (let i = 0; i < literals.length; i++) {
      if (isOpen(store, literals[i])) {
        open.push(literals[i]);
        inWords &&= store.isInOneWord(literals[i].cell);
      } else if (isTrue(store, literals[i])) return this.link(this.constantly(true), target);
    }
    if (open.length <= 1) return this.link(open[0] ?? this.constantly(false), target);
    const truth = target ?? this.freshLiteral();
    this.connect([], open, truth);
    const isBinary = open.length === 2 && isTrue(store, truth);
    if (inWords && !isBinary && store.isInOneWord(truth.cell)) new Clause(store, open, truth);
    else new Disjunction(store, open, truth);
    return truth;
  }

  /** Whether a literal is just its own cell being 1, or being 0. */
  protected isPlain({ cell, op, unknown }: Literal): boolean {
    return unknown === cell && op === NE && this.store.min(cell) === 0 && this.store.max(cell) === 1;
  }

  /** A cell that is 1 if the literal holds, and otherwise 0. */
  protected indicator(of: Literal): number {
    if (this.isDecided(of)) return this.store.constant(isTrue(this.store, of) ? 1 : 0);
    return this.isPlain(of) && of.value === 0 ? of.cell : this.link(of, this.freshLiteral()).cell;
  }
}
