import { type Atom, negate } from "../model/atom.js";
import { type Argument, type Constraint, isArray, isRef } from "../model/model.js";
import * as R from "../model/ranges.js";
import { traitsOf } from "./index.js";
import type { Comparison } from "./traits.js";

/** What a flat constraint says, if it only states an atom or makes two atoms equivalent. */
export type Reading =
  | { readonly kind: "unary"; readonly atom: Atom }
  | { readonly kind: "values"; readonly v: number; readonly values: R.Ranges }
  | { readonly kind: "equivalence"; readonly left: Atom; readonly right: Atom };

function constant(arg: Argument | undefined): number | undefined {
  return typeof arg === "number" || typeof arg === "boolean" ? Number(arg) : undefined;
}

/** `coefficient · v ⋈ bound` as an atom. */
function scaled(comparison: Comparison, coefficient: number, v: number, bound: number): Atom | undefined {
  if (Math.abs(coefficient) !== 1) return undefined;
  if (comparison === "eq" || comparison === "ne") return [v, comparison === "eq" ? "=" : "!=", bound * coefficient + 0];
  const limit = comparison === "lt" ? bound - 1 : bound;
  return coefficient === 1 ? [v, "<=", limit] : [v, ">=", 0 - limit];
}

function atomOf(predicate: string, args: readonly Argument[]): Atom | undefined {
  const [a, b, c] = args;
  const { linear, comparison, connective } = traitsOf({ predicate, args });
  if (linear && linear.relation !== "ge" && linear.relation !== "gt") {
    if (!isArray(a) || !isArray(b) || a.length !== 1 || b.length !== 1 || !isRef(b[0])) return undefined;
    const [coefficient, bound] = [constant(a[0]), constant(c)];
    if (coefficient === undefined || bound === undefined) return undefined;
    return scaled(linear.relation, coefficient, b[0].v, bound);
  }
  if (args.length !== 2) return undefined;
  const [left, right] = [constant(a), constant(b)];
  if (comparison && comparison.type !== "set" && !connective) {
    if (isRef(a) && right !== undefined) return scaled(comparison.relation, 1, a.v, right);
    if (isRef(b) && left !== undefined) return scaled(comparison.relation, -1, b.v, 0 - left);
  }
  if (predicate !== "set_in") return undefined;
  if (isRef(b) && left !== undefined) return [b.v, "in", left];
  const single = isRef(a) && typeof b === "object" && "set" in b && R.size(b.set) === 1;
  return single ? [a.v, "=", R.min(b.set)] : undefined;
}

export function read({ predicate, args }: Constraint): Reading | undefined {
  const [a, b] = args;
  if (args.length === 2 && isRef(a) && isRef(b) && a.v !== b.v) {
    const same = predicate === "bool_eq" || predicate === "bool2int";
    if (!same && predicate !== "bool_not" && predicate !== "bool_xor") return undefined;
    return { kind: "equivalence", left: [a.v, "=", 1], right: [b.v, same ? "=" : "!=", 1] };
  }
  if (predicate === "set_in" && args.length === 2 && isRef(a) && typeof b === "object" && "set" in b) {
    return { kind: "values", v: a.v, values: b.set };
  }
  if (!predicate.endsWith("_reif")) {
    const atom = atomOf(predicate, args);
    return atom && { kind: "unary", atom };
  }
  const atom = atomOf(predicate.slice(0, -"_reif".length), args.slice(0, -1));
  const flag = args[args.length - 1];
  if (!atom) return undefined;
  if (isRef(flag)) return flag.v === atom[0] ? undefined : { kind: "equivalence", left: [flag.v, "=", 1], right: atom };
  const truth = constant(flag);
  if (truth === 1) return { kind: "unary", atom };
  return truth === 0 ? { kind: "unary", atom: negate(atom) } : undefined;
}
