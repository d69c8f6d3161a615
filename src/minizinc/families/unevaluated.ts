/** The compiler drops some terms unevaluated, and so does not notice if they are undefined. A proof must show that they are not. */
import { apply, hasVariables, type Term } from "../../model/families/term.js";
import type { Reading } from "./reading.js";
import { argumentsOf } from "./terms.js";
import { refuse, scalar, type Value } from "./values.js";

export function presumeDefined(reading: Reading, value: Value): void {
  const conditions = reading.facts.definedness(value);
  if (conditions.some(hasVariables)) refuse("a term that variables may leave undefined, and that may go unevaluated");
  reading.presume(conditions);
}

/** A term that both sides of a sum or a difference have may cancel. */
export function presumeTerms(reading: Reading, left: Value, right: Value): void {
  if (left.kind !== "scalar" || right.kind !== "scalar") return;
  const leaves = (term: Term): Term[] => {
    const operands = ["add", "subtract", "negate", "times"].flatMap((op) => argumentsOf(term, op) ?? []);
    return operands.length > 0 ? operands.flatMap(leaves) : [term].filter(hasVariables);
  };
  const others = leaves(right.term);
  for (const leaf of leaves(left.term).filter((term) => others.some((other) => reading.facts.same(term, other))))
    presumeDefined(reading, scalar("int", leaf, [...left.needs, ...right.needs]));
}

/** A factor with variables may be dropped where the other is 0. */
export function presumeFactors(reading: Reading, left: Value, right: Value): void {
  for (const [factor, other] of [
    [left, right],
    [right, left],
  ]) {
    if (factor.kind !== "scalar" || other.kind !== "scalar" || !hasVariables(factor.term)) continue;
    if (typeof other.term === "number" && other.term !== 0) continue;
    if (reading.facts.definedness(factor).length > 0)
      reading.under([], apply("eq", other.term, 0), () => presumeDefined(reading, factor));
  }
}

/** Of a literal of data, the compiler evaluates only the elements that are used: none for its length. */
export function presumeElements(reading: Reading, value: Value): void {
  const listed = value.kind === "array" ? value.runs.filter((run) => run.generators.length === 0) : [];
  for (const { term } of listed.filter((run) => !hasVariables(run.term)))
    presumeDefined(reading, scalar(value.type, term, value.needs));
}
