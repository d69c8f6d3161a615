import type { Family, FamilyModel } from "../../model/families/model.js";
import { termText } from "../../model/families/print.js";
import { children, type Generator, hasVariables, subterms, type Term } from "../../model/families/term.js";
import { mayUse, placeOf } from "./globals.js";
import { arraysIn, atomOf, connectedWith, determines, is, isCell, isComparison, sidesOf, summands } from "./shapes.js";

/*
 * The compiler gives equal subexpressions one variable. If one constraint pushes that variable up and another reads it
 * as pushed up, the two prune more than either does on the declared variables. Uses that all push one way do not, and
 * neither does a test of one variable, which that variable's domain decides.
 */

/** 1 where a larger value or truth helps the constraint to hold, -1 where a smaller one does, and 0 for both. */
type Polarity = number;

export interface Use {
  readonly term: Term;
  /** Uses of different kinds are never the same flat constraint, nor its negation. */
  readonly kind: string;
  readonly polarity: Polarity;
  /** It is posted as a constraint, and has no variable of its own. */
  readonly isRoot: boolean;
  readonly arrays: readonly string[];
  /** How many variables a use must have in common with this one to be the same. */
  readonly arity: number;
  readonly generators: readonly Generator[];
}

export function usesIn({ body, generators }: Pick<Family, "body" | "generators">): Use[] {
  const uses: Use[] = [];
  const visit = (term: Term, polarity: Polarity, isRoot: boolean, outer: readonly Generator[]): void => {
    if (typeof term === "number" || !hasVariables(term) || atomOf(term)) return;
    const linear = isComparison(term) ? sidesOf(term) : summands(term);
    // A sum of tests is over the tests' own variables, which no comparison of the declared ones is.
    const isOverTests = linear[0]?.leaf !== term && linear.every(({ leaf }) => !isCell(leaf) && atomOf(leaf));
    const arrays = arraysIn(term);
    const note = (kind: string, direction: Polarity, arity = 2): void => {
      uses.push({
        term,
        kind: isOverTests ? `${kind} of tests` : kind,
        polarity: direction * polarity,
        isRoot,
        arrays,
        arity,
        generators: outer,
      });
    };
    const around = "generators" in term ? [...outer, ...term.generators] : outer;
    const descend = (direction: (place: number) => Polarity, staysRoot = false): void => {
      for (const [i, child] of children(term).entries()) visit(child, direction(i) * polarity, staysRoot, around);
    };
    if (linear[0]?.leaf !== term) {
      const isOrder = is(term, "le", "lt");
      const isNone = is(term, "eq") && term.args.includes(0) && term.args.some((arg) => is(arg, "card"));
      // An inequality is the negation of another, so one with a variable of its own is used both ways.
      if (isOrder) note("le", +isRoot);
      else if (isComparison(term)) note("eq", term.op === "eq" ? 1 : -1);
      else note("linear", 0);
      for (const { factor, leaf, generators: inner } of linear) {
        const direction = isOrder && typeof factor === "number" ? -Math.sign(factor) : isNone ? -1 : 0;
        visit(leaf, direction * polarity, false, [...outer, ...inner]);
      }
    } else if (term.op === "not" || term.op === "ite") descend(() => (term.op === "not" ? -1 : 1), isRoot);
    else if (["and", "forall", "or", "exists", "implies"].includes(term.op)) {
      const direction = term.op === "and" || term.op === "forall" ? 1 : -1;
      note("logic", direction);
      descend((i) => (term.op === "implies" && i === 0 ? -1 : 1), isRoot && direction * polarity === 1);
    } else if (is(term, "sameSet", "subset")) {
      note(term.op, 1);
      const isEmpty = term.args.some((arg) => is(arg, "set") && arg.args.length === 0);
      descend((i) => (term.op === "subset" ? 2 * i - 1 : -isEmpty));
    } else if (is(term, "card", "union", "intersect")) {
      note(term.op === "card" ? `card ${(term.args[0] as { op: string }).op}` : term.op, 1, 1);
      descend(() => 1);
    } else {
      if (term.op === "allDifferent") note("eq", -1);
      else if (is(term, "iff", "xor")) note("iff", term.op === "iff" ? 1 : -1);
      else note(term.op, 1, term.op === "in" ? 2 : 1);
      const isGlobal = is(term, "allDifferent", "inverse", "intSetChannel", "linkSetToBooleans", "array");
      for (const child of children(term)) {
        // The arguments of a global are read one by one, and an offset of one variable is a view of it.
        if (term.op === "array" || !isGlobal || !is(child, "array")) visit(child, 0, false, around);
        else for (const cell of children(child)) visit(cell, 0, false, around);
      }
    }
  };
  visit(body, 1, true, generators);
  return uses.filter(({ arrays, arity }) => arrays.length >= arity);
}

export function overlap(a: readonly string[], b: readonly string[]): number {
  const count = (list: readonly string[], name: string): number => list.filter((other) => other === name).length;
  return [...new Set(a)].reduce((total, name) => total + Math.min(count(a, name), count(b, name)), 0);
}

function conflict(a: Use, b: Use): boolean {
  if (a.kind !== b.kind || overlap(a.arrays, b.arrays) < a.arity || (a.isRoot && b.isRoot)) return false;
  if (a.polarity === b.polarity && a.polarity !== 0) return false;
  const cells = subterms(a.term).filter(isCell);
  return a !== b || !cells.some(({ args }) => determines(args, a.generators));
}

/** Why a family may prune more than its own domain consistency through a shared subexpression, if it may. */
export function sharedSubexpression(model: FamilyModel, goal: Family): string | undefined {
  const own = usesIn(goal);
  const others = model.families.map((family) => ({ item: family.item, uses: family === goal ? own : usesIn(family) }));
  if (model.objective !== undefined) {
    others.push({
      item: undefined,
      uses: usesIn({ generators: [], body: { op: "eq", args: [model.objective, 0] } }).filter((use) => !use.isRoot),
    });
  }
  for (const use of own) {
    const other =
      others.find(({ uses }) => uses.some((candidate) => conflict(use, candidate))) ??
      model.outside.find(
        (part) =>
          mayUse(part, use.kind, use.polarity) &&
          overlap(use.arrays, [...part.mentions, ...part.mentions]) >= use.arity,
      );
    if (other)
      return `the compiler may share \`${termText(use.term, model)}\` with ${placeOf(other)}, and it can then prune more`;
  }
  return undefined;
}

/**
 * Why the family may make others share a subexpression, if it may. It can fix a variable while the model is compiled,
 * and with `z` fixed to 0, `x + y + z <= 3` is `x + y <= 3`.
 */
export function enabledSharing(model: FamilyModel, goal: Family): string | undefined {
  const connected = connectedWith(model, arraysIn(goal.body));
  const uses = model.families
    .filter(({ item }) => item !== goal.item)
    .flatMap((family) => usesIn(family).map((use) => ({ use, family })))
    .filter(({ use }) => !use.isRoot && use.arrays.some((name) => connected.has(name)));
  for (const { use, family } of uses.filter(({ use }) => use.arrays.length > use.arity)) {
    const other = uses.find((candidate) => conflict(use, candidate.use));
    if (!other) continue;
    const shared = `\`${termText(use.term, model)}\` of ${placeOf(family)} with ${placeOf(other.family)}`;
    return `it may fix a variable while the model is compiled, so that the compiler shares ${shared}`;
  }
  return undefined;
}
