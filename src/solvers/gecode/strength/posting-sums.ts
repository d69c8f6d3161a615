/** What posting a sum may prune, where it is too large to enumerate. */
import { type Argument, isRef, type Operand } from "../../../model/model.js";
import * as R from "../../../model/ranges.js";
import { type Sum, sumOf } from "./linear.js";
import type { Limits } from "./posting-rules.js";
import { type Call, valuesOf } from "./row.js";

/** An equation of two variables with equal weights is posted as an equality, which intersects their domains. */
export function offsetLimits({ terms, constant }: Sum): Limits {
  return terms.map(({ v, coefficient }, i) => {
    const other = terms[1 - i];
    const image = (value: number): number => {
      const exact = Math.round((constant - other.coefficient * value) / coefficient) + 0;
      return Math.max(-R.UNBOUNDED, Math.min(R.UNBOUNDED, exact));
    };
    const ends = other.values.map((range) => range.map(image));
    return [v, R.fromIntervals(ends.map(([a, b]) => [Math.min(a, b), Math.max(a, b)] as const))];
  });
}

/** A sum, or a comparison of two variables, which may have a flag. It is pruned by its bounds. */
function sumLimits({ terms, constant, relation, reified, divisor }: Sum, flag: Argument | undefined): Limits {
  const spans = terms.map(({ coefficient, values }) => [R.min(values), R.max(values)].map((end) => coefficient * end));
  const [low, high] = [Math.min, Math.max].map((end) => spans.reduce((total, span) => total + end(...span), 0));
  const widest = spans.reduce((most, [a, b]) => Math.max(most, Math.abs(a - b)), 0);
  // `Sum` does not say which way an inequality points, or whether it is strict, so both ends count.
  const margin = Math.min(constant - low, high - constant) - (relation === "le" ? 1 : 0);
  const isIndivisible = relation !== "le" && constant % divisor !== 0;
  if (reified !== "no" && flag !== undefined && isRef(flag)) {
    const mayBeDecided = margin < 0 || isIndivisible || (relation !== "le" && terms.length < 2);
    return mayBeDecided ? [[flag.v, []]] : [];
  }
  // Booleans that add up to an integer give it their bounds, and are fixed only if it is at one of those.
  const wide = terms.filter(({ values }) => R.max(values) - R.min(values) > 1);
  if (relation === "eq" && terms.length > 2 && margin > 0 && wide.length === 1 && Math.abs(wide[0].coefficient) === 1) {
    const [{ v, coefficient }, own] = [wide[0], spans[terms.indexOf(wide[0])]];
    const ends = [high - Math.max(...own), low - Math.min(...own)].map((rest) => coefficient * (constant - rest));
    if (ends.every(Number.isSafeInteger) && Number.isSafeInteger(high - low)) {
      return [[v, R.interval(Math.min(...ends), Math.max(...ends))]];
    }
  }
  return terms.length > 1 && (relation === "ne" || margin >= widest) ? [] : undefined;
}

/** A reified comparison as the sum that it tests. */
export function asSum(call: Call): Call {
  const { predicate, args } = call;
  if (!/^int_(eq|ne|le|lt)_(reif|imp)$/.test(predicate)) return call;
  return {
    ...call,
    predicate: `int_lin_${predicate.slice(4)}`,
    args: [[1, -1], args.slice(0, 2) as Operand[], 0, args[2]],
  };
}

export function linearLimits(call: Call): Limits {
  const sum = sumOf(asSum(call));
  const flag = /_(reif|imp)$/.test(call.predicate) ? call.args[call.args.length - 1] : undefined;
  return sum && sumLimits(sum, flag !== undefined && R.size(valuesOf(flag, call)) > 1 ? flag : undefined);
}
