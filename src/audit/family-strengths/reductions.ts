/** How an equality of many variables can come down to one of two, which the compiler then merges. */
import { and, forall, le, lt, or } from "../../model/families/logic.js";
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
import { type Atom, arraysIn, atomOf, endsOf, is, isFlag, isZero, offsetOf, summands } from "./shapes.js";

/** A variable or a test in an equality. */
export interface Operand {
  readonly atom: Atom;
  readonly isTest: boolean;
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
    if (atom) return [{ ...here, atom, isTest: isFlag(leaf, model) }];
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

/** The condition under which the compiler does not find the operand fixed, or with `butForZero` not fixed to 0. */
function isOpen(model: FamilyModel, { atom, isTest }: Operand, outer: readonly Generator[], butForZero: boolean): Term {
  const { name } = atom.cell;
  const { domain, type } = model.variables.find((array) => array.name === name) ?? {};
  const [low, high] = (domain !== undefined && type === "int" && endsOf(model, domain)) || [];
  if (butForZero && !isTest && typeof low === "number" && low > 0) return 1;
  if (model.families.some(({ body }) => `${arraysIn(body)}` === name)) return 0;
  if (domain === undefined) return 1;
  if (low === undefined || high === undefined || (isTest && !isFlag(atom.cell, model))) return 0;
  return typeof low === "number" && typeof high === "number" ? +(low < high) : forall(outer, lt(low, high));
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
  // Where an integer variable counts or weighs tests, those are not followed: see the limits in docs/all-data.md.
  const isTally = operands.some(({ isTest, stays }) => !isTest && stays);
  return pairs.flatMap((pair): Reduction[] => {
    if (isTally && pair.some(({ isTest }) => isTest)) return [];
    const others = operands.filter((operand) => !pair.includes(operand));
    const isLast =
      others.length === 1 && body.op === "eq" && operands.every(({ stays }) => stays) && isHomogeneous(body);
    const kept = others.filter(({ stays }) => stays).map((other) => isOpen(model, other, generators, isLast));
    const unless = or(sameSign(pair, generators), ...kept);
    return unless === 1 ? [] : [{ pair, unless: unless === 0 ? undefined : unless }];
  });
}
