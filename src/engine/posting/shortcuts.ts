import type { Argument, Constraint } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import { type Literal, negation } from "../store/literal.js";
import type { Store } from "../store/store.js";
import { Decomposition } from "./decomposition.js";
import { LARGE } from "./large-sets.js";
import type { Layout } from "./layout.js";
import type { Effort } from "./linear.js";
import { isWhole, type Operands } from "./operands.js";
import type { Form } from "./terms.js";

/** A comparison of two integers, or of a weighted sum with a constant, and how it is reified. */
export interface Comparison {
  readonly isSum: boolean;
  readonly relation: string;
  readonly mode: "" | "_reif" | "_imp";
}

export const COMPARISONS: ReadonlyMap<string, Comparison> = new Map(
  [false, true].flatMap((isSum) =>
    ["eq", "ne", "le", "lt"].flatMap((relation) =>
      (["", "_reif", "_imp"] as const).map((mode): [string, Comparison] => [
        `int_${isSum ? "lin_" : ""}${relation}${mode}`,
        { isSum, relation, mode },
      ]),
    ),
  ),
);

const DIFFERENCE: readonly number[] = [1, -1];

/**
 * Posts the commonest constraints straight from their arguments, as `Decomposition` would post their meaning but
 * without writing it out. Each method returns false, having posted nothing, to leave the constraint to its meaning.
 */
export class Shortcuts extends Decomposition {
  constructor(
    store: Store,
    private readonly layout: Layout,
    private readonly operands: Operands,
    effort: Effort,
  ) {
    super(store, layout, effort);
  }

  /** No variable is used twice, so the parts form a tree. */
  protected override connect(): void {}

  /** A constraint on Booleans or on the elements of sets, to domain consistency. */
  postLogical({ predicate, args }: Constraint): boolean {
    const { operands } = this;
    operands.beginConstraint();
    if (args.length === 2) {
      if (predicate === "bool2int" || predicate === "bool_eq")
        return this.tie(operands.literal(args[0]), operands.literal(args[1]));
      if (predicate === "bool_not") return this.tie(this.not(operands.literal(args[0])), operands.literal(args[1]));
      if (predicate === "bool_clause") return this.clause(args[0], args[1], operands.truth);
      if (predicate === "array_bool_or") return this.clause(args[0], [], operands.literal(args[1]));
      if (predicate === "array_bool_and") return this.clause([], args[0], this.not(operands.literal(args[1])));
      return predicate === "set_card" && this.cardinality(args[0], args[1]);
    }
    if (args.length !== 3) return false;
    if (predicate === "bool_clause_reif") return this.clause(args[0], args[1], operands.literal(args[2]));
    if (predicate === "set_intersect" || predicate === "set_union")
      return this.combine(args, predicate === "set_union");
    const set = predicate === "set_in_reif" ? operands.set(args[1]) : undefined;
    return set !== undefined && isWhole(args[0]) && this.tie(operands.member(set, args[0]), operands.literal(args[2]));
  }

  /** A comparison of integers, with the effort that this was made with. */
  postComparison({ args }: Constraint, { isSum, relation, mode }: Comparison): boolean {
    const { operands, store } = this;
    const arity = isSum ? 3 : 2;
    if (args.length !== (mode === "" ? arity : arity + 1)) return false;
    // Two truth values are better compared as literals.
    if (!isSum && (operands.isBoolean(args[0]) || operands.isBoolean(args[1]))) return false;
    operands.beginConstraint();
    const control = mode === "" ? operands.truth : operands.literal(args[arity]);
    const sum = isSum
      ? operands.form(args[0], args[1], args[2])
      : operands.form(DIFFERENCE, args.slice(0, 2) as Argument, 0);
    if (control === undefined || sum === undefined || !isWhole(sum.offset + 1)) return false;
    const form: Form = relation === "lt" ? { ...sum, offset: sum.offset + 1 } : sum;
    const target = mode === "_imp" ? undefined : control;
    const holds =
      relation === "eq"
        ? this.equation(form, target)
        : relation === "ne"
          ? negation(store, this.equation(form, this.not(target)))
          : this.atMost(form, target);
    if (mode === "_imp") this.disjunction([negation(store, control), holds], operands.truth);
    return true;
  }

  private not(literal: Literal | undefined): Literal | undefined {
    return literal && negation(this.store, literal);
  }

  private tie(a: Literal | undefined, b: Literal | undefined): boolean {
    if (a === undefined || b === undefined) return false;
    this.link(a, b);
    return true;
  }

  private clause(positive: Argument, negative: Argument, truth: Literal | undefined): boolean {
    const literals = this.operands.literals(positive);
    const negated = this.operands.literals(negative);
    if (literals === undefined || negated === undefined || truth === undefined) return false;
    for (let i = 0; i < negated.length; i++) literals.push(negation(this.store, negated[i]));
    this.disjunction(literals, truth);
    return true;
  }

  private cardinality(arg: Argument, size: Argument): boolean {
    const { layout, operands } = this;
    const set = operands.set(arg);
    const domain = set && layout.domains[set.v];
    if (set === undefined || domain?.type !== "set" || R.size(set.upper) > LARGE) return false;
    const form = operands.form([1], [size] as Argument, R.size(domain.lower));
    if (form === undefined) return false;
    const members = layout.cellsOf(set.v);
    const cells = [...form.cells, ...members];
    const coefficients = [...form.coefficients, ...members.map(() => -1)];
    this.equation({ cells, coefficients, offset: form.offset }, operands.truth);
    return true;
  }

  /** The third set is the union or the intersection of the first two. */
  private combine(args: readonly Argument[], isUnion: boolean): boolean {
    const { operands, store } = this;
    const [a, b, result] = args.map((arg) => operands.set(arg));
    if (a === undefined || b === undefined || result === undefined) return false;
    const universe = R.union(R.union(a.upper, b.upper), result.upper);
    if (3 * R.size(universe) > LARGE) return false;
    const signed = (member: Literal): Literal => (isUnion ? member : negation(store, member));
    for (const element of R.toValues(universe)) {
      const either = [signed(operands.member(a, element)), signed(operands.member(b, element))];
      this.disjunction(either, signed(operands.member(result, element)));
    }
    return true;
  }
}
