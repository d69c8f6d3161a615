/** How an equality of many variables can come down to one of two, which the compiler then merges. */
import { and, forall, le, or } from "../../model/families/logic.js";
import type { Family, FamilyModel } from "../../model/families/model.js";
import { monomials, simplify } from "../../model/families/polynomial.js";
import { mapChildren } from "../../model/families/substitute.js";
import {
  type Application,
  apply,
  children,
  type Generator,
  hasVariables,
  subterms,
  type Term,
} from "../../model/families/term.js";
import { type Atom, atomOf, declarationOf, endsOf, is, isCell, isFlag, isZero, offsetOf, summands } from "./shapes.js";

/** A variable or a test in an equality. */
export interface Operand {
  readonly atom: Atom;
  readonly isTest: boolean;
  /** It is a truth value in a sum, which the compiler makes an integer of with `bool2int`. */
  readonly isConverted?: boolean;
  /** Its coefficient in the left side less the right. Undefined if a function around it can give it either sign. */
  readonly factor: Term | undefined;
  /** The loops around it, within the equality. */
  readonly generators: readonly Generator[];
  /** No data takes it out of the equality, except by fixing it. */
  readonly stays: boolean;
}

export interface Reduction {
  readonly pair: readonly [Operand, Operand];
  /** A condition on the data under which more than these two are left, or they are not said to be equal. */
  readonly unless?: Term;
}

const JUNCTIONS = ["not", "and", "or", "implies", "union", "intersect", "diff", "symdiff", "forall", "exists"];

function ofInteger(model: FamilyModel, root: Term, around: Omit<Operand, "atom" | "isTest">): Operand[] {
  const hasBranches = subterms(root).some((term) => is(term, "ite") && hasVariables(term));
  return summands(root, around.factor, around.generators).flatMap(({ factor, leaf, generators }): Operand[] => {
    const stays = around.stays && !hasBranches && generators.length === 0 && typeof factor === "number" && factor !== 0;
    const here = { factor: around.factor === undefined ? undefined : factor, generators, stays };
    const atom = atomOf(leaf);
    const isConverted = !isCell(leaf) || declarationOf(model, leaf.name)?.type === "bool";
    if (atom) return [{ ...here, atom, isTest: isFlag(leaf, model), isConverted }];
    if (typeof leaf === "number" || isFlag(leaf, model) || is(leaf, "card", "data")) return [];
    if (leaf.op === "variable") return [{ ...here, atom: { cell: leaf }, isTest: false, stays: false }];
    const inner = {
      factor: is(leaf, "min", "max", "least", "greatest") ? here.factor : undefined,
      generators: "generators" in leaf ? [...generators, ...leaf.generators] : generators,
      stays: stays && leaf.op === "abs",
    };
    return children(leaf).flatMap((child) => ofInteger(model, child, inner));
  });
}

/** The tests, or the sets, that connectives join on one side of an equivalence. */
function ofSide(term: Term, generators: readonly Generator[], stays: boolean): Omit<Operand, "factor" | "isTest">[] {
  const atom = atomOf(term);
  if (atom) return [{ atom, generators, stays }];
  if (typeof term === "number" || !(JUNCTIONS.includes(term.op) || term.op === "ite")) return [];
  const inner = "generators" in term ? [...generators, ...term.generators] : generators;
  return children(term).flatMap((child) => ofSide(child, inner, stays && term.op !== "ite" && inner.length === 0));
}

/** Whether the two sides are equal when all their variables are 0. */
function isHomogeneous(body: Application): boolean {
  const reduced = (term: Term): Term => (is(term, "abs") && isZero(term.args[0]) ? 0 : mapChildren(term, reduced));
  return isZero(reduced(offsetOf(body)));
}

/** The condition under which the two have coefficients of one sign, so that neither is said to equal the other. */
function sameSign(pair: Reduction["pair"], outer: readonly Generator[]): Term {
  const signs = pair.map(({ factor = 0 }) => Math.sign(monomials(factor)[0]?.coefficient ?? 0));
  if (signs[0] * signs[1] !== 1) return 0;
  const keepsSign = ({ factor = 0, generators }: Operand): Term =>
    typeof factor === "number"
      ? 1
      : forall([...outer, ...generators], le(0, simplify(apply("times", signs[0], factor))));
  return and(...[...new Set(pair)].map(keepsSign));
}

/** The condition under which the operand cannot be 0. Any variable may be fixed, by the data or by other constraints. */
function isPositive(model: FamilyModel, { atom, isTest }: Operand, outer: readonly Generator[]): Term {
  const [low] = (!isTest && endsOf(model, declarationOf(model, atom.cell.name)?.domain ?? 0)) || [0];
  return typeof low === "number" ? +(low > 0) : forall(outer, le(1, low));
}

/** Each pair of operands that may be all that is left of an equation, an equivalence or an equality of sets. */
export function reductionsOf(
  model: FamilyModel,
  { body, generators }: Pick<Family, "body" | "generators">,
): Reduction[] {
  if (!is(body, "eq", "iff", "xor", "sameSet")) return [];
  const operands = body.args.flatMap((side, i): Operand[] =>
    body.op === "eq"
      ? ofInteger(model, side, { factor: 1 - 2 * i, generators: [], stays: true })
      : ofSide(side, [], true).map((part) => ({ ...part, factor: 1 - 2 * i, isTest: body.op !== "sameSet" })),
  );
  const pairs = operands.flatMap((a, i) =>
    operands.slice(a.generators.length > 0 ? i : i + 1).map((b) => [a, b] as const),
  );
  // With other coefficients, two operands that coincide can leave the third equal to them, as in `z = 2 * x - y`.
  const isUnweighted = !subterms(body).some((term) => is(term, "times") && hasVariables(term));
  const isTriple = body.op === "eq" && operands.length === 3 && operands.every(({ stays }) => stays);
  const needsZero = isTriple && isUnweighted && isHomogeneous(body);
  return pairs.flatMap((pair): Reduction[] => {
    const third = needsZero ? operands.find((operand) => !pair.includes(operand)) : undefined;
    const unless = or(sameSign(pair, generators), third ? isPositive(model, third, generators) : 0);
    return unless === 1 ? [] : [{ pair, unless: unless === 0 ? undefined : unless }];
  });
}
