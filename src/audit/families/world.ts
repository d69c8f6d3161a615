/** Values for the variables of a compiled model: some are drawn, and the compiler's definitions give the rest. */
import { meaning } from "../../catalogue/index.js";
import type { Dice } from "../../model/dice.js";
import { type Domain, isFixed, isInteger } from "../../model/domain.js";
import { evaluatorOfLeaves } from "../../model/evaluate.js";
import { conjuncts, type Expr, type Leaf, leaves, sum } from "../../model/expr.js";
import type { Model } from "../../model/model.js";
import { append, cached } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import type { Chosen, Definitions } from "./definitions.js";

export type Value = number | R.Ranges;
type Evaluator = (read: (leaf: Leaf) => number) => number;

/** The conjuncts of a definition that mention one leaf of the variable that it defines. */
interface Equations {
  readonly hold: Evaluator;
  /** For a single equation: the difference of its sides. */
  readonly gap?: Evaluator;
}

interface Definition {
  /** By the element, for a set. */
  readonly equations: ReadonlyMap<number | undefined, Equations>;
  /** The conjuncts that do not mention the variable. */
  readonly others: Evaluator;
}

/** A variable with more values than this is not found by trying each. */
const MOST_TRIED = 300;

/** A value depends on a variable that nothing defines, or on a predicate with no known meaning. */
export class Undetermined {}

export class World {
  /** Definitions to use in place of the main ones. */
  preferred: Chosen | undefined;
  /** How many values were read so far, as a measure of work. */
  reads = 0;
  /** The variables whose definition had no solution since the last change. They got random values. */
  readonly broken = new Set<number>();
  private readonly drawn = new Map<number, Value>();
  private readonly derived = new Map<number, Value>();
  private readonly meanings = new Map<number, Expr | undefined>();
  private readonly evaluators = new Map<number, Evaluator>();
  private readonly equations = new Map<number, Definition>();
  /** How often a draw takes the least value, or leaves an element out. Sums have to come near their bounds. */
  private sparseness = 0;

  constructor(
    private readonly flat: Model,
    private readonly definitions: Definitions,
    private readonly dice: Dice,
  ) {}

  domain(v: number): Domain {
    return this.flat.variables[v].domain;
  }

  /** Forgets all values. */
  restart(): void {
    this.drawn.clear();
    this.sparseness = this.dice.pick([0, 0, 0.5, 0.8, 0.95]);
    this.changed();
  }

  /** Gives a variable this value, or a new random one, whatever defines it. */
  set(v: number, value: Value = this.draw(v)): void {
    this.drawn.set(v, value);
    this.changed();
  }

  changed(): void {
    this.derived.clear();
    this.broken.clear();
  }

  private draw(v: number): Value {
    const { dice } = this;
    const domain = this.domain(v);
    if (domain.type === "opaque") throw new Undetermined();
    if (domain.type === "set") {
      const chosen = R.toValues(domain.upper).filter(() => dice.chance((1 - this.sparseness) / 2));
      return R.union(domain.lower, R.fromValues(chosen));
    }
    const [low, high] = [R.min(domain.values), R.max(domain.values)];
    const centre = low > -R.UNBOUNDED ? low : high < R.UNBOUNDED ? high : 0;
    const isSmall = R.size(domain.values) < 2 ** 20;
    const values = isSmall ? domain.values : R.intersect(domain.values, [[centre - 50, centre + 50]]);
    if (dice.chance(this.sparseness)) return R.min(values);
    // Many constraints turn on two values being equal, or nearly.
    const other =
      this.drawn.size > 0 && this.drawn.size < 20 && dice.chance(0.4) ? dice.pick(this.drawn.values()) : undefined;
    const near = typeof other === "number" ? other + dice.pick([0, 0, 0, 1, -1]) : undefined;
    return near !== undefined && R.contains(values, near) ? near : dice.member(values);
  }

  value(v: number): Value {
    this.reads++;
    const known = this.drawn.get(v) ?? this.derived.get(v);
    if (known !== undefined) return known;
    const domain = this.domain(v);
    if (domain.type !== "opaque" && isFixed(domain)) return domain.type === "set" ? domain.lower : R.min(domain.values);
    const definition = this.preferred?.get(v) ?? this.definitions.main.get(v);
    if (definition === undefined) {
      if (!this.definitions.cells.has(v)) throw new Undetermined();
      return cached(this.drawn, v, () => this.draw(v));
    }
    const solution = this.solve(v, definition);
    if (solution === undefined) this.broken.add(v);
    return cached(this.derived, v, () => solution ?? this.draw(v));
  }

  readonly read = (leaf: Leaf): number =>
    leaf.op === "var" ? (this.value(leaf.v) as number) : +R.contains(this.value(leaf.v) as R.Ranges, leaf.element);

  holds(constraint: number): boolean {
    return cached(this.evaluators, constraint, () => evaluatorOfLeaves(this.meaningOf(constraint)))(this.read) === 1;
  }

  private meaningOf(constraint: number): Expr {
    const domainOf = (v: number): Domain => this.domain(v);
    const found = cached(this.meanings, constraint, () => meaning(this.flat.constraints[constraint], domainOf));
    if (found === undefined) throw new Undetermined();
    return found;
  }

  /** A value within its domain that satisfies the definition. A half-reified Boolean is true if it can be. */
  private solve(v: number, definition: number): Value | undefined {
    const { equations, others } = cached(this.equations, definition, () => prepare(v, this.meaningOf(definition)));
    const domain = this.domain(v);
    const given = (value: number) => (leaf: Leaf) => (leaf.v === v ? value : this.read(leaf));
    if (!others(this.read)) return undefined;
    if (!isInteger(domain)) {
      const needed = [...equations].filter(([, { hold }]) => !hold(given(0)));
      const value = R.fromValues(needed.map(([element]) => element as number));
      const fits = domain.type === "set" && R.isSubset(domain.lower, value);
      return fits && needed.every(([, { hold }]) => hold(given(1))) ? value : undefined;
    }
    const { hold, gap } = equations.get(undefined) ?? { hold: () => 1 };
    const fits = (value: number): boolean => R.contains(domain.values, value) && hold(given(value)) === 1;
    if (gap && R.size(domain.values) > 2) {
      const atZero = gap(given(0));
      const root = atZero / (atZero - gap(given(1))) + 0;
      if (Number.isInteger(root) && gap(given(root)) === 0) return fits(root) ? root : undefined;
    }
    if (R.size(domain.values) > MOST_TRIED) throw new Undetermined();
    return R.toValues(domain.values).findLast(fits);
  }
}

function prepare(v: number, definition: Expr): Definition {
  const parts = new Map<number | undefined, Expr[]>();
  const others: Expr[] = [];
  for (const part of conjuncts(definition)) {
    const own = leaves(part).filter((leaf) => leaf.v === v);
    if (own.length > 1) throw new Undetermined();
    if (own.length === 0) others.push(part);
    else append(parts, own[0].op === "var" ? undefined : own[0].element, part);
  }
  const prepared = (args: readonly Expr[]): Equations => {
    const equation = args.find((part) => typeof part !== "number" && part.op === "eq");
    const sides = typeof equation === "object" && "args" in equation ? equation.args : undefined;
    return { hold: evaluatorOfLeaves({ op: "and", args }), gap: sides && evaluatorOfLeaves(sum(sides, [1, -1])) };
  };
  const equations = new Map(Array.from(parts, ([element, args]) => [element, prepared(args)]));
  return { equations, others: evaluatorOfLeaves({ op: "and", args: others }) };
}
